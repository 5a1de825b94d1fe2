"""The table of DHS's reports, against R's survey package and known truths."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from demolit import DataError, FitWarning, ReadingWarning
from demolit import nuptiality as nup

PEER = pd.read_csv(Path(__file__).parent / "peers/survey.csv")
TRUTH = nup.CoaleMcNeil(22, 5, 0.95)

pytestmark = pytest.mark.filterwarnings(
    "ignore:There is one cluster"
)  # in the model file


@pytest.mark.parametrize(("event", "median"), [("union", 18.16), ("birth", 19.46)])
def test_the_model_files_table_is_that_of_r(model_file, event, median):
    women = nup.from_dhs(model_file, event=event)
    whole = nup.milestones(women).summary()
    assert round(whole.loc["25-49", "median"], 2) == median
    ours = pd.concat(
        [pd.concat({"all": whole}), nup.milestones(women, by="v025").summary()]
    )
    rows = PEER[(PEER["event"] == event) & ~PEER["quantity"].str.startswith("curve")]
    assert len(rows) == 36
    for row in rows.itertuples():
        found = ours.loc[(row.place, row.ages), [row.quantity, f"se_{row.quantity}"]]
        assert found.tolist() == pytest.approx([row.estimate, row.se], rel=1e-6), row


def test_the_product_limit_has_the_errors_of_rs_jackknife(model_file):
    curve = nup.product_limit(nup.from_dhs(model_file, event="birth"), intervals=True)
    rows = PEER[PEER["quantity"].str.startswith("curve")]
    ours = curve.asof(rows["quantity"].str[-2:].astype(float) + 1e-9)
    assert ours["married"].tolist() == pytest.approx(rows["estimate"].tolist())
    assert ours["se"].tolist() == pytest.approx(rows["se"].tolist(), rel=0.02)
    assert (ours["lower"] < ours["married"]).all()
    assert (ours["married"] < ours["upper"]).all()


@pytest.mark.parametrize("sample", ["all", "ever"])
def test_the_product_limits_errors_are_its_spread(sample):
    found = []
    for seed in range(150):
        women = nup.simulate_survey(TRUTH, 300, seed=seed).query("age > 19")
        women = women.dropna() if sample == "ever" else women
        curve = nup.product_limit(women, sample=sample, intervals=True)
        found.append(curve.asof(21))
    found = pd.DataFrame(found)
    assert found["se"].mean() == pytest.approx(found["married"].std(), rel=0.15)


def test_dhs_rules_for_what_is_not_shown():
    rows = [
        *[(20, 17, 20), (22, 21, 40)],  # a third before 20, where the group begins
        *[(27, 18, 10), (27, 19, 20), (27, None, 10)],
        *[(32, 18, 20), (32, None, 4)],
    ]
    women = pd.DataFrame(rows, columns=["age", "age_at_event", "count"])
    found = nup.milestones(women)
    table = found.table()[["By 20", "By 22", "Median"]]
    assert table.loc["20-24"].tolist() == ["33.3", "na", "a"]
    assert table.loc["25-29"].tolist() == ["(75.0)", "(75.0)", "(19.5)"]
    assert table.loc["30-34"].tolist() == ["*"] * 3
    assert found.summary().loc["30-34", ["by_20", "median"]].isna().all()


def test_clustered_intervals_cover_the_truth():
    covered, shifts = [], np.linspace(-2, 2, 5)
    truth = TRUTH.cdf(20 - shifts).mean()
    for rng in map(np.random.default_rng, range(200)):
        psu = np.arange(800) // 20
        ages = nup.CoaleMcNeil(22, 5).rvs(800, rng) + rng.choice(shifts, 40)[psu]
        ages[(rng.random(800) > TRUTH.c) | (ages > 44)] = np.nan
        women = pd.DataFrame({"age": 44.5, "age_at_event": ages, "psu": psu})
        women["w"] = rng.uniform(0.5, 2, 800)
        found = nup.milestones(women, ages=20, weights="w", cluster="psu").tidy()
        row = found.query("quantity == 'share'").iloc[0]
        covered.append(row["lower"] < truth < row["upper"])
    assert 0.91 < np.mean(covered) < 0.99


@pytest.mark.parametrize("written", ["years", "months", "dates"])
def test_cohorts_of_birth_however_the_birth_is_written(written):
    women = nup.simulate_survey(TRUTH, 3000, seed=0)
    year = 2020 - women["age"] // 1
    women["born"] = {
        "years": year,
        "months": 12 * (year - 1900) + 6,
        "dates": pd.to_datetime(year.astype(int).astype(str) + "-06-15"),
    }[written]
    found = nup.milestones(women, born="born").summary()
    own = women[year.between(1980, 1984)]
    assert found.loc["1980-1984", "cases"] == len(own)
    share = (own["age_at_event"] < 22).mean()
    assert found.loc["1980-1984", "by_22"] == pytest.approx(share)


def test_a_lone_cluster_is_named_once(command, model_file):
    with pytest.warns(FitWarning) as said:
        nup.fit_by_cohort(nup.from_dhs(model_file), cohorts=["30-39", "40-49"])
    (message,) = [str(w.message) for w in said if "strata" in str(w.message)]
    assert "25" in message
    for options in ["--by", "v025"], ["--show", "compare"]:
        command(model_file, "--dhs", "union", *options)
        assert command.said.count("of the strata") == 1


def test_the_command_gives_the_librarys_table(command, model_file):
    found = command(model_file, "--dhs", "birth", "--by", "v025", "--exact-age", "19")
    women = nup.from_dhs(model_file, event="birth")
    wanted = nup.milestones(women, by="v025", ages=19).summary()
    found = found.set_index(["v025", "ages"]).loc[wanted.index]
    for name in "by_19", "median", "se_median":
        np.testing.assert_allclose(found[name], wanted[name], rtol=1e-5)


def test_ages_must_be_whole_years():
    with pytest.raises(DataError, match="whole years"):
        nup.milestones(nup.colombia.marriages(), ages=[17.5])


def test_a_category_may_be_spelt_in_two_ways():
    women = nup.simulate_survey(TRUTH, 600, seed=0).assign(
        place=["Bogotá", "Cali"] * 300
    )
    wanted = nup.milestones(women, by="place").summary()
    women.loc[[0, 2], "place"] = "BOGOTA", "Bogota\u0301 "
    with pytest.warns(ReadingWarning, match="'BOGOTA' as 'Bogotá'"):
        assert nup.milestones(women, by="place").summary().equals(wanted)


def test_a_plot_with_no_medians_says_so():
    young = nup.simulate_survey(TRUTH, 400, ages=(15, 20), seed=0).assign(place="Cali")
    (text,) = nup.milestones(young, by="place").plot().texts
    assert "No group" in text.get_text()
