import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from demolit import DataError, rake

SHAPES = array_shapes(min_dims=2, max_dims=2, max_side=12)
TABLES = arrays(float, SHAPES, elements=st.floats(0.5, 1e7))


@given(TABLES, st.integers(0, 99))
def test_both_margins_fit(values, seed):
    parts = pd.DataFrame(values)
    totals = parts.sum(axis=1) * np.random.default_rng(seed).uniform(
        0.8, 1.2, len(parts)
    )
    found = rake(parts, totals)
    assert np.allclose(found.sum(axis=1), totals)
    assert np.allclose(found.sum(), parts.sum() * totals.sum() / values.sum())
    factors = np.log(found / parts).to_numpy()  # a row's times a column's
    assert np.allclose(factors - factors[:1] - factors[:, :1] + factors[0, 0], 0)


@given(arrays(int, SHAPES, elements=st.integers(1, 10**7)), st.integers(0, 99))
def test_whole_numbers_fit_exactly(values, seed):
    true = pd.DataFrame(values)
    parts = true * np.random.default_rng(seed).uniform(0.8, 1.2, true.shape)
    parts *= true.sum() / parts.sum()
    found = rake(parts, true.sum(axis=1), whole=True)
    assert found.sum(axis=1).equals(true.sum(axis=1)) and found.sum().equals(true.sum())
    assert (found - rake(parts, true.sum(axis=1))).abs().max(axis=None) < 1 + 1e-3


def test_a_table_that_can_be_solved_by_hand():
    "With a cross-product ratio of 4 and even margins, the cells are 2/3 and 1/3."
    parts = pd.DataFrame([[80, 50], [20, 50]])
    found = rake(parts, pd.Series([90, 90]))
    assert np.allclose(found, [[60, 30], [30, 60]])


def test_rows_are_matched_by_their_labels():
    parts = pd.DataFrame({"a": [1, 3, 0, 4], "b": [1, 3, 2, 6]})
    parts.index = ["0-4", "5-9", "Unknown", "Total"]
    totals = pd.Series({"Unknown": 4, "5 to 9": 12, "0 to 4": 4})
    assert rake(parts, totals, whole=True).equals(2 * parts)


@pytest.mark.parametrize(
    ("parts", "totals", "message"),
    [
        ({"a": [1, 2]}, [1, 2, 3], "do not both have age 2"),
        ({"a": [0, 2], "b": [0, 1]}, [1, 2], "zero at age 0"),
        ({"a": [5, 0], "b": [0, 5]}, [9, 1], "too many of them are zero"),
        ({"a": [1, -2]}, [1, 2], "Negative"),
        ({"a": [1, np.nan]}, [1, 2], "Missing"),
        ({"a": [1, 2], "b": [1, 1], "all": [2, 3]}, [2, 3], "among the parts"),
    ],
)
def test_refusals(parts, totals, message):
    with pytest.raises(DataError, match=message):
        rake(pd.DataFrame(parts), pd.Series(totals, name="all"))
