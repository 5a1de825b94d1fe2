"""`demolit report`: three kinds of file, the user's text, and runs that fail."""

import base64
import importlib.util
import io
import re

import nbformat
import openpyxl
import pandas as pd
import pytest
from census_cases import AWKWARD_NAMES, awkward_census, federation
from notebook_runner import run_cells

import demolit
from demolit import heaping
from demolit._app.cli import main
from demolit._app.report.guide import filled


@pytest.fixture
def report(tmp_path, capsys, monkeypatch):
    "Run the command in an empty folder. It gives its lines of standard error."
    monkeypatch.chdir(tmp_path)

    def report(*words, status=0):
        assert main(["report", "census", *map(str, words)]) == status
        printed = capsys.readouterr()
        assert not printed.out
        return printed.err.splitlines()

    return report


def test_the_workbook_has_the_librarys_tables_and_the_users_text(report):
    counts = awkward_census("census.csv")
    assert report("census.csv", "-o", "report.xlsx") == []
    sheets = pd.read_excel("report.xlsx", None, index_col=0, engine="openpyxl")
    assert {"Findings", "Sex ratios", "Survival ratios", "Checks"} <= set(sheets)
    rows = heaping.assess(counts, add_total=True).by_area()
    saved = sheets["By area"]["Whipple's index, ages 23 to 62"]
    assert saved.tolist() == pytest.approx(rows["whipple"].tolist())
    cells = [c for s in openpyxl.load_workbook("report.xlsx") for r in s for c in r]
    assert set(AWKWARD_NAMES) <= {cell.value for cell in cells}
    assert "f" not in {cell.data_type for cell in cells}


def test_the_notebook_runs_again_by_itself(report, tmp_path):
    name, area = 'it\'s "ours" {1}.csv', AWKWARD_NAMES[0]
    awkward_census(name)
    report(name, "--where", f"area={area}", "--where", "year=2011", "-o", "out.ipynb")
    notebook = nbformat.read("out.ipynb", 4)
    nbformat.validate(notebook)
    assert not re.search("Mexico|ipums", nbformat.writes(notebook))
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    shown = [output.data for cell in code for output in cell.outputs]
    assert sum("image/png" in data for data in shown) == 4  # no survival in one census
    (elsewhere := tmp_path / "elsewhere").mkdir()
    again = run_cells([cell.source for cell in code], elsewhere, {})
    findings = next(output["data"] for own in again.outputs for output in own[1:])
    assert again.error is None and findings["text/plain"] == shown[0]["text/plain"]


def test_a_page_of_age_groups_has_only_what_applies(report, tmp_path):
    persons = federation(states=1)["State 0", "Rural", "Persons", 2011]
    demolit.group_ages(persons).rename("people").to_csv("groups.csv", sep=";")
    report("groups.csv", "-o", "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert re.findall(r"<h2[^>]*>(.*?)</h2>", page)[:4] == [
        "Findings",
        "Each area and year",
        "Pyramids",
        "Age ratios",
    ]
    assert "Corrected counts" not in page and "import " not in page
    assert demolit.__version__ in page and str(tmp_path) not in page
    (link,) = re.findall(r'download="By area.csv" href="[^,]*,([^"]*)', page)
    rows = pd.read_csv(io.BytesIO(base64.b64decode(link)))
    assert rows["People"].tolist() == [persons.sum()]


def test_a_run_that_fails_gives_one_message_and_keeps_the_old_file(report, tmp_path):
    pd.DataFrame({"age": range(10), "people": 50}).to_csv("few.csv", index=False)
    (old := tmp_path / "report.html").write_text("last year's")
    (message,) = report("few.csv", "-o", old, status=2)
    assert "25 single years" in message and old.read_text() == "last year's"
    assert {file.name for file in tmp_path.iterdir()} == {"few.csv", "report.html"}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "-o"),
        (["-o", "report.pdf"], ".html"),
        (["-o", "nowhere/report.html"], "no such folder"),
        (["-o", "census.xlsx"], "input"),
    ],
)
def test_refusals_before_the_run(report, tmp_path, words, cause):
    (file := tmp_path / "census.xlsx").write_text("the user's own")
    (message,) = report(file, *words, status=2)
    assert cause in message and list(tmp_path.iterdir()) == [file]
    assert file.read_text() == "the user's own"


def test_without_the_lab_extra_it_says_what_to_install(report, monkeypatch):
    find = importlib.util.find_spec
    monkeypatch.setattr(
        importlib.util, "find_spec", lambda n: None if n == "nbconvert" else find(n)
    )
    awkward_census("census.csv")
    (message,) = report("census.csv", "-o", "report.html", status=2)
    assert "lab extra" in message and 'pip install "nbconvert>=' in message


@pytest.mark.parametrize("value", [*AWKWARD_NAMES, "a\nimport os", "\\", "'''"])
def test_a_parameter_stays_text(value):
    space = {}
    exec(
        filled("# Parameters\nname = {\n}  # é\nn = 1", {"name": value, "n": 2}), space
    )
    assert space.keys() - {"__builtins__"} == {"name", "n"} and space["name"] == value
