"""In a real JupyterLab, the widgets work and an upgrade keeps the reader's edits."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect
from released import history

from demolit._app.commands.lab import prepare
from demolit._app.lab.copies import EDITED

LECTURES = [
    "nuptiality/01_schedule",
    "graduation/03_estimator",
    "heaping/03_cohorts",
    "ehr/04_meaning",
    "misallocation/02_conventions",
]
READY = """path => {
    const panel = window.jupyterapp?.shell.currentWidget;
    const kernel = panel?.sessionContext?.session?.kernel;
    return panel?.context.path === path && panel.context.isReady
        && panel.sessionContext.isReady
        && kernel?.connectionStatus === "connected" && kernel.status === "idle";
}"""
# Closing would ask whether to save, once a kernel has written its name in the notebook.
DISCARD = """() => [...jupyterapp.shell.widgets("main")]
    .filter(panel => panel.context).forEach(panel => panel.dispose())"""
ERRORS = """jupyterapp.shell.currentWidget.model.toJSON().cells
    .flatMap(cell => cell.outputs ?? [])
    .filter(output => output.output_type === "error")
    .map(output => output.evalue)"""


@pytest.fixture
def lab(tmp_path):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token = secrets.token_hex(8)
    settings = {
        "ServerApp": {"ip": "127.0.0.1", "port": port, "port_retries": 0},
        "IdentityProvider": {"token": token},
        "LabApp": {
            "open_browser": False,
            "expose_app_in_browser": True,
            "news_url": None,
            "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
            "extension_manager": "readonly",
        },
    }
    for name in "jupyter_server_config.json", "jupyter_lab_config.json":
        (tmp_path / name).write_text(json.dumps(settings))
    folders = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR"]
    env = os.environ | dict.fromkeys(folders, str(tmp_path))
    env.pop("MPLBACKEND", None)
    demolit = shutil.which("demolit", path=Path(sys.executable).parent)
    server = subprocess.Popen([demolit, "lab", tmp_path / "copy"], env=env)
    try:
        deadline = time.monotonic() + 90
        while not list(tmp_path.glob("runtime/jpserver-*.json")):
            assert server.poll() is None and time.monotonic() < deadline
            time.sleep(0.2)
        yield f"http://127.0.0.1:{port}/{{}}?token={token}"
    finally:
        server.terminate()
        server.wait(60)


def command(page, name, **arguments):
    "Run one of JupyterLab's commands. Awaited in `evaluate`, it would have no timeout."
    page.evaluate(
        """([name, arguments_]) => {
            window.finished = false;
            jupyterapp.commands.execute(name, arguments_).then(() => finished = true);
        }""",
        [name, arguments],
    )
    page.wait_for_function("window.finished")


def start(page, lab):
    page.set_default_timeout(90_000)
    expect.set_options(timeout=90_000)  # a busy machine draws a long notebook slowly
    page.goto(lab.format(""))
    expect(page.locator(".jp-Notebook h1")).to_contain_text("demolit")
    page.wait_for_function(READY, arg="index.ipynb")


def open_notebook(page, path):
    page.evaluate(DISCARD)
    command(page, "docmanager:open", path=path)
    page.wait_for_function(READY, arg=path)


def test_a_widget_of_each_paper_redraws(lab, page):
    start(page, lab)
    page.set_viewport_size({"width": 1300, "height": 12_000})  # so every cell is drawn
    for lecture in LECTURES:
        open_notebook(page, f"{lecture}.ipynb")
        caption = page.locator(".jp-OutputArea", has_text="run the notebook")
        expect(caption.first.locator("img")).to_be_visible()
        command(page, "notebook:run-all-cells")
        expect(caption).to_have_count(0)
        assert not page.evaluate(ERRORS)
        widget = page.locator(".widget-vbox").first
        figure = widget.locator("img")
        before = figure.get_attribute("src")
        widget.locator(".noUi-handle").first.press("ArrowLeft")
        expect(figure).not_to_have_attribute("src", before)
        expect(figure).to_be_visible()
        command(page, "docmanager:save")

    # In the last of those, the mathematics is in view, the rest folded.
    code = " ".join(page.locator(".jp-CodeCell .cm-content:visible").all_inner_texts())
    assert "def n_b(" in code
    assert "import numpy" not in code and "def draw_wedges(" not in code


ADD_A_CELL = """source => jupyterapp.shell.currentWidget.model.sharedModel
    .addCell({cell_type: "markdown", source})"""
OPENED, ANNOTATED = "index.ipynb", "nuptiality/01_schedule.ipynb"


def test_an_upgrade_of_notebooks_that_jupyterlab_has_saved(lab, page, tmp_path):
    start(page, lab)
    ours = (history.ROOT / "nbs" / ANNOTATED).read_bytes()
    for release in history.RELEASES:
        folder = history.lab_copy(release, tmp_path / "copy" / release, tmp_path)
        open_notebook(page, f"{release}/{OPENED}")
        command(page, "docmanager:save")
        open_notebook(page, f"{release}/{ANNOTATED}")
        page.evaluate(ADD_A_CELL, "My own note")
        command(page, "docmanager:save")
        page.evaluate(DISCARD)
        assert (folder / OPENED).read_bytes() != history.notebooks(release)[OPENED]
        mine = (folder / ANNOTATED).read_bytes()
        assert b"My own note" in mine

        prepare(str(folder))
        (kept,) = (folder / EDITED).rglob("*.ipynb")
        assert kept.read_bytes() == mine and (folder / ANNOTATED).read_bytes() == ours

        open_notebook(page, f"{release}/{OPENED}")
        note = page.locator(".jp-MarkdownCell", has_text="Your edited notebooks")
        expect(note).to_contain_text(f"Version 0.1.0-{release}")
        command(page, "docmanager:save")  # with the note in it, which is no edit
        note.get_by_role("link", name=ANNOTATED).click()
        page.wait_for_function(READY, arg=kept.relative_to(folder.parent).as_posix())
        page.evaluate(DISCARD)
        prepare(str(folder), OPENED)
        assert [f.name for f in (folder / EDITED).glob("*/*.ipynb")] == []
