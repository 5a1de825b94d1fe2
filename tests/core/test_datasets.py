import hashlib
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest
from IPython import InteractiveShell

import demolit
from demolit import DataError, datasets
from demolit._core.datasets import fetch

CONTENT = b"age,women\n15,3\n"
SHA256 = hashlib.sha256(CONTENT).hexdigest()


@pytest.fixture
def server(tmp_path, monkeypatch):
    "A server on loopback with one file, and an empty cache."
    (tmp_path / "a.csv").write_bytes(CONTENT)
    monkeypatch.delenv("DEMOLIT_DATA", raising=False)
    monkeypatch.setenv("DEMOLIT_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    http = HTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)
    )
    threading.Thread(target=http.serve_forever, args=[0.01], daemon=True).start()
    yield http, f"http://127.0.0.1:{http.server_port}/a.csv"
    http.shutdown()
    http.server_close()


def test_a_download_is_cached(server, tmp_path):
    assert fetch("a.csv", server[1], SHA256).read_bytes() == CONTENT
    (tmp_path / "a.csv").unlink()
    assert fetch("a.csv", server[1], SHA256).read_bytes() == CONTENT


def test_wrong_bytes_are_not_kept(server, tmp_path):
    with pytest.raises(datasets.DataUnavailable):
        fetch("a.csv", server[1], "0" * 64)
    assert not list((tmp_path / "cache").iterdir())


def test_no_connection_says_what_to_do(server):
    http, url = server
    http.shutdown()
    http.server_close()
    with pytest.raises(datasets.DataUnavailable, match="DEMOLIT_DATA"):
        fetch("a.csv", url, SHA256)


@pytest.mark.parametrize(
    ("status", "advice"), [(404, "Upgrade"), (429, "later"), (503, "later")]
)
def test_a_refusal_is_not_blamed_on_the_connection(server, monkeypatch, status, advice):
    monkeypatch.setattr(
        SimpleHTTPRequestHandler, "do_GET", lambda self: self.send_error(status)
    )
    for _ in range(2):  # the second answer is remembered
        with pytest.raises(datasets.DataUnavailable, match=f"{status}.*{advice}") as no:
            fetch("a.csv", f"{server[1]}?{status}", SHA256)
        assert "online" not in str(no.value)


def test_local_copies_are_checked_and_nothing_is_downloaded(
    server, tmp_path, monkeypatch
):
    monkeypatch.setenv("DEMOLIT_DATA", str(tmp_path))
    assert fetch("a.csv", server[1], SHA256) == tmp_path / "a.csv"
    with pytest.raises(DataError, match="SHA-256"):
        fetch("a.csv", server[1], "0" * 64)
    with pytest.raises(datasets.DataUnavailable, match=r"b\.csv is not in"):
        fetch("b.csv", server[1], SHA256)


def test_every_printed_table_loads_offline(offline):
    names = datasets.catalogue().query("ships").index
    assert len(names) > 20
    assert not [name for name in names if datasets.load(name).empty]


@pytest.mark.parametrize("name", datasets.catalogue().query("not ships").index)
def test_every_outside_data_set_loads(name):
    assert min(datasets.load(name).shape) > 3


def test_an_address_that_just_failed_is_not_tried_again(monkeypatch, tmp_path):
    tries = []

    def unreachable(url, *_, **__):
        tries.append(url)
        raise ConnectionError

    monkeypatch.delenv("DEMOLIT_DATA", raising=False)
    monkeypatch.setattr("demolit._core.datasets._failed", {})
    monkeypatch.setattr("pooch.retrieve", unreachable)
    for _ in range(3):
        with pytest.raises(DataError, match="DEMOLIT_DATA"):
            demolit.datasets.load("hfd_asfr")
    assert len(tries) == 1


def test_a_notebook_shows_missing_data_without_a_traceback(offline, capsys):
    shell = InteractiveShell()
    error = shell.run_cell("import demolit; demolit.datasets.load('hfd_asfr')")
    shown = capsys.readouterr().out.strip().splitlines()
    assert isinstance(error.error_in_exec, datasets.DataUnavailable)
    assert len(shown) == 1 and "DEMOLIT_DATA" in shown[0]
