"""Run a notebook in place, and store its outputs in the form that is committed.

A widget is stored as a still, and its frames go to frames/. Code that the site folds is
folded for JupyterLab too, and whatever changes from run to run is stripped.
"""

import hashlib
import json
import os
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from website.folding import folded_in_lab
from website.frames import take_frames

NBS = Path(__file__).resolve().parent.parent / "nbs"
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
CELL_SECONDS = 600


def notebooks() -> list[Path]:
    return sorted(
        p for p in NBS.rglob("*.ipynb") if ".ipynb_checkpoints" not in p.parts
    )


def _code_checksum(notebook: nbformat.NotebookNode) -> str:
    code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    return hashlib.sha256(json.dumps(code).encode()).hexdigest()[:16]


def was_executed(path: Path) -> bool:
    "Whether `execute` stored a notebook's outputs, from the code that it has now."
    notebook = nbformat.read(path, as_version=4)
    return notebook.metadata.get("demolit_executed") == _code_checksum(notebook)


def fold(notebook: nbformat.NotebookNode, page: str) -> None:
    "Collapse the cells that teach nothing, and clear all other notes on cells."
    for cell in notebook.cells:
        folded = cell.cell_type == "code" and folded_in_lab(cell.source, page)
        cell.metadata = {"jupyter": {"source_hidden": True}} if folded else {}


def execute(path: Path) -> None:
    "Run one notebook from top to bottom; it is rewritten only if every cell succeeds."
    notebook = nbformat.read(path, as_version=4)
    page = path.resolve().relative_to(NBS).as_posix()
    client = NotebookClient(
        notebook, timeout=CELL_SECONDS, record_timing=False, coalesce_streams=True
    )
    client.execute(cwd=path.parent, env=os.environ | {"DEMOLIT_WIDGETS": "frames"})
    notebook.metadata = {
        "kernelspec": KERNEL,
        "language_info": {"name": "python"},
        "demolit_executed": _code_checksum(notebook),
    }
    fold(notebook, page)
    take_frames(notebook, page)
    nbformat.write(notebook, path)
