"""Native downloads, against cells and totals that stand in the files themselves."""

import numpy as np
import pandas as pd
import pytest

from demolit import (
    DataError,
    DemolitWarning,
    by_age,
    datasets,
    graduation,
    group_ages,
    read_table,
    to_rates,
)


def test_hfd_births_over_exposures_are_its_rates(reference):
    rates, births, women = (
        by_age(read_table(reference / f"hfd_DEUTNP{kind}RR.txt"))
        for kind in ("asfr", "births", "expos")
    )
    assert rates.shape == (44, 62) and list(rates.index[[0, 1, -1]]) == [
        "12-",
        13,
        "55+",
    ]
    assert births.loc[13, 1956] == 4.19
    assert np.allclose(to_rates(births, women), rates, atol=0.000006)
    assert np.allclose(
        group_ages(rates, rates=True).loc["20-24"],
        rates.loc[list(range(20, 25))].mean(),
    )


def test_eurostat(reference):
    table = read_table(reference / "eurostat_demo_frate.tsv")
    assert list(table.columns[:6]) == ["freq", "unit", "age", "agedef", "geo", "1960"]
    assert table.attrs["notes"].count("flag") == 180 and table["1960"].isna().any()
    groups = by_age(table, where={"geo": "AT"}, detail="groups")
    assert list(groups.index[[0, 1, -1]]) == ["10-14", "15-19", "50+"]
    assert 5 * groups.loc["15-19":"45-49", 1960].sum() == pytest.approx(
        2.69258, abs=0.1
    )
    single = by_age(table, where={"geo": "at"})[1960]
    assert single[list(range(15, 50))].sum() == pytest.approx(2.69258, abs=0.002)
    assert ("FR", "2020") in by_age(table).columns


@pytest.mark.filterwarnings("ignore:Age 0, 1-4 was regrouped")
@pytest.mark.parametrize("detail", ["finest", "groups"])
def test_undata(reference, detail):
    table = read_table(reference / "undata_china_ages.csv")
    assert table["Value Footnotes"][0] == "1,2" and "servicemen" in table.attrs["notes"]
    men = by_age(table, where={"Sex": "Male"}, detail=detail)
    assert list(men.columns) == [1990, 2000, 2010]
    assert men[2010].sum() == 682_329_104
    single = graduation.sprague(men, repair=True).single_year
    assert np.allclose(single.sum(), men.sum())
    assert (
        men[2010].dropna().iloc[0]
        == {"finest": 7_461_199, "groups": 41_062_566}[detail]
    )


def test_idb_and_ipums():
    idb = by_age(read_table(datasets.path("idb_asfr")))
    assert idb.shape == (7, 15_106) and idb["Slovenia", 2036]["20-24"] == 60.2
    table = read_table(datasets.path("ipums_single_ages"))
    men = by_age(table, where={"cntry": "Argentina", "sex": "male"})
    assert men.loc[0, 1970] == 263_650
    everyone = by_age(table, where={"CNTRY": "Argentina", "YEAR": 1970}, add=True)
    assert everyone.loc[0, 1970] == 263_650 + 244_650 + 50


def test_one_row_for_each_person():
    people = pd.DataFrame(
        {"Year": [1990, 1990, 2000], "Age": [3, 3, 4], "sex": list("mff")}
    )
    assert by_age(people, add=True).to_dict() == {
        1990: {3: 2, 4: 0},
        2000: {3: 0, 4: 1},
    }
    with pytest.raises(DataError, match="add=True"):
        by_age(people)
    with pytest.raises(DataError, match=r"No row has sex = x.*m, f"):
        by_age(people, where={"sex": ["m", "x"]}, add=True)


def test_an_open_group_stays_in_the_census_that_needs_it():
    rows = [(1990, "84", 5), (1990, "85+", 9), (2000, "84", 6), (2000, "85", 4)]
    rows += [(2000, "86+", 7), (2000, "85+", 11)]
    table = by_age(pd.DataFrame(rows, columns=["year", "age", "value"]))
    assert table.sum().to_dict() == {1990: 14, 2000: 17}


# The files below are made up, in the layouts that their sources use.


def loaded(tmp_path, lines, **options):
    file = tmp_path / "download.txt"
    file.write_text("\n".join(lines))
    return by_age(read_table(file), **options)


POPULATION = [
    "freq,unit,age,sex,geo\\TIME_PERIOD\t1990 \t2020 \t2021 ",
    "A,NR,TOTAL,F,SE\t60 \t69 p\t: ",
    "A,NR,UNK,F,SE\t0 \t1 \t: ",
    "A,NR,Y1,F,SE\t11 \t14 \t: ",
    "A,NR,Y2,F,SE\t: \t15 \t: ",
    "A,NR,Y_LT1,F,SE\t10 \t13 \t: ",
    "A,NR,Y_OPEN,F,SE\t39 \t26 e\t: ",
]


@pytest.mark.parametrize("label", ["Y_OPEN", "Open-ended age class"])
def test_eurostats_open_class_follows_each_years_last_age(tmp_path, label):
    with pytest.warns(DemolitWarning, match="no values: 2021"):
        people = loaded(
            tmp_path, [line.replace("Y_OPEN", label) for line in POPULATION]
        )
    assert people[1990].dropna().to_dict() == {0: 10, 1: 11, "2+": 39, "unknown": 0}
    assert people.loc["3+", 2020] == 26 and list(people.sum()) == [60, 69]


def test_an_open_class_of_unclear_start_is_refused(tmp_path):
    with (
        pytest.warns(DemolitWarning, match="no values: 2021"),
        pytest.raises(DataError, match="where the open-ended class of 1990"),
    ):
        loaded(tmp_path, [*POPULATION, "A,NR,Y_GE2,F,SE\t5 \t: \t: "])
    men = [line.replace(",F,", ",M,") for line in POPULATION[1:] if ",Y2," not in line]
    with pytest.raises(DataError, match="cannot be summed"):
        loaded(tmp_path, POPULATION + men, add=True, columns="2020")


def test_an_ipums_extract(tmp_path):
    lines = ["YEAR,SERIAL,PERWT,AGE", "1960,1,10.5,0", "1960,1,10.5,0", "1960,2,20,1"]
    lines += ["1960,3,7,999", "1970,1,4,1", "1970,2,2,998"]
    with pytest.raises(DataError, match="unknown=999"):
        loaded(tmp_path, lines, add=True, columns="PERWT")
    people = loaded(tmp_path, lines, add=True, columns="PERWT", unknown=[998, "999"])
    assert people.to_dict() == {
        1960: {0: 21, 1: 20, "unknown": 7},
        1970: {0: 0, 1: 4, "unknown": 2},
    }


def test_the_idbs_file_of_many_measures(tmp_path):
    lines = [
        "#YR|GEO_ID|E0|POP0_4|POP5_9|POP10_|ASFR15_19|ASFR20_24|ASFR25_29",
        "2000|PE|70.1|5|6|7|50.1|120.2|110.3",
        "2001|PE|70.2|8|9|10|49.1|119.2|109.3",
    ]
    with pytest.raises(DataError, match=r"POP, ASFR.*columns="):
        loaded(tmp_path, lines)
    assert loaded(tmp_path, lines, columns="asfr").loc["20-24", 2001] == 119.2
    people = loaded(tmp_path, lines, columns="POP")
    assert people[2000].to_dict() == {"0-4": 5, "5-9": 6, "10+": 7}


def test_hfd_by_cohort_and_by_birth_order(tmp_path):
    top = ["Sweden, Fertility rates", "Last modified: 01/01/2020"]
    lines = [*top, "Cohort   Age     ASFR    ASFR1"]
    lines += ["1950    12-        .        .", "1950     13  0.00030  0.00020"]
    lines += ["1951    12-  0.00001  0.00001", "1951     13  0.00050  0.00040"]
    rates = loaded(tmp_path, lines)
    assert np.isnan(rates.loc["12-", 1950]) and rates.loc[13, 1951] == 0.0005
    assert loaded(tmp_path, lines, columns="ASFR1").loc[13, 1951] == 0.0004


def test_a_missing_part_is_not_summed_as_zero(tmp_path):
    with pytest.raises(DataError, match="5-9"):
        loaded(tmp_path, ["sex,0-4,5-9,10-14", "m,5,,7", "f,5,6,7"], add=True)


def test_numbered_populations_are_not_ages(tmp_path):
    lines = ["group,region1,region2,region3", "15-19,5,6,7", "20-24,8,9,10"]
    assert loaded(tmp_path, lines).loc["20-24", "region2"] == 9
    lines = ["x,f15,f20,f25", "1,5,6,7", "2,8,9,10"]
    with pytest.raises(DataError, match="age='x' or columns='f'"):
        loaded(tmp_path, lines)
    assert loaded(tmp_path, lines, age="x").loc[2, "f20"] == 9
    assert loaded(tmp_path, lines, columns="f").loc["20-24", 2] == 9
