"""Every notebook runs, is stored as it should be, and is in step with demolit/."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from execute import notebooks, was_executed
from notebook_runner import run_cells
from outside_data import need_outside_data
from stale_outputs import stale_cells
from website.folding import folded_in_lab
from website.frames import FRAMES, frames_file

ROOT = Path(__file__).parent.parent
NBS = ROOT / "nbs"
NOTEBOOKS = notebooks()
ADVICE = "run: uv run python tools/update.py {}"
MOST_BYTES = 1_000_000
each_notebook = pytest.mark.parametrize(
    "path", NOTEBOOKS, ids=lambda p: p.relative_to(NBS).as_posix()
)

# Run after a notebook's own cells: draws each widget at the ends of its ranges.
WIDGET_ENDS = """
import warnings
import matplotlib.pyplot as plt
from demolit import DemolitWarning

warnings.simplefilter("ignore", DemolitWarning)
widgets = [w for w in Out.values() if type(w).__name__ == "Explorer"]
assert len(widgets) == {count}, "a widget must be the last value in its cell"
for widget in widgets:
    for values in widget.ends():
        figure = widget.draw(**values)
        assert any(ax.has_data() for ax in figure.axes), values
        plt.close(figure)
"""


def cells(path, kind):
    stored = json.loads(path.read_text("utf-8"))["cells"]
    return [
        c | {"source": "".join(c["source"])} for c in stored if c["cell_type"] == kind
    ]


def prose(path):
    return "\n".join(cell["source"] for cell in cells(path, "markdown"))


def solutions(path):
    return re.findall(r"(?s)<details>(.*?)</details>", prose(path))


def solved(path):
    "The code of a notebook's solutions."
    return re.findall(r"(?s)```python\n(.*?)```", "\n".join(solutions(path)))


def widgets(path):
    return sum(
        bool(re.search(r"(?m)^explore\(", c["source"])) for c in cells(path, "code")
    )


def run_or_skip(code, folder, env):
    run = run_cells(code, folder, env | {"DEMOLIT_WIDGETS": "live"})
    if run.error and run.error[0] == "DataUnavailable" and "DEMOLIT_DATA" not in env:
        pytest.skip(run.error[1].splitlines()[-1])
    assert not run.error, run.error[1]
    return run


def test_there_are_notebooks():
    assert NBS / "index.ipynb" in NOTEBOOKS


@each_notebook
def test_notebook_runs(path, tmp_path):
    "It runs, with its solutions and widgets, and shows what is stored."
    stored = cells(path, "code")
    own = [cell["source"] for cell in stored]
    ends = [WIDGET_ENDS.format(count=widgets(path))] if widgets(path) else []

    env = {}
    if "needs outside data" not in prose(path)[:1500].replace("need ", "needs "):
        env["DEMOLIT_DATA"] = str(tmp_path / "no-data")  # so it must run without them
    run = run_or_skip(own + solved(path) + ends, tmp_path, env)
    assert "Warning" not in "".join(run.stderr[: len(own)])  # solutions may warn

    if stale_cells(stored, run.outputs):  # as the ledger is, without its outside data
        need_outside_data()
        run = run_or_skip(own, tmp_path, {})
    assert stale_cells(stored, run.outputs) == [], ADVICE.format(path.relative_to(ROOT))


@pytest.mark.parametrize(
    ("cell", "name"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("1 +", "SyntaxError"),
        ("class A:\n  def _repr_html_(self): return {}[0]\nA()", "KeyError"),
        ("import matplotlib.pyplot as plt\nplt.title('$x^$');", "ValueError"),
    ],
)
def test_the_runner_reports_errors_in_code_displays_and_figures(cell, name, tmp_path):
    assert run_cells(["x = 1", cell], tmp_path, {}).error[0] == name


def test_the_runner_reports_warnings(tmp_path):
    run = run_cells(["import numpy as np", "np.log(0)"], tmp_path, {})
    assert run.error is None and "RuntimeWarning" in run.stderr[1]


@pytest.mark.parametrize(
    ("code", "is_stale"),
    [
        ("print('The mean is 21.24')", False),
        ("print('The mean is 21.25')", False),  # another machine may round so
        ("print('The mean is 21.27')", True),
        ("print('The median is 21.24')", True),
        ("print('The mean is 21.24'); 3", True),
        ("pass", True),
    ],
)
def test_stale_outputs_are_noticed(code, is_stale, tmp_path):
    stored = [{"source": code, "outputs": [{"text": ["The mean is 21.24\n"]}]}]
    assert (
        bool(stale_cells(stored, run_cells([code], tmp_path, {}).outputs)) == is_stale
    )


def test_code_that_was_edited_and_not_run_is_noticed(tmp_path):
    text = (NBS / "index.ipynb").read_text("utf-8")
    for old, new, fresh in ("To teach", "Teach", True), ("0.8, 5)", "0.8, 6)", False):
        assert old in text
        (tmp_path / "edited.ipynb").write_text(text.replace(old, new), "utf-8")
        assert was_executed(tmp_path / "edited.ipynb") == fresh


@each_notebook
def test_notebook_is_stored(path):
    "It is stored as tools/update.py leaves it, and is small."
    advice = ADVICE.format(path.relative_to(ROOT))
    assert was_executed(path), advice
    assert path.stat().st_size < MOST_BYTES
    code = cells(path, "code")
    assert [c["execution_count"] for c in code] == list(range(1, len(code) + 1)), advice
    text = path.read_text("utf-8")
    assert "application/vnd.jupyter.widget" not in text.replace('\\"application', ""), (
        advice
    )
    assert not re.search(
        r"ipykernel_\d|site-packages|/tmp/", re.sub(r"[\w+/]{200,}", "", text)
    )
    for cell in code:
        folded = folded_in_lab(cell["source"], path.relative_to(NBS).as_posix())
        assert folded == ("jupyter" in cell["metadata"]), advice
        for output in cell["outputs"]:
            assert output["output_type"] != "error" and output.get("name") != "stderr"
            data = output.get("data", {})
            assert "data-frames" not in "".join(data.get("text/html", "")), advice
            if "image/png" in data and not frames_file(output):
                assert re.search(r"#\s?\| fig-alt: ", cell["source"]), cell["source"]


def test_each_widget_has_a_still_with_a_caption_and_its_frames_apart():
    files = set()
    for path in NOTEBOOKS:
        ends = [cell["outputs"][-2:] for cell in cells(path, "code") if cell["outputs"]]
        stills = [pair for pair in ends if frames_file(pair[0])]
        assert len(stills) == widgets(path), path
        for still, caption in stills:
            assert "image/png" in still["data"]
            assert "run the notebook" in "".join(caption["data"]["text/markdown"])
            files.add(frames_file(still))
    assert files == set(FRAMES.rglob("*.html"))


@each_notebook
def test_links(path):
    targets = re.findall(r"\]\(([^)#:]+\.ipynb)", prose(path))
    assert [t for t in targets if not (path.parent / t).is_file()] == []


def modules(root):
    files = (root / "demolit").rglob("*.py")
    return {p.relative_to(root): p.read_text("utf-8") for p in files}


def test_export_is_in_step(tmp_path):
    shutil.copytree(NBS, tmp_path / "nbs")
    shutil.copy(ROOT / "settings.ini", tmp_path)
    export = shutil.which("nbdev_export", path=Path(sys.executable).parent)
    subprocess.run([export], cwd=tmp_path, check=True)
    assert modules(tmp_path) == modules(ROOT), ADVICE.format("")
