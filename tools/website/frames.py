"""A widget's frames, which are kept for the site, apart from its notebook.

The notebook has a still and a caption instead. The still's metadata name the file.
"""

from pathlib import Path
from typing import Any

from nbformat.v4 import new_output

FRAMES = Path(__file__).resolve().parents[2] / "frames"
_MARK = 'class="demolit-frames"'


def frames_file(output: Any) -> Path | None:
    "The file of frames for which an output is the still, if it is one."
    name = output.get("metadata", {}).get("demolit_frames")
    return FRAMES / name if name else None


def take_frames(notebook: Any, page: str) -> None:
    "Move the frames out of a notebook that has just been run, leaving the stills."
    stem, number = page.removesuffix(".ipynb"), 0
    for stale in FRAMES.glob(f"{stem}.*.html"):
        stale.unlink()
    for cell in notebook.cells:
        forms = (cell.get("outputs") or [{}])[-1].get("data", {})
        if _MARK not in forms.get("text/html", ""):
            continue
        number += 1
        name = f"{stem}.{number}.html"
        (FRAMES / name).parent.mkdir(parents=True, exist_ok=True)
        (FRAMES / name).write_text(forms["text/html"] + "\n", "utf-8", newline="\n")
        still = {kind: forms[kind] for kind in ("image/png", "text/plain")}
        cell.outputs[-1:] = [
            new_output("display_data", still, metadata={"demolit_frames": name}),
            new_output("display_data", {"text/markdown": forms["text/markdown"]}),
        ]


def put_back_frames(cell: Any) -> None:
    "Give a cell its frames in place of its still and caption, if it has those."
    if len(cell.outputs) >= 2 and (file := frames_file(cell.outputs[-2])):
        html = {"text/html": file.read_text("utf-8").strip()}
        cell.outputs[-2:] = [
            {"output_type": "display_data", "data": html, "metadata": {}}
        ]
