import math

import pandas as pd
import pytest

from demolit._core.ledger.compare import compare
from demolit._core.ledger.display import evidence
from demolit._core.ledger.tolerances import Tolerance


def status(computed, **options):
    "The status of the misprinted 60.0 in Table 4.3, which should be 65.0."
    printed = pd.DataFrame({"chi2": [60.0]}, ["20-24"])
    ours = pd.DataFrame({"chi2": [computed]}, ["20-24"])
    within = Tolerance(0.1, "a reason")
    rows = compare(
        "rodriguez_trussell_1980", "Table 4.3", printed, ours, within, **options
    )
    return rows["status"].item()


@pytest.mark.parametrize(
    ("computed", "options", "expected"),
    [
        (60.1, {}, "match"),
        (60.1, {"stand_in": "other data"}, "stand-in"),
        (60.2, {"stand_in": "other data"}, "differs"),
        (65.0, {}, "erratum"),
        (70.0, {}, "differs"),  # a listed slip does not excuse a wrong value of ours
        (math.nan, {}, "differs"),
        (math.nan, {"needs": "other data"}, "unavailable"),
    ],
)
def test_the_status_is_computed(computed, options, expected):
    assert status(computed, **options) == expected


def judged(printed, computed, **options):
    printed, computed = pd.DataFrame({"x": printed}), pd.DataFrame({"x": computed})
    return compare("zelnik_1961", "Made up", printed, computed, **options)


def test_digits_are_counted_as_printed():
    rows = judged([".50", ".5", "120"], [0.53, 0.53, 122])
    assert rows["digits_off"].tolist() == [3, 0.3, 2]
    assert rows["status"].tolist() == ["differs", "match", "differs"]


def test_a_blank_gets_no_row():
    assert len(judged(["1.0", None], [1, 2])) == 1


def test_only_the_method_run_on_the_papers_data_counts_as_a_match():
    parts = {
        "match, to the last digit": judged(["5.0"], [5.04]),
        "match, within rounding": judged(
            ["5.0"], [5.1], tolerances=Tolerance(0.2, "a reason")
        ),
        "stand-in": judged(["5.0"], [5], stand_in="other data"),
        "arithmetic only": judged(["5.0"], [5], basis="arithmetic"),
        "agrees, but no evidence": judged(["5.0"], [5], tuned="a setting"),
        "differs": judged(["5.0"], [6], tuned="a setting"),
    }
    for kind, rows in parts.items():
        counts = evidence(rows)["zelnik_1961"]
        assert counts[counts > 0].to_dict() == {kind: 1}


def test_agreement_that_a_guess_would_share_is_marked():
    before = pd.DataFrame({"x": [7, 7, 7, 9.02]})
    rows = judged(["0.0", "3.0", "4.0", "9.0"], [0, 3, 4, 9], uncorrected=before)
    assert [note.partition("Shows nothing: ")[2] for note in rows["note"]] == [
        "zero would pass too.",
        "",
        "the column's mean would pass too.",
        "the uncorrected data would pass too.",
    ]
