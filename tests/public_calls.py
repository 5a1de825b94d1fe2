"""A call of every public function that computes, on printed or simulated data.

The tests of conventions run over these calls, and the releases' results are pinned for
them. So a call is added here with each new function, and is never changed. A name may
have a variant after a colon.
"""

import copy
from operator import attrgetter

import numpy as np
import pandas as pd

import demolit
from demolit import datasets, ehr, heaping, misallocation, nuptiality


def printed(name):
    table = datasets.load(name)
    return table.set_index(table.columns[0])


def bells(ages, peaks, spreads):
    return pd.DataFrame(
        0.15 * np.exp(-(((ages[:, None] - peaks) / spreads) ** 2)), ages
    )


RNG = np.random.default_rng(0)
RATES = pd.Series([49, 116, 135, 99, 54, 16, 2], range(15, 50, 5)) / 1000
SCHEDULES = bells(np.arange(12, 55), RNG.uniform(23, 32, 60), RNG.uniform(6, 9, 60))

CENSUSES = heaping.simulate_censuses(
    range(1940, 2000, 10), troughs={1917: 0.5}, shocks=0.03, seed=0
)[1]
COUNTS, OTHER_COUNTS = (CENSUSES[year].rename(None) for year in (1950, 1960))
GROUPS = demolit.group_ages(COUNTS).iloc[:16]
DEATHS = pd.Series([90, 210, 420, 380], ["60-69", "70-79", "80-89", "90+"])
LIVED = pd.Series(np.linspace(900, 20, 51), range(60, 111))
RATIOS = printed("zelnik_1961/table_1").drop(columns="life_table")
US = heaping.US_1880_1950

MODEL = nuptiality.CoaleMcNeil(21, 5, 0.9)
STATUS = nuptiality.colombia.household()
WOMEN = nuptiality.colombia.marriages().query("25 <= age <= 34")
WIVES = WOMEN.dropna()
EXACT = nuptiality.simulate_survey(MODEL, 2000, seed=0).assign(
    urban=[0, 1] * 1000, psu=np.arange(2000) // 20, size=RNG.uniform(0.5, 2, 2000)
)
MONTHS = pd.DataFrame(
    {"v008": 1404, "v011": [1080, 1000, 960], "v509": [1326, np.nan, 1200]}
).assign(v005=10**6, v021=[1, 2, 2])

HISTORY = pd.DataFrame({"alpha": 1.476, "beta": np.linspace(0, 0.8, 60)})
HISTORY.index += 1900
SERIES = ehr.printed_patterns("X15").schedules(HISTORY) * (1.1 - HISTORY["beta"]) * 0.6
SERIES *= RNG.normal(1, 0.01, SERIES.shape)
PERIOD_FIT, COHORT_FIT = (ehr.fit(t, c=np.inf) for t in (SERIES, ehr.cohorts(SERIES)))
MARITAL_FIT = ehr.fit(SERIES.mul(np.linspace(3, 1.2, 7), axis=0), c=np.inf)

YEARS = misallocation.Convention("year")
MARRIAGES = misallocation.misallocate(nuptiality.CoaleMcNeil(21, 4.5).cdf)
BIRTHS = bells(np.arange(10, 50), 29.5, 6)[0].rename(None)
DURATIONS = pd.DataFrame({"age": 40, "duration": range(5, 30)})
DURATIONS["count"] = np.round(1000 * np.exp(-(((DURATIONS["duration"] - 18) / 4) ** 2)))
ALIVE = pd.Series(10_000, ["40-49", "50-59", "60-69"])


def given(*arguments, **keywords):
    return arguments, keywords


CALLS = {
    "by_age": given(
        CENSUSES.stack().rename_axis(["age", "year"]).reset_index(name="n")
    ),
    "group_ages": given(COUNTS),
    "group_ages:rates": given(BIRTHS, groups=10, rates=True),
    "select": given(MONTHS, where={"v021": 2}),
    "to_rates": given(2000 * RATES, 2000 + 0 * RATES),
    "rake": given(CENSUSES[[1950, 1960]], CENSUSES[1970], whole=True),
    "nuptiality.CoaleMcNeil": given(21, 5, 0.9),
    "nuptiality.CoaleMcNeil:shape": given(21, 5, shape=2),
    "nuptiality.fit_status": given(STATUS),
    "nuptiality.fit_status:least squares": given(STATUS, c=0.9, method="least_squares"),
    "nuptiality.fit_grouped": given(WOMEN),
    "nuptiality.fit_grouped:as published": given(WOMEN, as_published=True),
    "nuptiality.fit_grouped:wives": given(WIVES, sample="ever", current_age=True),
    "nuptiality.fit_grouped:household": given(WIVES, household=STATUS),
    "nuptiality.fit_two_stage": given(WIVES, household=STATUS),
    "nuptiality.fit_exact": given(EXACT),
    "nuptiality.fit_exact:design": given(EXACT, weights="size", cluster="psu"),
    "nuptiality.fit_exact:free shape": given(EXACT, shape="free"),
    "nuptiality.fit_exact:covariates": given(EXACT, mean="urban"),
    "nuptiality.fit_by_cohort": given(WOMEN),
    "nuptiality.product_limit": given(EXACT),
    "nuptiality.product_limit:wives": given(WIVES, sample="ever"),
    "nuptiality.product_limit:intervals": given(EXACT, cluster="psu", intervals=True),
    "nuptiality.smam": given(STATUS),
    "nuptiality.milestones": given(WOMEN),
    "nuptiality.milestones:design": given(
        EXACT, by="urban", weights="size", cluster="psu"
    ),
    "nuptiality.compare": given(WOMEN),
    "nuptiality.compare:exact": given(EXACT, weights="size", cluster="psu"),
    "nuptiality.fit_by_area": given(STATUS.set_index("age")),
    "nuptiality.ages_from_dates": given(
        MONTHS, interview="v008", birth="v011", event="v509"
    ),
    "nuptiality.from_dhs": given(MONTHS),
    "nuptiality.status_table": given(WOMEN),
    "nuptiality.censor": given(WOMEN, years=5),
    "nuptiality.simulate_survey": given(MODEL, 50, seed=1),
    "nuptiality.colombia.household": given(),
    "nuptiality.colombia.marriages": given(),
    "nuptiality.colombia.survey": given("birth"),
    "graduation.calibrated_spline": given(RATES, women=5000),
    "graduation.calibrated_spline:as published": given(RATES, as_published=True),
    "graduation.calibrated_spline:totals": given(RATES, keep_totals=True),
    "graduation.adaptive_spline": given(RATES, women=5000),
    "graduation.adaptive_spline:table": given(
        pd.DataFrame({"low": RATES, "high": 3 * RATES}), women=10**5, keep_totals=True
    ),
    "graduation.multipliers": given(women=10_000),
    "graduation.moment_multipliers": given([30, 50], n=1),
    "graduation.calibrate": given(SCHEDULES),
    "graduation.beers": given(GROUPS),
    "graduation.beers:modified": given(GROUPS, modified=True),
    "graduation.sprague": given(GROUPS),
    "graduation.sprague:repair": given(RATES, rates=True, repair=True),
    "graduation.karup_king": given(GROUPS),
    "graduation.monotone": given(GROUPS),
    "graduation.pclm": given(DEATHS),
    "graduation.pclm:exposures": given(DEATHS, exposures=LIVED),
    "heaping.zelnik": given(CENSUSES),
    "heaping.zelnik:as published": given(CENSUSES, as_published=True, keep_totals=True),
    "heaping.zelnik_from_ratios": given(RATIOS, design=US),
    "heaping.correct": given(COUNTS),
    "heaping.correct:together": given(CENSUSES[[1950, 1960]]),
    "heaping.assess": given(pd.DataFrame({"males": COUNTS, "females": OTHER_COUNTS})),
    "heaping.assess:groups": given(GROUPS),
    "heaping.smooth": given(COUNTS),
    **{
        f"heaping.smooth:{method}": given(COUNTS, method=method)
        for method in ["carrier_farrag", "kkn", "strong", "un", "mav", "spencer"]
    },
    "heaping.whipple": given(COUNTS),
    "heaping.myers": given(COUNTS),
    "heaping.bachi": given(CENSUSES),
    "heaping.noumbissi": given(COUNTS),
    "heaping.spoorenberg": given(COUNTS),
    "heaping.coale_li": given(COUNTS),
    "heaping.kannisto": given(COUNTS),
    "heaping.jdanov": given(COUNTS, ages=(85, 90, 95)),
    "heaping.age_ratio_score": given(COUNTS),
    "heaping.sex_ratio_score": given(COUNTS, OTHER_COUNTS),
    "heaping.age_sex_accuracy": given(COUNTS, OTHER_COUNTS),
    "heaping.survival_ratios": given(COUNTS, OTHER_COUNTS),
    "heaping.age_ratios": given(COUNTS),
    "heaping.life_table_factors": given(pd.Series(np.linspace(1, 0.1, 100) ** 2)),
    "heaping.cohort_ages": given(1874, list(RATIOS.columns), design=US),
    "heaping.redistribute": given(GROUPS, like=OTHER_COUNTS),
    "heaping.birth_ratios": given(COUNTS.set_axis(range(1850, 1950)), month=4),
    "heaping.trend_break": given(RATIOS, ages=(60, 69), since=1940, design=US),
    "heaping.simulate_censuses": given([1960, 1970], shocks=0.05, seed=1),
    "ehr.fit": given(SERIES),
    "ehr.fit:as published": given(SERIES, power=0.4, as_published=True),
    "ehr.cohorts": given(SERIES),
    "ehr.sequences": given(SERIES),
    "ehr.reexpress": given(RATES),
    "ehr.fold": given(np.array([0.1, 0.6]), power=0.3),
    "ehr.unfold": given(np.array([-0.5, 0.2])),
    "ehr.printed_patterns": given("X15"),
    "ehr.coale": given(RATES),
    "ehr.compensate": given(HISTORY["beta"] ** 2, on=PERIOD_FIT.total),
    "ehr.level_compensated": given(PERIOD_FIT),
    "ehr.proportions_in_union": given(PERIOD_FIT, MARITAL_FIT),
    "ehr.cohort_against_period": given(COHORT_FIT, PERIOD_FIT),
    "misallocation.recover": given(MARRIAGES, people=3000),
    "misallocation.recover:years": given(MARRIAGES, convention=YEARS, method="linear"),
    "misallocation.recover:as published": given(
        MARRIAGES, convention="1960", as_published=True
    ),
    "misallocation.misallocate": given(BIRTHS, convention=YEARS),
    "misallocation.recover_from_durations": given(DURATIONS),
    "misallocation.recover_births": given(BIRTHS, people=500),
    "misallocation.recover_deaths": given(ALIVE, ALIVE / [20, 9, 4]),
}


def function_of(call):
    return attrgetter(call.partition(":")[0])(demolit)


def inputs_of(call):
    "A copy of a call's arguments, which it is free to spoil."
    return copy.deepcopy(CALLS[call])


def result_of(call):
    arguments, keywords = inputs_of(call)
    return function_of(call)(*arguments, **keywords)
