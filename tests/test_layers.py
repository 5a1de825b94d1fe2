"""Imports run one way: app, then a paper or files, then core."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import demolit
from demolit._app.reproduce import papers

PACKAGE = Path(demolit.__file__).parent


def layers_used(file):
    package = ".".join(file.relative_to(PACKAGE.parent).parent.parts)
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names = [f"{module}.{alias.name}" for alias in node.names]
            yield from (n.split(".")[1] for n in names if n.startswith("demolit."))


def test_a_paper_imports_only_itself_and_core():
    for layer in ["core", "files", *papers()["package"]]:
        files = list((PACKAGE / layer).glob("*.py"))
        assert files
        for file in files:
            assert set(layers_used(file)) <= {"core", layer}, file


def test_import_loads_nothing_for_drawing_or_development():
    heavy = {"matplotlib", "ipywidgets", "IPython", "nbdev", "fastcore", "scipy.stats"}
    code = f"import sys, demolit; print(sorted({heavy} & set(sys.modules)))"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert run.stdout.strip() == "[]", run.stderr
