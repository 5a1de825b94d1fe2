import numpy as np
import pandas as pd
import pytest

from demolit import DataError, datasets, heaping

EVEN, UNEVEN = [1960, 1970, 1980, 1990], [1959, 1970, 1979, 1989]
WAR = {1915: 0.6, 1916: 0.4, 1917: 1 / 3, 1918: 0.5}


def error(estimate, true, ages=slice(15, 75)):
    return np.sqrt(((estimate / true - 1).loc[ages] ** 2).mean(axis=None))


def table(n):
    return datasets.load(f"zelnik_1961/table_{n}").set_index("age")


@pytest.fixture
def counts():
    return heaping.simulate_censuses(EVEN, shocks=0.05, seed=0)[1]


def test_table_2_from_table_1():
    ratios = table(1).drop(columns="life_table")
    fit = heaping.zelnik_from_ratios(
        ratios, design=heaping.US_1880_1950, as_published=True
    )
    gaps = (fit.factors - table(2)).abs()
    assert gaps.mean(axis=None) <= 0.0012 and gaps.max(axis=None) <= 0.008


@pytest.mark.parametrize(
    "years", [EVEN, UNEVEN, range(1880, 1951, 10), range(1971, 2002, 5)]
)
@pytest.mark.parametrize("seed", range(3))
def test_beats_smoothing(years, seed):
    true, reported = heaping.simulate_censuses(years, shocks=0.05, seed=seed)
    smoothed = reported.rolling(5, center=True).mean()
    assert error(heaping.zelnik(reported).adjusted, true) <= 0.6 * error(smoothed, true)


@pytest.mark.parametrize("years", [EVEN, UNEVEN])
def test_a_trough_survives(years):
    true, _ = heaping.simulate_censuses(
        years, heaping=0, troughs=WAR, shocks=0.01, seed=1
    )
    fit = heaping.zelnik(true)
    assert error(fit.adjusted, true, slice(5, 85)) < 0.015
    assert fit.cohorts.idxmin() == 1917 and fit.cohorts[1917] < -0.5
    from_ratios = heaping.zelnik_from_ratios(heaping.age_ratios(true))
    assert error(from_ratios.factors, 1) < 0.015


@pytest.mark.parametrize("start", [0, 3, 7])
def test_any_dates_and_nearest_birthday(start):
    "Births month by month, counted on four different days."
    born = np.arange(1850 * 12, 2000 * 12)
    births = np.where(
        (born >= 1916 * 12 + start) & (born < 1919 * 12 + start), 0.4, 1.0
    )
    counts = {}
    for year, month, nearest in [
        (1959, 1, 0),
        (1970, 4, 6),
        (1979, 10, 0),
        (1989, 4, 0),
    ]:
        age = (year * 12 + month - 2 - born + nearest) // 12
        people = pd.Series(births * np.exp(-0.02 * age)).groupby(age).sum()
        counts[f"{year}-{month:02}-01"] = people.loc[0:95]
    counts = pd.DataFrame(counts)
    fit = heaping.zelnik(counts, design=heaping.Design(nearest_birthday=[1970]))
    assert error(fit.adjusted, counts) < 0.015


@pytest.mark.parametrize("as_published", [False, True])
def test_what_passes_through(counts, as_published):
    extra = pd.DataFrame([[500] * 4, [77] * 4], ["100+", "Unknown"], EVEN)
    given = pd.concat([counts, extra])
    given.loc["Total"] = given.sum()
    fit = heaping.zelnik(
        given.iloc[::-1, ::-1], as_published=as_published, keep_totals=True
    )
    untouched = [*range(5), *range(86, 100), "100+", "Unknown", "Total"]
    assert np.allclose(fit.adjusted.loc[untouched, EVEN], given.loc[untouched])
    assert np.allclose(fit.adjusted.drop("Total").sum()[EVEN], given.loc["Total"])
    plain = heaping.zelnik(counts, as_published=as_published)
    assert np.allclose(
        plain.summary()["change"], plain.adjusted.sum() / counts.sum() - 1
    )
    assert np.allclose(plain.factors, fit.factors[EVEN], rtol=0.01)


def test_a_life_table_removes_the_curve_of_mortality():
    true, _ = heaping.simulate_censuses(EVEN, heaping=0)
    without = heaping.zelnik(true, as_published=True)
    design = heaping.Design(life_table=true[1960])
    assert without.factors.loc[85].max() < 0.98
    factors = heaping.zelnik(true, design=design, as_published=True).factors
    symmetric = ~np.isin(factors.index % 10, [4, 6])  # Appendix C tilts those windows
    assert (factors[symmetric] - 1).abs().max(axis=None) < 0.01


def test_a_census_left_out_keeps_its_own_heaping():
    true, reported = heaping.simulate_censuses(
        range(1950, 2001, 10), shocks=0.03, seed=0
    )
    reported[1970] = true[1970]
    fit = heaping.zelnik(reported, design=heaping.Design(left_out=[1970]))
    assert error(fit.adjusted[[1970]], true[[1970]]) < 0.02


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda c: c[1960], "heaping.correct.*whipple"),
        (lambda c: c.iloc[:, :3], "four censuses or more, not 3"),
        (lambda c: c.groupby(c.index // 5 * 5).sum(), "single years"),
        (lambda c: c.drop(41), "gap in the ages.*41"),
        (lambda c: c.mul(c.index != 88, axis=0), "zero count.*88"),
        (lambda c: c.set_axis(list("abcd"), axis=1), "as a census"),
        (lambda c: c.set_axis([1960, "1960 men", 1970, 1980], axis=1), "one year"),
        (lambda c: c.loc[:30], "30 ages"),
    ],
)
def test_refusals(counts, change, message):
    with pytest.raises(DataError, match=message):
        heaping.zelnik(change(counts))
