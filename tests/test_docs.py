"""The README and the citations are true. test_install.py runs its examples."""

import re
from pathlib import Path

import docs
import yaml
from test_notebooks import NBS, prose

import demolit
from demolit._app.commands.reproduce import report
from demolit._app.reproduce import papers
from demolit._core.ledger.display import headline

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


def test_the_whole_ledger():
    for name in demolit.datasets.catalogue().query("not ships").index:
        demolit.datasets.path(name)  # skips without the outside data
    rows = demolit.reproduce()
    n = rows["status"].value_counts()
    assert n["match"] + n["stand-in"] >= 3000 and n["differs"] < 0.03 * len(rows)
    ehr = rows[rows["paper"] == "breckenridge_tukey_1978"]
    assert (ehr["status"] == "match").sum() >= 600

    checked = rows[rows["status"] != "unavailable"]
    off = checked.query("basis == 'method'")["digits_off"]
    text = " ".join(README.split())
    for claim in [
        f"has {len(rows):,} of the papers' numbers. For {len(off):,} we run",
        f"{(off <= 0.5).sum():,} of those agree to the last printed digit",
        f"{(off <= 1).sum():,} are within one unit",
        f"{len(checked) - len(off):,} only check arithmetic",
        f"the other {n['unavailable']:,} need",
        f"{n['differs']} numbers that we could not reproduce",
        f"and {n['erratum']} errata",
        headline(rows)[-1].removeprefix("Errata: "),
    ]:
        assert claim in text

    screen = report(rows).splitlines()
    assert len(screen) < 24 and max(map(len, screen)) < 80
    assert (
        "13 from 3 errors of the authors, 15 that may be the scanner's, 1 from" in text
    )
    home = (ROOT / "nbs/index.ipynb").read_text("utf-8")
    assert headline(rows)[0] in home, (
        "run: uv run python tools/execute.py nbs/index.ipynb"
    )
