"""Run notebooks in place and store their outputs in the form that is committed.

Widgets are stored as frames drawn in advance, code that the site folds is folded for
JupyterLab too, and whatever changes from run to run is stripped. With no arguments,
every notebook under nbs/ is run.
"""

import argparse
import os
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from website.folding import folded_in_lab

NBS = Path(__file__).resolve().parent.parent / "nbs"
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def fold(notebook: nbformat.NotebookNode, page: str) -> None:
    "Collapse the cells that teach nothing, and clear all other notes on cells."
    for cell in notebook.cells:
        folded = cell.cell_type == "code" and folded_in_lab(cell.source, page)
        cell.metadata = {"jupyter": {"source_hidden": True}} if folded else {}


def execute(path: Path) -> None:
    "Run one notebook from top to bottom; it is rewritten only if every cell succeeds."
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(
        notebook, timeout=600, record_timing=False, coalesce_streams=True
    )
    client.execute(cwd=path.parent, env=os.environ | {"DEMOLIT_WIDGETS": "frames"})
    notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    fold(notebook, path.resolve().relative_to(NBS).as_posix())
    nbformat.write(notebook, path)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path)
    everything = [
        p for p in NBS.rglob("*.ipynb") if ".ipynb_checkpoints" not in p.parts
    ]
    for path in parser.parse_args().notebooks or sorted(everything):
        print(path, flush=True)
        execute(path)
