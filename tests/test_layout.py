"""demolit/ mirrors nbs/, its imports run one way, and its old paths still load."""

import ast
import importlib
import re
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest
from test_notebooks import NBS, NOTEBOOKS, ROOT, cells, solved
from website.folding import is_lecture
from website.reference import PUBLIC

from demolit._app.arguments import methods
from demolit._app.old_paths import MOVED
from demolit._app.reproduce import papers
from demolit.heaping._library.smooth import SMOOTHERS

PAPERS = list(papers()["package"])
PRIVATE_FOLDERS = ["core", "files", "app", "library", "ledger"]
OPEN_TO_ALL = {"_core", "datasets", "notebook", "typing"}  # the last three are its face


def page_of(path):
    return path.relative_to(NBS).as_posix()


def module_of(page):
    "The module that a notebook must export to, by the rule in CONTRIBUTING.md."
    *folders, file = page.split("/")
    number, name = re.fullmatch(r"(\d\d)_(\w+)\.ipynb", file).groups()
    outermost = next((f for f in folders if f in PRIVATE_FOLDERS), None)
    parts = [f"_{f}" if f == outermost else f for f in folders]
    if len(folders) == 1 and folders[0] in PAPERS and number < "90":
        parts.append("lectures")
    return ".".join([*parts, "__init__" if name == "api" else name])


def exported_by(path):
    code = "\n".join(cell["source"] for cell in cells(path, "code"))
    found = re.search(r"(?m)^# ?\| default_exp (\S+)", code)
    return found and found[1]


def trees(path):
    "The parsed code of a notebook, with its solutions."
    return map(
        ast.parse, [cell["source"] for cell in cells(path, "code")] + solved(path)
    )


def imports(tree, package=""):
    "Each name that some code imports from demolit, as its module and the name."
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            found = [(module, alias.name) for alias in node.names]
        elif isinstance(node, ast.Import):
            found = [tuple(alias.name.rpartition(".")[::2]) for alias in node.names]
        else:
            continue
        yield from (pair for pair in found if pair[0].split(".")[0] == "demolit")


def loaded_by(code):
    "The modules that a new process has imported after running `code`."
    report = "import atexit, sys; atexit.register(lambda: print(*sys.modules))"
    command = [sys.executable, "-c", f"{report}\n{code}"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    return set(run.stdout.splitlines()[-1].split())


@pytest.mark.parametrize(
    ("page", "module"),
    [
        ("heaping/02_ratios.ipynb", "heaping.lectures.ratios"),
        ("heaping/library/31_adjust.ipynb", "heaping._library.adjust"),
        ("heaping/99_api.ipynb", "heaping.__init__"),
        ("files/open/10_decode.ipynb", "_files.open.decode"),
    ],
)
def test_the_rule(page, module):
    assert module_of(page) == module


def test_each_module_has_its_notebooks_name():
    exported = {page_of(p): module for p in NOTEBOOKS if (module := exported_by(p))}
    assert exported == {page: module_of(page) for page in exported}
    assert len(set(exported.values())) == len(exported)
    assert not [page for page in exported if page.startswith("guides/")]


@pytest.mark.parametrize("layer", ["_core", "_files", *PAPERS])
def test_a_paper_imports_only_itself_and_core(layer):
    files = list((ROOT / "demolit" / layer).rglob("*.py"))
    assert files
    for file in files:
        package = ".".join(file.relative_to(ROOT).parent.parts)
        for module, name in imports(ast.parse(file.read_text("utf-8")), package):
            used = f"{module}.{name}".split(".")
            if "lectures" in file.parts and used[1].endswith(("Error", "Warning")):
                continue  # a lecture takes these by their public names
            assert used[1] in {layer, *OPEN_TO_ALL}, (file, module, name)
            assert "_ledger" not in used or "_ledger" in file.parts, (file, module)


def is_open_to_readers(module, name):
    if name.startswith("_") or "._" in module:
        return False
    if module not in PUBLIC:
        return "lectures" in f"{module}.{name}".split(".")
    offered = importlib.import_module(module).__all__
    return name in offered or name == "lectures" or f"{module}.{name}" in PUBLIC


@pytest.mark.parametrize(
    ("line", "allowed"),
    [
        ("from demolit import heaping", True),
        ("from demolit.heaping.lectures.ratios import anything", True),
        ("from demolit.heaping._library.smooth import smooth", False),
        ("from demolit.heaping.smoothing import smooth", False),  # an old path
        ("import demolit._core", False),
    ],
)
def test_the_rule_for_readers(line, allowed):
    (found,) = imports(ast.parse(line))
    assert is_open_to_readers(*found) == allowed


def test_a_lecture_imports_only_public_names_and_other_lectures():
    assert not [
        (page_of(path), *found)
        for path in NOTEBOOKS
        if is_lecture(page_of(path))
        for tree in trees(path)
        for found in imports(tree)
        if not is_open_to_readers(*found)
    ]


def is_truth_value(node):
    is_negation = isinstance(getattr(node, "op", None), ast.Not | ast.Invert)
    is_test = isinstance(node, ast.Call) and ast.unparse(node.func) == "bool"
    return isinstance(node, ast.Compare) or is_negation or is_test


def test_a_condition_is_not_written_as_a_product():
    assert not [
        (page_of(path), ast.unparse(node))
        for path in NOTEBOOKS
        for tree in trees(path)
        for node in ast.walk(tree)
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult)
        if is_truth_value(node.left) or is_truth_value(node.right)
    ]


def test_every_warning_is_given_its_kind():
    calls = [
        node
        for file in (ROOT / "demolit").rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text("utf-8")))
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "warn"
    ]
    assert calls and not [ast.unparse(call) for call in calls if len(call.args) < 2]
    assert "DemolitWarning" not in {ast.unparse(call.args[1]) for call in calls}


def test_the_methods_load_nothing_for_drawing_or_development():
    heavy = {"matplotlib", "ipywidgets", "IPython", "nbdev", "fastcore", "scipy.stats"}
    loaded = loaded_by(f"from demolit import read_table, by_age, {', '.join(PAPERS)}")
    assert "pandas" in loaded and not heavy & loaded


@pytest.mark.parametrize("words", [["--help"], ["heaping", "--help"], ["--version"]])
def test_help_loads_no_numerical_library(words):
    loaded = loaded_by(f"from demolit._app.cli import main; main({words})")
    assert "argparse" in loaded and not {"numpy", "pandas", "scipy"} & loaded


def test_help_lists_the_librarys_smoothers():
    assert methods.SMOOTHERS == SMOOTHERS


@pytest.mark.parametrize("old", [old for old in MOVED if MOVED[old]])
def test_an_old_path_gives_the_very_objects_of_its_successor(old):
    module = importlib.import_module(f"demolit.{old}")
    successor = importlib.import_module(f"demolit.{MOVED[old][0]}")
    assert all(getattr(module, n) is getattr(successor, n) for n in successor.__all__)
    place = Path(ROOT, "demolit", *old.split("."))
    assert not place.with_suffix(".py").exists() and not place.is_dir()


def test_an_old_module_that_was_split_offers_every_part():
    from demolit.core.ledger import ROUNDING, compare, show_tables

    assert all([ROUNDING, compare, show_tables])


def test_old_paths_load_only_when_asked_for():
    loaded = loaded_by("import demolit.heaping.around")
    assert {f"demolit.{old}" for old in MOVED} & loaded == {"demolit.heaping.around"}
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("demolit.heaping.never_existed")
