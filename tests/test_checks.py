"""Each check can fail, and then gives one warning that names the populations."""

import importlib
import pkgutil
import warnings
from functools import partial
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from public_calls import (
    ALIVE,
    CENSUSES,
    COUNTS,
    DEATHS,
    EXACT,
    GROUPS,
    MARRIAGES,
    OTHER_COUNTS,
    RATES,
    SERIES,
    STATUS,
    WOMEN,
)
from scipy import optimize

import demolit
from demolit import (
    ConvergenceWarning,
    DemolitWarning,
    FitWarning,
    ReadingWarning,
    ehr,
    graduation,
    heaping,
    misallocation,
    nuptiality,
)
from demolit._core.checks import Criterion
from demolit.graduation._library.counts import result as interpolated


def times(table, factor, *place):
    spoilt = table.astype(float)
    spoilt.loc[place if len(place) > 1 else place[0]] *= factor
    return spoilt


def status(mean=21, sd=5, c=0.9, ages=range(15, 50), women=1000):
    "The status table that a schedule implies, without chance."
    ever = np.round(women * nuptiality.CoaleMcNeil(mean, sd, c).cdf(np.add(ages, 0.5)))
    return pd.DataFrame({"age": ages, "ever": ever, "never": women - ever}).set_axis(
        STATUS.columns, axis=1
    )


def survey(size, mean=21, sd=5, c=0.9, **options):
    model = nuptiality.CoaleMcNeil(mean, sd, c)
    return nuptiality.simulate_survey(model, size, seed=0, **options)


def patched(target, value, method, *data):
    "For a check on our own work, which sound code passes: break that work."
    with mock.patch(target, value):
        return method(*data)


def losing_people(years, steps, check=interpolated.check_total):
    check(0.99 * years, steps)


def smoothing(counts):
    "A correction that smooths whatever it is given."
    return patched(
        SEPARATE, lambda _, __, curve: (curve, curve), heaping.correct, counts
    )


SEPARATE = "demolit.heaping._library.correct.correct.separate"
SMOOTH = pd.Series(10**6 * 0.98 ** np.arange(100))
VILLAGE = (SMOOTH / 20_000).map(np.random.default_rng(0).poisson)
DIPPED = times(RATES, 0.05, 25)
CUT_AT_60 = pd.concat([COUNTS.loc[:59], pd.Series({"60+": COUNTS.loc[60:].sum()})])
HEAPED_ONCE = CENSUSES.copy()
HEAPED_ONCE[1970] = heaping.smooth(CENSUSES[1970], method="spencer")
YOUNG = survey(4000, mean=27, sd=7).query("age < 21")
TWO_AREAS = pd.concat(
    {"North": status().set_index("age"), "Cloister": status(c=1e-6).set_index("age")},
    axis=1,
)
ONE_STEP = partial(optimize.least_squares, max_nfev=1)

CASES = {
    "nuptiality": {
        "c held": lambda: nuptiality.fit_exact(survey(30, 17, 2, 1).query("age > 30")),
        "convergence": lambda: nuptiality.fit_status(
            status(ages=range(20, 40)).assign(age=range(39, 19, -1))
        ),
        "c": lambda: nuptiality.fit_status(
            status(24, 6, ages=range(15, 25)).pipe(times, 0.5, 9, STATUS.columns[2])
        ),
        "error of c": lambda: nuptiality.fit_exact(YOUNG),
        "error of the mean": lambda: nuptiality.fit_status(
            status(30, 9, ages=range(15, 24), women=20), c=0.9
        ),
        "error of the sd": lambda: nuptiality.fit_status(status(women=1), c=0.9),
        "mean": lambda: nuptiality.fit_status(status(55, 8, ages=range(35, 90))),
        "sd": lambda: nuptiality.fit_status(
            status(45, 24, ages=range(15, 100), women=10**5)
        ),
        "error of the shape": lambda: nuptiality.fit_exact(
            survey(20), c=0.9, shape="free"
        ),
        "oldest age": lambda: nuptiality.fit_exact(YOUNG),
        "events seen": lambda: nuptiality.fit_status(
            status(27, 7, ages=range(15, 26), women=10**6)
        ),
        "share with the event": lambda: nuptiality.fit_exact(
            survey(4000, c=0.4).query("age < 32")
        ),
        "strata with one cluster": lambda: nuptiality.fit_exact(
            EXACT.assign(stratum=EXACT["psu"] == 0), cluster="psu", strata="stratum"
        ),
        "oldest age for a free shape": lambda: nuptiality.fit_exact(
            survey(20_000, 19, 3).query("age < 26"), shape="free"
        ),
        "misfit": lambda: nuptiality.fit_exact(
            pd.concat([survey(2000, 18, 2), survey(2000, 28, 3)])
        ),
        "unknown ages": lambda: nuptiality.milestones(WOMEN, unknown=[18, 19]),
        "no singulate mean": lambda: nuptiality.fit_by_area(TWO_AREAS),
        "no fit": lambda: nuptiality.fit_by_area(TWO_AREAS),
        "first age": lambda: nuptiality.smam(status(ages=range(18, 55))),
    },
    "graduation": {
        "group missed": lambda: graduation.calibrated_spline(DIPPED, women=5000),
        "total moved": lambda: graduation.calibrated_spline(times(RATES, 5, 45)),
        "group moved": lambda: graduation.calibrated_spline(DIPPED),
        "negative values": lambda: graduation.beers(
            times(GROUPS, 0.01, GROUPS.index[6])
        ),
        "known ages replaced": lambda: graduation.beers(
            pd.concat([pd.Series({"0": 30, "1-4": 100}), GROUPS.iloc[1:]])
        ),
        "groups moved": lambda: graduation.pclm(DEATHS / 101),
        "total kept": lambda: patched(
            "demolit.graduation._library.counts.monotone.check_total",
            losing_people,
            graduation.monotone,
            GROUPS,
        ),
    },
    "heaping": {
        "convergence": lambda: patched(
            "demolit.heaping._library.zelnik.joint_fit._MOST_STEPS",
            2,
            heaping.zelnik,
            CENSUSES,
        ),
        "trend missed": lambda: heaping.zelnik(times(CENSUSES, 2, np.s_[::5], 1970)),
        "heaping added": lambda: heaping.zelnik(HEAPED_ONCE.dropna()),
        "ages not corrected": lambda: heaping.correct(times(COUNTS, np.nan, 83)),
        "open last age": lambda: heaping.correct(CUT_AT_60.rename({"60+": 60})),
        "moves without digit preference": lambda: smoothing(VILLAGE),
        "change at one age": lambda: smoothing(times(SMOOTH, 1.5, np.s_[19:21])),
        "heaping left": lambda: patched(
            SEPARATE, lambda _, counts, __: (counts, counts), heaping.correct, COUNTS
        ),
        "sexes add up": lambda: heaping.assess(
            pd.DataFrame({"males": COUNTS, "females": COUNTS, "total": 2.1 * COUNTS})
        ),
        "people not corrected": lambda: heaping.assess(
            pd.DataFrame({"North": COUNTS, "South": times(COUNTS, np.nan, 67)})
        ),
        "ages left out of Whipple's index": lambda: heaping.whipple(CUT_AT_60),
        "allowance for size": lambda: heaping.assess(
            pd.DataFrame({"males": COUNTS, "females": OTHER_COUNTS}) / COUNTS.sum() * 50
        ),
    },
    "ehr": {
        "convergence": lambda: ehr.fit(SERIES, max_iter=2),
        "patterns lacking": lambda: ehr.fit(
            pd.DataFrame(dict.fromkeys(SERIES, SERIES[1900]))
        ),
        "run of misfits": lambda: ehr.fit(times(SERIES, 3, "40-44", np.s_[1920:1923])),
        "cell ignored": lambda: ehr.fit(times(SERIES, 2, "25-29", 1930)),
        "spikes": lambda: ehr.fit(times(SERIES, 10, "25-29", 1930)),
    },
    "misallocation": {
        "negative values": lambda: misallocation.recover(times(MARRIAGES, 30, 30)),
        "cut off at the start": lambda: misallocation.recover(MARRIAGES.loc[19:]),
        "cut off at the end": lambda: misallocation.recover(MARRIAGES.loc[:24]),
        "intervals too narrow": lambda: misallocation.recover(
            MARRIAGES.loc[19:], people=10**5
        ),
        "deaths missed": lambda: misallocation.recover_deaths(
            *(pd.Series(n, range(60, 66)) for n in [10_000, [500, 5, 900, 4, 800, 6]])
        ),
        "convergence": lambda: patched(
            "scipy.optimize.least_squares",
            ONE_STEP,
            misallocation.recover_deaths,
            ALIVE,
            ALIVE / [20, 9, 4],
        ),
    },
}


# Of functions that return a number, and so only warn. Each has a test in heaping/.
NOT_IN_A_RESULT = {"verdict on other ages"}


def recorded(make):
    "A result, and its warnings of failed checks."
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always", DemolitWarning)
        warnings.simplefilter("ignore", ReadingWarning)
        return make(), said


@pytest.mark.parametrize("package", CASES)
def test_each_check_has_a_case(package):
    library = importlib.import_module(f"demolit.{package}._library")
    modules = pkgutil.walk_packages(library.__path__, f"{library.__name__}.")
    values = [
        v for m in modules for v in vars(importlib.import_module(m.name)).values()
    ]
    names = {value.name for value in values if isinstance(value, Criterion)}
    assert names and names <= set(CASES[package]) | NOT_IN_A_RESULT


@pytest.mark.parametrize(
    ("package", "check"), [(p, check) for p in CASES for check in CASES[p]]
)
def test_a_check_fails_and_warns(package, check):
    result, said = recorded(CASES[package][check])
    failed = set(result.checks.query("not passed")["check"])
    assert check in failed
    kinds = [w.category for w in said]
    assert set(kinds) <= {FitWarning, ConvergenceWarning}
    assert kinds.count(ConvergenceWarning) == ("convergence" in failed)
    assert 1 <= len(said) <= len(failed)  # two checks may share a message
    assert all(str(w.message) in repr(result) for w in said)


@pytest.mark.parametrize(
    ("method", "sound", "odd"),
    [
        (partial(graduation.calibrated_spline, women=5000), RATES, DIPPED),
        (graduation.beers, GROUPS, times(GROUPS, 0.01, GROUPS.index[6])),
        (heaping.correct, COUNTS.loc[:85], times(COUNTS.loc[:85], np.nan, 83)),
        (misallocation.recover, MARRIAGES, times(MARRIAGES, 30, 30)),
    ],
    ids=["spline", "beers", "correct", "recover"],
)
def test_one_warning_names_the_populations_that_fail(method, sound, odd):
    table = pd.DataFrame({"North": odd, "Centre": sound, "South": odd})
    result, (warning,) = recorded(lambda: method(table))
    assert warning.category is FitWarning and warning.filename == __file__
    assert [name for name in table if name in str(warning.message)] == [
        "North",
        "South",
    ]
    passed = result.checks.groupby("population")["passed"].all()
    assert passed.to_dict() == {"North": False, "Centre": True, "South": False}


def test_the_checks_of_cohorts_keep_their_cohort():
    fits, said = recorded(
        lambda: nuptiality.fit_by_cohort(nuptiality.colombia.marriages())
    )
    failing = set(fits.checks.query("not passed")["population"])
    assert failing == {"15-19"} and all("Ages 15-19" in str(w.message) for w in said)
    assert nuptiality.fit_by_cohort(WOMEN).checks["passed"].all()


KINDS = {
    ReadingWarning: lambda: heaping.whipple(pd.Series([100] * 62 + [2000])),
    FitWarning: CASES["graduation"]["group missed"],
    ConvergenceWarning: CASES["ehr"]["convergence"],
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_can_be_filtered_alone(kind):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DemolitWarning)
        warnings.simplefilter("error", kind)
        for other in KINDS.keys() - {kind}:
            KINDS[other]()
        with pytest.raises(demolit.DemolitWarning) as raised:
            KINDS[kind]()
    assert raised.type is kind


def test_a_value_that_is_not_a_number_fails():
    test = Criterion("size", "The size.", limit=1)
    assert test.fails([1, 1.01, np.nan]).tolist() == [False, True, True]


def test_doubts_are_the_warnings_of_a_fit():
    fit, (warning,) = recorded(CASES["nuptiality"]["strata with one cluster"])
    assert fit.doubts == (str(warning.message),) and "1 of the strata" in fit.doubts[0]
