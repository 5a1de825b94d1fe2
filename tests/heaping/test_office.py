"""The scores, local indices and smoothers, against DemoTools' results."""

import io
import json
import re

import numpy as np
import pandas as pd
import pytest

import demolit
from demolit import DataError, heaping
from demolit._app.cli import main

SMOOTHERS = ["carrier_farrag", "karup_king_newton", "arriaga", "strong"]


@pytest.fixture
def cases(reference):
    "For one of R's functions: each case, its arguments, and its columns of input."
    folder = reference / "demotools"

    def of(function):
        every = json.loads((folder / "expected_more.json").read_text())
        found = [case for case in every if case["function"] == function]
        assert found
        for case in found:
            table = pd.read_csv(folder / case["input_file"], index_col="age")
            if "OAG = FALSE" not in case["r_call"] and function != "spencer":
                table = table.rename({table.index[-1]: f"{table.index[-1]}+"})
            words = dict(re.findall(r"(\w+) = '?([\w -]+)", case["r_call"]))
            yield (
                case,
                words,
                {k: table[v] for k, v in case["columns"].items() if k != "Age"},
            )

    return of


def agree(ours, case):
    return np.ravel(ours) == pytest.approx(
        np.ravel(case["expected"]), **case["tolerance"]
    )


def span(words):
    return {"ages": (0, int(words["ageMax"]) + 4)} if "ageMax" in words else {}


def test_the_scores(cases):
    for case, words, columns in cases("ageRatioScore"):
        counts = columns[re.search(r"\((\w+)", case["r_call"])[1]]
        method = words.get("method", "un").lower().replace("ck", "k")
        assert agree(
            heaping.age_ratio_score(counts, method=method, **span(words)), case
        )
    for case, words, sexes in cases("sexRatioScore"):
        assert agree(heaping.sex_ratio_score(*sexes.values(), **span(words)), case)
    for case, words, sexes in cases("ageSexAccuracy"):
        adjust = words.get("adjust") != "FALSE"
        assert agree(
            heaping.age_sex_accuracy(*sexes.values(), adjust=adjust, **span(words)),
            case,
        )


def test_the_local_indices(cases):
    for case, words, given in cases("check_heaping_noumbissi"):
        ours = heaping.noumbissi(
            given["Value"], ages=(23, 62) if "ageMin" in words else (20, 59)
        )
        assert agree(ours if "ageMin" in words else ours[0], case)
    for case, words, given in cases("check_heaping_spoorenberg"):
        ages = (23, 62) if "ageMin" in words else (20, 64)
        assert agree(heaping.spoorenberg(given["Value"], ages=ages), case)
    for case, words, given in cases("check_heaping_coale_li"):
        assert agree(heaping.coale_li(given["Value"], digit=int(words["digit"])), case)
    for case, words, given in cases("check_heaping_kannisto"):
        assert agree(heaping.kannisto(given["Value"], age=int(words["Agei"])), case)
    for case, _, given in cases("check_heaping_jdanov"):
        assert agree(heaping.jdanov(given["Value"], ages=[80, 85, 90]), case)


def test_the_five_year_smoothers(cases):
    for case, words, given in cases("smooth_age_5"):
        if words["method"] == "Zigzag":
            continue  # which we do not offer
        ours = heaping.smooth(given["Value"], method=words["method"]).to_numpy()
        sound = 12 if "Peer" in case.get("note", "") else None  # R's faults start at 60
        assert ours[:sound] == pytest.approx(case["expected"][:sound], rel=1e-9), case[
            "r_call"
        ]
        assert ours.min() >= 0
        if words["method"] not in ("United Nations", "MAV"):
            assert ours.sum() == pytest.approx(given["Value"].sum())


def test_the_running_means(cases):
    for case, words, given in cases("mav"):
        ours = heaping.smooth(
            given["Value"], method="moving_average", terms=int(words["n"])
        )
        sound = -2 if words["n"] == "2" else None  # there R repeats the age before
        assert list(ours)[:sound] == pytest.approx(case["expected"][:sound], rel=1e-9)
    for case, _, given in cases("spencer"):
        ours = heaping.smooth(given["Value"], method="spencer")
        assert list(ours[10:-10]) == pytest.approx(case["expected"][10:-10], rel=1e-9)


def test_spencers_fifteen_terms_are_the_printed_ones():
    lone = pd.Series(1000 + np.where(np.arange(40) == 20, 320, 0))
    weights = heaping.smooth(lone, method="spencer", terms=15)[13:21] - 1000
    assert list(weights) == pytest.approx([-3, -6, -5, 3, 21, 46, 67, 74])


@pytest.mark.parametrize("method", SMOOTHERS)
def test_a_smoother_loses_nobody(method):
    counts = pd.Series(
        [9, *range(900, 0, -60), 0, 0, 3, 40, 7],
        ["3-4", *(f"{a}-{a + 4}" for a in range(5, 95, 5)), "95+", "Unknown"],
    )
    smoothed = heaping.smooth(counts, method=method)
    assert smoothed.index.equals(counts.index) and smoothed.min() >= 0
    assert smoothed.sum() == pytest.approx(counts.sum())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: heaping.smooth(s, method="loess"), "not known"),
        (
            lambda s: heaping.smooth(demolit.group_ages(s), method="spencer"),
            "single years",
        ),
        (lambda s: heaping.smooth(s, terms=5), "terms is"),
        (lambda s: heaping.jdanov(s), "93-107"),
        (lambda s: heaping.sex_ratio_score(s, s[:50]), "same ages"),
        (lambda s: heaping.age_ratio_score(s.drop(33)), "gap"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(DataError, match=message):
        call(pd.Series(1000.0, range(90)))


def test_assessing_a_census(tmp_path, capsys):
    true, reported = heaping.simulate_censuses([1960, 1970], heaping=0.4)
    counts = pd.DataFrame({"Women": true[1960], "Men": reported[1960]})
    found = heaping.assess(counts)
    rows = found.summary()
    assert rows.loc["Whipple", "verdict"].tolist() == ["highly accurate", "very rough"]
    assert rows.loc[("Whipple", "Men"), "value"] > 175
    joint = heaping.age_sex_accuracy(counts["Men"], counts["Women"], ages=(0, 74))
    assert rows.loc[("UN age–sex accuracy", "both sexes"), "value"] == joint
    assert found.plot().get_title("left") == "Men"

    grouped = heaping.assess(demolit.group_ages(counts))
    assert grouped.corrected is None and "Whipple" not in grouped.summary().index
    assert grouped.summary()["value"].iloc[-1] == pytest.approx(joint)
    assert grouped.plot().has_data()

    counts.set_axis(["w", "x"], axis=1).to_csv(file := tmp_path / "census.csv")
    words = ["--males", "x", "--females", "w", "--plot", str(tmp_path / "pyramid.png")]
    assert main(["assess", str(file), *words]) == 0
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert np.allclose(printed["value"], rows["value"])

    words = ["--method", "carrier-farrag", "--plot", str(tmp_path / "smooth.png")]
    assert main(["heaping", str(file), *words]) == 0
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col=0)
    assert np.allclose(printed, heaping.smooth(counts, method="carrier_farrag"))
