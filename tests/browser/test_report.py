"""The census report in a browser, on a screen and on paper."""

import base64
from xml.etree import ElementTree

from census_cases import AWKWARD_NAMES, awkward_census

from demolit._app.cli import main

A4_TEXT = 688  # pixels between the margins
TOO_WIDE = "document.documentElement.scrollWidth > innerWidth"


def test_the_page_shows_names_as_text_and_fits_the_paper(page, tmp_path):
    awkward_census(file := tmp_path / "a &amp; b.csv")
    assert main(["report", "census", str(file), "-o", f"{tmp_path}/out.html"]) == 0
    page.set_content((tmp_path / "out.html").read_text("utf-8"))
    assert page.outside == [] and page.locator("script, th img").count() == 0
    assert file.name in page.inner_text("header")
    assert page.locator("h2").first.inner_text() == "Findings"
    assert set(AWKWARD_NAMES) <= set(page.locator("th").all_inner_texts())

    figures = page.locator("img").evaluate_all(
        "all => all.map(i => [i.naturalWidth, i.alt, i.src])"
    )
    assert len(figures) == 10 and all(width and alt for width, alt, _ in figures)
    pyramids = ElementTree.fromstring(base64.b64decode(figures[1][2].split(",")[1]))
    titles = {text.strip() for text in pyramids.itertext()}
    assert {f"{name} 2011" for name in AWKWARD_NAMES if len(name) < 20} <= titles

    page.set_viewport_size({"width": 380, "height": 800})
    assert not page.evaluate(TOO_WIDE)
    page.emulate_media(media="print")
    page.set_viewport_size({"width": A4_TEXT, "height": 1000})
    assert not page.evaluate(TOO_WIDE)
