"""An assessment's areas, verdicts, findings and publishable counts."""

import warnings

import numpy as np
import pytest
from census_cases import federation

import demolit
from demolit import DemolitWarning, FitWarning, heaping

SEXES = ["Males", "Females"]
KINDS = ["pyramid", "sex_ratios", "age_ratios", "digits", "survival"]


def quietly(function, *arguments, **keywords):
    with warnings.catch_warnings(action="ignore", category=DemolitWarning):
        return function(*arguments, **keywords)


def ipums(country):
    table = demolit.read_table(demolit.datasets.path("ipums_single_ages"))
    return quietly(demolit.by_age, table, where={"CNTRY": country})


@pytest.fixture(scope="module")
def country():
    counts = federation(years=(2001, 2011))
    return counts, heaping.assess(counts)


def test_each_area_and_year_has_its_own_scores(country):
    counts, found = country
    rows = found.by_area()
    assert len(rows) == 4 * 3 * 2 and rows["whipple"].is_monotonic_increasing
    row, own = rows.loc["State 1 Urban", 2011], counts["State 1"]["Urban"]
    persons, males, females = (
        own[sex, 2011] for sex in ["Persons", "Males", "Females"]
    )
    adults = persons.loc[list(range(23, 63))]
    assert row["whipple"] == pytest.approx(500 * adults.iloc[2::5].sum() / adults.sum())
    assert row["myers"] == pytest.approx(heaping.myers(persons).value)
    joint = heaping.age_sex_accuracy(males, females, ages=(0, 74))
    assert row["joint_score"] == pytest.approx(joint)
    assert row["unknown_age"] == pytest.approx(persons["Unknown"] / persons.sum())
    assert [row["whipple_ages"], row["un_ages"]] == ["23 to 62", "0 to 74"]


def test_raked_counts_add_up_in_every_direction(country):
    counts, found = country
    raked = found.raked()
    assert (raked.dtypes == "int64").all() and (raked >= 0).all(axis=None)
    for year in 2001, 2011:
        cube, given = (
            np.array(
                [
                    [
                        [column(area, place, sex, year) for sex in ["Persons", *SEXES]]
                        for place in ["Total", "Rural", "Urban"]
                    ]
                    for area in ["Country", "State 0", "State 1", "State 2"]
                ]
            )
            for column in (
                lambda a, p, s, y: raked[f"{a} {p}", y, s.lower()],
                lambda *label: counts[label],
            )
        )
        for axis in range(3):
            whole, *parts = np.moveaxis(cube, axis, 0)
            assert np.array_equal(whole, sum(parts))
        assert np.array_equal(cube.sum(axis=3), given.sum(axis=3))
        untouched = [0, 1, 2, -2, -1]
        assert np.array_equal(cube[..., untouched], given[..., untouched])
    assert (heaping.whipple(raked).value - 100).abs().max() < 5


def test_the_order_and_the_names_of_areas_change_nothing():
    counts = federation(states=2)
    other = counts.sample(frac=1, axis=1, random_state=0)
    other = other.rename(columns={"Country": "Zed", "State 0": "Total"}, level="area")
    first, second = (heaping.assess(table).raked() for table in (counts, other))
    gaps = first["Country Total"] - second["Zed Total"]
    assert gaps.abs().max(axis=None) <= 2  # ties in rounding may fall either way


@pytest.mark.parametrize("kind", KINDS)
def test_every_area_is_drawn(country, kind):
    titles = {text.get_text() for text in country[1].plot(kind=kind).texts}
    assert len(titles) == (12 if kind == "survival" else 24)


def test_the_findings_name_the_whole_and_the_extremes(country):
    counts, found = country
    text, rows = " ".join(found.findings()), found.by_area()
    people = counts["Country", "Total", "Persons", 2011].sum()
    assert f"{people:,} people in 2011" in text and "at ages 23 to 62" in text
    assert f"to {rows['whipple'].max():.1f} ({rows.index[-1][0]} " in text


def test_a_verdict_needs_the_ages_of_its_scale():
    counts = federation(states=1)["State 0"]["Rural"].iloc[:60]
    found = quietly(heaping.assess, counts)
    (row,) = found.by_area().itertuples()
    assert row.whipple > 100 and row.whipple_ages == "23 to 57"
    assert row.joint_score > 0 and row.un_ages == "0 to 59"
    assert not (row.whipple_verdict or row.joint_verdict)
    assert not found.summary()["verdict"].any() and found.summary()["ages"].all()


def test_the_score_of_all_ages_warns_where_its_verdict_would_mislead():
    france = ipums("France").xs(1999, level="YEAR", axis=1).dropna()
    with pytest.warns(FitWarning, match=r"ages=\(0, 74\)"):
        everybody = heaping.age_sex_accuracy(france["Male"], france["Female"])
    (row,) = quietly(heaping.assess, france).by_area().itertuples()
    assert row.joint_score < 20 < everybody and row.joint_verdict == "accurate"


def test_every_census_of_mexico_is_scored():
    counts = ipums("Mexico")
    rows = quietly(heaping.assess, counts).by_area()
    assert set(rows.index) == set(counts.columns.get_level_values("YEAR"))
    assert rows[["whipple", "myers", "sex_ratio", "joint_score"]].notna().all(axis=None)


def test_nepals_districts_add_up_to_nepal(reference):
    table = demolit.read_table(reference / "nepal_2011_districts.csv")
    counts = quietly(demolit.by_age, table, sexes=True)
    found = quietly(heaping.assess, counts, add_total=True)
    rows, raked = found.by_area(), found.raked()
    (nepal,) = rows.query("area == 'All areas'").itertuples()
    assert len(rows) == 76 and nepal.people == 26_494_504
    assert nepal.whipple == pytest.approx(188.556, abs=5e-4)
    by_sex = raked.T.groupby("sex").sum().T  # which has everybody twice
    assert by_sex.equals(2 * raked["All areas"].T.groupby("sex").sum().T)
    assert by_sex["persons"].equals(by_sex["males"] + by_sex["females"])
