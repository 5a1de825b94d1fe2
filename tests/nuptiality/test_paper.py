"""Against the paper's printed numbers and a later calculation by one of its authors."""

import numpy as np
import pytest

import demolit
from demolit import nuptiality as nup

PAPER = "rodriguez_trussell_1980"


def test_sections_1_to_5_need_no_outside_data(offline):
    rows = demolit.reproduce(PAPER)
    lacking = rows[rows["status"] == "unavailable"].dropna(subset="printed")
    assert (lacking["table"] + lacking["row"]).str.match(r"Table [67]|Text\(?6").all()

    fits = rows.query("table == 'Appendix Table 3' and column in ['mean', 'sd', 'c']")
    assert fits["row"].nunique() == 36
    assert (fits["printed"] - fits["computed"]).abs().max() <= 0.005


def test_sections_6_and_7_from_the_survey_file():
    nup.colombia.survey()  # skips if it cannot be had
    rows = demolit.reproduce(PAPER)
    assert "unavailable" not in set(rows.dropna(subset="printed")["status"])


def test_appendix_table_2_is_the_survey_tabulated():
    survey = np.floor(nup.colombia.survey()).query("age_at_event >= 10")
    printed = nup.colombia.marriages().dropna().query("count > 0")
    counts = printed.set_index(["age", "age_at_event"])["count"]
    assert survey.value_counts().to_dict() == counts.to_dict()


@pytest.mark.parametrize(
    ("years", "expected"),
    [(0, [20.436, 5.377, 0.885]), (15, [20.1528, 5.0955, 0.8740])],
)
def test_the_default_agrees_with_rodriguez_teaching_notes(years, expected):
    cohort = nup.colombia.marriages().query("35 <= age <= 39")
    fit = nup.fit_grouped(nup.censor(cohort, years=years))
    assert fit.params.tolist() == pytest.approx(expected, abs=0.005)
