import json

import numpy as np
import pandas as pd
import pytest

from demolit import DataError, DemolitWarning, graduation

each = pytest.mark.parametrize(
    "method", [graduation.beers, graduation.sprague, graduation.karup_king]
)


@pytest.mark.filterwarnings("ignore:Some values are negative")
@pytest.mark.filterwarnings("ignore:The last group")  # some cases close an open one
def test_against_demotools(reference):
    folder = reference / "demotools"
    cases = json.loads((folder / "expected.json").read_text())
    cases = [case for case in cases if case["function"].startswith("graduate_")]
    assert len(cases) == 10
    for case in cases:
        values = pd.read_csv(folder / case["input_file"], index_col="age")[
            case["columns"]["Value"]
        ]
        if case["arguments"]["OAG"]:
            values = values.rename({values.index[-1]: f"{values.index[-1]}+"})
        method = getattr(graduation, case["function"].removeprefix("graduate_"))
        assert list(method(values).single_year) == pytest.approx(
            case["expected"], **case["tolerance"]
        )


@each
def test_uneven_groups(method, inputs):
    counts = pd.read_csv(inputs / "counts_uneven_groups.csv", index_col=0)["count"]
    counts["Not stated"] = 7
    with pytest.warns(DemolitWarning, match="0, 1-4 was regrouped"):
        single = method(counts).single_year
    assert list(single.index) == [*range(30), "30+", "Not stated"]
    assert single.to_numpy()[:30].reshape(6, 5).sum(axis=1) == pytest.approx(
        [95, 90, 85, 80, 72, 66]
    )
    assert single.iloc[30:].tolist() == [410, 7]


@each
def test_the_starting_age_does_not_matter(method):
    values = [95, 90, 85, 80, 72, 66]
    fits = [
        method(pd.Series(values, range(a, a + 30, 5))).single_year for a in (0, 15, 3)
    ]
    assert np.allclose(fits[0], fits[1]) and np.allclose(fits[0], fits[2])
    assert fits[1].index[0] == 15


@each
def test_repair_keeps_totals(method):
    rates = pd.Series([1, 12, 55, 98, 43, 6, 0], range(15, 50, 5))
    single = method(rates, rates=True, repair=True).single_year.to_numpy()
    assert single.min() >= 0 and np.allclose(single.reshape(7, 5).mean(axis=1), rates)


@pytest.mark.parametrize(
    ("ages", "message"),
    [
        ([0, 5, 10, 15], "Five closed"),
        ([0, 5, 10, 20, 25, 30], "gap"),
        ([0, 10, 20, 30, 40], "does not fit"),
    ],
)
def test_refusals(ages, message):
    with pytest.raises(DataError, match=message):
        graduation.sprague(pd.Series(10, ages))
