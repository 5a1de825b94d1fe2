import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from demolit import DataError, DemolitWarning, datasets, nuptiality
from demolit import misallocation as mis

AGES = np.arange(8, 60)
SCHEDULES = [
    nuptiality.CoaleMcNeil(21, 4.5, 0.9).cdf,
    nuptiality.CoaleMcNeil(25, 6).cdf,
    stats.norm(28, 5).cdf,
]
RATES = pd.Series(np.diff(SCHEDULES[1](np.arange(12, 56))), range(12, 55))
quiet = pytest.mark.filterwarnings("ignore:Some corrected rates are negative")


@pytest.mark.parametrize("census", ["1960", "1970"])
def test_table_2(census):
    one, two = (
        datasets.load(f"bergstrom_lam_1988/table_{n}")
        .set_index("age")
        .filter(like=f"in {census}")
        for n in (1, 2)
    )
    with pytest.warns(DemolitWarning, match="start well above zero"):
        fit = mis.recover(one, convention=census, as_published=True)
    assert (fit.rates - two).loc[17:].abs().max(axis=None) <= 0.0012


@quiet
@pytest.mark.parametrize("unit", ["month", "quarter", 0.5, "year"])
@pytest.mark.parametrize("before", [0, 0.3, 0.5, 1])
def test_bias_falls_and_noise_stays_bounded(unit, before):
    convention = mis.Convention(unit, before)
    for F in SCHEDULES:
        true = F(AGES + 1) - F(AGES)
        reported = mis.misallocate(F, convention=convention, ages=AGES)
        found = mis.recover(reported, convention=convention).rates
        assert (found - true).abs().max() <= (reported - true).abs().max() / 5
        assert found.sum() == pytest.approx(reported.sum())
    draws = np.random.default_rng(0).poisson(5000 * reported, (300, len(AGES)))
    samples = pd.DataFrame(draws.T, AGES)
    noisy = mis.recover(samples, convention=convention).rates
    assert noisy.var(axis=1).sum() <= 4 * samples.var(axis=1).sum()


@quiet
@pytest.mark.parametrize("method", ["spline", "linear"])
def test_the_continuous_curve(method):
    fit = mis.recover(RATES, method=method)
    assert np.allclose(np.diff(fit.cdf(range(12, 56))), fit.rates)
    assert integrate.quad(fit.pdf, 20.2, 20.9)[0] == pytest.approx(
        fit.cdf(20.9) - fit.cdf(20.2)
    )
    assert [fit.cdf(0), fit.pdf(99), fit.cdf(99)] == pytest.approx([0, 0, RATES.sum()])
    assert np.allclose(
        fit.rates, mis.recover(RATES, method=method, as_published=True).rates
    )


@quiet
def test_forward_and_back_with_cohorts_of_different_lengths():
    cohorts = pd.DataFrame({"old": RATES, "young": RATES.loc[:45]})
    back = mis.recover(mis.misallocate(cohorts, convention="1960"), convention="1960")
    pd.testing.assert_frame_equal(back.rates, cohorts, atol=1e-12)


@quiet
def test_five_year_groups_of_births():
    F, edges = stats.norm(28, 6).cdf, np.arange(5, 56, 5)
    single = mis.misallocate(F, convention=mis.Convention("year"), ages=range(5, 55))
    grouped = single.groupby(single.index // 5 * 5).sum()
    true = np.diff(F(edges))
    assert (mis.recover_births(grouped).rates - true).abs().max() < (
        grouped - true
    ).abs().max() / 5


def test_deaths_under_gompertz():
    def alive(a):
        return np.exp(-0.0005 * np.exp(0.09 * a))

    starts = np.arange(30, 80, 5)
    L = pd.Series(
        [integrate.quad(alive, a, a + 5)[0] for a in range(30, 90, 5)], range(30, 90, 5)
    )
    fit = mis.recover_deaths(L[starts], L[starts] - L[starts + 10].to_numpy())
    assert np.allclose(
        fit.rates, 0.000045 * np.exp(0.09 * (fit.rates.index + 0.5)), rtol=0.01
    )
    assert np.allclose(fit.deaths.sum(), L[starts] - L[starts + 10].to_numpy())
    with pytest.raises(DataError, match="fewer than the people"):
        mis.recover_deaths(L, L)


@pytest.mark.parametrize(
    ("rates", "options", "message"),
    [
        (RATES.drop(20), {}, "gap.*19 and 21"),
        (RATES.mask(RATES.index == 20), {}, "gap at age 20"),
        (RATES.cumsum(), {}, "cumulative"),
        (RATES.rename({54: "54+"}), {}, "open group"),
        (RATES, {"convention": "1980"}, "not known"),
        (RATES, {"convention": mis.Convention(3)}, "a quarter is 0.25"),
        (RATES, {"convention": mis.Convention(1), "as_published": True}, "1960"),
    ],
)
def test_refusals(rates, options, message):
    with pytest.raises(DataError, match=message):
        mis.recover(rates, **options)


def test_clean_data_give_no_warning_and_lose_no_row():
    reported = mis.misallocate(SCHEDULES[0])
    rates = mis.recover(pd.concat([reported, pd.Series({"Unknown": 0.1})])).rates
    assert rates.min() >= 0 and rates["Unknown"] == 0.1
    assert rates.sum() == pytest.approx(reported.sum() + 0.1)


def test_durations_with_a_very_young_cohort():
    people = pd.DataFrame({"age": [16, 30, 30, 30], "duration": [0, 10, 12, 14]})
    with pytest.warns(DemolitWarning):
        assert mis.recover_from_durations(people).rates.sum().tolist() == pytest.approx(
            [1, 3]
        )


@quiet
@pytest.mark.filterwarnings("ignore:.*well above zero")
@pytest.mark.parametrize("name", ["n", "Freq", " people ", "women", "MEN"])
def test_a_table_of_durations_is_not_taken_for_one_person_a_row(name):
    table = pd.DataFrame(
        {"age": 30, "duration": [5, 8, 10, 12], name: [100, 200, 300, 50]}
    )
    with pytest.raises(DataError, match=f"count={name!r}"):
        mis.recover_from_durations(table)
    for fit in (
        mis.recover_from_durations(table, count=name),
        mis.recover_from_durations(table.rename(columns={name: "Count"})),
    ):
        assert fit.rates[30].sum() == pytest.approx(650)


def test_warnings():
    with pytest.warns(DemolitWarning, match="negative"):
        mis.recover(pd.Series([0, 0, 0, 100, 0, 0, 0], range(15, 22)))
    with pytest.warns(DemolitWarning, match="end well above zero, at age 25"):
        mis.recover(RATES.loc[14:25])


@quiet
def test_whole_years_warn_of_a_lower_end_than_quarters_do():
    cut = RATES.loc[:42]
    assert 0.03 < cut[42] / cut.max() < 0.1
    mis.recover(cut, convention="1970")
    with pytest.warns(DemolitWarning, match="end well above zero, at age 42"):
        mis.recover(cut, convention=mis.Convention("year"))
