"""`correct` against real populations that were heaped on purpose, and real censuses."""

import copy
import io
import pickle

import numpy as np
import pandas as pd
import pytest

import demolit
from demolit import DataError, DemolitWarning, heaping
from demolit._app.cli import main
from demolit.heaping.lectures.trials import (
    heaped_by_moving,
    heaped_by_table,
    percent_off,
    true_populations,
)


@pytest.fixture(scope="module")
def swiss():
    "The country on which the constants were only checked."
    return true_populations()["Switzerland"]


@pytest.fixture(scope="module")
def ipums():
    table = demolit.read_table(demolit.datasets.path("ipums_single_ages"))
    return lambda country, sex="Female": demolit.by_age(
        table, where={"CNTRY": country, "SEX": sex}
    )


@pytest.mark.parametrize(("censuses", "most"), [(1, 0.95), (2, 0.85), (4, 0.65)])
def test_against_spencer(swiss, censuses, most):
    fading, ratios, inside = 0.88 ** np.arange(censuses), [], []
    for sex, first in ("female", 1950), ("male", 1971):
        true = swiss[sex][list(range(first, first + 10 * censuses, 10))]
        cases = [heaped_by_moving(true, share * fading) for share in (0.3, 0.7)]
        for reported in heaped_by_table(true), *cases:
            fit = heaping.correct(reported)
            spencer = heaping.smooth(reported, method="spencer", terms=15)
            ratios.append(percent_off(fit.adjusted, true) / percent_off(spencer, true))
            lower, upper = fit.conf_int()
            inside.append(
                ((lower <= true) & (true <= upper)).loc[15:75].to_numpy().mean()
            )
        assert ratios[-1] < 1  # under the severest heaping
    assert np.mean(ratios) < most and np.mean(inside) >= 0.90
    if censuses < 4:  # with four, this smooth population's intervals are too wide
        assert np.mean(inside) <= 0.98


def test_intervals_allow_for_errors_that_look_like_real_swells(swiss):
    "Zelnik's factors have runs of ages that err in one direction."
    inside = []
    for sex in "female", "male":
        for year in range(1950, 2011, 10):
            true = swiss[sex][[year]]
            lower, upper = heaping.correct(heaped_by_table(true)).conf_int(0.05)
            inside.append(((lower <= true) & (true <= upper)).loc[15:75].to_numpy())
    assert np.mean(inside) >= 0.95


@pytest.mark.parametrize("share", [0.3, 0.7])
def test_moved_is_the_share_of_people_who_gave_another_age(swiss, share):
    true = swiss["female"][[1960]].loc[:80]
    rounders = true.mul(share * np.minimum(true.index / 50, 1), axis=0)
    misreported = rounders[true.index % 5 > 0].loc[5:].sum() / true.loc[5:].sum()
    fit = heaping.correct(heaped_by_moving(true, [share]), ages=(5, 80))
    assert fit.summary()["moved"].item() == pytest.approx(misreported.item(), rel=0.05)


@pytest.mark.parametrize("years", [[1950], [1990], [1960, 1970]])
def test_a_clean_census_is_left_alone(swiss, years):
    true = swiss["male"][years]
    assert percent_off(heaping.correct(true).adjusted, true) < 1


@pytest.mark.parametrize("gap", [5, 9, 10, 11])
def test_heaping_that_ends_abruptly(swiss, gap):
    true = swiss["female"][[1960 + gap * k for k in range(3)]]
    reported = heaped_by_moving(true, [0.4, 0.05, 0], to_tens=0.3)
    adjusted = heaping.correct(reported).adjusted
    before, after = (
        [percent_off(t[[y]], true[[y]]) for y in true] for t in (reported, adjusted)
    )
    assert after[0] < before[0] / 5 and after[1] < before[1] / 2 and after[2] < 0.5


@pytest.mark.parametrize("country", ["India", "Pakistan", "Mexico"])
@pytest.mark.filterwarnings("ignore:Age .* has no count", "ignore:The last age")
def test_real_heaping_goes(ipums, country):
    counts = ipums(country).iloc[:, :3]
    adjusted = heaping.correct(counts).adjusted
    assert (heaping.whipple(counts).value > 110).all()
    assert (heaping.whipple(adjusted).value - 100).abs().max() < 5  # "highly accurate"
    assert np.allclose(adjusted.sum(), counts.sum()) and not (adjusted < 0).any(
        axis=None
    )


@pytest.mark.parametrize(
    ("country", "year"), [("Chile", 1982), ("Malaysia", 1970), ("Brazil", 2000)]
)
def test_zelnik_warns_of_harm_and_its_advice_works(ipums, country, year):
    counts = ipums(country, "Male")
    with pytest.warns(DemolitWarning) as said:
        heaping.zelnik(counts, design=heaping.Design(ages=(5, 75)))
    assert any(
        f"{year} from" in str(w.message) and "heaping.correct" in str(w.message)
        for w in said
    )
    after = heaping.whipple(heaping.correct(counts, ages=(3, 77)).adjusted).value
    assert abs(after[year] - 100) < abs(heaping.whipple(counts).value[year] - 100) + 2


@pytest.fixture
def pair():
    war = {1916: 0.5, 1917: 0.4}
    return heaping.simulate_censuses([1960, 1970], troughs=war, shocks=0.03, seed=0)


def test_what_passes_through(pair):
    people = pair[1][1960]
    rest = pd.Series(
        {"80+": people[80:].sum(), "Unknown": 7, "Total": people.sum() + 7}
    )
    counts = pd.concat([people[:80], rest])
    before, fit = counts.copy(), heaping.correct(counts)
    assert counts.equals(before) and fit.adjusted.index.equals(counts.index)
    for table in fit.adjusted, *fit.conf_int():
        assert table.iloc[-3:].equals(rest) and np.allclose(table.iloc[:3], people[:3])
    assert fit.adjusted.iloc[:80].sum() == pytest.approx(people[:80].sum())
    assert fit.adjusted[43] < 0.6 * fit.adjusted[41]  # the war's cohort stays small
    assert np.allclose(
        heaping.correct(counts / 1000).adjusted, fit.adjusted / 1000, rtol=1e-4
    )


def test_a_village_with_empty_ages():
    true, reported = heaping.simulate_censuses([1960, 1970], heaping=0.6)
    village = (reported / 20_000).map(np.random.default_rng(0).poisson)
    adjusted = heaping.correct(village).adjusted
    assert (village == 0).any(axis=None) and adjusted.min(axis=None) >= 0
    assert np.allclose(adjusted.sum(), village.sum())
    assert (
        percent_off(adjusted, true / 20_000) < percent_off(village, true / 20_000) / 2
    )


@pytest.mark.parametrize(
    ("labels", "together"),
    [
        ([1970, 1960, "1980-06-01"], [3, 3, 3]),
        (["North", "South", "West"], [1, 1, 1]),
        ([1001, 1002, 1003], [1, 1, 1]),
        (["Men 1960", "Women 1960", "Men 1970"], [2, 1, 2]),
        (pd.MultiIndex.from_tuples([("a", 1960), ("a", 1970), ("b", 1960)]), [2, 2, 1]),
    ],
)
def test_which_columns_share_their_cohorts(pair, labels, together):
    counts = pair[1].iloc[:50, [0, 1, 0]].set_axis(labels, axis=1)
    assert heaping.correct(counts).summary()["censuses"].tolist() == together
    assert heaping.correct(counts, separately=True).summary()["censuses"].max() == 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.iloc[:20], "25 single years"),
        (lambda t: t.drop(41), "no count at 41"),
        (lambda t: t.assign(empty=np.nan), "no counts in 'empty'"),
        (lambda t: demolit.group_ages(t), "needs single years"),
        (lambda t: t.set_axis([1960, 1960], axis=1), "one year"),
    ],
)
def test_refusals(pair, change, message):
    with pytest.raises(DataError, match=message):
        heaping.correct(change(pair[1]))


def test_the_papers_design_can_be_pickled():
    for design in (
        pickle.loads(pickle.dumps(heaping.US_1880_1950)),
        copy.deepcopy(heaping.US_1880_1950),
    ):
        assert design.dates[1920] == "1920-01-01" and design.floors == {
            10: 1930,
            20: 1930,
        }


def test_the_command_keeps_zelnik_for_four_however_they_are_named(tmp_path, capsys):
    counts = heaping.simulate_censuses([1960, 1970, 1980, 1990])[1]
    names = ["Census 1960", "1970", "1980 (final)", "1990+"]
    counts.set_axis(names, axis=1).to_csv(file := tmp_path / "censuses.csv")
    assert main(["heaping", str(file)]) == 0
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col=0)
    assert np.allclose(printed, heaping.zelnik(counts).adjusted, rtol=1e-4)


def test_the_command_corrects_fewer_than_four(pair, tmp_path, capsys):
    pair[1].to_csv(file := tmp_path / "censuses.csv")
    assert main(["heaping", str(file), "--intervals"]) == 0
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col=0)
    assert printed.shape[1] == 6
    assert np.allclose(
        printed.iloc[:, :2], heaping.correct(pair[1]).adjusted, rtol=1e-4
    )
    assert main(["heaping", str(file), "--method", "zelnik"]) == 2
    assert "--method correct" in capsys.readouterr().err


def test_a_simulated_census_alone_is_heaped_like_the_first_of_several():
    alone, several = (heaping.simulate_censuses(y)[1] for y in ([1960], [1960, 1970]))
    assert np.allclose(alone[1960], several[1960])
