"""Intervals for the corrected rates, on samples simulated from known schedules."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from demolit import DataError, DemolitWarning, nuptiality
from demolit import misallocation as mis

pytestmark = pytest.mark.filterwarnings("ignore:Some corrected rates are negative")
AGES = np.arange(8, 70)
YEARS = mis.Convention("year")
SAMPLES = 3000
MODEL = nuptiality.CoaleMcNeil(24, 5.5, 0.85)  # not the one that lecture 8 tunes on
TRUE = pd.Series(np.diff(MODEL.cdf(np.arange(8, 71))), AGES)
REPORTED = mis.misallocate(MODEL.cdf, ages=AGES)
COUNTS = (2000 * REPORTED).round()


def covered(fit, true):
    lower, upper = fit.conf_int()
    return (lower.le(true, axis=0) & upper.ge(true, axis=0)).mean(axis=1)


@pytest.mark.filterwarnings("ignore:The intervals at age 69 ")  # the tail goes on
@pytest.mark.parametrize("people", [1000, 5000, 100_000])
@pytest.mark.parametrize(
    "convention",
    ["1970", "1960", mis.Convention("month"), YEARS, mis.Convention("year", 0.5)],
)
def test_95_per_cent_intervals_cover_93_to_97(convention, people):
    chances = mis.misallocate(MODEL.cdf, convention=convention, ages=AGES)
    draws = np.random.default_rng(0).multinomial(
        people, [*chances, 1 - chances.sum()], SAMPLES
    )
    samples = pd.DataFrame(draws[:, :-1].T / people, AGES)
    coverage = covered(mis.recover(samples, convention=convention, people=people), TRUE)
    assert coverage[TRUE * people >= 10].between(0.93, 0.97).all()
    assert 0.93 <= coverage.loc[12:49].mean() <= 0.97


def test_intervals_for_births_from_different_women_at_each_age():
    F, ages = stats.gamma(5, loc=13, scale=2.6).cdf, np.arange(10, 70)
    women = pd.Series(np.linspace(3000, 800, len(ages)).round(), ages)
    chances = 3 * mis.misallocate(F, convention=YEARS, ages=ages)
    births = np.random.default_rng(0).binomial(
        women.astype(int), chances, (SAMPLES, len(ages))
    )
    rates = pd.DataFrame(births.T, ages).div(women, axis=0)
    fit = mis.recover_births(rates, people=women[::-1])  # matched by age, not position
    coverage = covered(fit, pd.Series(3 * (F(ages + 1) - F(ages)), ages))
    assert coverage.loc[16:45].between(0.93, 0.97).all()


def test_with_nothing_to_correct_the_width_is_the_binomial_one():
    exact = mis.Convention(1e-6)
    lower, upper = mis.recover(TRUE, convention=exact, people=1e7).conf_int(0.1)
    p = TRUE[22]
    expected = 2 * stats.norm.ppf(0.95) * np.sqrt(p * (1 - p) / 1e7)
    assert upper[22] - lower[22] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("scale", "per"), [(2000, None), (2000, 2000), (100, 100), (1000, 1000)]
)
def test_the_limits_are_in_the_units_of_the_table(scale, per):
    shares = mis.recover(COUNTS / 2000, people=2000).conf_int()
    other = mis.recover(COUNTS * scale / 2000, people=2000, per=per).conf_int()
    assert np.allclose(np.array(other) / scale, shares)


def test_each_column_has_its_own_sample_and_set_aside_rows_have_no_limits():
    table = pd.DataFrame({"few": REPORTED, "many": REPORTED})
    table.loc["Unknown"] = 0.01
    fit = mis.recover(table, people={"many": 1e6, "few": 1e4})
    lower, upper = fit.conf_int()
    width = (upper - lower).loc[22]
    assert width["few"] / width["many"] == pytest.approx(10, rel=0.01)
    assert lower.index.equals(fit.rates.index) and lower.loc["Unknown"].isna().all()
    assert "95% interval" in fit.plot().get_legend_handles_labels()[1]


def test_whole_rates_per_1000_are_not_silently_taken_for_people():
    per_1000 = (1000 * REPORTED).round()
    with pytest.warns(DemolitWarning, match="per=1000"):
        mis.recover(per_1000, people=50_000)
    advised = mis.recover(per_1000, people=50_000, per=1000).conf_int()
    right = mis.recover(per_1000 / 1000, people=50_000).conf_int()
    assert np.allclose(np.array(advised) / 1000, right)


@pytest.mark.filterwarnings("ignore:.*well above zero")
def test_a_table_that_is_cut_short_has_intervals_that_warn():
    with pytest.warns(DemolitWarning, match="at age 19.*too narrow"):
        fit = mis.recover(REPORTED.loc[19:], people=100_000)
    assert "intervals too narrow" in set(fit.checks.query("not passed")["check"])


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (REPORTED, {}, "Give people="),
        (REPORTED, {"per": 1000}, "Give people= too"),
        (REPORTED, {"people": 0}, "people"),
        (REPORTED, {"people": 0.5}, "1 or more"),
        (REPORTED, {"people": "many"}, "people"),
        (REPORTED, {"people": [100, 200]}, "2 numbers for 1 column"),
        (REPORTED.to_frame("a"), {"people": {"b": 100}}, "no entry for the column a"),
        (100 * REPORTED, {"people": 2000}, "per=100"),
        (COUNTS, {"people": 500}, "neither shares nor counts"),
        (COUNTS, {"people": 2000, "per": 100}, "more than one event"),
    ],
)
def test_refusals(table, options, message):
    with pytest.raises(DataError, match=message):
        mis.recover(table, **options).conf_int()


def test_births_refuse_missing_women_and_unstated_units():
    with pytest.raises(DataError, match="no women at age 69"):
        mis.recover_births(REPORTED, people=pd.Series(500, AGES[:-1]))
    with pytest.raises(DataError, match="per=1000"):
        mis.recover_births(1000 * REPORTED, people=500)
