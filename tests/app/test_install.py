"""Installed outside the checkout, without nbdev: the examples run as written."""

import ast
import io
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pandas as pd
import pytest
from ledger_snapshot import committed
from website.folding import is_lecture

from demolit import datasets
from demolit._app.commands.examples import samples

ROOT = Path(__file__).parent.parent.parent
USE = """
import importlib.util, pathlib, sys
import demolit, pandas
from demolit._app.commands.lab import prepare

assert importlib.util.find_spec("nbdev") is None
assert pathlib.Path(sys.prefix) in pathlib.Path(demolit.__file__).parents
assert pathlib.Path(demolit.__file__).with_name("py.typed").is_file()
summary = demolit.heaping.whipple(pandas.Series(100, range(80))).summary()
assert list(summary.index) == ["value"] and summary.loc[0].name in (0, "value")
index = prepare(None) / "index.ipynb"
index.write_text("my notes")
prepare(None)
assert index.read_text() == "my notes" and (index.parent / "ehr").is_dir()
assert not list(pathlib.Path(demolit.__file__).parent.rglob("*.html"))  # no frames
print(pandas.__version__)
"""


def run(*command, cwd, outside_data=False):
    env = os.environ | {"MPLBACKEND": "agg", "PYTHONIOENCODING": "utf-8"}
    if not outside_data:
        env["DEMOLIT_DATA"] = str(cwd / "no-data")
    done = subprocess.run(
        command, cwd=cwd, env=env, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, (command, done.stderr[-3000:])
    return done.stdout


def find_uv():
    uv = shutil.which("uv") or os.environ.get("UV")
    if not uv or not (ROOT / ".git").exists():
        pytest.skip("needs uv and a git checkout")
    return uv


def install(source, tmp_path):
    "A new environment's python and demolit."
    uv = find_uv()
    wanted = [f"git+{ROOT.as_uri()}"]
    if source != "git":
        run(uv, "build", "--wheel", "--out-dir", tmp_path, ROOT, cwd=tmp_path)
        wanted = list(tmp_path.glob("*.whl"))
    if source == "oldest":
        wanted += ["--resolution", "lowest-direct", "-r", ROOT / "pyproject.toml"]
    run(uv, "venv", "--python", sys.executable, "env", cwd=tmp_path)
    scripts = sysconfig.get_path("scripts", "venv", {"base": tmp_path / "env"})
    python = shutil.which("python", path=scripts)
    run(uv, "pip", "install", "--python", python, *wanted, cwd=tmp_path)
    return python, shutil.which("demolit", path=scripts)


def blocks(language, text):
    return re.findall(rf"(?s)```{language}\n(.*?)```", text)


def run_commands(block, demolit, folder, **options):
    "Run a block of shell commands in a new folder; it must write what it names."
    folder.mkdir()
    for line in block.splitlines():
        program, *words = shlex.split(line, comments=True)
        assert program == "demolit"
        run(demolit, *words, cwd=folder, **options)
    written = re.findall(r"--(?:output|plot) (\S+)", block)
    assert written and all((folder / name).stat().st_size for name in written)


def run_the_readme(python, demolit, tmp_path):
    readme = (ROOT / "README.md").read_text("utf-8")
    (code,), (shown,) = blocks("python", readme), blocks("text", readme)
    (tmp_path / "empty").mkdir()
    assert run(python, "-c", code, cwd=tmp_path / "empty") == shown
    in_a_clone, anywhere = blocks("sh", readme)
    assert "uv run pytest" in in_a_clone  # which is what is running this test
    run_commands(anywhere, demolit, tmp_path / "readme")
    saved = pd.read_excel(
        tmp_path / "readme/single.xlsx", index_col=0, engine="openpyxl"
    ).iloc[:, 0]
    assert saved.loc[15:19].round(4).to_string() == shown.strip()
    assert saved.loc[15:19].mean() == pytest.approx(0.049)


def sources(notebook):
    "All of a notebook's code, and all of its Markdown."
    text = {"code": "", "markdown": ""}
    for cell in json.loads(notebook.read_text("utf-8"))["cells"]:
        text[cell["cell_type"]] += "".join(cell["source"]) + "\n"
    return text


def imports_of_the_lectures():
    "test_notebooks.py runs each in an empty folder, but with the developers' packages."
    found = set()
    for file in ROOT.glob("nbs/*/*.ipynb"):
        if is_lecture(file.relative_to(ROOT / "nbs").as_posix()):
            text = sources(file)
            for code in [text["code"], *blocks("python", text["markdown"])]:
                found |= {
                    ast.unparse(node)
                    for node in ast.walk(ast.parse(code))
                    if isinstance(node, ast.Import | ast.ImportFrom)
                }
    assert "import numpy as np" in found
    return "\n".join(sorted(found))


def test_the_guides_and_the_lectures_imports_run_from_a_wheel(tmp_path):
    for name in samples()["dataset"]:
        datasets.path(name)  # skips without the outside data
    python, demolit = install("wheel", tmp_path)
    run(python, "-c", imports_of_the_lectures(), cwd=tmp_path)
    words = [demolit, "report", "census", "any.csv", "-o", "report.html"]
    refused = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)
    advice = shlex.split(refused.stderr.partition("run: ")[2])
    assert refused.returncode == 2 and advice[:2] == ["pip", "install"]
    run(find_uv(), *advice, "--python", python, cwd=tmp_path)
    commands = 0
    for guide in sorted(ROOT.glob("nbs/guides/*.ipynb")):
        text = sources(guide)
        code = "\n".join([text["code"], *blocks("python", text["markdown"])])
        (folder := tmp_path / guide.stem).mkdir()
        run(python, "-c", code, cwd=folder, outside_data=True)
        for k, block in enumerate(blocks("sh", text["markdown"])):
            run_commands(block, demolit, folder / str(k), outside_data=True)
            commands += 1
    assert commands >= 5


@pytest.mark.parametrize("source", ["wheel", "git", "oldest"])
def test_install(source, tmp_path, inputs):
    python, demolit = install(source, tmp_path)
    if source == "wheel":
        run_the_readme(python, demolit, tmp_path)
    rows = pd.read_csv(io.StringIO(run(demolit, "reproduce", "--csv", cwd=tmp_path)))
    offline = rows["status"] != "unavailable"
    assert rows.loc[offline, "paper"].nunique() == 5
    assert (rows["status"] == committed()["status"].to_numpy())[offline].all()
    sample = inputs / "rates_spreadsheet_es.csv"
    run(demolit, "graduate", sample, "-o", "out.xlsx", "--plot", "a.png", cwd=tmp_path)
    assert len(pd.read_excel(tmp_path / "out.xlsx", engine="openpyxl")) == 43
    version = run(python, "-c", USE, cwd=tmp_path)
    assert source != "oldest" or version.startswith("2.")
