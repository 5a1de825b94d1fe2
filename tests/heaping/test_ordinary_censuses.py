"""`correct` does no harm to bulges, villages, open last ages or the very old."""

import warnings

import numpy as np
import pandas as pd
import pytest
from census_cases import rounded_one_by_one

import demolit
from demolit import DemolitWarning, FitWarning, heaping
from demolit.heaping.lectures.trials import (
    correct_with,
    heaped_by_moving,
    percent_off,
    true_populations,
)

BULGES = {
    "students": {18: 1.3, 19: 1.6, 20: 1.6, 21: 1.6, 22: 1.3, 23: 1.2},
    "conscripts": {20: 2},
    "barracks": {18: 3, 19: 3},
    "boarding school": dict.fromkeys(range(12, 18), 1.5),
    "miners": dict.fromkeys(range(25, 41), 1.8),
    "retirement": dict.fromkeys(range(65, 68), 1.3),
    "the young have left": dict.fromkeys(range(19, 24), 0.6),
}


@pytest.fixture(scope="module")
def swiss():
    return true_populations()["Switzerland", "female"][[1960, 1970]]


def villages(true, number):
    rng = np.random.default_rng(0)
    return [(2000 * true / true.sum()).map(rng.poisson) for _ in range(number)]


def with_bulge(true, name):
    return true.mul(pd.Series(BULGES[name]).reindex(true.index, fill_value=1), axis=0)


@pytest.mark.parametrize("name", BULGES)
def test_a_bulge_that_stays_at_an_age_is_kept(swiss, name):
    smooth = pd.DataFrame(dict.fromkeys([2010, 2020], 1e4 * 0.99 ** np.arange(90)))
    for true in with_bulge(swiss, name), with_bulge(smooth, name):
        together, alone = (
            (heaping.correct(true, separately=way).adjusted / true - 1).loc[:75].abs()
            for way in (False, True)
        )
        assert together.max(axis=None) < 0.04
        assert together.mean(axis=None) < alone.mean(axis=None) + 0.001


def test_students_are_kept_while_their_heaping_goes(swiss):
    true = with_bulge(swiss, "students")
    adjusted = heaping.correct(heaped_by_moving(true, [0.3, 0.25])).adjusted
    assert (adjusted / true - 1).loc[15:75].abs().max(axis=None) < 0.04


def test_clean_villages_are_left_alone(swiss):
    for true in villages(swiss, 12):
        changed = (heaping.correct(true).adjusted - true).abs().sum() / true.sum()
        assert changed.max() < 0.04


@pytest.mark.parametrize("share", [0.3, 0.7])
@pytest.mark.parametrize("years", [[1960], [1960, 1970]])
@pytest.mark.filterwarnings("ignore:The last age")  # three people at 95 may seem so
def test_intervals_of_villages(swiss, years, share):
    rng, inside = np.random.default_rng(1), []
    for true in villages(swiss[years], 20):
        given = rounded_one_by_one(true, [share] * len(years), rng)
        lower, upper = heaping.correct(given).conf_int()
        inside.append(((lower <= true) & (true <= upper)).loc[15:75].to_numpy())
    assert 0.90 <= np.mean(inside) <= 0.98


def test_there_is_no_cliff_among_the_very_old():
    true = pd.DataFrame({2000: 1e5 * 0.96 ** np.arange(108)})
    given = heaped_by_moving(true, [0.5])
    errors = heaping.correct(given).adjusted / true - 1
    assert errors.loc[85:102].abs().max(axis=None) < 0.05
    assert heaping.correct(given, ages=(3, 92)).adjusted[93:].equals(given[93:])


def test_the_search_settles(swiss):
    "Stopping a step later gives nearly the same counts."
    given = heaped_by_moving(swiss[[1960]], [0.3])
    first, second = (correct_with(given, rounds=n) for n in (5, 6))
    assert percent_off(first, second) < 0.1


@pytest.fixture(scope="module")
def ipums():
    table = demolit.read_table(demolit.datasets.path("ipums_single_ages"))
    with warnings.catch_warnings(action="ignore", category=DemolitWarning):
        return demolit.by_age(table, by=["SAMPLE", "SEX"], columns="population")


@pytest.mark.parametrize(
    "sample",
    [
        "Spain 1991",
        "United States 1980",
        "United States 1990",
        "Chile 1970",
        "Armenia 2001",
        "Puerto Rico 1990",
    ],
)
def test_an_unlabelled_open_group_is_left_alone(ipums, sample):
    counts = ipums[sample, "Female"].dropna()
    last = counts.index[-1]
    with pytest.warns(FitWarning, match=f"last age \\({last}\\)"):
        adjusted = heaping.correct(counts).adjusted
    labelled = heaping.correct(counts.rename({last: f"{last}+"})).adjusted
    assert adjusted[last] == counts[last] and np.allclose(adjusted, labelled)


def test_every_sample_of_ipums(ipums):
    with warnings.catch_warnings(action="ignore", category=DemolitWarning):
        fit = heaping.assess(ipums).corrected
    assert fit.adjusted.shape[1] > 290
    for name, adjusted in fit.adjusted.items():
        given = ipums[name].dropna()
        given = given[[str(age).isdigit() for age in given.index]]
        last = given.index[-1]
        assert adjusted.sum() == pytest.approx(ipums[name].sum()), name
        if given[last] > 1.5 * given.iloc[-11:-1].max():  # no heaping does that
            assert adjusted[last] == given[last], name
    harm = fit.checks.query("check not in ['open last age', 'ages not corrected']")
    assert harm["passed"].all()


@pytest.mark.parametrize("unit", [1, 1e-3, 1e-5])
def test_an_open_group_is_found_in_any_unit(swiss, unit):
    counts = swiss[1960].groupby(lambda age: min(age, 80)).sum()
    with pytest.warns(FitWarning, match="open group"):
        heaping.correct(unit * counts)
