"""Tables of marital status, in the layouts that offices print. All are simulated."""

import numpy as np
import pandas as pd
import pytest

from demolit import nuptiality as nup

AGES = [f"{age}-{age + 4}" for age in range(15, 55, 5)]
MEANS = {("North", "Men"): 26, ("North", "Women"): 22}
MEANS |= {("South", "Men"): 24, ("South", "Women"): 20}


def population(mean, people=20_000):
    years = np.arange(15, 55, 0.25) + 0.125
    ever = people * nup.CoaleMcNeil(mean, 4.5, 0.93).cdf(years).reshape(8, -1).mean(1)
    parts = {"Married": 0.9 * ever, "Widowed": 0.06 * ever, "Divorced": 0.04 * ever}
    table = pd.DataFrame({"Never married": people - ever, **parts}, AGES)
    return table.round().astype(int).rename_axis(index="Age", columns="Status")


def hajnal(table):
    single = (table["Never married"] / table.sum(axis=1)).to_numpy()
    never = single[-2:].mean()
    return (15 + 5 * single[:-1].sum() - 50 * never) / (1 - never)


def total(table):
    return table.sum(axis=1)


def percent(table):
    return 100 * table.div(total(table), axis=0)


ONE = population(22)
LAYOUTS = {
    "categories": lambda t: t,
    "a total": lambda t: t.assign(Total=total(t)).iloc[:, ::-1],
    "a total with another name": lambda t: t.assign(Jumlah=total(t)),
    "a subtotal": lambda t: t.assign(**{"Ever married": total(t.iloc[:, 1:])}),
    "status not stated": lambda t: t.assign(**{"Not stated": 300}),
    "the single and the total": lambda t: t.iloc[:, :1].assign(Total=total(t)),
    "percentages": percent,
    "percentages and their base": lambda t: percent(t).assign(Number=total(t)),
    "a lone percentage": lambda t: (
        percent(t).iloc[:, :1].set_axis(["% single"], axis=1)
    ),
    "a lone share": lambda t: percent(t).iloc[:, :1] / 100,
    "a row of totals": lambda t: pd.concat([t, t.sum().to_frame("Total").T]),
}


@pytest.mark.parametrize("long", [False, True])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_hajnals_mean(command, layout, long):
    table = LAYOUTS[layout](ONE).rename_axis(index="Age", columns="Status")
    table = table.stack().rename("Value") if long else table
    found = command(table.reset_index(), "--show", "smam")
    assert found.iloc[0, 1] == pytest.approx(hajnal(ONE), abs=1e-3)


@pytest.mark.parametrize("shape", ["long", "wide", "sexes side by side"])
def test_each_area_and_sex_in_one_command(command, shape):
    tables = {name: population(mean) for name, mean in MEANS.items()}
    table = pd.concat(tables, names=["Area", "Sex"])
    if shape == "long":
        table = table.stack().rename("People")
    elif shape == "sexes side by side":
        table = table.unstack("Sex")
        table.columns = [f"{sex}, {status.lower()}" for status, sex in table.columns]
    found = command(table.reset_index())
    found = found.set_index(list(found.columns[:2]))
    assert set(found.index) == set(MEANS)
    for name, mean in MEANS.items():
        assert found.loc[name, "smam"] == pytest.approx(hajnal(tables[name]), abs=1e-3)
        assert found.loc[name, "mean"] == pytest.approx(mean, abs=0.02)


def test_repeated_categories_are_added(command):
    options = [word for name in ONE.columns[1:] for word in ("--ever-married", name)]
    found = command(ONE.reset_index(), "--show", "smam", *options)
    assert found.iloc[0, 1] == pytest.approx(hajnal(ONE), abs=1e-3)


def test_a_name_that_we_do_not_know_is_asked_for(command):
    table = ONE.set_axis(["Belum kawin", "Kawin", "Cerai mati", "Cerai"], axis=1)
    command(table.reset_index(), status=2)
    assert "--never-married" in command.said
    found = command(table.reset_index(), "--never-married", "Belum kawin")
    assert found.iloc[0, 1] == pytest.approx(22, abs=0.02)


def test_percentages_get_no_errors_unless_the_women_are_given():
    shares = percent(ONE)
    assert nup.fit_by_area(shares).summary()["se_mean"].isna().all()
    given, counted = nup.fit_by_area(shares, women=4000), nup.fit_by_area(ONE)
    assert given.summary()["se_mean"].item() > 0
    assert given.summary()["mean"].item() == pytest.approx(
        counted.summary()["mean"].item()
    )


@pytest.mark.parametrize("status", ["Never married", "Married"])
@pytest.mark.parametrize("age", ["15-19", "25-29"])
def test_a_lost_count_is_not_taken_for_nobody(command, age, status):
    rows = ONE.stack().rename("People").drop((age, status)).reset_index()
    command(rows, status=2)
    assert f"no count of {status} at age {age}" in command.said


def test_an_empty_cell_may_be_left_out(command):
    table = ONE.copy()
    table.loc["15-19", ["Widowed", "Divorced"]] = 0
    table.loc["10-14"] = [20_000, 0, 0, 0]
    rows = table.stack().rename("People").reset_index()
    assert command(rows[rows["People"] > 0]).equals(command(rows))


@pytest.mark.parametrize(
    "spelling", ["NEVER MARRIED", "Never\xa0married", "Never-married"]
)
def test_a_category_may_be_spelt_in_two_ways(command, spelling):
    rows = ONE.stack().rename("People").reset_index()
    wanted = command(rows)
    rows.loc[4, "Status"] = spelling
    assert command(rows).equals(wanted)


def test_children_who_were_not_asked_are_left_out(command):
    table = ONE.assign(Total=total(ONE))
    wanted = command(table.reset_index())
    table.loc["10-14", "Total"] = 25_000
    pd.testing.assert_frame_equal(command(table.reset_index()), wanted)


def test_children_who_are_single_by_convention_do_not_bend_the_curve(command):
    table = population(19)
    table.loc["0-14"] = [60_000, 0, 0, 0]
    found = command(table.reset_index())["estimate"]
    assert found.tolist() == pytest.approx([19, 4.5, 0.93], abs=0.02)
