"""The adaptive spline against known single years, which its training has not seen."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import demolit
from demolit import graduation
from demolit.graduation._library.splines import adaptive
from demolit.graduation._library.splines.calibration import shipped
from demolit.graduation._library.splines.inputs import read_problem
from demolit.graduation.lectures import training
from demolit.graduation.lectures.contest import rms
from demolit.graduation.lectures.databases import idb, in_groups
from demolit.graduation.lectures.splines import AGES

MIDDLES = AGES.to_numpy() + 0.5


def covered(fit, truth):
    lower, upper = fit.conf_int()
    return ((lower <= truth) & (truth <= upper)).loc[15:44].to_numpy().mean()


@pytest.fixture(scope="module")
def later(known, world):
    "Half of the countries after 2005, and kinds from the others' earlier years."
    country = pd.factorize(known.columns.get_level_values("Code").str[:3])[0]
    after = known.columns.get_level_values("Year") > 2005
    kinds = training.train(known.loc[:, (country % 2 == 0) & ~after], world)
    return known.loc[:, (country % 2 == 1) & after], kinds


@pytest.mark.parametrize(
    ("level", "women", "most"), [(1, 1e5, 15.5), (4, 1e5, 16.5), (1, 1000, 28)]
)
def test_later_years_of_other_countries(later, level, women, most):
    truth, kinds = later
    fit = training.graduate(level * in_groups(truth), women, kinds)
    assert 1e4 * rms(fit.single_year / level - truth) < most
    assert np.quantile(abs(fit.tfr / level / truth.sum() - 1), 0.99) < 0.015


@pytest.mark.filterwarnings("ignore:The curve misses")
@pytest.mark.parametrize("women", [200, 5000])
def test_simulated_samples(later, women):
    truth, kinds = later
    truth = pd.concat([truth] * 5, axis=1, ignore_index=True)
    sample = in_groups(truth)
    sample[:] = np.random.default_rng(0).poisson(women * sample) / women
    ours = training.graduate(sample, women, kinds)
    paper = graduation.calibrated_spline(sample, women=women)
    assert rms(ours.single_year - truth) < rms(paper.single_year - truth)
    assert 0.92 <= covered(ours, truth) <= 0.98
    moments = {"tfr": truth.sum(), "mean_age": MIDDLES @ truth / truth.sum()}
    for fit in ours, paper:
        for of, true in moments.items():
            lower, upper = fit.conf_int(of=of)
            assert 0.92 <= ((lower <= true) & (true <= upper)).mean() <= 0.98, of


def test_schedules_later_than_any_in_training(known, world):
    mean_age = (MIDDLES @ known / known.sum()).to_numpy()
    truth, kinds = (
        known.loc[:, mean_age > 31],
        training.train(known.loc[:, mean_age < 29.5], world),
    )
    fit = training.graduate(in_groups(truth), 1e5, kinds)
    assert 1e4 * rms(fit.single_year - truth) < 27


@pytest.mark.filterwarnings("ignore:The curve misses")
def test_germany_after_the_last_year_of_training(reference):
    rates = demolit.by_age(demolit.read_table(reference / "hfd_DEUTNPasfrRR.txt"))
    truth = rates.iloc[:43].loc[:, 2015:].set_axis(AGES)
    ours, paper = (
        rms(method(in_groups(truth), women=1e5).single_year - truth)
        for method in (graduation.adaptive_spline, graduation.calibrated_spline)
    )
    assert ours < paper


@pytest.mark.filterwarnings("ignore:The curve misses")
def test_broad_gamma_curves():
    shapes = [(mean - 13, sd) for mean in range(26, 32) for sd in (6, 6.5, 7, 7.5)]
    curves = [
        stats.gamma((m / sd) ** 2, 13, sd**2 / m).pdf(MIDDLES) for m, sd in shapes
    ]
    truth = pd.DataFrame(6 * np.transpose(curves), AGES)
    ours, paper = (
        rms(method(in_groups(truth), women=1e5).single_year - truth)
        for method in (graduation.adaptive_spline, graduation.calibrated_spline)
    )
    assert ours < paper


@pytest.mark.parametrize("freedom", [4, 8])
def test_students_t_widens_the_variance_by_the_mean_of_one_over_tau(freedom):
    "With one kind, and that mean found by quadrature instead of by the formula."
    rates = pd.DataFrame({"x": [30, 70, 110, 90, 40, 9, 1]}, range(15, 50, 5)) / 1000
    moments = adaptive.shipped_kinds().moments.mean(axis=0, keepdims=True)
    heavy, normal = (adaptive.Kinds(moments, nu) for nu in (freedom, 1e12))
    problem = read_problem(rates, 2000, 1, shipped())
    (posterior,) = adaptive._posteriors(problem, heavy, problem.women)
    C = posterior.C[:, :, 0, 0]
    z = C @ posterior.solved[:, 0, 0]

    tau = np.linspace(0.001, 20, 4000)
    density = stats.gamma(freedom / 2, scale=2 / freedom).pdf(tau)
    density *= [stats.multivariate_normal(cov=C / t).pdf(z) for t in tau]
    widths = [
        np.subtract(*training.graduate(rates, 2000, kinds).conf_int(of="tfr")).item()
        for kinds in (heavy, normal)
    ]
    expected = np.average(1 / tau, weights=density)
    assert (widths[0] / widths[1]) ** 2 == pytest.approx(expected, rel=0.01)


def test_only_the_number_of_births_matters_and_not_the_level():
    rates = pd.Series([30, 70, 110, 90, 40, 9, 1], range(15, 50, 5)) / 1000
    low = graduation.adaptive_spline(rates, women=2000)
    high = graduation.adaptive_spline(4 * rates, women=500)
    assert np.allclose(high.single_year / 4, low.single_year, atol=0.001)


@pytest.mark.filterwarnings("ignore:The curve misses")
def test_the_worlds_curves_keep_their_tfr_and_have_no_kinks():
    rates = idb().iloc[:, ::5]
    moved = graduation.adaptive_spline(rates).tfr / (5 * rates.sum()) - 1
    assert moved.abs().quantile(0.99) < 0.015

    def kinks(method):
        curves = method(rates, women=1e5).single_year
        sharpest = np.abs(np.diff(curves, 4, axis=0)).max(axis=0) / curves.max()
        return np.quantile(sharpest, [0.5, 0.99])

    assert (
        kinks(graduation.adaptive_spline) < kinks(graduation.calibrated_spline)
    ).all()


def test_births_after_fifty_do_not_bend_the_young_ages():
    rates = pd.Series([225, 330, 325, 290, 215, 130, 45, 15], range(15, 55, 5)) / 1000
    with_them, without = (
        graduation.adaptive_spline(given, women=1e5).single_year
        for given in (rates, rates.iloc[:-1])
    )
    assert (with_them - without).loc[:39].abs().max() < 0.015


def test_the_shipped_kinds_can_be_rebuilt(known, world):
    trained, stored = training.train(known, world), adaptive.shipped_kinds()
    assert np.allclose(trained.moments, stored.moments, atol=1e-7)
