import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

import demolit
from demolit import ehr, graduation, heaping, misallocation, nuptiality
from demolit._app.cli import main

COMMANDS = ["graduate", "nuptiality", "heaping", "ehr", "recover"]
F = nuptiality.CoaleMcNeil(23, 5, 0.85)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*argv, status=0):
        assert main([str(arg) for arg in argv]) == status, capsys.readouterr().err
        out, run.err = capsys.readouterr()
        return pd.read_csv(io.StringIO(out), index_col=0) if out else None

    return run


@pytest.fixture(scope="module")
def samples(inputs):
    "For each command, a simulated table and the library's answer for it."
    rates = pd.read_csv(inputs / "rates_clean.csv", index_col="age")
    women = np.floor(nuptiality.simulate_survey(F, 400, seed=0))
    counts = heaping.simulate_censuses([1960, 1970, 1980, 1990])[1].round(1)
    history = pd.DataFrame(
        {"alpha": 1.47, "beta": np.linspace(0, 0.8, 12)}, range(1900, 1912)
    )
    series = ehr.printed_patterns("X15").schedules(history).round(4)
    reported = (
        misallocation.misallocate(F.cdf, ages=range(14, 45)).round(4).to_frame("rate")
    )
    return {
        "graduate": (
            rates.reset_index(),
            graduation.calibrated_spline(rates).single_year,
        ),
        "nuptiality": (women, nuptiality.fit_grouped(women).summary()),
        "heaping": (counts.reset_index(), heaping.zelnik(counts).adjusted),
        "ehr": (series.reset_index(), ehr.fit(series).time_params),
        "recover": (reported.reset_index(), misallocation.recover(reported).rates),
    }


WAYS = {
    "plain": lambda t: t.to_csv(index=False).encode(),
    "excel": lambda t: t.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig"),
    "unicode text": lambda t: t.to_csv(index=False, sep="\t").encode("utf-16"),
    "european": lambda t: (
        "Données\n\n"
        + t.to_csv(index=False, sep=";", decimal=",")
        + "\nSource : simulé\n"
    ).encode("cp1252"),
    "old mac, capitals": lambda t: (
        t.to_csv(index=False, lineterminator="\r").upper().encode()
    ),
    "aligned": lambda t: t.to_string(index=False, na_rep=".").encode(),
    "shuffled": lambda t: (
        t.sample(frac=1, random_state=0).iloc[:, ::-1].to_csv(index=False).encode()
    ),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("command", COMMANDS)
def test_however_it_was_saved(run, samples, tmp_path, command, way):
    table, expected = samples[command]
    (tmp_path / "in.txt").write_bytes(WAYS[way](table))
    found = run(command, "in.txt")
    found = found.rename(columns=str.lower).loc[
        expected.index, [str(c) for c in expected.columns]
    ]
    assert np.allclose(found, expected, rtol=1e-5, atol=1e-8)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_output_and_plot(run, samples, tmp_path, capsys, command):
    samples[command][0].to_csv("in.csv", index=False)
    printed = run(command, "in.csv")
    assert run(command, "in.csv", "--output", "out.xlsx", "--plot", "out.png") is None
    assert np.allclose(
        pd.read_excel("out.xlsx", index_col=0, engine="openpyxl"), printed
    )
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert f"\n  demolit {command} " in capsys.readouterr().out.partition("example:")[2]


def test_recover_adds_limits_for_a_sample(run, samples):
    table = samples["recover"][0].set_index("age")
    (1000 * table).to_csv("in.csv")
    assert run("recover", "in.csv", "--people", 3000, status=2) is None
    assert "--per 1000" in run.err and "people=" not in run.err
    found = run("recover", "in.csv", "--people", 3000, "--per", 1000)
    fit = misallocation.recover(table, people=3000)
    assert list(found) == ["rate", "rate lower", "rate upper"]
    assert np.allclose(found / 1000, np.hstack([fit.rates, *fit.conf_int()]))


def test_the_awkward_inputs(run, inputs):
    clean = run("graduate", inputs / "rates_clean.csv")
    assert np.allclose(run("graduate", inputs / "rates_spreadsheet_es.csv"), clean)
    assert np.allclose(
        run("graduate", inputs / "rates_per_1000.csv", "--per", 1000), clean
    )
    for argv, message in [
        (["graduate", "rates_per_1000.csv"], "--per 1000"),
        (["graduate", "rates_clean.csv", "--method", "beers"], "--rates or --counts"),
        (["graduate", "rates_clean.csv", "--repair"], "does not apply"),
        (["nuptiality", "marriages_code_88.csv"], "--never 88"),
        (["heaping", "counts_open_at_60.csv", "--indices"], "--decimal"),
        (
            [
                "heaping",
                "counts_open_at_60.csv",
                "--decimal",
                ".",
                "--method",
                "zelnik",
            ],
            "--indices",
        ),
        (["ehr", "no_such_file.csv"], "No such file"),
    ]:
        assert run(argv[0], inputs / argv[1], *argv[2:], status=2) is None
        assert message in run.err and run.err.count("\n") == 1
    indices = run(
        "heaping", inputs / "counts_open_at_60.csv", "--indices", "--decimal", "."
    )
    assert indices["whipple"].item() == 100 and "23-57" in run.err
    fit = run("nuptiality", inputs / "marriages_truncated.csv", "--sample", "ever")
    assert fit["estimate"].round(2).tolist() == [21.01, 4.01]
    assert run("graduate", inputs / "counts_uneven_groups.csv", "--method", "sprague")[
        "count"
    ].sum() == pytest.approx(898)


def test_nothing_is_lost(run, inputs, tmp_path):
    original = (inputs / "rates_clean.csv").read_bytes()
    for name in "in.csv", "old.csv":
        (tmp_path / name).write_bytes(original)
    (tmp_path / "link.csv").symlink_to("in.csv")
    for options in [
        ["--output", "./in.csv"],
        ["--output", "link.csv"],
        ["--output", "old.csv", "--plot", "nowhere/figure.png"],
        ["--output", "nowhere/new.csv", "--plot", "figure.png"],
        ["--output", "old.csv", "--women", "-1"],
    ]:
        run("graduate", "in.csv", *options, status=2)
    assert {f.name: f.read_bytes() for f in tmp_path.iterdir()} == dict.fromkeys(
        ["in.csv", "old.csv", "link.csv"], original
    )


def test_labels_stay_text(run, samples):
    label = "=1+1 <b>$\\nosuch$</b>"
    samples["graduate"][0].rename(columns={"rate": label}).to_csv("in.csv", index=False)
    assert list(run("graduate", "in.csv", "--plot", "out.svg")) == ["'" + label]
    run("graduate", "in.csv", "--output", "out.xlsx")
    cell = openpyxl.load_workbook("out.xlsx").active["B1"]
    assert (cell.value, cell.data_type) == (label, "s")
    fit = graduation.calibrated_spline(demolit.by_age(demolit.read_table("in.csv")))
    assert "<b>" not in fit._repr_html_()


def test_births_and_exposures(run, reference):
    births, women, rates = (
        reference / f"hfd_DEUTNP{kind}RR.txt" for kind in ("births", "expos", "asfr")
    )
    found = run(
        "graduate",
        births,
        "--exposures",
        women,
        "--where",
        "Year=2000:2001",
        "--ages",
        "15-49",
        "--group",
        5,
        "--intervals",
    )
    true = demolit.by_age(demolit.read_table(rates))[2000].iloc[:-1].to_numpy()
    assert np.abs(found["2000"] - true).max() < 0.01
    assert (found["2001 lower"] <= found["2001"]).all()


@pytest.mark.parametrize(
    ("command", "options", "call"),
    [
        ("ehr", ["--power", "0.3"], lambda t: ehr.fit(t, power=0.3).time_params),
        (
            "ehr",
            ["--power", "raw", "--rank", "1"],
            lambda t: ehr.fit(t, power="raw", rank=1).time_params,
        ),
        (
            "recover",
            ["--unit", "year"],
            lambda t: misallocation.recover_births(t).rates,
        ),
        (
            "recover",
            ["--unit", "0.25", "--before", "0.5"],
            lambda t: misallocation.recover(t, convention="1960").rates,
        ),
        (
            "heaping",
            ["--as-published", "--show", "factors"],
            lambda t: heaping.zelnik(t, as_published=True).factors,
        ),
    ],
)
def test_options_reach_the_library(run, samples, command, options, call):
    table = samples[command][0]
    table.to_csv("in.csv", index=False)
    expected = call(table.set_index("age"))
    assert np.allclose(
        run(command, "in.csv", *options).iloc[:, : expected.shape[1]], expected
    )


def test_survey_options(run):
    women = nuptiality.simulate_survey(F, 1500, seed=0)
    women = women.assign(
        urban=women.index % 2, wt=1 + women.index % 3, psu=women.index % 30
    )
    women.to_csv("in.csv", index=False)
    expected = nuptiality.fit_exact(
        women.assign(wt=women.wt.where(women.age >= 25, 0)),
        mean="urban",
        weights="wt",
        cluster="psu",
        c=0.85,
    )
    found = run(
        "nuptiality",
        "in.csv",
        "--mean",
        "urban",
        "--weights",
        "wt",
        "--cluster",
        "psu",
        "--c",
        0.85,
        "--ages",
        "25+",
    )
    assert np.allclose(found, expected.summary())
    nuptiality.colombia.household().to_csv("status.csv", index=False)
    assert run("nuptiality", "status.csv", "--ages", "15-49").loc[
        "mean", "estimate"
    ] == pytest.approx(22.44, abs=0.01)


def test_censuses_that_end_at_different_ages(run, tmp_path):
    _, counts = heaping.simulate_censuses([1960, 1970, 1980, 1990])
    counts = counts.round().loc[:89]
    table = counts.rename(index="Y{}".format)
    table.loc["Y85":, 1960] = np.nan
    table.loc["Y_OPEN"], table.loc["999"] = 5000, 70
    table.to_csv("in.csv", index_label="age", na_rep=":")
    assert run("heaping", "in.csv", status=2) is None and "--unknown 999" in run.err
    found = run("heaping", "in.csv", "--unknown", 999, "--ages", "5-75")
    expected = heaping.zelnik(counts, design=heaping.Design(ages=(5, 75))).adjusted
    assert np.allclose(found.iloc[:85], expected.iloc[:85])
    assert found.loc["85+", "1960"] == found.loc["90+", "1990"] == 5000
    assert (found.loc["unknown"] == 70).all()


@pytest.mark.parametrize("year", [1900, 1905, 1911])
@pytest.mark.parametrize("layout", ["down", "across", "long"])
def test_a_year_with_no_values_is_named(run, samples, tmp_path, year, layout):
    table = samples["ehr"][0].set_index("age").rename_axis(columns="year")
    table[year] = np.nan
    long = table.melt(value_name="rate", ignore_index=False)
    {"down": table, "across": table.T, "long": long}[layout].to_csv(tmp_path / "a.csv")
    found = run("ehr", "a.csv")
    assert list(found.index) == [y for y in range(1900, 1912) if y != year]
    assert f"Left out, for having no values: {year}." in run.err
