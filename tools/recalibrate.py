"""Rebuild what is computed once and shipped in data/.

That is the splines' constants, from the outside data, and the part of the ledger's
tolerances that comes from jittering the printed numbers of Breckenridge and Zelnik.
"""

from pathlib import Path

import numpy as np

from demolit.ehr._ledger import from_printed as ehr
from demolit.graduation.lectures.databases import hfd, rebuild, split_idb
from demolit.graduation.lectures.training import train
from demolit.heaping._ledger import rows as heaping

FOLDER = Path(__file__).resolve().parent.parent / "data" / "graduation"

if __name__ == "__main__":
    for paper, moves in [
        ("breckenridge_tukey_1978", ehr.rounding()),
        ("zelnik_1961", heaping.rounding()),
    ]:
        file = FOLDER.with_name(paper) / "rounding.csv"
        moves.to_csv(file, float_format="%.3g", lineterminator="\n")
    known, world = hfd(), split_idb()
    paper, kinds = rebuild(known, world), train(known, world)
    values = paper.singular_values.rename("value").rename_axis("rank")
    for name, table in [
        ("components", paper.components),
        ("penalty", paper.penalty),
        ("singular_values", values.rename(lambda rank: rank + 1)),
    ]:
        table.to_csv(FOLDER / f"{name}.csv", float_format="%.12g", lineterminator="\n")
    # Cholesky factors stay positive definite when they are rounded to single precision.
    factors = np.linalg.cholesky(kinds.moments + 1e-14 * np.eye(43)).astype(np.float32)
    np.savez_compressed(FOLDER / "kinds.npz", factors=factors)
