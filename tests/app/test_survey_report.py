"""`demolit report survey`, on simulated files."""

import re

import numpy as np
import pandas as pd
import pytest
from census_cases import AWKWARD_NAMES
from public_calls import EXACT

from demolit import nuptiality
from demolit._app.cli import main

PLACES = np.resize(AWKWARD_NAMES, len(EXACT))
BORN = 1404 - np.round(12 * EXACT["age"])
DHS = pd.DataFrame({"V008": 1404, "V011": BORN, "V021": EXACT["psu"]}).assign(
    V211=BORN + np.floor(12 * EXACT["age_at_event"]),
    V005=np.round(1e6 * EXACT["size"]),
    place=PLACES,
)


@pytest.fixture
def report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def report(table, *words):
        table.to_csv("survey.csv", index=False)
        return main(["report", "survey", "survey.csv", *words])

    return report


def test_the_workbook_has_the_librarys_table_and_the_users_text(report):
    assert report(DHS, "--dhs", "birth", "--by", "place", "-o", "out.xlsx") == 0
    sheets = pd.read_excel("out.xlsx", None, engine="openpyxl")
    assert {"Findings", "By year of birth", "Curves", "Cohorts", "Checks"} < set(sheets)
    women = nuptiality.from_dhs(DHS, event="birth")
    wanted, saved = (
        nuptiality.milestones(women).summary(),
        sheets["By age, with errors"],
    )
    np.testing.assert_allclose(saved["se_median"], wanted["se_median"])
    assert set(sheets["By category"]["place"].dropna()) == set(AWKWARD_NAMES)


def test_a_page_for_wives_has_no_table_of_shares(report, tmp_path):
    wives = np.floor(EXACT[["age", "age_at_event"]].dropna())
    assert report(wives, "--sample", "ever", "-o", "out.html") == 0
    page = (tmp_path / "out.html").read_text("utf-8")
    assert 'download="Curves.csv"' in page and 'download="By age.csv"' not in page
    assert not re.search("no real country|import ", page)


def test_a_code_is_named_with_its_remedy(report, tmp_path, capsys):
    coded = EXACT[["age", "age_at_event"]].fillna(99)
    assert report(coded, "-o", "out.html") == 2
    assert "--never 99" in capsys.readouterr().err
    assert not (tmp_path / "out.html").exists()
