"""The site, built afresh and read in Chromium."""

import functools
import http.server
import io
import re
import subprocess
import sys
import threading
from pathlib import Path
from urllib.parse import unquote, urldefrag

import matplotlib
import nbformat
import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect
from scipy.spatial.distance import directed_hausdorff
from website.folding import is_lecture

ROOT = Path(__file__).parent.parent.parent
PHONE, DESK = {"width": 390, "height": 800}, {"width": 1300, "height": 1000}
FACTS = """() => {
  const all = s => [...document.querySelectorAll(s)];
  return {
    links: all('a[href]').map(a => a.href),
    ids: all('[id]').map(e => e.id),
    untypeset: all('.math').filter(m => !m.querySelector('mjx-container svg')).length
      + all('[data-mml-node=merror]').length,
    maths: all('.math').length,
    mute: all('main img').filter(i => !i.alt || !i.naturalWidth).length,
    cut: all('.math.display:not(.scrolls)')
      .filter(m => m.scrollWidth > m.clientWidth + 1).length,
    downloads: all('a[download]:not([href^=data])').map(a => a.href),
    overflow: document.documentElement.scrollWidth - innerWidth,
    prose: all('main p, main li').map(p => p.innerText).join(' '),
  };
}"""


class Quiet(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture
def site(tmp_path):
    folder = tmp_path / "site"
    build = [sys.executable, ROOT / "tools/docs.py", "--output", folder]
    subprocess.run([*build, "--renderer", "smalldocs"], check=True)
    handler = functools.partial(Quiet, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        yield folder, f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def move_sliders(page):
    "Move every slider of every widget, and return the number of widgets."
    widgets = page.locator(".demolit-frames").all()
    for widget in widgets:
        for slider in widget.locator("input").all():
            before = widget.locator("img").get_attribute("src")
            slider.press("End" if slider.input_value() == "0" else "Home")
            assert widget.locator("img").get_attribute("src") != before, page.url
    return len(widgets)


def read_every_page(folder, address, page):
    errors, facts, widgets = [], {}, 0
    page.on("console", lambda m: m.type == "error" and errors.append(m.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    for file in sorted(folder.rglob("*.html")):
        page.goto(address + file.relative_to(folder).as_posix())
        page.evaluate("window.MathJax?.startup.promise")
        facts[page.url] = page.evaluate(FACTS)
        widgets += move_sliders(page)

    assert len(facts) > len(list((ROOT / "nbs").glob("*/*.ipynb")))
    assert widgets >= 14 and sum(f["maths"] for f in facts.values()) > 300
    assert errors == [] and page.outside == []
    for fault in "untypeset", "mute", "overflow", "cut":
        assert [url for url, f in facts.items() if f[fault] > 0] == [], fault
    raw = re.compile(r"\$\$|\\frac|\]\(\S+ipynb|#\||\{\.\w")
    assert [url for url, f in facts.items() if raw.search(f["prose"])] == []
    return facts


def check_links(facts, address):
    for url, found in facts.items():
        for link in set(found["links"]) - set(found["downloads"]):
            target, anchor = urldefrag(link)
            if target.startswith(address):
                ids = facts[re.sub("/$", "/index.html", target)]["ids"]
                assert not anchor or unquote(anchor) in ids, (url, link)


def code_of(file):
    return [c.source for c in nbformat.read(file, 4).cells if c.cell_type == "code"]


def check_downloads(facts, folder, address):
    "Each lecture's page offers its own code, with no links that would be dead."
    for url, found in facts.items():
        name = url.removeprefix(address).replace(".html", ".ipynb")
        assert len(found["downloads"]) == is_lecture(name), url
        for link in found["downloads"]:
            copy = folder / link.removeprefix(address)
            assert code_of(copy) == code_of(ROOT / "nbs" / name)
            assert not re.search(r"\]\(\S+\.ipynb", copy.read_text("utf-8")), url


def check_folding(address, page):
    page.goto(address + "misallocation/03_spline.html")
    shown = page.locator("main").inner_text()
    assert "def curvatures" in shown and shown.count("Imports") == 1
    assert "use_style" not in shown and "import numpy" not in shown
    page.goto(address + "misallocation/library/31_recover.html")
    assert "Code for correct" in page.locator("main").inner_text()


def curve_in(png):
    "Where a picture is orange, in fractions of its width."
    picture = Image.open(png).convert("RGB")
    red, _, blue = np.asarray(picture, int).T
    orange = red - blue > 100
    assert orange.any()
    return np.argwhere(orange) / picture.width


def fit_it_by_eye(address, page):
    "Three sliders, moved in turn, show the figure that Python draws for all three."
    page.goto(address + "nuptiality/01_schedule.html")
    widget = page.locator(".demolit-frames").last
    for slider in widget.locator("input").all():
        slider.fill("3")
    values = [float(v) for v in widget.locator("output").all_inner_texts()]
    assert values == pytest.approx([22.44, 5.28, 0.858], rel=0.01)  # the paper's (2.5)

    seen = curve_in(io.BytesIO(widget.locator("img").screenshot()))
    lecture, drawn = {}, io.BytesIO()
    with matplotlib.rc_context():
        for cell in code_of(ROOT / "nbs/nuptiality/01_schedule.ipynb"):
            exec(cell, lecture)
        lecture["draw_schedule"](*values).savefig(drawn, format="png")
    drawn = curve_in(drawn)
    # Both ways round, so that a ghost of the first frame's curve is caught too.
    for one, other in (seen, drawn), (drawn, seen):
        assert directed_hausdorff(one, other)[0] < 0.01


def check_the_sidebar_and_search(address, page):
    page.goto(address)
    sidebar = page.locator("#quarto-sidebar")
    lines = sidebar.inner_text().split("\n")
    lines = [line.strip() for line in lines if line.strip()]
    assert lines[:3] == ["Home", "Age at first marriage", "Rodríguez and Trussell 1980"]
    assert sidebar.locator("a[href*='/library/'], a[href*='files/']").count() == 0
    page.locator(".smalldocs-search input").first.press_sequentially("biweight")
    expect(page.locator(".smalldocs-search a[href*='ehr/']").first).to_be_visible()


def test_the_site(site, page):
    "One test, since the site is slow to build."
    folder, address = site
    page.set_viewport_size(PHONE)
    facts = read_every_page(folder, address, page)
    check_links(facts, address)
    check_downloads(facts, folder, address)
    check_folding(address, page)
    page.set_viewport_size(DESK)
    fit_it_by_eye(address, page)
    check_the_sidebar_and_search(address, page)
