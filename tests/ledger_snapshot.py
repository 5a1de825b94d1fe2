"""Each row of the ledger with its status, tolerance and marks, as they were committed.

Run this file to write ledger_snapshot.csv afresh, and read the change with `git diff`.
"""

from pathlib import Path

import pandas as pd

import demolit
from demolit._core.ledger.compare import SHOWS_NOTHING, TUNED

FILE = Path(__file__).with_suffix(".csv")
PLACE = ["paper", "table", "row", "column"]
MARKS = {
    "empirical": "Tolerance: empirical",
    "tuned": f"{TUNED}:",
    "shows-nothing": f"{SHOWS_NOTHING}:",
}


def snapshot(rows):
    marks = [
        " ".join(mark for mark, words in MARKS.items() if words in note)
        for note in rows["note"]
    ]
    return rows.assign(marks=marks).set_index(PLACE)[["status", "tolerance", "marks"]]


def committed():
    types = dict.fromkeys(PLACE, str)
    return pd.read_csv(FILE, dtype=types, keep_default_na=False).set_index(PLACE)


if __name__ == "__main__":
    from outside_data import need_outside_data

    need_outside_data()
    snapshot(demolit.reproduce()).to_csv(FILE, float_format="%.4g", lineterminator="\n")
