import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from demolit import DataError, DemolitWarning, graduation
from demolit.graduation._library.splines import calibration, keep_totals
from demolit.graduation.lectures import databases
from demolit.graduation.lectures.splines import FIVE_YEAR, averaging

GROUPS = ["15-19", "20-24", "25-29", "30-34", "35-39", "40-44", "45-49"]
URUGUAY = pd.Series([0.049, 0.116, 0.135, 0.099, 0.054, 0.016, 0.002], GROUPS)
both = pytest.mark.parametrize(
    "method", [graduation.calibrated_spline, graduation.adaptive_spline]
)


def averages(single, labels):
    return [single.loc[int(x[:2]) : int(x[-2:])].mean() for x in labels]


def test_uruguay_as_printed():
    fit = graduation.calibrated_spline(URUGUAY, as_published=True)
    assert fit.tfr == pytest.approx(2.328, abs=0.004)
    assert fit.mean_age == pytest.approx(28.23, abs=0.08)
    assert fit.parity(32.5).item() == pytest.approx(1.753, abs=0.004)
    assert fit.parity([12, 99]).tolist() == pytest.approx([0, fit.tfr])


@both
def test_low_rates_with_a_zero(method, inputs):
    rates = pd.read_csv(inputs / "rates_low_with_zero.csv", index_col=0)["rate"]
    fit, kept = method(rates, women=1000), method(rates, keep_totals=True)
    assert fit.fine.min() >= 0 and kept.fine.min() >= 0
    assert fit.gaps.tolist() == pytest.approx(
        averages(fit.single_year, GROUPS) - rates.to_numpy()
    )
    assert fit.summary()["largest_gap"].abs().item() == pytest.approx(
        fit.gaps.abs().max()
    )
    assert averages(kept.single_year, GROUPS) == pytest.approx(list(rates), abs=1e-12)
    assert np.abs(np.diff(kept.single_year, 2)).max() < 0.015


@both
@pytest.mark.parametrize(
    "labels",
    [
        ["25-29", "35-39", "40-44", "45-54"],
        ["12-14", "15-19", "20-24", "25-34", "35-49"],
        ["15-17", "15-24", "20-29", "30-39", "40-49"],
        [str(age) for age in range(15, 50)],
    ],
)
def test_any_groups_keep_their_totals(method, labels):
    truth = graduation.calibrated_spline(URUGUAY, women=1e5).single_year
    rates = pd.Series(averages(truth, labels), labels)
    kept = method(rates, keep_totals=True).single_year
    assert averages(kept, labels) == pytest.approx(list(rates), abs=1e-10)
    assert (method(rates, women=1e5).single_year - truth).loc[25:].abs().max() < 0.012


@both
def test_a_table_equals_its_columns(method):
    rates = pd.DataFrame({"a": URUGUAY, "b": URUGUAY / 2, "c": URUGUAY})
    rates.loc["25-29", "c"] = np.nan
    before, women = rates.copy(), pd.Series({"c": 300, "a": 50_000, "b": 1000})
    together = method(rates, women=women)
    pd.testing.assert_frame_equal(rates, before)
    for name in rates:
        alone = method(rates[name].dropna(), women=women[name])
        assert np.allclose(together.single_year[name], alone.single_year)
        assert np.allclose(together.conf_int()[1][name], alone.conf_int()[1])


def test_women_by_group_follow_their_labels():
    women = pd.Series([1e6, 10, 10, 1e6, 10, 10, 10], GROUPS)
    fit = graduation.calibrated_spline(URUGUAY[::-1], women=women)
    listed = graduation.calibrated_spline(URUGUAY[::-1], women=list(women)[::-1])
    assert fit.gaps[["15-19", "30-34"]].abs().max() < 1e-4
    assert np.allclose(fit.fine, listed.fine)
    with pytest.raises(DataError, match="by age group or by schedule"):
        graduation.calibrated_spline(
            pd.concat([URUGUAY] * 7, axis=1), women=list(women)
        )


@both
@pytest.mark.parametrize(
    ("rates", "message"),
    [
        (URUGUAY.replace(0.099, -0.1), "Negative.*30-34"),
        (URUGUAY.replace(0.099, np.inf), "Infinite.*30-34"),
        (URUGUAY.rename({"20-24": "15 to 19"}), "15-19 is given twice"),
        (URUGUAY.rename({"45-49": "55-59"}), "55-59 lies outside"),
        (URUGUAY[:2], "Too few groups.*15-19, 20-24"),
        (URUGUAY[-3:], "Too few groups"),
        (URUGUAY * 1000, "per=1000"),
        (pd.DataFrame({"a": URUGUAY, "empty": np.nan}), "of 'empty'"),
    ],
)
def test_refusals(method, rates, message):
    with pytest.raises(DataError, match=message):
        method(rates)


def test_open_groups_contradictions_and_zeros():
    with pytest.warns(DemolitWarning, match="ages 45-54"):
        graduation.calibrated_spline(URUGUAY.rename({"45-49": "45+"}))
    with pytest.raises(DataError, match="contradict"):
        graduation.calibrated_spline(
            pd.concat([URUGUAY, pd.Series({"15-24": 0.2})]), keep_totals=True
        )
    assert graduation.adaptive_spline(URUGUAY * 0, keep_totals=True).tfr == 0


def test_every_country_keeps_its_totals_smoothly():
    world = databases.idb(2002)
    kept = graduation.calibrated_spline(world, keep_totals=True).single_year
    assert np.allclose(databases.in_groups(kept), world, atol=1e-10)
    assert kept.min(axis=None) >= 0
    assert np.sqrt((np.diff(kept, 2, axis=0) ** 2).mean()) < 0.0061  # Table 1's Beers


@pytest.mark.parametrize("country", ["Malawi", "Mozambique"])
def test_rounding_error_does_not_move_a_split(country):
    rates = databases.idb(2002)[country, 2002].to_numpy()
    jitter = 1 + 1e-14 * np.random.default_rng(0).normal(size=(8, 7))
    splits = [databases.split(nudged) for nudged in rates * jitter]
    assert np.ptp(splits, axis=0).max() < 5e-5  # the IDB's own rounding


def test_the_shipped_constants_can_be_rebuilt(known, world):
    rebuilt, shipped = databases.rebuild(known, world), calibration.shipped()
    assert np.allclose(
        graduation.multipliers(calibration=rebuilt), graduation.multipliers(), atol=1e-4
    )
    assert np.allclose(rebuilt.singular_values, shipped.singular_values, rtol=1e-3)


def test_italy_as_the_author_has_it(reference):
    cases = json.loads((reference / "demotools/expected_more.json").read_text())
    (case,) = (case for case in cases if case["function"] == "calibrated_spline")
    rates = pd.Series(case["input"]["rates"], case["input"]["ages"])
    fit = graduation.calibrated_spline(rates, women=10_000, as_published=True)
    ours = databases.in_groups(fit.single_year.to_frame(), 9).iloc[:, 0]
    assert list(ours) == pytest.approx(case["expected"], abs=0.0005)  # half a birth


def test_totals_are_kept_as_by_non_negative_least_squares():
    rng, G = np.random.default_rng(0), averaging(FIVE_YEAR)
    y = rng.poisson(60 * np.r_[0.01, URUGUAY, 0.01], (150, 9)).T / 60
    y[:, 0], y[3, 1:40] = 0, np.nan
    f = graduation.multipliers(range(10, 55, 5), fine=True).to_numpy() @ np.nan_to_num(
        y
    )
    together = keep_totals.match_totals(f, G, y)
    for j, has in enumerate(~np.isnan(y.T)):
        alone = keep_totals.match_one(f[:, j], G[has], y[has, j])
        assert np.allclose(together[:, j], alone, rtol=0, atol=1e-7)


def test_a_moved_total_is_named_once_and_the_advice_works(inputs):
    high = pd.read_csv(inputs / "misread/rates_high.csv", index_col=0)["rate"] / 1000
    table = pd.DataFrame({"calm": URUGUAY, "high": high, "higher": 1.1 * high})
    with pytest.warns(DemolitWarning, match=r"women=.*keep_totals=True") as said:
        fit = graduation.calibrated_spline(table)
    assert len(said) == 1 and "of high, higher, which" in str(said[0].message)
    assert fit.tfr["high"] == pytest.approx(7.34, abs=0.005)
    kept = graduation.calibrated_spline(table, keep_totals=True).single_year
    assert np.allclose(kept.loc[15:49].sum(), 5 * table.sum())
    with pytest.warns(DemolitWarning, match="more than sampling error"):
        graduation.calibrated_spline(high, women=100_000)


def test_a_stated_size_excuses_a_gap_within_its_error():
    late = pd.Series([3, 20, 60, 100, 55, 10, 0.5], GROUPS) / 1000
    with pytest.warns(DemolitWarning, match="only 1,000 women"):
        unstated = graduation.calibrated_spline(late)
    assert graduation.calibrated_spline(late, women=1000).tfr == unstated.tfr
    assert graduation.calibrated_spline(late, women=1e5).tfr == pytest.approx(
        5 * late.sum(), rel=0.005
    )


@both
@pytest.mark.parametrize("women", [100, 1000, 10_000])
def test_sampling_error_alone_raises_no_warning(method, women):
    births = np.random.default_rng(0).poisson(women * URUGUAY, (500, 7))
    fit = method(pd.DataFrame(births.T / women, GROUPS), women=women)
    assert fit.tfr.mean() == pytest.approx(2.355, rel=0.05)


@both
def test_mens_rates_are_sent_to_a_method_that_suits_them(method):
    ages = np.arange(15, 80)
    truth = pd.Series(6.8 * stats.gamma(4.5, 15, 6).pdf(ages + 0.5), ages)
    groups = truth.groupby(ages // 5 * 5).mean()
    with pytest.raises(DataError, match=r"men's.*monotone with rates=True"):
        method(groups)
    with pytest.raises(DataError, match="men's"):
        method(pd.concat([truth.loc[:54], pd.Series({"55+": 0.05})]))
    split = graduation.monotone(groups, rates=True).single_year
    assert split.sum() == pytest.approx(truth.sum())
    assert (split - truth).abs().max() < 0.01


@pytest.mark.filterwarnings("ignore:The curve misses")
def test_a_calibration_of_ones_own_does_better_at_home():
    japan = databases.hfd()["JPN"]
    learn, test = japan.iloc[:, ::2], japan.iloc[:, 1::2]
    errors = [
        (
            graduation.calibrated_spline(
                databases.in_groups(test), women=1e5, calibration=c
            ).single_year
            - test
        )
        .abs()
        .mean(axis=None)
        for c in (graduation.calibrate(learn), None)
    ]
    assert errors[0] < errors[1]
