"""What a release returns: for each public call, from the reader, and from the commands.

Run on a released commit, this prints the JSON that test_numbers.py holds us to.
A table is kept as its labels, a few of its cells, and sums that any other cell moves.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import numbers
import os
import shlex
import warnings
import zlib
from functools import partial
from importlib.metadata import entry_points
from pathlib import Path

import numpy as np
import pandas as pd
from public_calls import CALLS, HISTORY, RATES, result_of

import demolit

INPUTS = Path(__file__).parent.parent / "inputs"
CELLS_KEPT, COLUMNS_SUMMED, DIGITS = 5, 12, 7
ARGUMENTS = {  # for the methods of results, by the name of the argument
    "age": np.array([18.0, 25, 33]),
    "ages": [20, 30],
    "q": np.array([0.25, 0.5]),
    "time_params": HISTORY.iloc[::20],
    "rates": RATES,
    "data": pd.DataFrame({"urban": [0, 1]}),
}
DOWNLOADS = {  # real files, by their folder's environment variable
    "DEMOLIT_REFERENCE/hfd_DEUTNPasfrRR.txt": {},
    "DEMOLIT_REFERENCE/hfd_DEUTNPbirthsRR.txt": {},
    "DEMOLIT_REFERENCE/eurostat_demo_frate.tsv": {"detail": "groups"},
    "DEMOLIT_REFERENCE/undata_china_ages.csv": {"where": {"Sex": "Male"}},
    "DEMOLIT_DATA/idb_asfr.csv": {},
    "DEMOLIT_DATA/ipums_single_ages.csv": {"where": {"CNTRY": "Brazil"}, "add": True},
    "DEMOLIT_DATA/us_census_1900.csv": {},
}
COMMANDS = [  # run among the small inputs
    "graduate rates_per_1000.csv --per 1000 --women 5000 --intervals",
    "graduate rates_clean.csv --method adaptive --keep-totals --summary",
    "graduate misread/both_sexes.csv --add --method karup_king",
    "graduate misread/persons.csv --count-rows --method sprague --repair",
    "graduate misread/top_bare.csv --open-last --method pclm --last-age 100",
    "graduate misread/group_1_4.csv --detail groups --method monotone --counts",
    "graduate misread/triangles.txt --group 5",
    "heaping misread/ages_999_total.csv --unknown 999 --intervals",
    "heaping misread/ages.clean.csv --indices",
    "heaping misread/ages.clean.csv --method spencer --terms 15",
    "assess misread/blank_names.csv",
    "nuptiality misread/dont_know.truth.csv --age-at-event agem",
    "nuptiality misread/dont_know.truth.csv --age-at-event agem --show smam",
    "recover misread/triangles.clean.txt --ages 15-49 --unit year --summary",
]


def rounded(values):
    return [float(f"{x:.{DIGITS}g}") for x in values]


def sampled(values):
    "A few of some numbers, their sum, and a sum that depends on their order."
    cells = np.asarray(values, dtype=float).ravel()
    finite = np.where(np.isfinite(cells), cells, 0)
    some = np.unique(np.linspace(0, len(cells) - 1, CELLS_KEPT).astype(int))
    size, ramp = np.abs(finite), np.linspace(0, 1, len(cells))
    kept = [*finite[some], size.sum(), finite @ ramp] if len(cells) else []
    return {
        "blank": int((~np.isfinite(cells)).sum()),
        "numbers": rounded(kept),
    }


def texts(values):
    "Some labels in brief: their number, the first and last, and a checksum."
    words = ["" if pd.isna(v) is True else str(v) for v in values]
    ends = " … ".join(words[:1] + words[1:][-1:])
    return f"{len(words)}: {ends[:60]} #{zlib.crc32('|'.join(words).encode()):08x}"


def of_table(table):
    frame = table.to_frame(str(table.name)) if table.ndim == 1 else table
    numeric = np.array([dtype.kind in "iufb" for dtype in frame.dtypes], dtype=bool)
    index = frame.index.to_flat_index()
    cells = frame.loc[:, numeric].to_numpy(dtype=float, na_value=np.nan)
    # A column of years or counts would drown one of rates in the table's own sums.
    sums = np.nansum(np.abs(cells[:, :COLUMNS_SUMMED]), axis=0)
    return {
        "kind": type(table).__name__,
        "rows": texts(np.round(index, 6) if index.dtype.kind == "f" else index),
        "columns": texts(frame.columns.to_flat_index()),
        "text": texts(frame.loc[:, ~numeric].to_numpy().ravel()),
        **sampled(cells),
        "sums": rounded(sums) if len(sums) > 1 else [],
    }


def members(value):
    "Each public attribute, and the result of each method that we have arguments for."
    for name in dir(value):
        if name.startswith(("_", "plot")):
            continue
        with contextlib.suppress(demolit.DataError):  # as for intervals with no sample
            member = getattr(value, name)
            if not inspect.isroutine(member):
                yield name, member
                continue
            parameters = inspect.signature(member).parameters.values()
            needed = [p.name for p in parameters if p.default is p.empty]
            if set(needed) <= set(ARGUMENTS) and name not in (
                "keys",
                "values",
                "items",
            ):
                yield name, member(*(ARGUMENTS[argument] for argument in needed))


def pin(value, name=""):
    "Pairs of a path into `value` and what is kept of the table or number there."
    if isinstance(value, pd.Series | pd.DataFrame):
        yield name, of_table(value)
    elif isinstance(value, numbers.Real | np.ndarray | np.bool_):
        yield name, sampled(value)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from pin(item, f"{name}[{key}]")
    elif isinstance(value, tuple) and name.rpartition(".")[2] != "groups":
        yield from pin(dict(enumerate(value)), name)
    elif dataclasses.is_dataclass(value):
        for inner, member in members(value):
            yield from pin(member, f"{name}.{inner}")
    else:
        yield (
            name,
            {"text": texts(value if isinstance(value, list | tuple) else [value])},
        )


def read(file, **options):
    "A file as `read_table` gives it, and as `by_age` does where that accepts it."
    found = {}
    with contextlib.suppress(demolit.DataError):
        found["read_table"] = demolit.read_table(file)
        found["by_age"] = demolit.by_age(found["read_table"], **options)
    return found


def read_download(name):
    variable, file = name.split("/")
    if variable == "DEMOLIT_DATA":
        return read(demolit.datasets.path(Path(file).stem), **DOWNLOADS[name])
    return read(Path(os.environ[variable], file), **DOWNLOADS[name])


def printed_by(command):
    (script,) = entry_points(group="console_scripts", name="demolit")
    with contextlib.chdir(INPUTS), contextlib.redirect_stdout(io.StringIO()) as out:
        assert script.load()(shlex.split(command)) == 0, command
    return pd.read_csv(io.StringIO(out.getvalue()), index_col=0)


def cases():
    "What computes each case, by its name."
    files = sorted(file for file in INPUTS.rglob("*") if file.is_file())
    return {
        **{f"call {call}": partial(result_of, call) for call in CALLS},
        **{f"read {f.relative_to(INPUTS).as_posix()}": partial(read, f) for f in files},
        **{f"read {name}": partial(read_download, name) for name in DOWNLOADS},
        **{f"demolit {command}": partial(printed_by, command) for command in COMMANDS},
    }


def pins(compute):
    with warnings.catch_warnings(action="ignore", category=demolit.DemolitWarning):
        return dict(pin(compute()))


if __name__ == "__main__":
    blocks = (
        f"{json.dumps(case)}: {{\n"
        + ",\n".join(f" {json.dumps(k)}: {json.dumps(v)}" for k, v in found.items())
        + "\n}"
        for case, compute in cases().items()
        if (found := pins(compute))
    )
    print("{" + ",\n".join(blocks) + "}")
