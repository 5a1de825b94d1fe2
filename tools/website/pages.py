"""Notebooks as pages: what is shown, what is folded, and what links to the reference.

nbdev reads the directives. Its own processors for titles and signatures are not used:
they drop the prose of the first cell, run the notebook, and link to GitHub.
"""

import json
import posixpath
import re
from pathlib import Path
from typing import Any

import yaml
from execnb.nbio import mk_cell, read_nb, write_nb
from nbdev.process import NBProcessor
from nbdev.processors import hide_line, strip_ansi

from demolit._app.reproduce import papers
from website import reference
from website.folding import DROPPED, fold_label
from website.frames import put_back_frames

OPENING = re.compile(r"# (?P<title>.+)\n*(?:> (?P<description>.+))?")
# Fenced code, headings, links and summaries are matched so that they are passed over.
CODE_NAME = re.compile(
    r"(?ms)^```.*?^```|^#+ [^\n]*|\[[^\]\n]*\]\([^)]*\)|<summary>.*?</summary>"
    r"|`(?P<name>[\w.]+)(?:\([^`\n]*\))?`"
)


def _prepare_code(cell: Any, label: str | None) -> None:
    if label is DROPPED:
        cell.source = None
        return
    put_back_frames(cell)
    # Alt text is free prose, which YAML would misread at a colon or a quote.
    cell.source = re.sub(
        r"(?m)^(#\| ?fig-alt:) *(.*)$",
        lambda m: f"#| fig-alt: {json.dumps(m[2], ensure_ascii=False)}",
        re.sub(r"(?m)^# \|", "#|", cell.source),
    )
    if label:
        cell.source = re.sub(r"(?m)^#\| ?code-summary:.*\n", "", cell.source)
        cell.source = f'#| code-fold: true\n#| code-summary: "{label}"\n{cell.source}'


def _link_names(text: str, page: str, targets: dict[str, str]) -> str:
    "Link each public name in `text` to its entry in the reference."
    folder, package = posixpath.dirname(page), page.partition("/")[0]

    def link(match: re.Match[str]) -> str:
        name = (match["name"] or "").removeprefix("demolit.")
        tried = [name, f"{package}.{name}", f"datasets.{name}", f"notebook.{name}"]
        target = next((targets[key] for key in tried if key in targets), None)
        plain_word = re.fullmatch("`[a-z]+`", match[0])  # may well be a variable
        if not target or (plain_word and not target.startswith(f"{page}#")):
            return match[0]
        return f"[{match[0]}]({posixpath.relpath(target, folder or '.')})"

    return CODE_NAME.sub(link, text)


def _module(notebook: Any) -> str | None:
    "The module that a notebook exports."
    code = "\n".join(c.source for c in notebook.cells if c.cell_type == "code")
    found = re.search(r"(?m)^#\s*\|\s*default_exp (\S+)", code)
    return found and f"demolit.{found[1]}".removesuffix(".__init__")


def _write_page(
    notebook: Any, page: str, project: Path, targets: dict[str, str], extra: str
) -> str:
    "Write one notebook as a page, with `extra` Markdown at its end; return its title."
    opening = OPENING.match(notebook.cells[0].source)
    if not opening:
        raise SystemExit(f"nbs/{page} must start with '# Title'.")
    notebook.cells[0].source = notebook.cells[0].source[opening.end() :]
    # The processor strips nbdev's directives, so they are read first.
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    labels = {id(cell): fold_label(cell.source, page) for cell in code}

    def prepare(cell: Any) -> None:
        if cell.cell_type == "code":
            _prepare_code(cell, labels[id(cell)])
        else:
            cell.source = _link_names(cell.source, page, targets)

    NBProcessor(nb=notebook, procs=[strip_ansi, hide_line, prepare]).process()
    front = {key: value for key, value in opening.groupdict().items() if value}
    header = yaml.safe_dump(front | {"toc": bool(extra)})
    notebook.cells.insert(0, mk_cell(f"---\n{header}---\n", "raw"))
    notebook.cells.append(mk_cell(extra, "markdown"))
    (project / page).parent.mkdir(parents=True, exist_ok=True)
    write_nb(notebook, project / page)
    return opening["title"]


def write_pages(root: Path, project: Path) -> dict[str, str]:
    "Write a page for each notebook and each paper's note on its data; return titles."
    notebooks = {
        file.relative_to(root / "nbs").as_posix(): read_nb(file)
        for file in (root / "nbs").rglob("*.ipynb")
        if ".ipynb_checkpoints" not in file.parts
    }
    modules = {page: _module(notebook) for page, notebook in notebooks.items()}
    homes = {module: page for page, module in modules.items() if module}
    targets = reference.targets(homes)
    titles = {}
    for page, notebook in notebooks.items():
        module = modules[page]
        public = module in reference.PUBLIC
        entries = reference.entries(module, homes, targets) if public else ""
        titles[page] = _write_page(notebook, page, project, targets, entries)
    (project / "data").mkdir()
    for paper in papers().index:
        note = (root / "data" / paper / "README.md").read_text("utf-8")
        (project / "data" / f"{paper}.md").write_text(note, "utf-8")
        titles[f"data/{paper}.md"] = paper
    return titles
