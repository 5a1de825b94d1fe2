"""Awkward input gives the right answer, a warning or a clear error."""

import dataclasses
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from demolit import DataError, DemolitWarning
from demolit import nuptiality as nup

MARRIAGES, HOUSEHOLD = nup.colombia.marriages(), nup.colombia.household()
COHORT = MARRIAGES.query("25 <= age <= 29")
EXACT = nup.simulate_survey(nup.CoaleMcNeil(22, 5, 0.9), 800, seed=0)


def warnings_from(fit, *args, **options):
    with pytest.warns(DemolitWarning) as caught:
        result = fit(*args, **options)
    assert {w.filename for w in caught} == {__file__}
    return result, " ".join(str(w.message) for w in caught)


def test_all_at_20(inputs):
    with pytest.raises(DataError, match="no spread"):
        nup.fit_grouped(pd.read_csv(inputs / "marriages_all_at_20.csv"))


def test_truncated(inputs):
    data = pd.read_csv(inputs / "marriages_truncated.csv")
    with pytest.warns(DemolitWarning, match="too young"):
        fit = nup.fit_grouped(data, sample="ever")
    assert fit.params.tolist() == pytest.approx([21.01, 4.01], abs=0.005)
    assert "no never-married women" in warnings_from(nup.fit_grouped, data)[1]


def test_too_young(inputs):
    data = pd.read_csv(inputs / "marriages_too_young.csv")
    said = warnings_from(nup.fit_grouped, data)[1]
    assert "c is barely identified" in said and "c=0.9" in said


@pytest.mark.filterwarnings("ignore::demolit.DemolitWarning")
def test_code_88(inputs):
    data = pd.read_csv(inputs / "marriages_code_88.csv")
    with pytest.raises(
        DataError, match=r"after the interview.*1 \(88\), 4 \(88\).*never=88"
    ):
        nup.fit_grouped(data)
    blank = nup.fit_grouped(data.replace(88, np.nan))
    assert nup.fit_grouped(data, never=88).params.equals(blank.params)


@pytest.mark.parametrize(
    "options", [{}, {"household": HOUSEHOLD}, {"as_published": True}]
)
def test_the_youngest_cohort_warns(options):
    fit, said = warnings_from(nup.fit_grouped, MARRIAGES.query("age < 20"), **options)
    assert fit.params["c"] > 1 and "above 1" in said and "above 1" in fit._repr_html_()


def test_warnings_and_errors_name_the_cohort():
    assert warnings_from(nup.fit_by_cohort, MARRIAGES)[1].startswith("Ages 15-19")
    with pytest.raises(DataError, match="Ages 60-64"):
        nup.fit_by_cohort(MARRIAGES, cohorts=["60-64"])


def test_completed_years_are_not_taken_for_exact_ages():
    assert "fit_grouped" in warnings_from(nup.fit_exact, COHORT)[1]


@pytest.mark.parametrize("fit", [nup.fit_grouped, nup.fit_exact, nup.product_limit])
@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (COHORT.assign(count=-COHORT["count"]), {}, "Negative value in column 'count'"),
        (COHORT.iloc[:0], {}, "no rows"),
        (COHORT.drop(columns="age_at_event"), {}, "no column 'age_at_event'"),
        (COHORT, {"count": "weight"}, "no column 'weight'"),
        (COHORT.rename(columns={"count": "N"}), {}, "count='N'"),
        (COHORT.assign(age=np.nan), {}, "Missing value in column 'age'"),
        (COHORT.assign(age=COHORT["age"] * 12), {}, "century months"),
        (COHORT.fillna(0), {}, "never=0"),
        (COHORT.astype(object).fillna("single"), {}, "Not a number"),
        (COHORT.assign(count=0), {}, "nothing to fit"),
        (COHORT, {"sample": "married"}, "'all', 'ever'"),
        (COHORT.to_numpy(), {}, "DataFrame"),
    ],
)
def test_bad_records(fit, data, options, message):
    with pytest.raises(DataError, match=message):
        fit(data, **options)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (HOUSEHOLD.assign(ever=-1), {}, "Negative"),
        (HOUSEHOLD.iloc[:0], {}, "no rows"),
        (HOUSEHOLD.iloc[:2], {}, "3 ages"),
        (HOUSEHOLD.drop(columns="never"), {}, "no column 'never'"),
        (HOUSEHOLD.assign(never=0), {}, "All of the women"),
        (pd.concat([HOUSEHOLD, HOUSEHOLD]), {}, "twice"),
        (HOUSEHOLD.replace({"age": {15: "15-19"}}), {}, "overlaps"),
        (HOUSEHOLD, {"c": 90}, "at most 1"),
        (HOUSEHOLD, {"method": "ols"}, "least_squares"),
    ],
)
def test_bad_status_tables(data, options, message):
    with pytest.raises(DataError, match=message):
        nup.fit_status(data, **options)


def test_totals_and_open_groups_are_not_ages():
    extra = pd.DataFrame({"age": ["50+", "Total"], "ever": 900, "never": 100})
    fit, said = warnings_from(nup.fit_status, pd.concat([extra, HOUSEHOLD]))
    assert "50+" in said
    assert fit.params.tolist() == pytest.approx([22.439, 5.284, 0.858], abs=0.005)


@pytest.mark.parametrize("code", [99, -1, "single"])
def test_the_same_women_in_any_layout(code):
    women = COHORT.loc[COHORT.index.repeat(COHORT["count"])].sample(
        frac=1, random_state=0
    )
    women = pd.DataFrame(
        {
            "x": women["age"] + 0.4,
            "a": women["age_at_event"].astype(object).fillna(code),
        }
    )
    before = women.copy()
    fit = nup.fit_grouped(
        women, age="x", age_at_event="a", never=code, as_published=True
    )
    assert fit.params.tolist() == pytest.approx([21.272, 6.017, 0.910], abs=0.005)
    assert women.equals(before)


def test_an_undeclared_code_among_dates():
    dates = pd.DataFrame({"i": [918], "b": [600], "m": [8888]})
    with pytest.raises(DataError, match="never=8888"):
        nup.ages_from_dates(dates, interview="i", birth="b", event="m")


@pytest.mark.parametrize(
    "make",
    [
        lambda: nup.fit_status(HOUSEHOLD),
        lambda: nup.fit_grouped(COHORT, current_age=True),
        lambda: nup.fit_two_stage(COHORT, household=HOUSEHOLD),
        lambda: nup.fit_exact(EXACT, sample="ever"),
        lambda: nup.fit_by_cohort(MARRIAGES.query("age >= 40")),
    ],
)
def test_every_result_is_frozen_and_shows_itself(make):
    result = make()
    assert not result.summary().empty and "<table" in result._repr_html_()
    assert result.plot().has_data() and "Coale" in repr(result)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.n = 0


ROWS = st.tuples(st.integers(15, 49), st.none() | st.floats(0, 1), st.integers(0, 50))


@given(
    st.lists(ROWS, min_size=1, max_size=8),
    st.sampled_from([nup.fit_grouped, nup.fit_exact]),
    st.sampled_from(["all", "ever"]),
)
def test_no_absurd_answer_without_a_warning(rows, fit, sample):
    data = pd.DataFrame(rows, columns=["age", "age_at_event", "count"], dtype=float)
    data["age_at_event"] = 10 + data["age_at_event"] * (data["age"] - 10)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DemolitWarning)
        try:
            result = fit(data, sample=sample)
        except DataError:
            return
    sound = result.converged and result.params.get("c", 1) <= 1
    assert caught or (
        sound and 10 < result.params["mean"] < 50 and result.bse.max() < 10
    )
