"""Every notebook runs, is stored as it should be, and is in step with demolit/."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from notebook_runner import run_cells
from website.folding import folded_in_lab

ROOT = Path(__file__).parent.parent
NBS = ROOT / "nbs"
NOTEBOOKS = sorted(
    p for p in NBS.rglob("*.ipynb") if ".ipynb_checkpoints" not in p.parts
)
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


def test_there_are_notebooks():
    assert NBS / "index.ipynb" in NOTEBOOKS


@each_notebook
def test_notebook_runs(path, tmp_path):
    code = [cell["source"] for cell in cells(path, "code")]
    count = sum(bool(re.search(r"(?m)^explore\(", source)) for source in code)
    own = len(code)
    for solution in solutions(path):
        code += re.findall(r"(?s)```python\n(.*?)```", solution)
    if count:
        code.append(WIDGET_ENDS.format(count=count))

    env = {"DEMOLIT_WIDGETS": "live"}
    if "needs outside data" not in prose(path)[:1500].replace("need ", "needs "):
        env["DEMOLIT_DATA"] = str(tmp_path / "no-data")  # so it must run without them
    error, stderr = run_cells(code, tmp_path, env)
    if error and error[0] == "DataUnavailable" and "DEMOLIT_DATA" not in env:
        pytest.skip(error[1].splitlines()[-1])
    assert not error, error[1]
    assert "Warning" not in "".join(stderr[:own])  # solutions to exercises may warn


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
    assert run_cells(["x = 1", cell], tmp_path, {})[0][0] == name


def test_the_runner_reports_warnings(tmp_path):
    error, stderr = run_cells(["import numpy as np", "np.log(0)"], tmp_path, {})
    assert error is None and "RuntimeWarning" in stderr[1]


@each_notebook
def test_notebook_is_stored_executed(path):
    advice = f"run: uv run python tools/execute.py {path.relative_to(ROOT)}"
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
            if "image/png" in output.get("data", {}):
                assert re.search(r"#\s?\| fig-alt: ", cell["source"]), cell["source"]


@each_notebook
def test_links_between_notebooks(path):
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
    assert modules(tmp_path) == modules(ROOT), "run: uv run nbdev_export"
