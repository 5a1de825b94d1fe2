"""The folder of copies that `demolit lab` keeps, and its upgrade from a release."""

import hashlib
import io
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

from demolit import DataError
from demolit._app.cli import main
from demolit._app.lab import copy_notebooks, prepare

ROOT = Path(__file__).parent.parent.parent
NBS = ROOT / "nbs"
RECORD = ".demolit-copies"


def notebooks(folder):
    return {
        file.relative_to(folder).as_posix(): file.read_bytes()
        for file in folder.rglob("*.ipynb")
        if ".ipynb_checkpoints" not in file.parts
    }


@pytest.fixture
def old_copy(tmp_path):
    "A folder of copies, made by the code of the release 3c1fe7b."
    archive = subprocess.run(
        ["git", "archive", "3c1fe7b"], cwd=ROOT, capture_output=True, check=False
    )
    if archive.returncode:
        pytest.skip("needs the whole git history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(tmp_path / "release", filter="data")
    code = "import sys; from demolit._app.lab import prepare; prepare(sys.argv[1])"
    command = [sys.executable, "-c", code, tmp_path / "mine"]
    subprocess.run(command, cwd=tmp_path / "release", check=True)
    assert notebooks(tmp_path / "mine") == notebooks(tmp_path / "release/nbs")
    return tmp_path / "mine"


def test_an_upgrade_keeps_edits_and_clears_away_what_has_moved(old_copy, capsys):
    assert (old_copy / "misallocation/05_recover.ipynb").is_file()
    mine = {
        "misallocation/01_problem.ipynb": b"edited, and still in the package",
        "misallocation/03_appendix.ipynb": b"edited, and no longer in it",
        "misallocation/03_spline.ipynb": b"mine, under a name that is now taken",
        "misallocation/homework.ipynb": b"mine",
    }
    for name, content in mine.items():
        (old_copy / name).write_bytes(content)
    (old_copy / "rates.csv").write_text("my data")

    prepare(str(old_copy))
    said = capsys.readouterr().err
    assert all(name in said for name in ["01_problem", "03_appendix", "03_spline"])
    assert notebooks(old_copy) == notebooks(NBS) | mine
    assert (old_copy / "rates.csv").read_text() == "my data"

    # Follow the advice: rename one, and ours appears beside it.
    edited = old_copy / "misallocation/01_problem.ipynb"
    edited.rename(old_copy / "notes.ipynb")
    mine["notes.ipynb"] = mine.pop("misallocation/01_problem.ipynb")
    prepare(str(old_copy))
    assert notebooks(old_copy) == notebooks(NBS) | mine


def test_with_the_record_lost_nothing_is_replaced_or_removed(old_copy):
    before = notebooks(old_copy)
    (old_copy / RECORD).unlink()
    prepare(str(old_copy))
    assert notebooks(old_copy) == notebooks(NBS) | before


def test_a_record_never_leads_outside_its_folder(tmp_path):
    package, mine, other = (tmp_path / name for name in ["package", "mine", "other"])
    for folder in package, mine, other:
        folder.mkdir()
    outside = other / "a.ipynb"
    outside.write_bytes(b"kept")
    (mine / "linked").symlink_to(other)
    checksum = hashlib.sha256(b"kept").hexdigest()
    names = ["../other/a.ipynb", outside, "linked/a.ipynb"]
    (mine / RECORD).write_text("\n".join(f"{checksum} {name}" for name in names))
    copy_notebooks(package, mine)
    assert outside.read_bytes() == b"kept"


def test_a_clone_opens_a_copy_that_git_ignores(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    opened = prepare(None)
    assert opened == tmp_path / "demolit-notebooks"
    assert notebooks(opened) == notebooks(NBS)
    assert f"{opened.name}/" in (ROOT / ".gitignore").read_text().split()


def test_contributors_can_open_the_sources(monkeypatch):
    opened = []
    monkeypatch.setattr("jupyterlab.labapp.LabApp.launch_instance", opened.append)
    assert main(["lab", "--source"]) == 0
    assert Path(opened[0][0]) == NBS.resolve()
    with pytest.raises(DataError, match="among the originals"):
        prepare(str(NBS / "mine"))
