"""The README and the citations are true. test_install.py runs its examples."""

import re
from pathlib import Path

import docs
import yaml
from outside_data import need_outside_data
from test_notebooks import NBS, prose

import demolit
from demolit._app.commands.reproduce import report
from demolit._app.reproduce import papers
from demolit._core.ledger.display import evidence, headline

ROOT = Path(__file__).parent.parent
README = (ROOT / "README.md").read_text("utf-8")


def test_the_readmes_links():
    links = re.findall(r"\]\(([^)]+)\)", README)
    assert links and [link for link in links if not (ROOT / link).exists()] == []


def test_the_citation_file_agrees_with_the_overviews():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    assert citation["version"] == demolit.__version__
    for paper, cited in zip(papers().itertuples(), citation["references"], strict=True):
        assert (cited["title"], cited["year"]) == (paper.title, paper.year)
        surnames = [author["family-names"] for author in cited["authors"]]
        assert " and ".join(surnames) == paper.authors
        overview = prose(NBS / paper.package / "00_overview.ipynb")
        (line,) = [line for line in overview.splitlines() if paper.title in line]
        facts = ["journal", "volume", "start", "end", "url", "repository-code", "year"]
        assert all(str(cited[fact]) in line for fact in facts if fact in cited)


def test_quartos_jquery_goes_with_require_js(tmp_path):
    (tmp_path / "site_libs").mkdir()
    (page := tmp_path / "index.html").write_text(
        '<script src="https://cdn.example/require.min.js"></script>'
        "<script type=\"application/javascript\">define('jquery', [],function() "
        "{return window.jQuery;})</script><script>ours()</script>",
        "utf-8",
    )
    docs.localise(tmp_path)
    assert page.read_text("utf-8") == "<script>ours()</script>"


def test_the_readmes_table_is_the_ledgers():
    need_outside_data()
    rows = demolit.reproduce()
    counts = evidence(rows).T.set_axis(papers()["authors"])
    lines = [["Paper", *counts.columns.str.capitalize()], *counts.itertuples()]
    table = [f"| {' | '.join(map(str, line))} |" for line in lines]
    assert [line for line in table if line not in README] == []
    errors = re.search(r"(\d+) come (from \d+ errors of the authors)", README)
    assert " ".join(errors.groups()) in headline(rows)[-1]

    screen = report(rows).splitlines()
    assert len(screen) < 24 and max(map(len, screen)) < 80
