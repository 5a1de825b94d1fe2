"""Simulated censuses of kinds that real offices hold."""

import numpy as np
import pandas as pd

from demolit import heaping


def rounded_one_by_one(true, shares, rng):
    "Each person may round to the nearest 0 or 5, with a chance that grows to age 50."
    age = true.index.to_numpy()
    moved = true * 0 + rng.binomial(true, np.outer(np.minimum(age / 50, 1), shares))
    nearest = np.minimum(5 * ((age + 2) // 5), age[-1])
    return true - moved + moved.groupby(nearest).sum().reindex(age, fill_value=0)


def federation(states=3, years=(2011,), seed=0):
    """A country and its states, by town and country and by sex, in whole people.

    The columns are the area, the residence, the sex and the year. The last two rows are
    the open group and the people of unknown age.
    """
    rng = np.random.default_rng(seed)
    shape = heaping.simulate_censuses(list(years), heaping=0)[0]
    found = {}
    for state in range(states):
        for residence in "Rural", "Urban":
            size, share = rng.uniform(2e4, 4e5), rng.uniform(0.05, 0.6)
            for sex in "Males", "Females":
                true = (size * shape / shape.sum()).map(rng.poisson)
                given = rounded_one_by_one(true, [share] * len(years), rng)
                rest = {"90+": given.loc[90:].sum(), "Unknown": given.sum() // 200}
                given = pd.concat([given.loc[:89], pd.DataFrame(rest).T])
                for year in years:
                    found[f"State {state}", residence, sex, year] = given[year]
    table = pd.DataFrame(found).T.rename_axis(["area", "residence", "sex", "year"])
    for level, whole in ("sex", "Persons"), ("residence", "Total"), ("area", "Country"):
        sums = table.rename(index=lambda _, name=whole: name, level=level)
        table = pd.concat([sums.groupby(table.index.names, sort=False).sum(), table])
    return table.T.rename_axis("age")


AWKWARD_NAMES = [
    "<img src=x onerror=alert(1)>",
    "=1+1",
    "$x^$ and $\\frac$",
    "*Côte* d'Or {{ 7 }} & co",
    "काठमाडौं 東京",
]


def awkward_census(file):
    "Save a long table of two censuses, whose areas' names look like markup."
    table = federation(len(AWKWARD_NAMES), years=(2001, 2011))
    table = table.xs("Rural", level="residence", axis=1).drop(
        columns="Country", level="area"
    )
    names = {f"State {k}": name for k, name in enumerate(AWKWARD_NAMES)}
    table = table.rename(columns=names).drop(columns="Persons", level="sex")
    long = table.T.stack().rename("people").reset_index()
    long.to_csv(file, index=False)
    return table
