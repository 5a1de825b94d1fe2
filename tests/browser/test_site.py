"""The site, built afresh and read in Chromium."""

import functools
import http.server
import re
import subprocess
import sys
import threading
from pathlib import Path
from urllib.parse import unquote, urldefrag

import pytest
from playwright.sync_api import expect

ROOT = Path(__file__).parent.parent.parent
FACTS = """() => {
  const all = s => [...document.querySelectorAll(s)];
  return {
    links: all('a[href]').map(a => a.href),
    ids: all('[id]').map(e => e.id),
    untypeset: all('.math').filter(m => !m.querySelector('mjx-container svg')).length
      + all('[data-mml-node=merror]').length,
    maths: all('.math').length,
    mute: all('main img').filter(i => !i.alt || !i.naturalWidth).length,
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
    subprocess.run(build, check=True)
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


def test_every_page_on_a_phone(site, page):
    folder, address = site
    errors, facts, widgets = [], {}, 0
    page.on("console", lambda m: m.type == "error" and errors.append(m.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.set_viewport_size({"width": 390, "height": 800})
    for file in sorted(folder.rglob("*.html")):
        page.goto(address + file.relative_to(folder).as_posix())
        page.evaluate("window.MathJax?.startup.promise")
        facts[page.url] = page.evaluate(FACTS)
        widgets += move_sliders(page)

    assert len(facts) > len(list((ROOT / "nbs").glob("*/*.ipynb")))
    assert widgets >= 14 and sum(f["maths"] for f in facts.values()) > 300
    assert errors == [] and page.outside == []
    for fault in "untypeset", "mute", "overflow":
        assert [url for url, f in facts.items() if f[fault] > 0] == [], fault
    raw = re.compile(r"\$\$|\\frac|\]\(\S+ipynb|#\|")
    assert [url for url, f in facts.items() if raw.search(f["prose"])] == []
    for url, found in facts.items():
        for link in found["links"]:
            target, anchor = urldefrag(link)
            if target.startswith(address):
                ids = facts[target + "index.html" * target.endswith("/")]["ids"]
                assert not anchor or unquote(anchor) in ids, (url, link)

    page.goto(address + "misallocation/03_spline.html")
    shown = page.locator("main").inner_text()
    assert "def curvatures" in shown and shown.count("Imports") == 1
    assert "use_style" not in shown and "import numpy" not in shown
    page.goto(address + "misallocation/library/31_recovery.html")
    assert "Code for correct" in page.locator("main").inner_text()

    page.set_viewport_size({"width": 1300, "height": 1000})
    page.goto(address)
    page.locator(".smalldocs-search input").first.press_sequentially("biweight")
    expect(page.locator(".smalldocs-search a[href*=biweight]").first).to_be_visible()
