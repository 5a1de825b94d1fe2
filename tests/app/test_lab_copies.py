"""The folder of copies that `demolit lab` keeps, and its upgrade from each release.

tests/browser/test_lab.py does the same with notebooks that JupyterLab has saved.
"""

import hashlib
import json
import shutil
from pathlib import Path

import pytest
from released import history

from demolit import DataError, __version__
from demolit._app.cli import main
from demolit._app.commands.lab import prepare
from demolit._app.lab.copies import EDITED, update
from demolit._app.lab.note import note
from demolit._app.lab.record import RECORD, checksum, released, text_checksum

ROOT = history.ROOT
NBS = ROOT / "nbs"
HOME, LECTURE = "index.ipynb", "nuptiality/01_schedule.ipynb"


def notebooks(folder):
    return {
        file.relative_to(folder).as_posix(): file.read_bytes()
        for file in folder.rglob("*.ipynb")
        if ".ipynb_checkpoints" not in file.parts
    }


def is_up_to_date(folder):
    "Whether all of our notebooks are there. The home page may have a note."
    found, ours = notebooks(folder), notebooks(NBS)
    same_home = text_checksum(found[HOME]) == text_checksum(ours.pop(HOME))
    return same_home and ours.items() <= found.items()


def annotate(file, text="My note"):
    notebook = json.loads(file.read_bytes())
    notebook["cells"].append({"cell_type": "markdown", "metadata": {}, "source": text})
    file.write_text(json.dumps(notebook))
    return file.read_bytes()


@pytest.fixture(scope="module", params=history.RELEASES)
def pristine(request, tmp_path_factory):
    scratch = tmp_path_factory.mktemp("release")
    folder = history.lab_copy(request.param, scratch / "copy", scratch)
    assert notebooks(folder) == history.notebooks(request.param)
    return folder, f"0.1.0-{request.param}"


@pytest.fixture
def old(pristine, tmp_path):
    "A folder of copies, made by the code of a release, and that release's version."
    return shutil.copytree(pristine[0], tmp_path / "mine"), pristine[1]


@pytest.fixture
def new(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return prepare(None)


def test_the_table_of_released_notebooks_agrees_with_git():
    assert {(name, *origin) for name, origin in released()} == {
        (name, f"0.1.0-{commit}", checksum(content), text_checksum(content))
        for commit in ["3c1fe7b", "0b96961"]
        for name, content in history.notebooks(commit).items()
    }


def test_an_untouched_folder_becomes_ours(old, capsys):
    prepare(str(old[0]))
    assert notebooks(old[0]) == notebooks(NBS) and capsys.readouterr().err == ""
    assert all(any(f.iterdir()) for f in old[0].rglob("*") if f.is_dir())


def test_every_edited_notebook_is_kept_whole_and_ours_is_installed(old):
    folder, version = old
    mine = {name: annotate(folder / name) for name in notebooks(folder)}
    if version.endswith("3c1fe7b"):  # this is the same in both, and goes with the later
        (folder / "app/98_datasets.ipynb").unlink()
        del mine["app/98_datasets.ipynb"]
    (folder / "heaping/homework.ipynb").write_text("mine")
    (folder / "heaping/counts.csv").write_text("my data")
    prepare(str(folder))
    assert is_up_to_date(folder) and notebooks(folder / EDITED / version) == mine
    assert (folder / "heaping/homework.ipynb").read_text() == "mine"
    assert (folder / "heaping/counts.csv").read_text() == "my data"
    first_cell = "".join(json.loads((folder / HOME).read_bytes())["cells"][0]["source"])
    assert f"Version {version}" in first_cell
    assert all(f"({EDITED}/{version}/{name})" in first_cell for name in mine)

    after = notebooks(folder)
    prepare(str(folder))
    assert notebooks(folder) == after


def test_a_notebook_that_was_only_run_is_not_edited(old):
    notebook = json.loads((old[0] / LECTURE).read_bytes())
    notebook["metadata"] = {"kernelspec": {"name": "another"}}
    for cell in notebook["cells"]:
        cell |= {"source": "".join(cell["source"]), "metadata": {"scrolled": True}}
        if "outputs" in cell:
            cell["outputs"] = []
    notebook["cells"].append({"cell_type": "code", "source": ""})  # from Shift+Enter
    (old[0] / LECTURE).write_text(json.dumps(notebook))
    prepare(str(old[0]))
    assert notebooks(old[0]) == notebooks(NBS)


@pytest.mark.parametrize("content", [b"", b"not JSON", b"[]", b'{"cells": [1]}'])
def test_a_damaged_notebook_is_kept_too(old, content):
    (old[0] / HOME).write_bytes(content)
    prepare(str(old[0]))
    assert is_up_to_date(old[0]) and notebooks(old[0] / EDITED / old[1]) == {
        HOME: content
    }


def test_a_readers_own_notebook_under_a_name_that_we_now_use(old):
    (old[0] / "guides").mkdir(exist_ok=True)
    (old[0] / "guides/11_checks.ipynb").write_text("mine")
    prepare(str(old[0]))
    assert is_up_to_date(old[0])
    assert notebooks(old[0] / EDITED) == {"unknown/guides/11_checks.ipynb": b"mine"}


@pytest.mark.parametrize("record", [None, "{damaged"])
def test_with_the_record_lost_no_edit_is_lost(old, record):
    mine = annotate(old[0] / LECTURE)
    (old[0] / RECORD).unlink()
    if record:
        (old[0] / RECORD).write_text(record)
    prepare(str(old[0]))
    assert is_up_to_date(old[0])
    assert notebooks(old[0] / EDITED) == {f"unknown/{LECTURE}": mine}


def test_edits_to_the_present_version_stay_where_they_are(new):
    mine = annotate(new / LECTURE)
    prepare(None)
    assert notebooks(new) == notebooks(NBS) | {LECTURE: mine}


def test_the_next_upgrade_moves_only_what_we_have_changed_too(tmp_path):
    package, mine = tmp_path / "package", tmp_path / "mine"
    package.mkdir()
    for name in "changed", "same":
        shutil.copy(NBS / LECTURE, package / f"{name}.ipynb")
    update(package, mine)
    edited = {name: annotate(mine / name) for name in notebooks(mine)}
    ours = annotate(package / "changed.ipynb", "Our new paragraph")
    update(package, mine)
    edited[f"{EDITED}/{__version__}/changed.ipynb"] = edited["changed.ipynb"]
    assert notebooks(mine) == edited | {"changed.ipynb": ours}


@pytest.mark.parametrize(
    ("place", "name"),
    [
        ("..", LECTURE),
        (".", LECTURE.removesuffix(".ipynb")),
        ("nuptiality", "01_schedule.ipynb"),
        ("heaping", LECTURE),
    ],
)
def test_restoring_one_notebook(new, monkeypatch, place, name):
    other = annotate(new / "heaping/02_ratios.ipynb")
    monkeypatch.chdir(new / place)
    mine = []
    for text in "First", "Second":
        mine.append(annotate(new / LECTURE, text))
        assert main(["lab", "--restore", name]) == 0
        assert (new / LECTURE).read_bytes() == (NBS / LECTURE).read_bytes()
    assert sorted(notebooks(new / EDITED).values()) == mine
    assert (new / "heaping/02_ratios.ipynb").read_bytes() == other

    shutil.rmtree(new / EDITED)
    prepare(str(new))
    assert b"Your edited notebooks" not in (new / HOME).read_bytes()


def test_restoring_what_is_not_there(new, capsys):
    assert main(["lab", "--restore", "nuptiality/01_shedule"]) == 2
    assert LECTURE in capsys.readouterr().err
    assert main(["lab", "elsewhere", "--restore", LECTURE]) == 2
    assert not Path("elsewhere").exists()


@pytest.mark.parametrize("place", [".", "heaping/library"])
@pytest.mark.parametrize("named", [None, "."])
def test_run_from_inside_its_folder_it_makes_no_second_copy(
    old, monkeypatch, place, named
):
    (old[0] / place).mkdir(exist_ok=True)
    (old[0] / place / "notes.txt").touch()
    monkeypatch.chdir(old[0] / place)
    assert prepare(named) == old[0] and notebooks(old[0]) == notebooks(NBS)


def test_a_second_copy_that_an_old_release_made_is_named(new, monkeypatch, capsys):
    update(NBS, new / new.name)
    monkeypatch.chdir(new)
    assert prepare(None) == new and str(new / new.name) in capsys.readouterr().err
    assert prepare(new.name) == new / new.name


def test_a_folder_of_a_later_version_is_left_alone(new):
    (new / RECORD).write_text('{"format": 99}')
    with pytest.raises(DataError, match="later demolit"):
        prepare(None)


def test_a_files_name_stays_text_in_the_note(tmp_path):
    (tmp_path / EDITED / "1").mkdir(parents=True)
    (tmp_path / EDITED / "1/$a$ [b](c) &amp;.ipynb").touch()
    (line,) = [line for line in note(tmp_path).splitlines() if line.startswith("-")]
    assert "$" not in line and line.count("[") == line.count("(") == 1


def test_a_record_never_leads_outside_its_folder(tmp_path):
    package, mine, other = (tmp_path / name for name in ["package", "mine", "other"])
    for folder in package, mine, other:
        folder.mkdir()
    outside = other / "a.ipynb"
    outside.write_bytes(b"kept")
    (mine / "linked").symlink_to(other)
    digest = hashlib.sha256(b"kept").hexdigest()
    names = ["../other/a.ipynb", outside, "linked/a.ipynb"]
    (mine / RECORD).write_text("\n".join(f"{digest} {name}" for name in names))
    update(package, mine)
    assert outside.read_bytes() == b"kept"


def test_a_clone_opens_a_copy_that_git_ignores(new, tmp_path):
    assert new == tmp_path / "demolit-notebooks"
    assert notebooks(new) == notebooks(NBS)
    assert f"{new.name}/" in (ROOT / ".gitignore").read_text().split()


def test_contributors_can_open_the_sources(monkeypatch):
    opened = []
    monkeypatch.setattr("jupyterlab.labapp.LabApp.launch_instance", opened.append)
    assert main(["lab", "--source"]) == 0
    assert Path(opened[0][0]) == NBS.resolve()
    with pytest.raises(DataError, match="among the originals"):
        prepare(str(NBS / "mine"))
