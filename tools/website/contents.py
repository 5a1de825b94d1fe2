"""The sidebar, with the lectures first; and the one page that lists the machinery."""

from pathlib import Path
from typing import Any

from demolit._app.reproduce import papers
from website.folding import is_machinery

LIBRARY = "library.md"
TEACHING = "guides/20_teaching.ipynb"
ABOUT = ("guides/50", "guides/60", "guides/80", "guides/90")
REFERENCE = "Reference: "
BY = " · "  # between a topic and its authors


def _section(name: str, contents: list[dict[str, str]]) -> dict[str, Any]:
    return {"section": name, "contents": contents}


def _authors(paper: Any) -> str:
    return f"{paper.authors} {paper.year}"


def mark_authors(site: Path) -> None:
    "Set each book's authors apart from its topic. A section's name takes no markup."
    marked = {
        f"{p.topic}{BY}{_authors(p)}<": (
            f'{p.topic} <span class="authors">{_authors(p)}</span><'
        )
        for p in papers().itertuples()
    }
    for page in site.rglob("*.html"):
        html = page.read_text("utf-8")
        for plain, markup in marked.items():
            html = html.replace(plain, markup)
        page.write_text(html, "utf-8")


def library_page(titles: dict[str, str]) -> str:
    "A page of links to the notebooks that are for someone about to change the code."
    folders = {"What the papers share": "core/", "Reading files": "files/"}
    folders |= {p.topic: f"{p.package}/" for p in papers().itertuples()}
    folders["The ledger, the command line and the lab"] = "app/"
    lines = [
        "# Inside the library\n",
        "These notebooks check input, shape results and draw plots. They are for "
        "someone about to change the code: the methods are taught in the lectures.",
    ]
    for heading, folder in folders.items():
        lines += [f"\n## {heading}\n"] + [
            f"- [{title}]({page})"
            for page, title in sorted(titles.items())
            if page.startswith(folder) and is_machinery(page)
        ]
    return "\n".join(lines) + "\n"


def sidebar(titles: dict[str, str]) -> list[dict[str, Any]]:
    "Sections for the pages in `titles`, with one link for all of the machinery."
    left = {
        page: title for page, title in sorted(titles.items()) if not is_machinery(page)
    }

    def take(*starts: str, text: str = "") -> list[dict[str, str]]:
        pages = [page for start in starts for page in left if page.startswith(start)]
        names = [left.pop(page).removeprefix(REFERENCE) for page in pages]
        return [
            {"href": page, "text": text or name}
            for page, name in zip(pages, names, strict=True)
        ]

    books = list(papers().itertuples())
    reference = take("99", *(f"{p.package}/99" for p in books)) + take("98", "97", "96")
    contents: list[dict[str, Any]] = [*take("index", text="Home")]
    for paper in books:
        pages = take(f"{paper.package}/00", text="Overview") + take(f"{paper.package}/")
        pages += take(f"data/{paper.Index}", text="The printed tables")
        contents.append(_section(BY.join([paper.topic, _authors(paper)]), pages))
    teaching, about = take(TEACHING), take(*ABOUT)
    return [
        *contents,
        *teaching,
        _section("Your own data", take("guides/")),
        _section("Reference", reference),
        _section("About", [*about, {"href": LIBRARY, "text": "Inside the library"}]),
        *take(""),
    ]
