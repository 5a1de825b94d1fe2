"""`demolit examples`, and the example in each command's help."""

import shlex
from pathlib import Path

import pytest

from demolit import datasets
from demolit._app.cli import main
from demolit._app.commands.examples import samples


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_with_no_network_the_samples_that_ship_are_saved(offline, capsys):
    assert main(["examples", "--folder", "new/folder"]) == 0
    saved = {file.name for file in Path("new/folder").iterdir()}
    assert saved == {"rates.csv", "table_1.csv"}
    assert capsys.readouterr().err.count("DEMOLIT_DATA names") == 5
    assert main(["examples", "hfd_asfr.txt"]) == 2


def test_the_sample_rates_are_the_papers():
    printed = datasets.load("schmertmann_2014/examples")["Uruguay 2002"].dropna()
    assert datasets.load("examples/rates")["Uruguay 2002"].tolist() == printed.tolist()


def test_a_users_file_is_never_replaced(capsys):
    Path("rates.csv").write_text("mine")
    for _ in range(2):
        assert main(["examples", "rates.csv", "table_1.csv"]) == 0
        said = capsys.readouterr()
        assert "rates.csv is there already" in said.err and "table_1" not in said.err
        assert Path("rates.csv").read_text() == "mine"


@pytest.mark.parametrize(
    ("words", "message"),
    [(["samples"], "use --folder"), (["--folder", __file__], "is a file")],
)
def test_refusals(words, message, capsys):
    assert main(["examples", *words]) == 2
    assert message in capsys.readouterr().err and not list(Path().iterdir())


@pytest.mark.parametrize(
    "command", ["graduate", "nuptiality", "heaping", "ehr", "recover"]
)
def test_the_example_in_the_help_runs(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    lines = capsys.readouterr().out.splitlines()
    fetch, use = (shlex.split(x)[1:] for x in lines if x.startswith("  demolit "))
    datasets.path(samples()["dataset"][fetch[1]])  # skips without the outside data
    assert main(fetch) == 0 and main(use) == 0
