"""Measure speed and memory against their yardsticks, side by side in one run.

    uv run --with lifelines python tools/benchmark.py

The results go to data/benchmarks.csv, which the guide on speed displays. The surveys,
the long series, the censuses and the extract are simulated.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before numpy loads, so that ratios are fair

import contextlib
import io
import platform
import re
import subprocess
import sys
import tempfile
import time
import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from subprocess import PIPE
from typing import Any

import matplotlib
import nbformat
import numpy as np
import pandas as pd
from scipy import special

from demolit import by_age, datasets, ehr, graduation, heaping, nuptiality, read_table
from demolit._app.reproduce import papers
from demolit._core.widgets import Explorer, frame
from demolit.graduation._library.splines.keep_totals import match_one
from demolit.graduation.lectures.databases import idb
from demolit.graduation.lectures.splines import FIVE_YEAR, averaging

ROOT = Path(__file__).resolve().parent.parent
SCHEDULE = nuptiality.CoaleMcNeil(21, 5, 0.9)
WIDGET = re.compile(r"^explore\(", re.MULTILINE)
Row = tuple[str, float, str, str]  # what, result, unit, target


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    "The best of several runs."
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def peak(work: Callable[[], object]) -> int:
    "The most bytes that a run allocates."
    tracemalloc.start()
    work()
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most


def python(code: str) -> str:
    return subprocess.run(
        [sys.executable, "-c", code], check=True, capture_output=True, text=True
    ).stdout


def resident(code: str) -> float:
    "The peak memory of a fresh process, in GB. Linux only."
    status = python(f"{code}\nprint(open('/proc/self/status').read())")
    return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e9


def women(n: int) -> pd.DataFrame:
    return nuptiality.simulate_survey(SCHEDULE, n, seed=0)


def splines() -> Iterator[Row]:
    rates = idb()
    K, y = graduation.multipliers(fine=True).to_numpy(), rates.to_numpy()
    ours = seconds(lambda: graduation.calibrated_spline(rates).single_year, 30)
    yield "Calibrated spline, 15,106 schedules", ours, "s", ""
    yield (
        "… over the bare matrix product",
        ours / seconds(lambda: K @ y, 30),
        "times",
        "at most 10",
    )
    yield (
        "Adaptive spline, the same",
        seconds(lambda: graduation.adaptive_spline(rates), 2),
        "s",
        "",
    )
    kept = seconds(lambda: graduation.calibrated_spline(rates, keep_totals=True), 2)
    yield "Calibrated spline, the same, keeping totals", kept, "s", ""
    G = averaging(FIVE_YEAR[1:-1])
    f = graduation.multipliers(women=1e6, fine=True).to_numpy() @ y
    singly = seconds(
        lambda: [match_one(a, G, b) for a, b in zip(f.T, y.T, strict=True)], 1
    )
    yield "… one schedule at a time, over that", singly / kept, "times", "at least 10"


ONE_USER = """
import time
from demolit import heaping

counts = heaping.simulate_censuses([1960, 1970, 1980, 1990], shocks=0.03, seed=0)[1]
print(flush=True)
input()
start = time.perf_counter()
heaping.correct(counts)
print(time.perf_counter() - start)
"""


def at_once(users: int, repeats: int = 3) -> float:
    "The seconds that the last of some users waits, with BLAS as it comes; the median."
    env = {k: v for k, v in os.environ.items() if not k.endswith("_NUM_THREADS")}
    command, waits = [sys.executable, "-c", ONE_USER], []
    for _ in range(repeats):
        processes = [
            subprocess.Popen(command, env=env, stdin=PIPE, stdout=PIPE, bufsize=0)
            for _ in range(users)
        ]
        for process in processes:  # all have loaded before any starts
            process.stdout.readline()
        for process in processes:
            process.stdin.write(b"\n")
        waits.append(max(float(process.communicate()[0]) for process in processes))
    return float(np.median(waits))


def corrections() -> Iterator[Row]:
    counts = heaping.simulate_censuses([1960, 1970, 1980, 1990], shocks=0.03, seed=0)[1]
    one, four = (
        seconds(partial(heaping.correct, t), 3) for t in (counts[1960], counts)
    )
    yield "Correct the heaping of one census", one, "s", "under 1"
    yield "… and of four together", four, "s", ""
    yield "… the four, in a new process", at_once(users=1), "s", ""
    yield "… the four, for each of three users at once", at_once(users=3), "s", ""


def districts(columns: int) -> pd.DataFrame:
    "A country and its districts, each with its males, females and persons."
    rng = np.random.default_rng(0)
    true, heaped = (t[2011] for t in heaping.simulate_censuses([2011], heaping=0.6))
    found = {}
    for k in range(1, columns // 3):
        strength, size = rng.uniform(), 10 ** rng.uniform(4, 6)
        expected = (strength * heaped + (1 - strength) * true) * size / true.sum()
        males, females = rng.poisson(expected, (2, len(true)))
        sexes = {"Persons": males + females, "Males": males, "Females": females}
        found[f"District {k}"] = pd.DataFrame(sexes, true.index)
    return pd.concat({"Country": sum(found.values()), **found}, axis=1)


def report(kind: str, file: Path, *options: str) -> tuple[float, float]:
    "The seconds that the whole command takes, and the size of its page in MB."
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "report.html")
        words = ["report", kind, str(file), *options, "-o", str(page)]
        code = f"from demolit._app.cli import main; assert main({words}) == 0"
        return seconds(partial(python, code), 2), page.stat().st_size / 1e6


def census_reports() -> Iterator[Row]:
    found = []
    with tempfile.TemporaryDirectory() as folder:
        for columns in 300, 3000:
            long = districts(columns).unstack().rename_axis(["area", "sex", "age"])
            long.rename("people").to_csv(file := Path(folder, "census.csv"))
            found.append(report("census", file))
    (small, _), (large, size) = found
    yield "demolit report census, 300 columns", small, "s", "under 20"
    yield "… 3,000 columns, over that", large / small, "times", "at most 10"
    yield "… the larger page", size, "MB", "under 10"


def survey_report() -> Iterator[Row]:
    taken, _ = report("survey", datasets.path("dhs_model_women"), "--by", "v025")
    yield "demolit report survey, the DHS model file", taken, "s", "under 30"


def exact_fits() -> Iterator[Row]:
    survey = women(1_000_000)
    months = (survey * 12).round() / 12
    x = np.exp(-1.896 * ((survey["age"].to_numpy() - 21) / 5 + 0.805))
    gamma = seconds(lambda: special.gammainc(0.604, x))
    for name, data, most in ("exact", survey, 5), ("in months", months, 2):
        ours = seconds(partial(nuptiality.fit_exact, data), 3)
        yield f"A million women, ages {name}", ours, "s", ""
        yield "… over a million gamma CDFs", ours / gamma, "times", f"at most {most}"


def against_lifelines() -> Iterator[Row]:
    from lifelines import GeneralizedGammaFitter

    survey = nuptiality.simulate_survey(nuptiality.CoaleMcNeil(21, 5), 100_000, seed=0)
    times = np.exp(survey["age_at_event"].fillna(survey["age"]) / 10)
    seen = survey["age_at_event"].notna()
    theirs = seconds(lambda: GeneralizedGammaFitter().fit(times, seen), 1)
    yield "lifelines' generalised gamma, 100,000 women", theirs, "s", ""
    for name, shape in ("fixed", None), ("free", "free"):
        ours = seconds(partial(nuptiality.fit_exact, survey, c=1, shape=shape))
        yield f"… over ours, shape {name}", theirs / ours, "times", "at least 100"


def scaling() -> Iterator[Row]:
    def series(n: int) -> pd.DataFrame:
        params = pd.DataFrame({"alpha": 1.47, "beta": np.linspace(0, 0.8, n)})
        noise = np.random.default_rng(0).normal(1, 0.02, (7, n))
        return ehr.printed_patterns("X15").schedules(params) * noise / 2

    for name, method, make, n in [
        ("women", nuptiality.fit_exact, women, 200_000),
        ("schedules", graduation.calibrated_spline, series, 50_000),
        ("schedules, adaptive", graduation.adaptive_spline, series, 2_000),
        ("years", ehr.fit, series, 2_000),
    ]:
        small, large = (partial(method, make(size)) for size in (n, 10 * n))
        what, target = f"Ten times {n:,} {name}", "about 12 at most"
        # In pairs, since a shared machine's speed drifts between two long timings.
        ratios = [seconds(large, 2) / seconds(small, 2) for _ in range(5)]
        yield f"{what}: time", float(np.median(ratios)), "times", target
        yield f"{what}: memory", peak(large) / peak(small), "times", target


def reading() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        file, table = Path(folder, "women.csv"), women(10**6).round(6)
        places = [f"area {n}" for n in range(500)], range(2000, 2010), "MF", range(100)
        names = ["area", "year", "sex", "age"]
        long = pd.MultiIndex.from_product(map(list, places), names=names).to_frame(
            False
        )
        long["people"] = np.random.default_rng(0).poisson(500, len(long))
        for name, own, marks in [
            ("decimal points", table, {}),
            ("decimal commas", table, {"sep": ";", "decimal": ","}),
            ("labels in words", long, {}),
        ]:
            own.to_csv(file, index=False, **marks)
            ours, theirs = (
                partial(read_table, file),
                partial(pd.read_csv, file, **marks),
            )
            yield f"Read a million rows, with {name}", seconds(ours), "s", ""
            ratio = np.median([seconds(ours, 3) / seconds(theirs, 3) for _ in range(5)])
            yield "… over pandas' read_csv", float(ratio), "times", "at most 2"
        summed = seconds(partial(by_age, long, add=True))
        yield "Sum that table's 500 areas, checking for totals", summed, "s", ""


def ten_million() -> Iterator[Row]:
    fit = "n.fit_exact(n.simulate_survey(n.CoaleMcNeil(21, 5, 0.9), 10**7, seed=0))"
    used = resident(f"from demolit import nuptiality as n; {fit}")
    yield "Ten million women: the whole process", used, "GB", "at most 2"
    with tempfile.TemporaryDirectory() as folder:
        file, rng = Path(folder, "extract.csv"), np.random.default_rng(0)
        people = rng.integers([1970, 1, 0], [1974, 3, 100], (10**7, 3))
        pd.DataFrame(people, columns=["year", "sex", "age"]).to_csv(file, index=False)
        start = time.perf_counter()
        used = resident(
            f"import demolit; table = demolit.read_table({str(file)!r})\n"
            "assert demolit.by_age(table, add=True).sum().sum() == 10**7"
        )
        yield "Read and tabulate ten million rows", time.perf_counter() - start, "s", ""
        yield "… the whole process", used, "GB", ""
        women(10**7).round(6).to_csv(file, index=False)
        start = time.perf_counter()
        used = resident(
            "from demolit._app.cli import main\n"
            f"assert main(['nuptiality', {str(file)!r}]) == 0"
        )
        yield (
            "demolit nuptiality, ten million rows",
            time.perf_counter() - start,
            "s",
            "",
        )
        yield "… the whole process", used, "GB", "under 2"


def widgets() -> Iterator[tuple[float, str]]:
    "The time to redraw each widget, found by running the notebooks that have one."
    for file in sorted((ROOT / "nbs").glob("*/*.ipynb")):
        cells = [
            c.source for c in nbformat.read(file, 4).cells if c.cell_type == "code"
        ]
        if not any(WIDGET.search(cell) for cell in cells):
            continue
        found: list[Explorer] = []
        space: dict[str, Any] = {"__name__": "__main__"}
        with contextlib.redirect_stdout(io.StringIO()):
            for cell in cells:
                exec(WIDGET.sub("widget = explore(", cell), space)
                found += filter(None, [space.pop("widget", None)])
        for widget in found:
            start = {name: slider.start for name, slider in widget.sliders.items()}
            yield seconds(partial(frame, widget.draw, start), 3), file.stem


def everyday() -> Iterator[Row]:
    for word, target in ("--help", "under 0.5"), ("reproduce", "under 20"):
        code = f"from demolit._app.cli import main; main([{word!r}])"
        yield f"demolit {word}", seconds(partial(python, code), 2), "s", target
    slowest, name = max(widgets())
    yield f"The slowest widget's redraw ({name})", slowest, "s", "under 0.3"
    ours, theirs = (
        seconds(partial(python, f"import {modules}"), 7)
        for modules in (
            ", ".join("demolit." + papers()["package"]),
            "pandas, scipy.optimize, scipy.special, scipy.integrate",
        )
    )
    yield (
        "Import all five, over pandas and scipy",
        ours / theirs,
        "times",
        "at most 1.5",
    )


if __name__ == "__main__":
    matplotlib.use("agg")
    warnings.simplefilter("ignore")
    rows = []
    parts = [
        splines,
        corrections,
        census_reports,
        survey_report,
        exact_fits,
        against_lifelines,
        scaling,
        reading,
        ten_million,
    ]
    for part in [*parts, everyday]:
        for what, result, unit, target in part():
            print(f"{what:52}{result:9.3g} {unit:7}{target}", flush=True)
            rows.append((what, f"{result:.3g}", unit, target))
    machine = (
        f"{os.cpu_count()} cores, {platform.machine()} {platform.system()}, Python "
        f"{platform.python_version()}, numpy {np.__version__}, pandas {pd.__version__}"
    )
    table = pd.DataFrame(rows, columns=["what", "result", "unit", "target"])
    text = f"# {machine}\n{table.to_csv(index=False, lineterminator=chr(10))}"
    (ROOT / "data" / "benchmarks.csv").write_text(text, "utf-8")
