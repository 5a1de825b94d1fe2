"""DHS's other files: men, couples and the ever-married, and slips in their dates."""

import numpy as np
import pandas as pd
import pytest

from demolit import DataError, ReadingWarning, read_table
from demolit import nuptiality as nup

pytestmark = [
    pytest.mark.filterwarnings("ignore:There is one cluster"),
    pytest.mark.filterwarnings("ignore:.*The curve does not suit"),
]


def wives_of(women, *by):
    "The ever-married, with DHS's all-women factors for the groups of `by`."
    wed, groups = women["v509"].notna(), [women[name] for name in ("v012", *by)]
    everybody, wives = (
        weights.groupby(groups).transform("sum")
        for weights in (women["v005"], women["v005"] * wed)
    )
    return (100 * everybody / wives)[wed]


@pytest.fixture
def wives(model_file):
    factors = {"awfactt": wives_of(model_file), "awfactu": wives_of(model_file, "v025")}
    return model_file.dropna(subset="v509").assign(v020=1, **factors)


@pytest.mark.parametrize("by", [None, "v025"])
def test_factors_restore_the_whole_files_table(model_file, wives, by):
    with pytest.warns(ReadingWarning, match="restored by the factors in awfactt"):
        restored = nup.from_dhs(wives)
    found, whole = (
        nup.milestones(women, by=by).summary()[["by_15", "by_20", "never", "median"]]
        for women in (restored, nup.from_dhs(model_file))
    )
    pd.testing.assert_frame_equal(found, whole)


def test_a_subgroup_without_its_own_factors_is_warned_of(wives):
    with pytest.warns(ReadingWarning, match="restored"):
        women = nup.from_dhs(wives.drop(columns="awfactu"))
    with pytest.warns(ReadingWarning, match="not made for this subgroup"):
        nup.milestones(women, by="v025")


@pytest.mark.parametrize("dropped", [[], ["v020"]])
def test_the_singulate_mean_of_wives_needs_factors(command, model_file, wives, dropped):
    options, wives = ["--dhs", "union", "--show", "smam"], wives.drop(columns=dropped)
    whole = command(model_file, *options)
    pd.testing.assert_frame_equal(command(wives, *options), whole, rtol=1e-4)
    assert round(whole.iloc[0, 1], 2) == 22.27
    command(wives.drop(columns=["awfactt", "awfactu"]), *options, status=2)
    assert "ever-married" in command.said


def test_the_programs_own_file_of_wives(reference):
    table = read_table(reference / "dhs_model_ever_married.rda")
    with pytest.warns(ReadingWarning, match="restored"):
        women = nup.from_dhs(table, event="birth")
    own = table[((table["v008"] - table["v011"]) // 12).between(25, 49)]
    mothers = own.filter(like="b3_").min(axis=1) - own["v011"] < 12 * 18
    weights = own["v005"].astype(float)
    early = weights @ mothers / (weights @ own["awfactt"] / 100)
    found = nup.milestones(women).summary()
    assert found.loc["25-49", "by_18"] == pytest.approx(early)


@pytest.mark.parametrize("event", ["union", "birth"])
def test_a_mens_file_is_read_as_a_womens(model_file, event):
    men = nup.milestones(nup.from_dhs(model_file.add_prefix("m"), event=event))
    women = nup.milestones(nup.from_dhs(model_file, event=event))
    pd.testing.assert_frame_equal(men.summary(), women.summary())
    assert "Among men aged" in men.findings()[0]


@pytest.mark.parametrize(("event", "date"), [("union", "v509"), ("birth", "v211")])
def test_completed_ages_stand_in_for_dates(model_file, event, date):
    by_age, by_date = (
        nup.milestones(nup.from_dhs(table, event=event)).summary()
        for table in (model_file.drop(columns=date), model_file)
    )
    pd.testing.assert_frame_equal(by_age, by_date)


def test_a_couples_file_is_not_taken_for_all_women(command, model_file):
    couples = model_file.dropna(subset="v509").assign(mv008=1404, mv011=1000)
    with pytest.warns(ReadingWarning, match="couples' file"):
        women = nup.from_dhs(couples, event="birth")
    with pytest.raises(DataError, match="ever-married"):
        nup.milestones(women)


@pytest.mark.parametrize("slip", [{"v509": 2000}, {"v509": 12}, {"v011": 9999}])
def test_one_impossible_date_is_named_and_passed(command, model_file, slip):
    clean = command(model_file, "--dhs", "union")
    model_file.loc[model_file["v509"].first_valid_index(), list(slip)] = list(
        slip.values()
    )
    found = command(model_file, "--dhs", "union")
    assert "impossible date" in command.said
    np.testing.assert_allclose(found["estimate"], clean["estimate"], atol=0.01)


def test_a_dhs_file_is_offered_its_option(command, model_file):
    command(model_file, status=2)
    assert "--dhs" in command.said


def test_plots_of_births_do_not_speak_of_marriage(model_file):
    women = nup.from_dhs(model_file, event="birth")
    years = women.assign(age=women["age"] // 1, age_at_event=women["age_at_event"] // 1)
    results = [
        nup.fit_exact(women),
        nup.fit_grouped(years),
        nup.fit_exact(women, mean="v025"),
        nup.fit_by_cohort(women, cohorts=["30-39", "40-49"]),
        nup.fit_status(nup.status_table(women)),
        nup.smam(nup.status_table(women)),
        nup.milestones(women),
        nup.compare(women),
    ]
    for result in results:
        texts = result.plot().figure.findobj(lambda part: hasattr(part, "get_text"))
        words = " ".join(text.get_text() for text in texts).lower()
        assert "birth" in words and "marr" not in words, type(result)
