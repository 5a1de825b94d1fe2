import datetime
import math

import numpy as np
import pandas as pd
import pytest

from demolit import DataError
from demolit._core.ages import label_kind, parse_age, parse_ages
from demolit._core.tables import age_table


@pytest.mark.parametrize(
    ("labels", "span"),
    [
        ([15, 15.0, np.int16(15), "15", " 15 years", "Y15", "Age 15"], (15, 16)),
        (["15-19", "15–19", "15 to 19", "Y15-19", "15 - 19", "15_19"], (15, 20)),
        ([pd.Interval(15, 20, "left"), pd.Interval(15, 19, "both")], (15, 20)),
        (["12-", "12 and under", "<13", "Y_LT13"], (0, 13)),
        (["55+", "55 and over", "55 years or more", "Y_GE55"], (55, math.inf)),
        (["Under 1", "Less than 1 year", 0], (0, 1)),
        (["[15,20)", "[15, 20[", "[15,19]", "From 15 to 19 years"], (15, 20)),
        (["Y15T19", "Y15-19:From 15 to 19 years", "15 tot 20 jaar"], (15, 20)),
        (["15-19*", "15-19¹", "15-19 (a)", "15\uff5e19歳", "15-19 лет"], (15, 20)),
        (["[55,Inf)", "55 anni e più", "55歳以上", "55세 이상"], (55, math.inf)),
    ],
)
def test_spellings(labels, span):
    assert {(g.start, g.stop) for g in map(parse_age, labels)} == {span}


@pytest.mark.parametrize(
    "label",
    [
        -1,
        15.5,
        math.nan,
        None,
        True,
        "",
        "19-15",
        "3 months",
        1976,
        10**9,
        "Total",
        "(15,20]",
        "over 85",
        pd.Interval(15, 20),
    ],
)
def test_not_an_age(label):
    with pytest.raises(DataError):
        parse_age(label)


@pytest.mark.parametrize(
    "label", ["05-Sep", "Oct-14", datetime.date(2020, 5, 9), "2020-10-14"]
)
def test_dates_are_named(label):
    with pytest.raises(DataError, match="Spreadsheets turn"):
        parse_age(label)


@pytest.mark.parametrize(
    ("labels", "read"),
    [
        ([25, 15, 20], "25-29 15-19 20-24"),
        ([15, 20, 30], "15-19 20-24 30-34"),
        ([15, 16, 18], "15 16 18"),
        ([0, 1, 5, 10, "15+"], "0 1-4 5-9 10-14 15+"),
        (["Under 1", 1, 5, 10], "0 1-4 5-9 10-14"),
        ([0, "1-4", "5-9"], "0 1-4 5-9"),
        (["15-20", "20-25", "25+"], "15-19 20-24 25+"),
        (["0-1", "1-5", "5-10"], "0 1-4 5-9"),
        (["0-1", "1-2", "2-3", "3-4"], "0 1 2 3"),
        (["0-1", "2-3", "4-5"], "0-1 2-3 4-5"),
        (["0-1", "1-4", "5-9", "10-14"], "0 1-4 5-9 10-14"),
        (["0-1", "1-4", "5-9"], "0 1-4 5-9"),
        (["80-84", "Over 85"], "80-84 85+"),
        (["80-84", "Over 84"], "80-84 85+"),
        (["-14", "15-84", "85 -"], "14- 15-84 85+"),
        (["12-", 13, 14], "12- 13 14"),
    ],
)
def test_bare_numbers_take_their_step(labels, read):
    assert " ".join(map(str, parse_ages(labels))) == read


def test_uneven_bare_numbers_are_ambiguous():
    with pytest.raises(DataError, match="unevenly"):
        parse_ages([15, 18, 20, 25])


def test_totals_and_unknowns_are_not_ages():
    kinds = [label_kind(x) for x in ["TOTAL", "All ages", "Not stated", "Unknown", 5]]
    assert kinds == ["total", "total", "unknown", "unknown", "age"]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (pd.Series([1, 2], ["15-19", "15–19"]), "15-19 is given twice"),
        (pd.Series([1, -2], [15, 16]), r"Negative.*16 \(-2\)"),
        (pd.Series([1, np.inf], [15, 16]), "Infinite"),
        (pd.Series([1, None], [15, 16]), "Missing"),
        (pd.Series(["1", "2,5"], [15, 16]), r"Not a number.*2,5"),
        (pd.DataFrame({"Age": [15], "n": [1]}), "set_index"),
        (pd.Series([], dtype=float), "empty"),
        ([1, 2], "Series or DataFrame"),
    ],
)
def test_bad_tables(table, message):
    with pytest.raises(DataError, match=message):
        age_table(table)
