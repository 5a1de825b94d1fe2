import json

import numpy as np
import pandas as pd
import pytest

from demolit import DataError, DemolitWarning, heaping


def test_against_demotools(reference):
    folder = reference / "demotools"
    cases = json.loads((folder / "expected.json").read_text())
    cases = [case for case in cases if "heaping" in case["function"]]
    assert len(cases) == 25
    for case in cases:
        counts = pd.read_csv(folder / case["input_file"], index_col="age")["value"]
        name, given = case["function"].rpartition("_")[2], case["arguments"]
        ages = given.get("ageMin", 25), given.get("ageMax", 65)
        if name == "whipple":  # DemoTools names the range of the numerator
            index = heaping.whipple(counts, ages=(ages[0] - 2, ages[1] + 2))
            digit = given.get("digit")
            ours = index.by_digit[digit] if isinstance(digit, int) else index.value
            assert ours / 100 == pytest.approx(case["expected"], **case["tolerance"])
        else:
            index = getattr(heaping, name)(counts, ages=ages)
            expected = [case["expected"]["index"], *case["expected"]["pct"]]
            assert [index.value, *index.by_digit] == pytest.approx(
                expected, **case["tolerance"]
            )
            assert index.ages == ages


@pytest.mark.parametrize(
    ("index", "none", "last"),
    [(heaping.whipple, 100, 57), (heaping.myers, 0, 52), (heaping.bachi, 0, 57)],
)
def test_an_open_group_shortens_the_range(index, none, last, inputs):
    counts = pd.read_csv(inputs / "counts_open_at_60.csv", index_col=0, thousands=",")
    with pytest.warns(DemolitWarning, match=f"23-{last}"):
        found = index(counts["count"])
    assert float(found) == pytest.approx(none) and found.ages == (23, last)


def test_the_extremes():
    counts = pd.Series([np.where(age % 10 == 0, 100, 0) for age in range(100)])
    assert [
        f(counts).value for f in (heaping.whipple, heaping.myers, heaping.bachi)
    ] == pytest.approx([500, 90, 90])
    with pytest.raises(DataError, match="nobody"):
        heaping.myers(counts * 0)


def test_a_bare_last_age_that_is_an_open_group():
    with pytest.warns(DemolitWarning, match="label it '60\\+'"):
        heaping.whipple(pd.Series([100] * 60 + [2000]), ages=(21, 60))


@pytest.mark.parametrize("age", [44, 45, 46])
def test_appendix_c_sees_no_heaping_between_round_ages(age):
    counts = pd.Series(100.0, range(91))
    counts[[40, 50]], counts[[39, 41, 49, 51]] = 140, 80
    assert heaping.age_ratios(counts)[age] == pytest.approx(1)
    assert heaping.age_ratios(counts, adjust=False)[age] != pytest.approx(1)
