"""The paper's printed numbers come back, from each other and from the stand-ins."""

import numpy as np
import pytest

from demolit import datasets, ehr
from demolit.ehr._ledger import from_printed, from_stand_ins
from demolit.ehr.lectures import sweden

PRINTED = {k: t.astype(float) for k, t in from_printed.printed_tables().items()}
ANNUAL = ["X15", "X20", "C15", "C20", "XX15", "XX20"]


@pytest.fixture(scope="module")
def fits():
    return from_stand_ins.fits()


def test_table_b3_from_b1_and_b2():
    gaps = from_printed.appendix_b(PRINTED)[1] - PRINTED["B3"]
    assert gaps.count().sum() == 88 and gaps.abs().max(axis=None) <= 0.0012


def test_table_c1_is_a_biweight_regression():
    gaps = (from_printed.table_c1(PRINTED) - PRINTED["C1"]).filter(
        like="fitted", axis=0
    )
    shares = gaps.drop(columns=["alpha", "beta"]).abs()
    assert shares.count().sum() == 72 and shares.max(axis=None) < 0.0006
    assert gaps.loc["Taiwan c.1900 fitted", ["alpha", "beta"]].abs().max() < 0.0004


def test_the_annual_series_has_the_papers_totals():
    tfr = 5 * sweden.annual().sum()
    assert list(tfr.index) == list(range(1775, 1960))
    assert np.allclose(tfr[[1920, 1935, 1945]], [3.23, 1.70, 2.63], atol=0.015)


def test_table_1(fits):
    for name, printed in PRINTED["1"]["explained"].items():
        assert 100 * fits[name].explained == pytest.approx(printed, abs=0.15), name


def test_tables_b1_and_b3(fits):
    for name in [*ANNUAL, "MX20"]:
        printed = ehr.printed_patterns(name).vectors
        assert np.allclose(fits[name].age_params, printed, atol=0.01), name
        first = fits[name].first_form().age_params["A"]
        assert np.allclose(first, PRINTED["B1"].loc[f"{name} A"].dropna(), atol=0.01)


def test_the_default_finds_the_printed_vectors_of_the_periods():
    rates = sweden.stand_ins()
    for name in ["XX15", "X15", "X20", "MX20"]:
        printed = ehr.printed_patterns(name).vectors
        assert np.allclose(ehr.fit(rates[name]).age_params, printed, atol=0.01), name


def test_figures_2_and_3(fits):
    printed = datasets.load("breckenridge_tukey_1978/figures_2_3").set_index("row")
    gaps = (from_stand_ins.schematic(fits) - printed).abs()
    assert gaps.filter(regex="quartile|median").max(axis=None) < 0.002
    assert gaps.filter(like="X15", axis=0).max(axis=None) < 0.01


def test_beta_stands_out_in_the_two_years_that_the_paper_names(fits):
    beta = fits["X15"].time_params["beta"]
    jumps = (beta - beta.rolling(5, center=True).median()).abs()
    assert set(jumps.nlargest(2).index) == {1783, 1792}
