"""A call that a release accepted gives the same labels and numbers."""

import json
from pathlib import Path

import pandas as pd
import pytest
from public_calls import printed
from released import results

from demolit import ehr, graduation, heaping, misallocation, nuptiality
from demolit.ehr.lectures.sweden import hfd_groups

# Change a pin only to correct a wrong result, and say so on the page of upgrading.
PINNED = {
    f"{file.parent.name} {case}": pins
    for file in sorted(Path(__file__).parent.glob("*/results.json"))
    for case, pins in json.loads(file.read_text("utf-8")).items()
}
CASES = results.cases()
SEARCH_ERROR = 1e-4  # relative: where an optimiser stops varies with the machine
ZERO = 1e-7  # what is left of zero by rounding


def differences(pinned, found):
    "The paths at which `found` has lost or changed something. It may have more."
    return [
        (path, field, old, found.get(path, {}).get(field))
        for path, fields in pinned.items()
        for field, old in fields.items()
        if found.get(path, {}).get(field)
        != (pytest.approx(old, SEARCH_ERROR, ZERO) if isinstance(old, list) else old)
    ]


@pytest.mark.parametrize("name", PINNED)
def test_pinned_results(name, request):
    case = name.partition(" ")[2]
    if "DEMOLIT_REFERENCE" in case:
        request.getfixturevalue("reference")
    assert differences(PINNED[name], results.pins(CASES[case])) == []


@pytest.mark.parametrize(
    "change",
    [
        lambda table: table.rename({20: 21}),
        lambda table: table.rename(columns={"rate": "value"}),
        lambda table: table.assign(rate=table["rate"].mask(table.index == 20, 0.117)),
        lambda table: table.assign(rate=table["rate"].to_numpy()[::-1]),
        lambda table: table["rate"],
    ],
)
def test_a_pin_sees_a_change(change):
    table = (URUGUAY / 1000).to_frame("rate").assign(year=2002)
    before, after = (dict(results.pin(t)) for t in (table, change(table)))
    assert differences(before, after) and not differences(before, before)


def grouped_fit():
    cohort = nuptiality.colombia.marriages().query("25 <= age <= 29")
    return nuptiality.fit_grouped(cohort)


def factors_of_1880(**options):
    ratios = printed("zelnik_1961/table_1").drop(columns="life_table")
    fit = heaping.zelnik_from_ratios(ratios, design=heaping.US_1880_1950, **options)
    return fit.factors["1880"][[30, 40, 41]]


def henrys_pattern():
    table = printed("breckenridge_tukey_1978/table_c1").filter(like="reported", axis=0)
    return ehr.fit(table.iloc[:, 2:].T).age_params["B"][:3]


def history(country, **options):
    return ehr.fit(hfd_groups()[country], **options).time_params


def recovered(census, **options):
    reported = printed("bergstrom_lam_1988/table_1")[f"1924 in {census}"]
    fit = misallocation.recover(reported, **{"convention": census} | options)
    return fit.rates[[16, 22]]


def death_rates():
    alive = pd.Series([1000, 900, 800, 700], range(40, 60, 5))
    deaths = pd.Series([40, 55, 75, 100], alive.index)
    return misallocation.recover_deaths(alive, deaths).rates[[42, 52, 62]]


URUGUAY = pd.Series([49, 116, 135, 99, 54, 16, 2], range(15, 50, 5))
YEARS = misallocation.Convention("year")
# What 3c1fe7b returned. Change one only to correct a result that was wrong.
RESULTS = {
    "calibrated_spline": (
        lambda: graduation.calibrated_spline(URUGUAY, per=1000).single_year[
            [15, 25, 40]
        ],
        [0.009427948, 0.1383707, 0.02858306],
    ),
    "beers": (
        lambda: graduation.beers(URUGUAY, rates=True).single_year[[17, 25, 40]],
        [52.866, 136.4115, 28.5765],
    ),
    "fit_grouped": (lambda: grouped_fit().params, [21.23535, 5.97103, 0.907303]),
    "bse": (lambda: grouped_fit().bse, [0.3452406, 0.2884364, 0.02436803]),
    "fit_status": (
        lambda: nuptiality.fit_status(nuptiality.colombia.household()).params,
        [22.43914, 5.28451, 0.857746],
    ),
    "zelnik": (factors_of_1880, [1.276511, 1.359554, 0.7348718]),
    "zelnik as published": (
        lambda: factors_of_1880(as_published=True),
        [1.295449, 1.370377, 0.7528341],
    ),
    "ehr": (henrys_pattern, [0.2721564, 0.4407506, 0.5802956]),
    "ehr as published": (
        lambda: history("SVK", as_published=True)["alpha"][[1950, 2005, 2006]],
        [1.586474, 1.715531, 1.89614],
    ),
    "ehr with no run": (
        lambda: history("CAN")["beta"][[1921, 1970, 2011]],
        [0.341338, 0.737264, 0.265149],
    ),
    "recover 1970": (lambda: recovered("1970"), [0.04687223, 0.1028286]),
    "recover 1960": (lambda: recovered("1960"), [0.04661735, 0.1029506]),
    "recover as published": (
        lambda: recovered("1960", as_published=True),
        [0.04457248, 0.1021819],
    ),
    "recover years": (
        lambda: recovered("1970", convention=YEARS),
        [0.07348431, 0.09171886],
    ),
    "recover_deaths": (death_rates, [0.002568713, 0.006050972, 0.01484262]),
}


@pytest.mark.filterwarnings("ignore::demolit.DemolitWarning")
@pytest.mark.parametrize("name", RESULTS)
def test_results_of_the_first_release(name):
    compute, released = RESULTS[name]
    assert list(compute()) == pytest.approx(released, rel=1e-4)
