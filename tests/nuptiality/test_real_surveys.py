"""Surveys as they come: codes, survival layouts, subgroups, DHS files, percentages."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

from demolit import DataError, DemolitWarning, read_table
from demolit import nuptiality as nup
from demolit._app.cli import main

TRUTH = nup.CoaleMcNeil(22, 5, 0.95)
FITS = [nup.fit_exact, nup.fit_grouped]


def survey(n, seed=0, **options):
    return nup.simulate_survey(TRUTH, n, seed=seed, **options)


def forgetful(women, code=99):
    "Older wives are likelier not to know their age at marriage."
    chance = women["age"] / 150 * women["age_at_event"].notna()
    forgot = np.random.default_rng(1).random(len(women)) < chance
    return women.assign(age_at_event=women["age_at_event"].mask(forgot, code))


@pytest.mark.parametrize("fit", FITS)
@pytest.mark.parametrize("sample", ["all", "ever"])
def test_unknown_ages_give_the_truth(fit, sample):
    women = forgetful(survey(60_000))
    with pytest.raises(DataError, match=r"never=99.*unknown=99"):
        fit(women)
    found = fit(women, unknown=99, sample=sample)
    truth = [22, 5, 0.95][: len(found.params)]
    assert (abs(found.params - truth) < 3 * found.bse).all()
    observed, fitted = found.table["observed"], found.table["fitted"]
    assert abs(observed - fitted).mean() < 0.005


def test_an_undated_woman_adds_the_chance_of_having_married():
    women = forgetful(survey(500))
    x, a = women["age"], women["age_at_event"]

    def minus_log_likelihood(p):
        F = nup.CoaleMcNeil(*p)
        chances = np.select([a.isna(), a == 99], [F.sf(x), F.cdf(x)], F.pdf(a))
        return -np.log(chances).sum()

    best = minimize(minus_log_likelihood, [22, 5, 0.9], method="Nelder-Mead").x
    assert nup.fit_exact(women, unknown=99).params.tolist() == pytest.approx(
        best, abs=1e-3
    )


def test_every_way_of_saying_unknown():
    women = survey(500)
    coded = forgetful(women)
    expected = nup.fit_exact(coded, unknown=99).params
    months = (12 * coded).assign(born=0)
    dates = {"interview": "age", "birth": "born", "event": "age_at_event"}
    for data, options in [
        (forgetful(women, -9), {"unknown": [-9, 98]}),
        (
            forgetful(women.astype({"age_at_event": object}), "Don't know"),
            {"unknown": "don't know"},
        ),
        (forgetful(women, np.nan), {"happened": women["age_at_event"].notna()}),
        (nup.ages_from_dates(months, **dates, unknown=12 * 99), {}),
    ]:
        assert np.allclose(nup.fit_exact(data, **options).params, expected)
        assert nup.status_table(data, **options).equals(nup.status_table(women))
    with pytest.raises(DataError, match=r"never=-9.*unknown=-9"):
        nup.fit_exact(forgetful(women, -9))


@pytest.mark.parametrize("fit", FITS)
@pytest.mark.parametrize("sample", ["all", "ever"])
def test_the_layout_of_survival_data(fit, sample):
    women = survey(2000)
    women = women if fit is nup.fit_exact else np.floor(women)
    times = women.assign(
        married=women["age_at_event"].notna().astype(int),
        age_at_event=women["age_at_event"].fillna(women["age"]),
    )
    expected = fit(women, sample=sample).params
    assert np.allclose(fit(times, sample=sample, happened="married").params, expected)
    with pytest.warns(DemolitWarning, match="happened='married'"):
        assert np.allclose(fit(times, sample=sample).params, expected)
    with pytest.raises(DataError, match="Neither 0 nor 1"):
        fit(times.assign(married=times["married"] + 1), happened="married")


@pytest.mark.parametrize("seed", range(10))
def test_young_wives_ties_are_not_taken_for_that(seed):
    wives = np.floor(survey(600, seed, ages=(14, 20))).dropna()
    assert nup.status_table(wives)["never"].sum() == 0


@pytest.fixture(scope="module")
def clustered():
    rng = np.random.default_rng(0)
    women = survey(3000).assign(psu=rng.integers(60, size=3000))
    north = (women["psu"] < 25) & (rng.random(3000) < 0.8)
    return women.assign(h=women["psu"] % 3, wt=rng.uniform(1, 3, 3000), north=north)


@pytest.mark.parametrize("fit", FITS)
def test_a_subset_keeps_the_design(fit, clustered):
    design, north = {"strata": "h", "cluster": "psu"}, clustered["north"]
    expected = fit(clustered, weights=clustered["wt"] * north, **design)
    unasked = clustered.assign(age=clustered["age"].where(north))
    for subset in north, "north", north.to_numpy(), north[::-1]:
        found = fit(unasked, weights="wt", subset=subset, **design)
        assert np.allclose(found.summary(), expected.summary())
    dropped = fit(clustered[north], weights="wt", **design)
    assert not np.allclose(dropped.bse, expected.bse, rtol=1e-3)
    for wrong in north[:10], clustered["psu"], north & False:
        with pytest.raises(DataError, match="subset"):
            fit(clustered, weights="wt", subset=wrong)


def test_cohorts_take_names_and_values_and_act_as_a_dictionary(clustered):
    women = clustered[clustered["age"] >= 30]
    fits = nup.fit_by_cohort(
        women, cohorts=10, fit="exact", weights=women["wt"].to_numpy()
    )
    assert list(fits) == ["30-39", "40-49"] == list(dict(fits)) and len(fits) == 2
    alone = nup.fit_exact(women[women["age"] < 40], weights=clustered["wt"])
    assert np.allclose(fits["30-39"].summary(), alone.summary())
    with pytest.raises(DataError, match="Choose from"):
        nup.fit_by_cohort(women, fit="best")


def test_weights_act_as_copies_in_tables():
    women = survey(300).assign(wt=np.arange(300) % 3 + 1)
    copies = women.loc[women.index.repeat(women["wt"])].drop(columns="wt")
    women["wt"] *= 1e6
    assert np.allclose(
        nup.product_limit(women, weights="wt"), nup.product_limit(copies)
    )
    table = nup.status_table(women, weights="wt").set_index("age")
    assert np.allclose(2 * table, nup.status_table(copies).set_index("age"))


@pytest.mark.parametrize("sample", ["all", "ever"])
def test_teenagers_always_get_a_warning(sample):
    for seed in range(15):
        with pytest.warns(DemolitWarning) as said:
            nup.fit_exact(survey(1000, seed, ages=(15, 20)), sample=sample)
        assert any("too young" in str(w.message) for w in said)
    assert not nup.fit_exact(survey(1000, ages=(15, 20)), c=0.95).doubts


@pytest.mark.parametrize("whole", [1, 100, 1000])
def test_percentages_are_not_women(whole):
    counts = nup.colombia.household()
    n = counts["ever"] + counts["never"]
    shares = counts.assign(
        ever=whole * counts["ever"] / n, never=whole * counts["never"] / n, n=n
    )
    with pytest.warns(DemolitWarning) as said:
        nup.fit_status(shares)
    assert "women=" in str(said[0].message)
    expected = nup.fit_status(counts).summary()
    assert np.allclose(nup.fit_status(shares, women="n").summary(), expected)


@pytest.mark.parametrize("typed", ["SÃO PAULO", "São  Paulo ", "Sa\u0303o Paulo"])
def test_other_spellings_are_merged(typed):
    women = survey(400).assign(place=["São Paulo", "Sul"] * 200)
    expected = nup.fit_exact(women, mean="place")
    women.loc[0, "place"] = typed
    with pytest.warns(DemolitWarning, match="was read as 'São Paulo'"):
        assert nup.fit_exact(women, mean="place").params.equals(expected.params)
    women.loc[0, "place"] = "Sao Paulo"
    with pytest.warns(DemolitWarning) as said:
        nup.fit_exact(women, mean="place")
    assert "'Sao Paulo' (1). The first is the reference" in str(said[0].message)


@pytest.mark.parametrize(
    "formula", ["center(x)", "scale(x)", "poly(x, 2)", "bs(x, df=4)"]
)
def test_formulas_that_remember_their_data(formula):
    women = survey(8000, ages=(40, 50)).assign(x=np.linspace(0, 4, 8000))
    women["age_at_event"] = women["age_at_event"].clip(upper=36) + women["x"] - 2
    fit = nup.fit_exact(women, mean=formula)
    means = fit.predict(pd.DataFrame({"x": [1.0, 3.0]}))["mean"]
    assert means.tolist() == pytest.approx([21, 23], abs=0.4)


@pytest.mark.filterwarnings("ignore:The curve does not suit")
def test_the_covariance_of_two_stages_by_simulation():
    rng, fits = np.random.default_rng(0), []
    truth = nup.CoaleMcNeil(21, 5, 0.8)
    for _ in range(150):
        wives, others = (
            nup.simulate_survey(truth, n, ages=(22, 27), seed=rng) for n in (3000, 3000)
        )
        fits.append(nup.fit_two_stage(wives, household=nup.status_table(others)))
    assert np.mean([bool(fit.doubts) for fit in fits]) <= 1 / 20
    seen = pd.DataFrame([fit.params for fit in fits])
    claimed = sum(fit.cov for fit in fits) / len(fits)
    se = np.sqrt(np.diag(claimed))
    assert np.allclose(seen.std(), se, rtol=3 / np.sqrt(2 * len(fits)))
    gaps = np.arctanh(seen.corr()["c"][:2]) - np.arctanh(
        (claimed["c"] / se / se[2])[:2]
    )
    assert (abs(gaps) < 3 / np.sqrt(len(fits) - 3)).all()


def test_smam_by_hand_and_against_the_truth():
    single = [80, 40, 20, 15, 12, 11, 11, 9]
    table = pd.DataFrame({"age": range(15, 55, 5), "never": single})
    table["ever"] = 100 - table["never"]
    assert float(nup.smam(table)) == pytest.approx((15 + 5 * 1.89 - 50 * 0.1) / 0.9)
    assert float(nup.smam(table[:-1])) == pytest.approx((24.45 - 50 * 0.11) / 0.89)
    ages = np.arange(8, 55)
    exact = pd.DataFrame(
        {"age": ages, "ever": TRUTH.cdf(ages + 0.5), "never": TRUTH.sf(ages + 0.5)}
    )
    grid = np.linspace(0, 50, 5001)
    by_50 = np.average(grid, weights=TRUTH.pdf(grid))
    assert float(nup.smam(exact)) == pytest.approx(by_50, abs=0.01)
    for wrong in (
        table[:4],
        table.drop(3),
        table.rename(columns={"ever": "never", "never": "ever"}),
    ):
        with pytest.raises(DataError):
            nup.smam(wrong)


@pytest.fixture(scope="module")
def dhs(reference):
    return read_table(reference / "dhs_model_zzir.rda")


@pytest.mark.filterwarnings("ignore:1 of the strata")  # as the model file has
@pytest.mark.filterwarnings("ignore:There is one cluster", "ignore:The curve does not")
def test_a_dhs_file_comes_with_its_design(dhs):
    records = nup.from_dhs(dhs, event="birth")
    assert (np.floor(records["age"]) == dhs["v012"]).all()
    assert np.floor(records["age_at_event"]).equals(dhs["v212"].astype(float))
    plain = pd.DataFrame(
        {
            k: records[k].to_numpy()
            for k in ("age", "age_at_event", "v005", "v021", "v022")
        }
    )
    design, few = (
        {"weights": "v005", "cluster": "v021", "strata": "v022"},
        (dhs["v001"] % 3 > 0) & (dhs["v012"] > 30),
    )
    for found, options in (records, {}), (records[few], {"subset": few}):
        expected = nup.fit_exact(plain, **design, **options)
        assert np.allclose(nup.fit_exact(found).summary(), expected.summary())
    with pytest.raises(DataError, match="no v509"):
        nup.from_dhs(dhs)


def test_dhs_unions_from_the_command_line(tmp_path, capsys):
    women = survey(4000)
    born = 1400 - (12 * women["age"]).round()
    table = pd.DataFrame(
        {"V008": 1400, "V011": born, "V005": 10**6, "V022": 1, "V020": 0}
    )
    table["V509"], table["V021"] = (
        born + (12 * women["age_at_event"]).round(),
        table.index % 40,
    )
    table["V501"] = table["V509"].notna().astype(int)
    table.loc[::10, "V509"] = np.nan  # in a union, but with no date

    def run(data, *options):
        data.to_stata(tmp_path / "IR.DTA")
        assert (
            main(["nuptiality", str(tmp_path / "IR.DTA"), "--dhs", "union", *options])
            == 0
        )
        out, err = capsys.readouterr()
        return {
            r[0]: [float(v or "nan") for v in r[1:]]
            for r in (x.split(",") for x in out.split()[1:])
        }, err

    found, said = run(table)
    assert abs(found["c"][0] - 0.95) < 3 * found["c"][1] and not said
    assert run(table, "--show", "smam")[0]["smam"][0] == pytest.approx(22, abs=0.6)
    wives = table[table["V501"] == 1].assign(V020=1)
    assert "only ever-married women. Fit it with --sample 'ever'" in run(wives)[1]
    found, said = run(wives, "--sample", "ever")
    assert abs(found["mean"][0] - 22) < 3 * found["mean"][1] and not said


def test_a_whole_number_can_name_groups():
    women = survey(3000).assign(g=[1, 2, 5] * 1000)
    by_number = nup.fit_exact(women, mean="C(g)")
    by_name = nup.fit_exact(women.assign(g=women["g"].astype(str)), mean="g")
    assert by_number.params.tolist() == pytest.approx(by_name.params.tolist())


def test_infinity_is_offered_as_the_code_for_never(command):
    women = survey(500)
    command(women.fillna(np.inf), status=2)
    assert "--never inf" in command.said
    assert command(women.fillna(np.inf), "--never", "Inf").equals(command(women))
