"""Which code a reader sees at first: one rule, for the site and for JupyterLab."""

import ast
import re
from pathlib import PurePosixPath

SHORT = 6  # lines of drawing code that are not worth folding
DROPPED, SHOWN = None, ""


def is_machinery(page: str) -> bool:
    "Whether a notebook, named from nbs/, is for someone about to change the code."
    folders = PurePosixPath(page).parent.parts
    return bool({"core", "files", "app", "library", "ledger"} & set(folders))


def is_lecture(page: str) -> bool:
    "Whether a notebook is one of a paper's lectures, which are numbered 01 to 79."
    path = PurePosixPath(page)
    in_a_book = not is_machinery(page) and path.parent.name not in ("", "guides")
    return in_a_book and "01" <= path.name[:2] < "80"


def directives(source: str) -> dict[str, str]:
    "A cell's `#| name: value` lines."
    return dict(re.findall(r"(?m)^# ?\| *([\w-]+):? *(.*)", source))


def fold_label(source: str, page: str) -> str | None:
    "The label to fold a cell's code under, or else `SHOWN` or `DROPPED`."
    marks, body = directives(source), ast.parse(source).body
    names = [n.name for n in body if isinstance(n, ast.FunctionDef | ast.ClassDef)]
    imports = all(isinstance(n, ast.Import | ast.ImportFrom | ast.If) for n in body)
    if marks.keys() & {"hide", "default_exp"}:
        return DROPPED
    if "code-summary" in marks:
        return marks["code-summary"]
    if marks.keys() & {"export", "exporti"}:
        if imports or "_all_" in source:
            return DROPPED
        public = [name for name in names if not name.startswith("_")]
        listed = ", ".join([*public[:4], "…"] if len(public) > 4 else public)
        return f"Code for {listed}" if public else "Supporting code"
    if imports and source.startswith(("import ", "from ")):
        return "Imports" if is_lecture(page) or is_machinery(page) else SHOWN
    drawing = "fig-alt" in marks or re.search(r"(?m)^explore\(", source)
    if drawing and source.count("\n") > SHORT and "exports" not in marks:
        return "Code for this figure"
    return SHOWN


def folded_in_lab(source: str, page: str) -> bool:
    "Whether JupyterLab opens a cell collapsed: as on the site, but never in machinery."
    unseen = directives(source).get("echo") == "false"
    return not is_machinery(page) and (unseen or fold_label(source, page) != SHOWN)
