"""A trend that the rank cannot follow is kept; a gross error is still resisted."""

import warnings

import numpy as np
import pandas as pd
import pytest

from demolit import DemolitWarning, ehr
from demolit.ehr.lectures import sweden


@pytest.fixture(scope="module")
def world():
    return sweden.hfd_groups()


def quietly(rates, **options):
    with warnings.catch_warnings(action="ignore", category=DemolitWarning):
        return ehr.fit(rates, **options)


def largest_steps(fit):
    return fit.time_params.diff().abs().max()


def test_no_country_gets_a_step_that_least_squares_lacks(world):
    for country in world.columns.unique("Code"):
        for last in 2006, 2009, 2014:
            rates = world[country].loc[:, :last]
            ours, plain = quietly(rates), quietly(rates, c=np.inf)
            assert (largest_steps(ours) < 1.25 * largest_steps(plain)).all(), country
            assert ours.bad_years == [], country


@pytest.mark.parametrize("country", ["SVK", "BGR", "RUS", "UKR"])
def test_a_run_is_named(world, country):
    with pytest.warns(DemolitWarning, match="rank is too low.*rank=3"):
        fit = ehr.fit(world[country])
    assert world[country].columns[-1] in fit.runs and "too low" in repr(fit)


def test_both_remedies_give_slovakias_teenage_share(world):
    rates = world["SVK"]
    observed = rates[2006]["15-19"] / rates[2006].sum()
    assert observed == pytest.approx(0.080, abs=0.001)
    for fit in quietly(rates, rank=3), ehr.fit(rates.loc[:, 1993:]):
        assert fit.fitted[2006]["15-19"] == pytest.approx(observed, abs=0.01)


def test_as_published_keeps_the_break(world):
    fit = ehr.fit(world["SVK"], as_published=True)
    plain = ehr.fit(world["SVK"], c=np.inf)
    assert fit.runs == []
    assert largest_steps(fit)["alpha"] > 5 * largest_steps(plain)["alpha"]


def test_a_slight_run_is_kept_without_a_warning():
    params = pd.DataFrame({"alpha": 1.476, "beta": np.linspace(0, 0.8, 60)})
    rates = ehr.printed_patterns("X15").schedules(params)
    fit = ehr.fit(rates, power=0.3)  # not the scale on which the table is exact
    assert fit.raw_residuals.abs().max(axis=None) < 0.01
    assert fit.bad_years == [] and fit.runs == []


@pytest.mark.parametrize(
    "years", [[1950], [1970], [2004], [2008], [2009], [2008, 2009]]
)
def test_a_gross_cell_is_resisted_beside_a_run(world, years):
    spoilt = world["SVK"].copy()
    spoilt.loc["35-39", years] *= 10
    fit = quietly(spoilt)
    assert list(fit.weights.columns[(fit.weights == 0).any()]) == years
    rest = quietly(world["SVK"].drop(columns=years))
    assert np.allclose(fit.age_params, rest.age_params, atol=0.01)


@pytest.mark.parametrize(
    "label",
    [
        str,
        float,
        "Y{}".format,
        lambda year: f"{year}-{year + 1}",
        lambda year: pd.Timestamp(year, 7, 1),
        lambda year: ("region 7", year),
        lambda year: (year, "region 7"),
        lambda year: year - 1950,
    ],
)
def test_runs_are_found_however_the_years_are_labelled_and_ordered(world, label):
    rates = world["SVK"]
    relabelled = rates.set_axis(pd.Index(map(label, rates.columns)), axis=1)
    order = np.random.default_rng(0).permutation(rates.shape[1])
    found = quietly(relabelled.iloc[:, order]).time_params
    assert np.allclose(found, quietly(rates).time_params.iloc[order], atol=1e-5)


def test_each_country_in_one_table_has_its_own_timeline(world):
    both = world[["SVK", "CZE"]].copy()
    both.loc["45-49", ("CZE", 1960)] *= 10
    fit = quietly(both)
    assert fit.bad_years == [("CZE", 1960)] and ("SVK", 2008) in fit.runs


def test_a_run_of_errors_is_reported_and_leaving_it_out_mends_the_fit():
    truth, years = ehr.printed_patterns("X15"), range(1900, 1960)
    params = pd.DataFrame({"alpha": 1.476, "beta": np.linspace(0, 0.8, 60)}, years)
    rates = truth.schedules(params) * np.random.default_rng(0).normal(1, 0.02, (7, 60))
    rates.loc["40-44", 1920:1923] *= 3
    with pytest.warns(DemolitWarning, match="1920, 1921, 1922, 1923.*leave them out"):
        runs = ehr.fit(rates).runs
    mended = quietly(rates.drop(columns=runs))
    assert np.allclose(mended.age_params, truth.vectors, atol=0.01)


def test_corrupted_years_are_listed_in_every_hfd_country(world):
    rng = np.random.default_rng(1)
    for country in world.columns.unique("Code"):
        rates = world[country].copy()
        years = rng.choice(rates.columns, 1 + rates.shape[1] // 20, replace=False)
        for year in years:
            rates.loc[rng.choice(rates.index[rates[year] > 0]), year] *= 10
        assert set(years) <= set(quietly(rates).bad_years), country
