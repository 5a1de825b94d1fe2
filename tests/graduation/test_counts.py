"""Monotone graduation, PCLM and the other panels, against R and against known truth."""

import io
import json
from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from demolit import DataError, DemolitWarning, datasets, graduation, group_ages
from demolit._app.cli import main

any_groups = pytest.mark.parametrize("method", [graduation.monotone, graduation.pclm])
ABRIDGED = ["0", "1-4", *(f"{age}-{age + 4}" for age in range(5, 85, 5)), "85+"]


def cases_of(reference, function):
    "Each of R's cases, with its input."
    folder = reference / "demotools"
    every = json.loads((folder / "expected_more.json").read_text())
    cases = [case for case in every if case["function"] == function]
    assert len(cases) >= 3
    for case in cases:
        table = pd.read_csv(folder / case["input_file"], index_col="age")
        values = table[case["columns"]["Value"]]
        if case["peer"].startswith("popstudy"):
            values = group_ages(opened(values), groups=[*range(0, 75, 5), "75+"])
        elif "OAG = FALSE" not in case["r_call"]:
            values = opened(values)
        yield case, values


def opened(values):
    return values.rename({values.index[-1]: f"{values.index[-1]}+"})


@pytest.mark.filterwarnings("ignore:Some values are negative", "ignore:The last group")
@pytest.mark.parametrize(
    ("function", "method"),
    [
        ("graduate_mono", graduation.monotone),
        ("graduate_beers", partial(graduation.beers, modified=True)),
        ("karup_king", graduation.karup_king),
    ],
)
def test_against_r(reference, function, method):
    for case, values in cases_of(reference, function):
        ours = list(method(values).single_year)
        assert ours == pytest.approx(case["expected"], **case["tolerance"])


def test_pclm_against_ungroup(reference):
    for case, values in cases_of(reference, "pclm"):
        theirs = case["expected"]
        fit = partial(graduation.pclm, values, last_age=len(theirs) - 1)
        if "lambda = 100" in case["r_call"]:  # whose square root it uses
            alike = fit(smoothing=10, beyond=1).single_year
            assert list(alike) == pytest.approx(theirs, **case["tolerance"])
        else:  # the old ages differ: we choose lambda otherwise, and put nobody beyond
            ours = list(fit().single_year)
            assert ours[:65] == pytest.approx(theirs[:65], **case["tolerance"])


@pytest.fixture(scope="module")
def hmd():
    table = datasets.load("hmd_four_countries").query("year in [1960, 2000]")
    return table.set_index(["age", "country", "sex", "year"]).unstack([1, 2, 3])


def abridged(table):
    return group_ages(opened(table), groups=ABRIDGED)


def test_pclm_finds_deaths_and_their_rates(hmd):
    deaths, exposure = hmd["deaths"], hmd["exposure"]
    flat = deaths.groupby(np.digitize(deaths.index, [1, *range(5, 90, 5)])).transform(
        "mean"
    )
    errors = []
    for exposures in None, abridged(exposure), opened(exposure):
        fit = graduation.pclm(abridged(deaths), exposures=exposures)
        assert np.allclose(fit.single_year.sum(), deaths.sum())
        assert fit.single_year.loc[0].equals(deaths.loc[0])
        lower, upper = fit.conf_int()
        inside = ((lower <= deaths) & (deaths <= upper)).loc[1:99]
        assert 0.9 < inside.to_numpy().mean() < 0.99
        errors.append((fit.single_year - deaths).abs().to_numpy().sum())
    assert (
        errors[2] < min(errors[:2])
        and max(errors) < (flat - deaths).abs().sum().sum() / 3
    )
    assert np.allclose((fit.rates * exposure).loc[:99], fit.single_year.loc[:99])


def test_intervals_for_simulated_gompertz_rates():
    ages, rng = np.arange(40, 90), np.random.default_rng(0)
    truth = pd.Series(2e-5 * np.exp(0.1 * ages), ages)
    exposures = pd.DataFrame(rng.uniform(2000, 6000, (50, 60)), ages)
    deaths = group_ages(exposures.mul(truth, axis=0).map(rng.poisson))
    lower, upper = graduation.pclm(deaths, exposures=exposures).conf_int(of="rates")
    assert (lower.le(truth, axis=0) & upper.ge(truth, axis=0)).mean(axis=None) > 0.93


@any_groups
@pytest.mark.filterwarnings("ignore:The last group")
@given(
    groups=st.lists(
        st.tuples(st.integers(1, 12), st.sampled_from([0, 1, 7, 900, 10**7])),
        min_size=3,
        max_size=7,
    )
)
def test_any_groups_give_no_negative_and_keep_the_total(method, groups):
    widths, counts = np.transpose(groups)
    stops = widths.cumsum()
    labels = [
        f"{stop - width}-{stop - 1}" for stop, width in zip(stops, widths, strict=True)
    ]
    options = {"smoothing": 1} if method is graduation.pclm else {}
    years = method(pd.Series(counts, labels), **options).single_year.to_numpy()
    assert years.min() >= 0 and years.sum() == pytest.approx(counts.sum())
    if method is graduation.monotone:
        assert np.add.reduceat(years, stops - widths) == pytest.approx(counts, abs=1e-6)


@any_groups
def test_columns_with_different_groups(method):
    a = pd.Series([950, 900, 800, 650, 700], ["0-4", "5-9", "10-14", "15-19", "20+"])
    b = pd.concat([pd.Series({"0": 200, "1-4": 770}), a[1:]])
    table = pd.DataFrame({"a": a, "b": b, "c": 2 * a})
    table.loc["Unknown"] = 5
    together = method(table).single_year
    assert np.allclose(together.sum(), table.sum())
    assert np.allclose(together["b"][:-1], method(b).single_year)
    assert together.loc[0, "b"] == pytest.approx(200)


@any_groups
def test_a_blank_first_group_is_not_dropped_in_silence(method):
    counts = pd.Series([np.nan, 900, 800, 650, 500], range(0, 25, 5))
    with pytest.warns(DemolitWarning, match="0-4 has no value"):
        assert method(counts).single_year.index[0] == 5


def test_pclm_takes_shares_for_people_only_with_a_warning():
    people = pd.Series([30.5, 12.2, 28.1, 9.6, 19.6], range(0, 25, 5))
    with pytest.warns(DemolitWarning, match="per cent, multiply"):
        graduation.pclm(people)
    for fit in graduation.pclm(1e4 * people), graduation.pclm(people, rates=True):
        groups = group_ages(fit.single_year)
        assert np.allclose(100 * groups / groups.sum(), people, rtol=0.01)
    with pytest.raises(DataError, match="Rates have no intervals"):
        fit.conf_int()


def test_modified_beers_keeps_the_grand_total_when_repaired():
    low = pd.Series([1, 12, 55, 98, 43, 6, 0], range(15, 50, 5))
    years = graduation.beers(low, modified=True, repair=True).single_year
    assert years.min() >= 0 and years.sum() == pytest.approx(low.sum())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"exposures": pd.Series(100, range(0, 15))}, "exposures lack age 15"),
        ({"exposures": pd.Series(0, range(0, 20))}, "events but no exposure"),
        ({"exposures": pd.Series(9, range(0, 20)), "rates": True}, "not with rates"),
        ({"smoothing": -1}, "smoothing must be"),
        ({"last_age": 900}, "last_age must be"),
    ],
)
def test_pclm_refusals(options, message):
    with pytest.raises(DataError, match=message):
        graduation.pclm(pd.Series([5, 6, 7, 8], range(0, 20, 5)), **options)


@pytest.mark.parametrize(
    ("words", "method"),
    [
        (["monotone"], graduation.monotone),
        (["karup-king"], graduation.karup_king),
        (["beers", "--modified"], partial(graduation.beers, modified=True)),
        (["pclm", "--last-age", "49"], partial(graduation.pclm, last_age=49)),
    ],
)
def test_on_the_command_line(words, method, tmp_path, capsys):
    counts = opened(pd.Series([950, 900, 850, 800, 720, 660, 1500], range(0, 35, 5)))
    counts.rename_axis("age").rename("people").to_csv(tmp_path / "people.csv")
    assert main(["graduate", str(tmp_path / "people.csv"), "--method", *words]) == 0
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out))["people"]
    assert np.allclose(printed, method(counts).single_year)


def test_rates_and_limits_from_two_files(tmp_path, capsys, inputs):
    for name, values in ("deaths", [50, 100, 200, 400]), ("exposure", [5000] * 4):
        table = pd.DataFrame({"age": range(40, 60, 5), name: values})
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    files = [
        str(tmp_path / "deaths.csv"),
        "--exposures",
        str(tmp_path / "exposure.csv"),
    ]
    assert main(["graduate", *files, "--method", "pclm", "--intervals"]) == 0
    rates, lower, upper = pd.read_csv(
        io.StringIO(capsys.readouterr().out), index_col=0
    ).T.values
    assert np.allclose(rates[5:] / rates[:-5], 2, rtol=1e-3)
    assert rates[:5].mean() == pytest.approx(0.01, rel=1e-3)
    assert (lower < rates).all() and (rates < upper).all()

    assert (
        main(["graduate", str(inputs / "rates_clean.csv"), "--summary", "--intervals"])
        == 0
    )
    row = pd.read_csv(io.StringIO(capsys.readouterr().out)).iloc[0]
    assert row["tfr_lower"] < 2.355 < row["tfr_upper"]
    assert row["mean_age_lower"] < 28.23 < row["mean_age_upper"]
