"""Format, export, execute and test the notebooks that you have changed.

With no names, those are the notebooks that differ from the last commit, and any whose
code has changed since its outputs were stored.
"""

import argparse
import os
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from execute import NBS, execute, notebooks, was_executed
from nbclient.exceptions import CellExecutionError
from website.frames import FRAMES

ROOT = NBS.parent
WHOLE_PACKAGE = ["tests/test_layout.py", "tests/test_conventions.py"]
MOST_KERNELS = 4


def run(tool: str, *arguments: str | Path) -> None:
    "Run one of the developers' tools, and stop if it fails."
    program = shutil.which(tool, path=Path(sys.executable).parent) or tool
    if status := subprocess.run([program, *arguments], cwd=ROOT).returncode:
        sys.exit(status)


def changed() -> list[Path]:
    "The notebooks that git has seen change, or whose outputs are of other code."
    listed = []
    for command in (
        ["diff", "--name-only", "-z", "HEAD"],
        ["ls-files", "--others", "--exclude-standard", "-z"],
    ):
        done = subprocess.run(["git", *command], cwd=ROOT, capture_output=True)
        listed += [ROOT / name for name in os.fsdecode(done.stdout).split("\0")]
    return [path for path in notebooks() if path in listed or not was_executed(path)]


def export() -> None:
    "Write demolit/ afresh, so that a notebook which has gone leaves nothing behind."
    package = ROOT / "demolit"
    for cache in list(package.rglob("__pycache__")):
        shutil.rmtree(cache)
    for module in list(package.rglob("*.py")):
        module.unlink()
    for folder in sorted(package.rglob("*"), reverse=True):
        if folder.is_dir() and not any(folder.iterdir()):
            folder.rmdir()
    run("nbdev_export")
    for file in list(FRAMES.rglob("*.html")):  # each is named NOTEBOOK.NUMBER.html
        page = file.relative_to(FRAMES).with_suffix("").with_suffix(".ipynb")
        if not (NBS / page).exists():
            file.unlink()


def _executed(path: Path) -> bool:
    name = path.relative_to(ROOT).as_posix()
    try:
        execute(path)
    except CellExecutionError as error:
        print(f"{name} failed, and was left as it was.\n{error}", file=sys.stderr)
        return False
    print(f"Executed {name}", flush=True)
    return True


def execute_all(paths: list[Path]) -> None:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the kernels share the cores
    with ProcessPoolExecutor(min(os.cpu_count() or 1, MOST_KERNELS)) as pool:
        if not all(list(pool.map(_executed, paths))):
            sys.exit(1)


def tests_of(paths: list[Path]) -> list[str]:
    "Each notebook's own tests, those of its folder, and those of the whole package."
    pages = [path.relative_to(NBS) for path in paths]
    parts = {f"tests/{page.parts[0]}" for page in pages}
    own = [
        f"tests/test_notebooks.py::{test}[{page.as_posix()}]"
        for page in pages
        for test in ["test_notebook_runs", "test_notebook_is_stored", "test_links"]
    ]
    return [*own, *sorted(p for p in parts if (ROOT / p).is_dir()), *WHOLE_PACKAGE]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, metavar="NOTEBOOK")
    parser.add_argument("--all", action="store_true", help="take every notebook")
    parser.add_argument("--no-tests", action="store_true", help="stop before the tests")
    args = parser.parse_args()
    named = [path.resolve() for path in args.notebooks]
    if unknown := set(named) - set(notebooks()):
        parser.error(f"{unknown.pop()} is not a notebook in nbs/")
    paths = notebooks() if args.all else named or changed()
    if not paths:
        export()
        print("No notebook has changed.")
        return
    run("ruff", "check", "--fix-only", "--quiet", *paths)
    run("ruff", "format", "--quiet", *paths)
    run("ruff", "check", "--quiet", *paths)
    export()
    run("ruff", "check", "--quiet", "demolit")  # an import may serve only an example
    execute_all(paths)
    if not args.no_tests:
        run("mypy")
        run("pytest", "-q", *tests_of(paths))


if __name__ == "__main__":
    main()
