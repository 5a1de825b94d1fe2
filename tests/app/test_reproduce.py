import io

import pandas as pd
import pytest
from ledger_snapshot import committed, snapshot
from outside_data import need_outside_data

import demolit
from demolit._app.cli import main
from demolit._app.reproduce import papers
from demolit._core.datasets import data_folder
from demolit._core.ledger.compare import errata
from demolit.ehr._ledger import from_printed as ehr_printed
from demolit.heaping._ledger import rows as heaping_rows

COLUMNS = [
    "paper",
    "table",
    "row",
    "column",
    "printed",
    "computed",
    "tolerance",
    "status",
    "note",
    "basis",
    "digits_off",
]
PAPER = "rodriguez_trussell_1980"

# What the files in data/ hold beside derived numbers: raw inputs, labels and our own.
NOT_DERIVED = {
    "rodriguez_trussell_1980": {
        "appendix_table_1": ...,
        "appendix_table_2": ...,
        "table_3_1": ...,
        "table_2_1": 2 * 35,  # women ever and never married
        "table_5_1": 90 + 5,  # marriages, and women never married
    },
    "schmertmann_2014": {"examples": ...},
    "breckenridge_tukey_1978": {
        "rounding": ...,
        "table_8": 7 * 7,  # Henry's and Hansen's schedules
        "table_c1": 12 * 6,
    },
    "zelnik_1961": {"rounding": ..., "table_1": 9 * 81},  # the ratios
    "bergstrom_lam_1988": {"table_1": 4 * 19},  # the rates
}
# Numbers that the paper prints and the files lack: Table 3.1's totals.
NOT_IN_FILES = {"rodriguez_trussell_1980": 10}


def derived_numbers(paper):
    count, left_out = NOT_IN_FILES.get(paper, 0), NOT_DERIVED.get(paper, {})
    for file in (data_folder() / paper).glob("*.csv"):
        if file.stem != "errata" and left_out.get(file.stem) is not ...:
            cells = pd.read_csv(file).iloc[:, 1:].select_dtypes("number")
            cells = cells.drop(columns="fixed_c", errors="ignore")
            count += cells.count().sum() - left_out.get(file.stem, 0)
    return count


@pytest.mark.parametrize("paper", papers().index)
def test_a_papers_rows_are_sound(paper):
    rows = demolit.reproduce(paper)
    assert list(rows.columns) == COLUMNS and set(rows["paper"]) == {paper}
    assert not rows.duplicated(["table", "row", "column"]).any()
    assert (rows["note"].str.len() > 10).all()
    close = (rows["printed"] - rows["computed"]).abs() <= rows["tolerance"] + 1e-9
    assert (close == rows["status"].isin(["match", "stand-in"])).all()
    assert set(rows["basis"]) <= {"method", "arithmetic"}
    assert (rows["digits_off"].isna() == (rows["status"] == "unavailable")).all()
    by_zero = close & (rows["printed"].abs() <= rows["tolerance"])
    assert rows.loc[by_zero, "note"].str.contains("Shows nothing").all()
    assert len(rows) == derived_numbers(paper)
    slips = errata(paper)
    assert set(slips["origin"]) <= {"paper", "scan", "either"}
    listed = slips.merge(rows, on=["table", "row", "column"])
    assert not listed["status"].isin(["match", "stand-in"]).any()


def test_the_report_is_one_screen_with_no_progress_bar(capsys, offline):
    assert main(["reproduce"]) == 0
    said = capsys.readouterr()
    assert len(said.out.splitlines()) <= 24 and said.err == ""
    assert all(text in said.out for text in [*papers()["finding"], "--details"])
    assert "DEMOLIT_DATA" in said.out


def test_a_terminal_gets_a_progress_bar(capsys, monkeypatch):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    assert main(["reproduce", "heaping"]) == 0
    assert "Recomputing heaping" in capsys.readouterr().err


def test_what_is_no_evidence_is_not_counted_as_any(offline):
    ehr = demolit.reproduce("ehr").query("status == 'match'")
    assert set(ehr["basis"]) == {"arithmetic"}
    graduation = demolit.reproduce("graduation").set_index(["row", "column"])
    assert "guessed" in graduation.loc[("HFD", "schedules"), "note"]
    rates = demolit.reproduce("misallocation").query("table == 'Table 2'")
    notes = rates.set_index(["row", "column"])["note"]
    assert "uncorrected" in notes["30", "1924 in 1970"]  # .009 in both tables
    assert "Shows nothing" not in notes["22", "1924 in 1970"]  # .107, then .103


@pytest.mark.parametrize(
    ("paper", "module"),
    [("breckenridge_tukey_1978", ehr_printed), ("zelnik_1961", heaping_rows)],
)
def test_the_stored_tolerances_come_from_jittering(paper, module):
    stored = demolit.datasets.load(f"{paper}/rounding")["move"]
    assert stored.tolist() == pytest.approx(module.rounding().tolist(), rel=0.01)


@pytest.mark.parametrize("paper", papers().index)
def test_statuses_and_tolerances_are_those_of_the_snapshot(paper):
    need_outside_data()
    pd.testing.assert_frame_equal(
        snapshot(demolit.reproduce(paper)),
        committed().loc[[paper]],
        rtol=1e-3,  # the file has four digits
        atol=0,
        obj="The ledger (if the change is meant, run tests/ledger_snapshot.py)",
    )


@pytest.mark.parametrize("paper", papers().index)
def test_only_a_stand_in_has_an_empirical_tolerance(paper):
    rows = committed().loc[paper].query("marks.str.contains('empirical')")
    assert "match" not in set(rows["status"])


def test_the_details(capsys, offline):
    assert main(["reproduce", PAPER, "--details"]) == 0
    out = capsys.readouterr().out
    assert out.split()[:6] == [
        "match",
        "stand-in",
        "erratum",
        "differs",
        "unavailable",
        PAPER,
    ]
    assert "Table 4.3, 20-24, chi2: printed 60, computed 65.0" in out
    assert out.index("Errata") < out.index("Differences") < out.index("DEMOLIT_DATA")


def test_csv_has_every_row(capsys, offline):
    assert main(["reproduce", "nuptiality", "--csv"]) == 0
    rows = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert list(rows.columns) == COLUMNS
    assert rows["status"].tolist() == demolit.reproduce(PAPER)["status"].tolist()


def test_an_unknown_paper(capsys):
    assert main(["reproduce", "malthus_1798"]) == 2
    said = capsys.readouterr()
    assert said.out == "" and PAPER in said.err
