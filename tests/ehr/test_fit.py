import numpy as np
import pandas as pd
import pytest

from demolit import DataError, DemolitWarning, ehr
from demolit.ehr import published, sweden

TRUTH = ehr.printed_patterns("X15")
YEARS = range(1900, 1960)
HISTORY = pd.DataFrame({"alpha": 1.476, "beta": np.linspace(0, 0.8, 60)}, YEARS)
EXACT = TRUTH.schedules(HISTORY)
NOISY = EXACT * np.random.default_rng(0).normal(1, 0.02, EXACT.shape)


def test_table_b3_from_b1_and_b2():
    tables = {k: t.astype(float) for k, t in published.printed_tables().items()}
    gaps = published.appendix_b(tables)[1] - tables["B3"]
    assert gaps.count().sum() == 88 and gaps.abs().max(axis=None) <= 0.0012


@pytest.mark.parametrize("as_published", [False, True])
def test_the_stand_ins_give_the_printed_vectors(as_published):
    rates = sweden.stand_ins()
    for name in ["XX15", "XX20", "X15", "X20", "MX20"]:
        fit = ehr.fit(rates[name], as_published=as_published)
        assert np.allclose(
            fit.age_params, ehr.printed_patterns(name).vectors, atol=0.01
        ), name


def test_an_exact_table():
    fit = ehr.fit(EXACT)
    assert fit.converged and fit.bad_years == [] and fit.explained == pytest.approx(1)
    assert np.allclose(fit.age_params, TRUTH.vectors, atol=1e-4)
    assert np.allclose(fit.time_params, HISTORY, atol=1e-3) and np.allclose(
        fit.fitted, EXACT
    )
    spoilt = EXACT.copy()
    spoilt.iloc[2, 9] *= 10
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


def test_corrupted_years_are_listed_in_every_hfd_country():
    world, rng = sweden.hfd_groups(), np.random.default_rng(1)
    for country in world.columns.unique("Code"):
        rates = world[country].copy()
        assert ehr.fit(rates).spikes.empty
        years = rng.choice(rates.columns, 1 + rates.shape[1] // 20, replace=False)
        for year in years:
            rates.loc[rng.choice(rates.index[rates[year] > 0]), year] *= 10
        assert set(years) <= set(ehr.fit(rates).bad_years), country


@pytest.mark.parametrize("c", [6, 9, 12])
def test_a_year_on_the_cutoff_does_not_stop_convergence(c):
    rng = np.random.default_rng(0)
    for _ in range(20):
        fit = ehr.fit(EXACT * rng.normal(1, 0.01, EXACT.shape), c=c)
        assert fit.converged and np.allclose(fit.age_params, TRUTH.vectors, atol=0.02)
