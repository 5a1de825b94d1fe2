"""Against known truth, on simulated surveys."""

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import approx_fprime

from demolit import nuptiality as nup
from demolit.nuptiality._library.likelihood.terms import Point, Term, derivatives

SURVEYS = 120
LS = {"method": "least_squares"}
DESIGNS = {
    "status": lambda women, hh: nup.fit_status(hh),
    "status, least squares": lambda women, hh: nup.fit_status(hh, **LS),
    "ever": lambda women, hh: nup.fit_grouped(women, sample="ever"),
    "all": lambda women, hh: nup.fit_grouped(women),
    "all, current age": lambda women, hh: nup.fit_grouped(women, current_age=True),
    "all, least squares": lambda women, hh: nup.fit_grouped(women, **LS),
    "full information": lambda women, hh: nup.fit_grouped(women, household=hh),
    "two stages": lambda women, hh: nup.fit_two_stage(women, household=hh),
    "exact, all": lambda women, hh: nup.fit_exact(women),
    "exact, ever": lambda women, hh: nup.fit_exact(women, sample="ever"),
}


@pytest.mark.filterwarnings("ignore:An event at age", "ignore:The curve does not suit")
@pytest.mark.parametrize("design", DESIGNS)
def test_fits_converge_and_intervals_cover(design):
    rng, covered, false_alarms = np.random.default_rng(1980), [], 0
    for mean in np.linspace(15, 30, SURVEYS):
        truth = nup.CoaleMcNeil(mean, (mean - 6) / 3.5, 0.85)
        women, others = (
            nup.simulate_survey(truth, 3000, ages=(12, 50), seed=rng) for _ in "ab"
        )
        fit = DESIGNS[design](women, nup.status_table(others))
        assert fit.converged
        false_alarms += bool(fit.doubts)
        bounds = fit.conf_int()
        covered.append(
            [lo < getattr(truth, name) < hi for name, lo, hi in bounds.itertuples()]
        )
    fewest = stats.binom.ppf(0.001, SURVEYS, 0.95)
    assert (np.sum(covered, axis=0) >= fewest).all()
    assert np.mean(covered) < 0.99
    assert false_alarms <= SURVEYS / 20


def test_kaplan_meier_agrees_with_scipy():
    survey = (
        nup.simulate_survey(nup.CoaleMcNeil(22, 5, 0.9), 500, seed=0) * 12
    ).round() / 12
    single = survey["age_at_event"].isna()
    data = stats.CensoredData.right_censored(
        survey["age_at_event"].fillna(survey["age"]), single
    )
    ours = nup.product_limit(survey)
    assert ours.to_numpy() == pytest.approx(stats.ecdf(data).cdf.evaluate(ours.index))


def test_age_groups_give_back_the_schedule():
    truth, age = nup.CoaleMcNeil(22, 5, 0.9), np.arange(15, 50)
    ever = 1000 * truth.cdf(age + 0.5).reshape(7, 5).sum(axis=1)
    table = nup.colombia.household().iloc[::5].assign(ever=ever, never=5000 - ever)
    assert nup.fit_status(table).params.tolist() == pytest.approx([22, 5, 0.9])


ONE, AT, SPAN = np.ones(2), np.array([[17.0, 33]]), np.array([[-np.inf, 30], [18, 31]])


@pytest.mark.parametrize(
    "term",
    [
        Term("at", ONE, AT),
        Term("at", ONE, AT, given=np.array([20.0, 40])),
        Term("between", ONE, SPAN),
        Term("between", ONE, SPAN, given=np.array([20.0, 40])),
        Term("by", ONE, AT),
        Term("not by", ONE, np.vstack([AT, AT + 1]), mix=np.full((2, 2), 0.5)),
    ],
)
def test_derivatives_agree_with_differences(term):
    x = np.array([21, 1.6, -0.1])
    _, gradient, hessian = derivatives(term, Point(*x))
    for order, exact in enumerate([gradient, hessian]):
        numerical = approx_fprime(
            x, lambda x, i=order: derivatives(term, Point(*x))[i].sum(-1)
        )
        assert exact.sum(-1) == pytest.approx(numerical, abs=1e-5)
