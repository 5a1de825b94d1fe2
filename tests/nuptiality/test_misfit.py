"""The test of fit, its check, the rivals, and forecasts against what happened."""

import runpy
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import special

from demolit import DemolitWarning, FitWarning, datasets
from demolit import nuptiality as nup

TRUTHS = {
    "the model": lambda rng, n: nup.CoaleMcNeil(22, 5).rvs(n, rng),
    "symmetric": lambda rng, n: rng.normal(27, 4, n),
    "two humps": lambda rng, n: rng.choice([19, 28], n) + rng.normal(0, 2.5, n),
}
KINDS = {
    "exact": nup.fit_exact,
    "grouped": lambda women: nup.fit_grouped(np.floor(women)),
    "design": lambda women: nup.fit_exact(women, weights="w", cluster="psu"),
}

pytestmark = pytest.mark.filterwarnings("ignore::demolit.DemolitWarning")


def survey(truth, seed=0, n=4000):
    rng = np.random.default_rng(seed)
    age, event = rng.uniform(15, 50, n), TRUTHS.get(truth, truth)(rng, n)
    event[(event > age) | (rng.random(n) > 0.9)] = np.nan
    return pd.DataFrame({"age": age, "age_at_event": event}).assign(
        w=rng.integers(1, 4, n), psu=np.arange(n) // 20
    )


def fails(fit, check="misfit"):
    return not fit.checks.query("check == @check")["passed"].all()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("truth", TRUTHS)
def test_the_check_catches_wrong_curves_and_seldom_cries_wolf(truth, kind):
    caught = np.mean([fails(KINDS[kind](survey(truth, seed))) for seed in range(40)])
    assert caught <= 1 / 20 if truth == "the model" else caught >= 9 / 10


def test_the_test_keeps_its_level_when_clusters_are_copies():
    rejected = []
    for seed in range(100):
        women = survey("the model", seed, 400).assign(psu=range(400))
        fit = nup.fit_exact(pd.concat([women] * 4), cluster="psu")
        rejected.append(fit.goodness_of_fit["p"] < 0.05)
    assert 0 < np.mean(rejected) <= 0.1


def test_a_misfit_that_does_not_matter_is_not_warned_of():
    nearly = nup.CoaleMcNeil(22, 5, shape=0.7)
    fit = nup.fit_exact(survey(lambda rng, n: nearly.rvs(n, rng), n=300_000))
    assert fit.goodness_of_fit["p"] < 0.01 and not fails(fit)
    assert abs(fit.params["mean"] - 22) < 0.25


EVERY_FIT = {
    "status": lambda women: nup.fit_status(nup.status_table(women)),
    "wives": lambda women: nup.fit_exact(women.dropna(), sample="ever"),
    "covariates": lambda women: nup.fit_exact(women, mean="C(w)"),
    "weights": lambda women: nup.fit_grouped(np.floor(women), weights="w"),
    "two stages": lambda women: nup.fit_two_stage(
        np.floor(women).dropna(), household=nup.status_table(women)
    ),
}


@pytest.mark.parametrize("kind", EVERY_FIT)
def test_every_kind_of_fit_has_a_test_and_a_plot(kind):
    right, wrong = (
        EVERY_FIT[kind](survey(truth, n=20_000)) for truth in ("the model", "two humps")
    )
    assert wrong.goodness_of_fit["p"] < 0.001 < right.goodness_of_fit["p"]
    assert fails(wrong) and not fails(right)
    assert len(wrong.plot().get_legend().get_texts()) >= 2


@pytest.mark.parametrize("seed", range(5))
def test_the_warnings_remedy_works_on_symmetric_ages(seed):
    women = survey("symmetric", seed)[["age", "age_at_event"]]
    with pytest.warns(FitWarning, match="does not suit.*shape='free'"):
        nup.fit_exact(women)
    with warnings.catch_warnings(action="error"):
        free = nup.fit_exact(women, shape="free")
    assert free.params[["mean", "sd"]].tolist() == pytest.approx([27, 4], abs=0.4)


def test_each_rival_finds_its_own_truth():
    ages = np.linspace(0, 100, 10_001)
    hernes = special.expit(-1 + 0.4 * (1 - np.exp(-0.13 * (ages - 20))) / 0.13)
    shares = hernes / hernes[-1]
    women = survey(lambda rng, n: np.interp(rng.random(n), shares, ages), n=30_000)
    women["age_at_event"] = women["age_at_event"].where(women["age_at_event"] > 5)
    table = nup.compare(women).summary()
    median = np.interp(0.5, 0.9 * shares, ages)
    for name in "No model", "Hernes":
        row = table.loc[name]
        assert abs(row["median"] - median) < 3 * row["se_median"]
    row = table.loc["Hernes"]
    assert abs(row["mean"] - np.diff(shares) @ ages[1:]) < 3 * row["se_mean"]
    assert table.loc["Coale–McNeil", "p"] < 0.001 < row["p"]

    women = survey("the model", n=30_000)
    table, fit = nup.compare(women).summary(), nup.fit_exact(women)
    own = table.loc["Coale–McNeil"]
    assert own[["mean", "c"]].tolist() == pytest.approx(fit.params[["mean", "c"]])
    assert own["median"] == pytest.approx(fit.schedule.ppf(0.5))
    assert (abs(table["c"] - 0.9) < 0.015).all()


@pytest.mark.parametrize("cut", [22, 25, 28, 30])
def test_a_forecast_is_near_the_recorded_truth_or_is_warned_of(cut):
    for _, cohort in datasets.load("nsfg/first_events").groupby(
        ["event", "survey", "sex"]
    ):
        events = cohort["age_at_event"]
        fit = nup.fit_grouped(
            cohort.assign(age=cut, age_at_event=events.where(events < cut))
        )
        truth = np.average(events < 35, weights=cohort["count"])
        assert fit.doubts or abs(fit.cdf(35) - truth) < 0.05, cohort.iloc[0]


def test_a_young_cohort_of_mothers_is_warned_of():
    births = datasets.load("nsfg/first_events").query(
        "event == 'birth' and sex == 'F' and survey == '2011-2015'"
    )
    for cut in 25, 28:
        known = births["age_at_event"].where(births["age_at_event"] < cut)
        with pytest.warns(DemolitWarning, match="too young"):
            nup.fit_grouped(births.assign(age=cut, age_at_event=known))


def test_the_nsfg_table_is_the_tabulation_of_the_records(reference):
    tool = runpy.run_path(str(Path(__file__).parents[2] / "tools/tabulate_nsfg.py"))
    made = tool["tabulate"](reference / "nsfg_2002_2015.csv")
    assert made.to_csv(index=False, lineterminator="\n") == tool["TABLE"].read_text()
