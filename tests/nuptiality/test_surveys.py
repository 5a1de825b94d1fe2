"""Covariates, weights, profile intervals and the free shape."""

import numpy as np
import pandas as pd
import pytest

from demolit import DataError
from demolit import nuptiality as nup


@pytest.fixture(scope="module")
def two_groups():
    truths = [nup.CoaleMcNeil(20, 4.5, 0.95), nup.CoaleMcNeil(23, 5.5, 0.85)]
    return pd.concat(
        [
            nup.simulate_survey(t, 6000, seed=i).assign(urban=i)
            for i, t in enumerate(truths)
        ],
        ignore_index=True,
    )


@pytest.mark.parametrize("method", [nup.fit_exact, nup.fit_grouped])
def test_covariates_find_the_truth(method, two_groups):
    fit = method(two_groups, mean="urban", sd="urban", c="urban")
    truth = pd.Series(
        {
            "mean": 20,
            "mean:urban": 3,
            "sd": 4.5,
            "sd:urban": 1,
            "c": 0.95,
            "c:urban": -0.1,
        }
    )
    assert ((fit.params - truth).abs() < 3 * fit.bse).all()
    alone = method(two_groups.query("urban == 1"))
    predicted = fit.predict(pd.DataFrame({"urban": [1]})).iloc[0]
    assert np.allclose(predicted[["mean", "sd", "c"]], alone.params, atol=1e-3)
    plain = method(two_groups)
    test = fit.lr_test(plain)
    assert test["df"] == 3 and test["chi2"] == pytest.approx(
        2 * (fit.loglik - plain.loglik)
    )
    with pytest.raises(DataError):
        fit.lr_test(alone)


@pytest.mark.parametrize("method", [nup.fit_exact, nup.fit_grouped])
def test_weights_are_not_counts(method, two_groups):
    women = two_groups.assign(wt=1 + two_groups.urban)
    fit = method(women, weights="wt")
    millions = method(women.assign(wt=women.wt * 1e6), weights="wt")
    assert np.allclose(fit.summary(), millions.summary())
    counted = method(women, count="wt")
    assert np.allclose(fit.params, counted.params, atol=1e-4)
    assert fit.bse["mean"] > counted.bse["mean"]


def test_a_woman_copied_within_her_cluster_adds_nothing(two_groups):
    women = two_groups.iloc[:1500].reset_index().assign(wt=1)
    once = nup.fit_exact(women, weights="wt")
    copied = nup.fit_exact(pd.concat([women] * 4), weights="wt", cluster="index")
    assert np.allclose(once.bse, copied.bse, rtol=1e-3)


def test_profile_limits_are_where_the_likelihood_drops():
    cohort = nup.colombia.marriages().query("25 <= age <= 29")
    fit = nup.fit_grouped(cohort)
    for limit in fit.conf_int(method="profile").loc["c"]:
        drop = 2 * (fit.loglik - nup.fit_grouped(cohort, c=limit).loglik)
        assert drop == pytest.approx(3.8415, abs=0.01)


@pytest.mark.parametrize("shape", [0.3, 0.604, 2])
@pytest.mark.filterwarnings("ignore:The curve does not suit")  # of the fixed shape
def test_the_shape_is_recovered(shape):
    women = nup.simulate_survey(nup.CoaleMcNeil(22, 5, 0.9, shape=shape), 8000, seed=1)
    fit = nup.fit_exact(women, shape="free")
    assert abs(fit.params["shape"] - shape) < 3 * fit.bse["shape"]
    assert (fit.lr_test(nup.fit_exact(women))["p"] < 0.01) == (shape != 0.604)


def test_nsfg_against_the_data_and_a_jackknife(reference):
    people = pd.read_csv(reference / "nsfg_2002_2015.csv")
    women = people[
        (people.sex == people.sex.mode()[0]) & (people.cycle == people.cycle.min())
    ]
    women = nup.ages_from_dates(
        women, interview="cmc_interview", birth="cmc_birth", event="cmc_first_marriage"
    )
    women = women.assign(weight=women.weight.where(women.age >= 35, 0))
    design = {"weights": "weight", "strata": "stratum", "cluster": "psu"}
    fit = nup.fit_exact(women, **design)
    married_by_30 = np.average(women.age_at_event <= 30, weights=women.weight)
    assert nup.CoaleMcNeil(*fit.params).cdf(30) == pytest.approx(
        married_by_30, abs=0.02
    )

    variance = 0
    for _, stratum in women.groupby("stratum"):
        first, n = stratum.psu == stratum.psu.iloc[0], stratum.psu.nunique()
        weight = women.weight.copy()
        weight[stratum.index] *= np.where(first, 0, n / (n - 1))
        left = nup.fit_exact(women.assign(weight=weight), weights="weight")
        variance += (n - 1) * (left.params - fit.params) ** 2
    assert np.allclose(np.sqrt(variance), fit.bse, rtol=0.15)
