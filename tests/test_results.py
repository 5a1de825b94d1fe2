"""What the five packages agree on: labels, tidy tables, and tables of other kinds."""

import inspect
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from public_calls import (
    COUNTS,
    EXACT,
    GROUPS,
    MARRIAGES,
    RATES,
    STATUS,
    WOMEN,
    result_of,
)
from test_reference import DOCUMENTED

import demolit
from demolit import DataError, ehr, graduation, heaping, misallocation, nuptiality

FROM_A_SERIES = {
    "spline": (lambda x: graduation.calibrated_spline(x, women=5000), RATES),
    "adaptive": (lambda x: graduation.adaptive_spline(x, women=5000), RATES),
    "beers": (graduation.beers, GROUPS),
    "pclm": (graduation.pclm, GROUPS),
    "whipple": (heaping.whipple, COUNTS),
    "correct": (heaping.correct, COUNTS),
    "recover": (lambda x: misallocation.recover(x, people=3000), MARRIAGES),
}
each_method = pytest.mark.parametrize("method", FROM_A_SERIES)


@each_method
def test_an_unnamed_series_is_called_value(method):
    fit, data = FROM_A_SERIES[method]
    for name, label in (None, "value"), ("north", "north"), (0, 0):
        result = fit(data.rename(name))
        assert list(result.summary().index) == [label]
        assert set(result.tidy()["population"]) == {label}


def test_tables_by_population_have_that_label_too():
    assert list(ehr.coale(RATES).index) == ["value"]
    assert list(ehr.printed_patterns("X15").project(RATES).index) == ["value"]
    assert set(heaping.assess(COUNTS).summary().index.unique("population")) == {"value"}


@pytest.mark.parametrize(
    ("method", "label"),
    [("spline", "rates"), ("recover", "rates"), ("beers", None), ("whipple", 0)],
)
def test_the_labels_of_release_3c1fe7b_still_find_the_row(method, label):
    fit, data = FROM_A_SERIES[method]
    summary = fit(data).summary()
    column, first = summary.columns[0], summary.iloc[0, 0]
    assert summary.loc[label, column] == summary.at[label, column] == first
    assert summary.loc[label][column] == summary.copy()[column][label] == first
    assert summary.loc[[label], column].item() == first
    assert label in summary.index and "other" not in summary.index
    assert pickle.loads(pickle.dumps(summary)).equals(summary)
    assert label not in fit(data.rename("north")).summary().index


@pytest.mark.parametrize(
    ("method", "own"),
    [
        ("spline", ["rates"]),
        ("recover", ["rates"]),
        ("beers", [None]),
        ("whipple", [0]),
        ("adaptive", ["rates"]),
        ("pclm", []),
        ("correct", []),
    ],
)
def test_a_method_answers_only_to_its_own_old_label(method, own):
    fit, data = FROM_A_SERIES[method]
    index = fit(data).summary().index
    assert [label for label in ["rates", None, 0] if label in index] == own


def test_a_new_column_of_a_transposed_summary_leaves_the_results():
    table = graduation.calibrated_spline(RATES).summary().T
    before = table["value"].tolist()
    table[0] = 9
    assert list(table) == ["value", 0] and table["value"].tolist() == before


@pytest.mark.parametrize("name", ["rates", 0])
def test_a_population_that_has_such_a_label_is_not_taken_for_the_unnamed(name):
    unnamed, named = (
        heaping.whipple(c).summary() for c in (COUNTS, COUNTS.rename(name))
    )
    both = pd.concat({"unnamed": unnamed, "named": named}, axis=1, sort=False)
    assert both["unnamed"].loc[name].isna().all()
    assert both["named"].loc["value"].isna().all()
    assert (unnamed - named).isna().all(axis=None)


@pytest.mark.parametrize(
    ("method", "quantity"),
    [
        ("spline", "single_year"),
        ("pclm", "single_year"),
        ("correct", "adjusted"),
        ("recover", "rates"),
    ],
)
def test_tidy_rows_are_the_estimates_and_their_intervals(method, quantity):
    fit, data = FROM_A_SERIES[method]
    result = fit(pd.DataFrame({"south": data, "north": data / 2}))
    rows = result.tidy(0.2).query("quantity == @quantity")
    tables = [getattr(result, quantity), *result.conf_int(0.2)]
    for column, table in zip(["estimate", "lower", "upper"], tables, strict=True):
        wide = rows.pivot(index="age", columns="population", values=column)
        assert np.array_equal(wide[table.columns], table, equal_nan=True)


def test_tidy_rows_without_ages():
    fits = nuptiality.fit_by_cohort(WOMEN)
    rows = fits.tidy(0.1).query("population == '30-34'").set_index("quantity")
    assert np.array_equal(rows["estimate"], fits["30-34"].params)
    assert np.array_equal(rows[["lower", "upper"]], fits["30-34"].conf_int(0.1))
    assert rows["age"].isna().all()
    no_sample = misallocation.recover(MARRIAGES).tidy()
    assert no_sample[["lower", "upper"]].isna().all(axis=None)


def test_a_tidy_table_with_mixed_labels_can_be_saved(tmp_path):
    people = pd.Series([500, 475, 450, 900], ["0-4", "5-9", "10-14", "15+"])
    table = pd.DataFrame({("A", 1990): people, ("A", 2000): 2 * people})
    tidy = graduation.karup_king(table).tidy()
    assert tidy.iloc[-1, :4].tolist() == [("A", 2000), "single_year", "15+", 1800]
    for name in "tidy.csv", "tidy.xlsx":
        demolit.write_table(tidy, tmp_path / name)
        saved = demolit.read_table(tmp_path / name)
        assert np.allclose(saved["estimate"], tidy["estimate"])


POLARS = pl.DataFrame({"age": list(RATES.index), "rate": RATES.to_numpy()})
NEEDED = {"household": STATUS, "years": 5, "path": "never_written.csv", "since": 1950}
NEEDED |= {"ages": (60, 69), "like": COUNTS, "on": RATES}
NEEDED |= dict.fromkeys(["interview", "birth", "event"], "age")


def takes_a_table(function):
    first = next(iter(inspect.signature(function).parameters.values()), None)
    return first is not None and "pandas" in repr(first.annotation)


@pytest.mark.parametrize(
    "name",
    [n for n, f in DOCUMENTED.items() if inspect.isfunction(f) and takes_a_table(f)],
)
def test_a_polars_table_is_told_how_to_become_pandas(name):
    function = DOCUMENTED[name]
    parameters = inspect.signature(function).parameters.values()
    required = [
        p for p in parameters if p.default is p.empty and p.kind != p.VAR_KEYWORD
    ]
    for table in POLARS, POLARS["rate"], POLARS.lazy():
        with pytest.raises(DataError, match=r"polars.*to_pandas\(\)"):
            function(**{p.name: NEEDED.get(p.name, table) for p in required})


@pytest.mark.parametrize(
    "call",
    [
        lambda: nuptiality.fit_grouped(
            WOMEN.dropna(), household=pl.from_pandas(STATUS)
        ),
        lambda: nuptiality.fit_exact(EXACT, weights=pl.Series([1.0] * 2000)),
        lambda: nuptiality.fit_exact(EXACT, subset=pl.Series([True] * 2000)),
        lambda: graduation.pclm(GROUPS, exposures=POLARS),
        lambda: graduation.calibrated_spline(RATES, women=POLARS),
        lambda: result_of("nuptiality.fit_exact:covariates").predict(
            pl.DataFrame({"urban": [0]})
        ),
    ],
)
def test_so_is_one_that_is_not_the_first_argument(call):
    with pytest.raises(DataError, match="to_pandas"):
        call()


def test_that_advice_gives_the_right_numbers():
    rates = POLARS.lazy().collect().to_pandas().set_index("age")
    fit = graduation.calibrated_spline(rates, keep_totals=True)
    assert fit.single_year["rate"].loc[15:19].mean() == pytest.approx(0.049)
    status = pl.from_pandas(STATUS).to_pandas()
    for table in status, status.set_index("age"):
        mean = nuptiality.fit_status(table).params["mean"]
        assert mean == pytest.approx(22.44, abs=0.005)  # the paper's (2.5)
