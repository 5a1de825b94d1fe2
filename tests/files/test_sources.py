"""Made-up numbers, in the layouts that the sources document."""

import io

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import rdata

from demolit import DataError, DemolitWarning, by_age, datasets, nuptiality, read_table

RATES = {"15-19": 0.04, "20-24": 0.13, "25-29": 0.15}


def first(table, **options):
    return by_age(table, **options).iloc[:, 0].dropna().to_dict()


def triangles(name, scale):
    lines = ["Ruritania, by Lexis triangles", "Last modified: 01/01/2020"]
    lines.append(f"Year   Age   Cohort   {name}")
    for year in 2000, 2001:
        lines.append(f"{year}   12-   .   {1 * scale}")
        for age in 13, 14:
            lines.append(f"{year}   {age}   {year - age}   {(age - 10) * scale}")
            lines.append(f"{year}   {age}   {year - age - 1}   {(year - 1993) * scale}")
    return "\n".join(lines)


def test_hfd_triangles(read):
    births, rates = read(triangles("Total", 1000)), read(triangles("ASFR", 0.01))
    assert first(births) == {"12-": 1000, 13: 10_000, 14: 11_000}
    assert first(rates) == pytest.approx({"12-": 0.01, 13: 0.05, 14: 0.055})
    assert first(births, where={"Cohort": 1987})[13] == 3000 + 8000
    cohorts = by_age(births, by="Cohort")
    assert cohorts.loc[13].dropna().to_dict() == {1987: 11_000}  # the rest are halves
    assert by_age(births, where={"Age": 13}, by=["Year", "Cohort"]).shape == (1, 4)


def test_hfd_vertical_parallelograms(read):
    lines = [f"{y} {a} {y - a} 0.0{a}" for y in (2000, 2001) for a in (13, 14, 15)]
    with pytest.warns(DemolitWarning, match="half a year"):
        rates = by_age(read("\n".join(["Year ARDY Cohort ASFR", *lines])))
    assert rates.to_dict("list") == dict.fromkeys(
        [2000, 2001], pytest.approx([0.013, 0.014, 0.015])
    )


def test_hfd_input_files(read):
    lines = [
        "PopName,Year,Age,AgeInt,Lexis,BirthOrder,Births",
        "RUR,1900,19,-,RR,TOT,5",
    ]
    lines += [
        "RUR,1900,20,5,RR,TOT,40",
        "RUR,1900,25,+,RR,TOT,90",
        "RUR,1900,TOT,.,.,TOT,135",
    ]
    lines += [
        f"RUR,2000,{a},1,{t},TOT,{a + len(t)}" for a in (20, 21) for t in ("TL", "TU")
    ]
    found = by_age(read("\n".join(lines)))
    assert found[1900].dropna().to_dict() == {"19-": 5, "20-24": 40, "25+": 90}
    assert found[2000].dropna().to_dict() == {20: 44, 21: 46}


@pytest.mark.parametrize("years", [[1990], [1990, 1995]])
def test_human_fertility_collection(read, years):
    lines = [
        "Country,Region,Urban,Origin,Year1,Year2,Age,AgeInt,AgeDef,Vitality,ASFR,CPFR,"
        "Collection,SourceType,RefCode,Note,Split"
    ]
    for y in years:
        for age, width, rate in (19, -99, 0.04), (20, 5, 0.13), (25, 99, 0.15):
            lines.append(
                f"RUR,0,0,0,{y},{y + 4},{age},{width},ACY,1,{rate},{age / 30},STAT,"
                "vital,RUR_01,.,0"
            )
    found = by_age(read("\n".join(lines)))
    assert found.shape == (3, len(years))
    assert found.iloc[:, 0].to_dict() == {"19-": 0.04, "20-24": 0.13, "25+": 0.15}


@pytest.mark.parametrize("across", [False, True])
def test_eurostats_workbook(read, across):
    ages = ["Total", *(f"From {a.replace('-', ' to ')} years" for a in RATES)]
    values = [1.6, *RATES.values()]
    if across:
        rows = [["AGE (Labels)", *(c for age in ages for c in (age, None))]]
        rows += [["GEO (Labels)"], ["Aland", *(c for v in values for c in (v, "p"))]]
        rows += [["Borduria", *(c for _ in values for c in (":", None))]]
        rows += [["Carpania", *(c for v in values for c in (2 * v, None))]]
    else:
        rows = [
            ["TIME", "TIME", "2019", None, "2020"],
            ["GEO (Labels)", "AGE (Labels)"],
        ]
        for geo, flag in ("Aland", "bp"), ("Borduria", None):
            rows += [
                [geo, a, v, flag, ":" if flag else v]
                for a, v in zip(ages, values, strict=True)
            ]
    top = [
        ["Data extracted on 01/01/2025 10:00:00 from [ESTAT]"],
        ["Dataset:", "Made up"],
    ]
    top += [
        ["Last updated:", "01/01/2025 11:00"],
        [],
        ["Time frequency", None, "Annual"],
        [],
    ]
    notes = [
        [],
        ["Special value"],
        [":", "not available"],
        ["Observation flags:"],
        ["p", "provisional"],
    ]
    book = {
        "Summary": [["Contents", "Time frequency"], ["Sheet 1", "Annual"]],
        "Structure": [
            ["Dimension", "Position", "Label"],
            ["Age", 1, "a"],
            ["Age", 2, "b"],
        ],
        "Sheet 1": top + rows + notes,
    }
    assert first(read(book)) == RATES


@pytest.mark.parametrize(
    ("names", "row"),
    [
        (
            "DATAFLOW,LAST UPDATE,sex,age,TIME_PERIOD,OBS_VALUE,OBS_FLAG",
            "E:X(1.0),01/01/25 23:00:00,{s},Y{a},2020,{v},",
        ),
        (
            "DATAFLOW,SEX: Sex,AGE: Age,TIME_PERIOD: Time,OBS_VALUE,UNIT_MULT",
            "E:X(1.0),{s}: {sex},Y{a}: From {words} years,2020,{v},0",
        ),
        (
            "STRUCTURE,STRUCTURE_ID,ACTION,SEX,Sex,AGE,Age,TIME_PERIOD,OBS_VALUE,"
            "Observation value",
            "dataflow,E:X(1.0),I,{s},{sex},Y{t},{words} years,2020,{v},",
        ),
    ],
)
def test_sdmx(read, names, row):
    lines = [
        row.format(
            s=s,
            sex=sex,
            a=a,
            t=a.replace("-", "T"),
            words=a.replace("-", " to "),
            v=round(v * k),
        )
        for s, sex, k in [
            ("F", "Female", 1e4),
            ("M", "Male", 2e4),
            ("_T", "Total", 3e4),
        ]
        for a, v in RATES.items()
    ]
    table = read("\n".join([names, *lines]))
    assert list(first(table, add=True).values()) == [1200, 3900, 4500]
    sex = next(name for name in table if name.lower().startswith("sex"))
    assert first(table, where={sex: "F"}) == {
        "15-19": 400,
        "20-24": 1300,
        "25-29": 1500,
    }


@pytest.mark.parametrize("separator", ["\t", ","])
def test_cdc_wonder(read, separator):
    lines = [
        '"Notes"|"Age of Mother 9"|"Age of Mother 9 Code"|"Year"|"Year Code"|'
        "Births|Female Population|Fertility Rate"
    ]
    for age, code, n in (
        ("Under 15 years", "15", 10),
        ("15-19 years", "15-19", 900),
        ("20 years and over", "20+", 700),
    ):
        lines += [
            f'|"{age}"|"{code}"|"{y}"|"{y}"|{n + y % 10}|Not Available|Not Available'
            for y in (2020, 2021)
        ]
        lines.append(
            f'"Total"|"{age}"|"{code}"|||{2 * n + 1}|Not Available|Not Available'
        )
    lines[1] = lines[1].replace("|10|", "|Suppressed|")
    lines += [
        '"Total"|||||3223||',
        '"---"',
        '"Dataset: Made up, 2007-2021"',
        '"1. A note, 2020"',
        '"2020"',
    ]
    table = read("\n".join(lines).replace("|", separator))
    found = by_age(table, columns="Births")
    assert found[2021].to_dict() == {"14-": 11, "15-19": 901, "20+": 701}
    assert np.isnan(found.loc["14-", 2020]) and "Dataset" in table.attrs["notes"]


def test_a_code_for_each_series_is_not_a_part(read):
    lines = ["REF_DATE,Sex,Age group,VECTOR,VALUE"]
    ages = {"All ages": 60, "0 to 1 years": 30, "0 years": 14, "1 year": 16, "2+": 30}
    for sex, k in ("Both sexes", 3), ("Males", 1), ("Females", 2):
        lines += [
            f"{y},{sex},{age},v{k}{i},{n * k}"
            for i, (age, n) in enumerate(ages.items())
            for y in (1971, 1972)
        ]
    assert first(read("\n".join(lines)), add=True) == {0: 42, 1: 48, "2+": 90}


@pytest.mark.parametrize(
    "footer",
    [
        '____\n"Bis 1989: West"\nStand: 12.10.2021 / 23:58:34',
        'Footnotes:\n1;"Estimates for 2021."\n6;"Age at last birthday."\nhttp://x',
        '"Fonte: IBGE"\n\nLegenda\n"-";"Zero"\n"0";"Zero, arredondado"',
    ],
)
def test_footers_and_units_are_not_data(read, footer):
    rows = (
        "x;2021;2022\n;Persons;\n0-4;5;6\n5-9;7;8\n10+;9;9\n;Years;\nMedian age;8;8\n"
    )
    found = by_age(read(rows + footer), add=True)
    assert found.to_dict("list") == {2021: [5, 7, 9], 2022: [6, 8, 9]}


def test_codes_of_age_groups_get_a_warning():
    with pytest.warns(DemolitWarning, match="codes of groups"):
        by_age(pd.DataFrame({"AGEGRP": range(1, 19), "pop": range(500, 518)}))


def test_r_keeps_what_haven_labelled(inputs):
    table = read_table(inputs / "made_with_haven.rds")
    assert table.attrs["value_labels"]["b"] == {98: "dk"}
    assert table["a (missing)"][1] == ".d forgot" and table["b (missing)"][1] == "98 dk"
    assert table[["a", "b"]].count().tolist() == [1, 2]


def test_first_and_last_ages(read):
    for text in [
        "AgeStart,AgeEnd,Value\n0,5,1\n5,10,2\n10,,3\n",
        "age_from,age_to,Value\n0,4,1\n5,9,2\n10,999,3\n",
        "AgeGrp,AgeGrpStart,AgeGrpSpan,Value\n0-4,0,5,1\n5-9,5,5,2\n10+,10,-1,3\n",
    ]:
        assert by_age(read(text)).to_dict() == {"Value": {"0-4": 1, "5-9": 2, "10+": 3}}


def test_ipums_top_code():
    people = pd.DataFrame({"SERIAL": [1, 2, 3], "PERWT": 10, "AGE": [99, 100, 100]})
    assert first(people, add=True) == {99: 10, "100+": 20}


def test_infants_by_month_in_the_census_of_1900():
    census = by_age(read_table(datasets.path("us_census_1900")))
    assert census.loc[0, "Males"] == 77_630 + 168_477 + 251_511 + 240_887 + 232_882
    assert list(census.index) == [*range(100), "100+"]


@pytest.fixture(params=["dta", "sav"])
def package(request, tmp_path):
    "Save a table for Stata or SPSS, and read it back."

    def saved(table, **options):
        file = tmp_path / "survey"
        getattr(pyreadstat, f"write_{request.param}")(table, file, **options)
        return read_table(file)

    saved.kind = request.param
    return saved


def test_value_labels(package):
    table = pd.DataFrame({"age": [0, 1, 100, 999] * 2, "sex": np.repeat([1, 2], 4)})
    labels = {
        "age": {0: "less than 1 year", 100: "100+", 999: "not reported/missing"},
        "sex": {1: "male", 2: "female"},
    }
    found = package(table.assign(pop=range(8)), variable_value_labels=labels)
    assert found["sex"].tolist() == table["sex"].tolist()
    assert found.attrs["value_labels"] == labels
    women = {0: 4, 1: 5, "100+": 6, "unknown": 7}
    assert by_age(found)["female"].to_dict() == women
    assert (
        first(found, where={"sex": 2}) == first(found, where={"sex": "Female"}) == women
    )


def test_kinds_of_missing_value(package):
    stata = package.kind == "dta"
    code = "d" if stata else 98
    table = pd.DataFrame(
        {
            "age": 30,
            "agem": pd.Series([20, code, np.nan], dtype=object if stata else float),
        }
    )
    declared = {"missing_user_values" if stata else "missing_ranges": {"agem": [code]}}
    found = package(table, variable_value_labels={"agem": {code: "forgot"}}, **declared)
    assert found["agem"].fillna(-1).tolist() == [20, -1, -1]
    kinds = found["agem (missing)"].fillna("").tolist()
    assert kinds == ["", ".d forgot" if stata else "98 forgot", ""]


def test_stata_values_agree_with_pandas_among_kinds_of_missing(tmp_path):
    rng, file = np.random.default_rng(0), tmp_path / "a.dta"
    pools = [[1, 7, "a", np.nan], [0.5, 2.0, "a", "z", np.nan], [3, np.nan]]
    table = pd.DataFrame(
        {f"x{j}": rng.choice(np.array(pools[j % 3], object), 60) for j in range(12)}
    )
    pyreadstat.write_dta(
        table, file, missing_user_values={name: ["a", "z"] for name in table}
    )
    found = read_table(file)
    assert np.array_equal(found[table.columns], pd.read_stata(file), equal_nan=True)
    assert (found["x1 (missing)"] == ".z").equals(table["x1"] == "z")


def test_a_labelled_code_is_a_category(package):
    means, names = [20, 26, 22], ["North", "South", "West"]
    women = pd.concat(
        nuptiality.simulate_survey(
            nuptiality.CoaleMcNeil(m, 4, 0.9), 500, seed=i
        ).assign(region=i + 1)
        for i, m in enumerate(means)
    )
    found = package(women, variable_value_labels={"region": dict(enumerate(names, 1))})
    fit = nuptiality.fit_exact(found, mean="region")
    assert "mean:region[T.South]" in fit.params
    for new in [1, 2, 3], names:
        predicted = fit.predict(pd.DataFrame({"region": new}))["mean"]
        assert predicted.tolist() == pytest.approx(means, abs=0.5)
    assert "mean:I(region)" in nuptiality.fit_exact(found, mean="I(region)").params


def test_an_ignored_weight_is_named():
    women = nuptiality.simulate_survey(nuptiality.CoaleMcNeil(22, 4, 0.9), 300, seed=0)
    with pytest.warns(DemolitWarning, match="weights='v005'"):
        nuptiality.fit_exact(women.assign(v005=range(1, 301)))
    with pytest.warns(DemolitWarning, match="count='casos'"):
        nuptiality.fit_exact(women.assign(casos=range(1, 301)))


@pytest.mark.parametrize("unit", ["td", "tm", "tq", "ty", "tw", "tc"])
def test_statas_dates_agree_with_pandas(read, unit):
    dates = pd.to_datetime(["1931-07-19", None, "1976-12-02"])
    stream = io.BytesIO()
    pd.DataFrame({"when": dates}).to_stata(stream, convert_dates={"when": unit})
    expected = pd.read_stata(io.BytesIO(stream.getvalue()))["when"]
    assert read(stream.getvalue())["when"].astype(str).equals(expected.astype(str))


def test_months_as_dates_give_the_ages_of_century_months():
    months = pd.DataFrame({"i": [917, 917], "b": [600, 555], "e": [830, np.nan]})
    start = np.datetime64("1899-12")
    dates = months.apply(lambda c: start + c.to_numpy().astype("timedelta64[M]"))
    found = nuptiality.ages_from_dates(dates, interview="i", birth="b", event="e")
    assert found["age"].tolist() == pytest.approx([317 / 12, 362 / 12])
    assert found["age_at_event"].fillna(0).tolist() == pytest.approx([230 / 12, 0])


def test_r_and_parquet(tmp_path):
    table = pd.DataFrame({"age": pd.Categorical(list(RATES)), "rate": RATES.values()})
    rdata.write_rds(tmp_path / "one", table)
    rdata.write_rda(tmp_path / "two", {"a": table[:2], "b": table, "n": np.arange(3)})
    table.set_index("age").to_parquet(tmp_path / "three")
    with pytest.raises(DataError, match="several tables: a, b"):
        read_table(tmp_path / "two")
    for name, sheet in ("one", None), ("two", "b"), ("three", None):
        assert first(read_table(tmp_path / name, sheet=sheet)) == RATES


def test_real_files_of_packages_agree_with_other_readers(reference):
    file = datasets.path("colombia_wfs_1976")
    expected = pd.read_stata(file, convert_categoricals=False)
    pd.testing.assert_frame_equal(
        read_table(file)[expected.columns], expected, check_dtype=False
    )
    women = read_table(reference / "dhs_model_zzir.rda")
    assert women["v012"].between(15, 49).all()
    assert list(women["v025"].cat.categories) == ["urban", "rural"]
