import numpy as np
import pandas as pd
import pytest

from demolit import DataError, DemolitWarning, FitWarning, ehr
from demolit.ehr.lectures.fit import biweights

TRUTH = ehr.printed_patterns("X15")
YEARS = range(1900, 1960)
HISTORY = pd.DataFrame({"alpha": 1.476, "beta": np.linspace(0, 0.8, 60)}, YEARS)
EXACT = TRUTH.schedules(HISTORY)
NOISY = EXACT * np.random.default_rng(0).normal(1, 0.02, EXACT.shape)


def test_an_exact_table():
    fit = ehr.fit(EXACT)
    assert fit.converged and fit.bad_years == [] and fit.explained == pytest.approx(1)
    assert np.allclose(fit.age_params, TRUTH.vectors, atol=1e-4)
    assert np.allclose(fit.time_params, HISTORY, atol=1e-3) and np.allclose(
        fit.fitted, EXACT
    )
    spoilt = EXACT.copy()
    spoilt.iloc[2, 9] *= 10
    with pytest.warns(FitWarning, match="distrusts 1909"):
        assert ehr.fit(spoilt).bad_years == [1909]


@pytest.mark.parametrize("rank", [1, 2, 3, 4])
@pytest.mark.parametrize("power", [0, 0.3, 0.5, "raw"])
def test_a_large_c_is_the_svd(rank, power):
    F = ehr.reexpress(NOISY, power=power)
    U, d, Vt = np.linalg.svd(F, full_matrices=False)
    fit = ehr.fit(NOISY, rank=rank, c=1e9, power=power)
    assert np.allclose(F - fit.residuals, U[:, :rank] * d[:rank] @ Vt[:rank], atol=1e-6)
    assert np.allclose(
        fit.age_params.to_numpy() @ fit.time_params.T.to_numpy() + fit.residuals, F
    )
    assert np.allclose(ehr.unfold(F, power=power), (NOISY.cumsum() / NOISY.sum())[:-1])


@pytest.mark.parametrize("group", range(6))
def test_a_slipped_decimal_point_is_found(group):
    spoilt = NOISY.copy()
    spoilt.iloc[group, [5, 30, 31]] *= 10
    with pytest.warns(FitWarning, match="distrusts 1905, 1930, 1931"):
        fit = ehr.fit(spoilt)
    assert fit.bad_years == [1905, 1930, 1931]
    assert set(fit.bad_years) <= set(fit.distrusted()["year"])
    assert np.allclose(fit.age_params, ehr.fit(NOISY).age_params, atol=0.01)


def test_zeros_missing_rates_and_uneven_groups():
    rates = NOISY.copy()
    rates.loc["45-49", 1950:] = 0
    rates.loc["20-24", 1910] = np.nan
    with pytest.warns(DemolitWarning, match="missing rate: 1910"):
        fit = ehr.fit(rates)
    assert len(fit.time_params) == 59 and np.isfinite(fit.time_params).all(axis=None)
    merged = pd.concat([NOISY.iloc[:5], NOISY.iloc[5:].mean().to_frame("40-49").T])
    assert np.allclose(ehr.reexpress(merged), ehr.reexpress(NOISY)[:-1])


def test_failure_to_converge_and_surplus_rank_are_reported():
    with pytest.warns(DemolitWarning, match="did not converge"):
        assert not ehr.fit(NOISY, max_iter=2).converged
    with pytest.warns(DemolitWarning, match="fewer than 2 patterns"):
        ehr.fit(pd.DataFrame(dict.fromkeys(YEARS, NOISY[1900])))


@pytest.mark.parametrize(
    ("rates", "message"),
    [
        (NOISY.iloc[:, :3], "4 years"),
        (NOISY[:3], "4 age groups"),
        (-NOISY, "Negative"),
        (NOISY.drop("25-29"), "gap"),
    ],
)
def test_refusals(rates, message):
    with pytest.raises(DataError, match=message):
        ehr.fit(rates)


def test_cohorts_run_along_diagonals():
    years = pd.DataFrame([list(YEARS)] * 7, NOISY.index, [str(year) for year in YEARS])
    found = ehr.cohorts(years)
    assert list(found.columns) == list(range(1900, 1930))
    assert found[1910].tolist() == list(range(1910, 1941, 5))


def test_period_shocks_show_in_lagged_correlations():
    shocks = np.random.default_rng(0).normal(1, 0.05, 200)
    periods = pd.DataFrame(
        np.outer(EXACT[1930], shocks), EXACT.index, range(1800, 2000)
    )
    assert ehr.fit(ehr.cohorts(periods), rank=1).lagged_correlations().mean() > 0.5


def test_compensation_and_unions():
    level = pd.Series(np.linspace(4, 2, 60), YEARS)
    slope, constant, left = ehr.compensate(3 - 0.5 * level, on=level)
    assert np.allclose([slope, constant, *left], [-0.5, 3, *[0] * 60])
    marital = ehr.fit(EXACT * level)
    assert np.allclose(ehr.level_compensated(marital).T, EXACT[1900], atol=1e-4)
    assert np.allclose(
        ehr.proportions_in_union(ehr.fit(0.6 * EXACT * level), marital), 0.6
    )


@pytest.mark.filterwarnings("ignore:The fit distrusts")
@pytest.mark.parametrize("times", [10, 0.1])
@pytest.mark.parametrize("years", [[1900], [1920, 1921], [1905, 1959]])
def test_a_slip_in_a_tiny_rate_is_a_spike(times, years):
    rates = NOISY.copy()
    rates.loc["45-49"] = np.geomspace(1e-5, 1e-6, rates.shape[1])
    assert ehr.fit(rates).spikes.empty
    rates.loc["45-49", years] *= times
    fit = ehr.fit(rates.sample(frac=1, axis=1, random_state=0))
    assert list(fit.spikes["year"]) == years and set(fit.spikes["age"]) == {"45-49"}
    assert np.allclose(fit.spikes["times"], times, rtol=0.1)
    assert set(years) <= set(fit.bad_years)
    assert ehr.fit(rates.rename(columns="region {}".format)).spikes.empty


def test_weights_are_the_square_of_appendix_a():
    assert biweights(np.array([0, -1, 1, 2, 3.0]), 2).tolist() == [
        1,
        9 / 16,
        9 / 16,
        0,
        0,
    ]
    fit = ehr.fit(NOISY, as_published=True)
    u = fit.residuals / (12 * np.median(fit.residuals.abs()))
    # The search freezes its scale a little before it ends.
    assert np.allclose(fit.weights, (1 - u.clip(-1, 1) ** 2) ** 2, atol=1e-5)


def test_explained_change_is_not_flattered_by_noise():
    noise = pd.DataFrame(np.random.default_rng(0).uniform(size=(7, 60)), EXACT.index)
    fit, F = ehr.fit(noise), ehr.reexpress(noise).to_numpy()
    change = np.abs(F.T - F.mean(axis=1)).sum()
    assert fit.explained_change == pytest.approx(
        1 - np.abs(fit.residuals.values).sum() / change
    )
    assert fit.explained > 0.8 and fit.explained_change < 0.55
    for shown in repr(fit), fit._repr_html_():
        assert (
            f"{fit.explained:.1%}" in shown and f"{fit.explained_change:.1%}" in shown
        )


def test_years_that_are_all_alike_have_no_change_to_explain():
    fit = ehr.fit(pd.DataFrame(dict.fromkeys(YEARS, NOISY[1900])), rank=1)
    assert np.isnan(fit.explained_change) and "no change" in repr(fit)


@pytest.mark.filterwarnings("ignore:The fit distrusts")
def test_the_first_form_is_the_same_fit():
    fit = ehr.fit(NOISY)
    V, T, _ = fit.first_form()
    assert np.allclose(
        V.to_numpy() @ T.T.to_numpy() + fit.residuals, ehr.reexpress(NOISY)
    )
    with pytest.raises(DataError, match="rank=2"):
        ehr.fit(NOISY, rank=3).first_form()


def test_coales_standard():
    # Coale and Trussell's n and v, typed here apart from the library's.
    n = np.array([0.460, 0.431, 0.395, 0.322, 0.167, 0.024])
    v = np.array([0, -0.279, -0.667, -1.042, -1.414, -1.671])
    rates = pd.Series(0.8 * n * np.exp(1.2 * v), range(20, 50, 5))
    assert np.allclose(ehr.coale(rates), [0.8, 1.2])


def test_a_cohort_stands_beside_the_year_when_it_was_30_to_34():
    # Section G2: those aged 15-19 in 1892-1917 were 30-34 in 1907-1932.
    period = ehr.fit(EXACT)
    cohort = ehr.fit(EXACT.iloc[:, :26].set_axis(range(1892, 1918), axis=1))
    both = ehr.cohort_against_period(cohort, period)["cohort"].dropna()
    assert list(both.index) == list(range(1907, 1933))
    assert both[1907] == cohort.time_params["beta"][1892]
    assert (
        ehr.cohort_against_period(cohort, period, lag=27)["cohort"].first_valid_index()
        == 1919
    )


@pytest.mark.parametrize("c", [6, 9, 12])
def test_a_year_on_the_cutoff_does_not_stop_convergence(c):
    rng = np.random.default_rng(0)
    for _ in range(20):
        fit = ehr.fit(EXACT * rng.normal(1, 0.01, EXACT.shape), c=c)
        assert fit.converged and np.allclose(fit.age_params, TRUTH.vectors, atol=0.02)
