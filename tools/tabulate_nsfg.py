"""Rebuild data/nsfg/first_events.csv from the NSFG's records.

uv run python tools/tabulate_nsfg.py "$DEMOLIT_REFERENCE/nsfg_2002_2015.csv"
"""

import sys
from pathlib import Path

import pandas as pd

TABLE = Path(__file__).resolve().parent.parent / "data/nsfg/first_events.csv"
DATES = {"union": "cmc_first_marriage", "birth": "cmc_first_birth"}
SURVEYS = {"2002": "2002", "2011-2013": "2011-2015", "2013-2015": "2011-2015"}
AGES = 35, 44  # at the interview
YOUNGEST = 10  # an earlier event is taken for a slip, and the person is left out


def tabulate(file: Path) -> pd.DataFrame:
    rows = pd.read_csv(file, dtype={"cycle": str})
    rows["survey"] = rows["cycle"].map(SURVEYS)
    age = (rows["cmc_interview"] - rows["cmc_birth"]) // 12
    rows = rows[age.between(*AGES) & rows["survey"].notna()]
    rows["count"] = rows["weight"] / rows.groupby(["survey", "sex"])[
        "weight"
    ].transform("mean")
    parts = {}
    for event, date in DATES.items():
        at_event = (rows[date] - rows["cmc_birth"]) // 12
        own = rows.assign(
            age_at_event=at_event.where(at_event < AGES[0]).astype("Int64")
        )
        groups = own[~(at_event < YOUNGEST)].groupby(
            ["survey", "sex", "age_at_event"], dropna=False
        )
        parts[event] = groups["count"].sum().round(2)
    return pd.concat(parts, names=["event"]).reset_index()


if __name__ == "__main__":
    tabulate(Path(sys.argv[1])).to_csv(TABLE, index=False, lineterminator="\n")
