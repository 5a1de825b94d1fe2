"""The sidebar: every page once, in reading order, with the machinery last."""

from typing import Any

from demolit.app.ledger import papers


def _entry(page: str, text: str) -> dict[str, str]:
    return {"href": page, "text": text}


def _sections(pages: dict[str, list[Any]]) -> list[dict[str, Any]]:
    return [{"section": name, "contents": inner} for name, inner in pages.items()]


def sidebar(titles: dict[str, str]) -> list[dict[str, Any]]:
    "Sections for the pages in `titles`."
    left = dict(sorted(titles.items()))

    def take(*folders: str) -> list[dict[str, str]]:
        pages = [p for folder in folders for p in left if p.startswith(folder)]
        return [_entry(page, left.pop(page)) for page in pages]

    books = list(papers().itertuples())
    references = [p for p in left if left[p].startswith("Reference: ")]
    order = [f"{p.package}/" for p in books]
    reference = [
        _entry(page, left.pop(page).removeprefix("Reference: "))
        for folder in ["app/99", *order, ""]
        for page in references
        if page in left and page.startswith(folder)
    ]
    library = {"What the papers share": take("core/")}
    library["Reading files"] = take("files/")
    library |= {p.package: take(f"{p.package}/library/") for p in books}
    library["The command line"] = take("app/")
    contents: list[dict[str, Any]] = [take("index")[0] | {"text": "Home"}]
    for paper in books:
        overview, *chapters = take(f"{paper.package}/")
        notes = [
            e | {"text": "The printed tables"} for e in take(f"data/{paper.Index}")
        ]
        contents.append(
            {
                "section": f"{paper.authors} {paper.year}",
                "contents": [overview | {"text": "Overview"}, *chapters, *notes],
            }
        )
    contents += _sections({"Guides": take("guides/"), "Reference": reference})
    inside = [*_sections(library), *take("")]
    return contents + _sections({"Inside the library": inside})
