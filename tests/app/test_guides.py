"""Each guide that has parameters runs on simulated files unlike its sample."""

import re

import nbformat
import numpy as np
import pandas as pd
import pytest
from census_cases import federation
from notebook_runner import run_cells
from public_calls import EXACT, MODEL, RATES, SERIES, YEARS, bells

import demolit
from demolit import misallocation
from demolit._app.report.guide import PARAMETERS, filled
from demolit._core.folders import notebooks_folder

SAMPLES = "Brazil|Canada|Colombia|Iran|Mexico|1914 in"
CENSUS = federation(states=2)["State 0"].xs(2011, level="year", axis=1)
SINGLE_YEARS = bells(np.arange(12, 55), np.linspace(25, 30, 20), 7).rename_axis("age")
SINGLE_YEARS.columns += 1990
WOMEN = EXACT[["age", "age_at_event"]]
MONTHS = pd.DataFrame({"seen": 1404, "born": 1404 - np.round(12 * WOMEN["age"])})
MONTHS["wed"] = MONTHS["born"] + np.round(12 * WOMEN["age_at_event"])
MARRIAGES = misallocation.misallocate(MODEL.cdf)
BY_YEARS = misallocation.misallocate(MODEL.cdf, convention=YEARS)
SEXES = {"males": None, "females": None}


def long(table, *names):
    return table.unstack().rename_axis(names).rename("value").reset_index()


# For each guide: its files, each with the parameters that are not empty, and then a
# test of what the guide leaves behind.
GUIDES = {
    "01_graduation": (
        [
            (RATES.rename("rate").rename_axis("age"), {"per": 1, "women": 500}),
            (long(1000 * SERIES.iloc[:, :3], "year", "age"), {"per": 1000}),
            (SERIES.iloc[:, :2].T.rename_axis("year"), {"per": 1}),
        ],
        {"picking": {}, "women": 10**5},
        "ours = fit.single_year.loc[15:49].sum()\n"
        "assert (abs(ours - 5 * rates.sum() / per) < 1e-6).all()",
    ),
    "02_nuptiality": (
        [
            (WOMEN, {}),
            (
                np.floor(WOMEN).set_axis(["edad", "union"], axis=1),
                {"columns": {"age": "edad", "age_at_event": "union"}},
            ),
            (MONTHS, {"dates": {"interview": "seen", "birth": "born", "event": "wed"}}),
        ],
        {"picking": {}, "dhs": None, "dates": None, "codes": {}, "columns": {}}
        | {"ages": (25, 44), "by": [], "sample": "all"},
        "assert len(fits) == 4\n"
        f"assert abs(fits.summary()['mean'].mean() - {MODEL.mean}) < 1",
    ),
    "03_heaping": (
        [
            (CENSUS["Rural", "Persons"].rename("people"), {}),
            (demolit.group_ages(CENSUS["Urban"]).T, {}),
            (
                long(CENSUS.drop(columns="Persons", level="sex"), "place", "sex", "age")
                .replace({"Males": "Laki-laki", "Females": "Perempuan"})
                .sample(frac=1, random_state=0),
                {"males": "Laki-laki", "females": "Perempuan"},
            ),
        ],
        {"picking": {}, **SEXES},
        f"assert census.by_area()['people'].isin({CENSUS.sum().tolist()}).all()",
    ),
    "04_ehr": (
        [
            (SERIES, {}),
            (SERIES.T.rename_axis("year"), {}),
            (long(SINGLE_YEARS, "year", "age"), {"picking": {"ages": "15-49"}}),
        ],
        {"picking": {}},
        "assert len(fit.time_params) == rates.shape[1] and fit.explained > 0.95",
    ),
    "05_misallocation": (
        [
            (MARRIAGES.rename("rate"), {}),
            (
                pd.DataFrame({"north": MARRIAGES, "south": MARRIAGES}).T.rename_axis(
                    "area"
                ),
                {},
            ),
            (BY_YEARS.rename("rate"), {"convention": "CONVENTION"}),
        ],
        {"picking": {}, "convention": "1970"},
        f"assert abs(np.ravel(fit.cdf(20)) - {MODEL.cdf(20)}).max() < 0.002",
    ),
}


@pytest.mark.parametrize("case", range(3))
@pytest.mark.parametrize("name", GUIDES)
def test_a_guide_runs_on_other_files(name, case, tmp_path):
    files, usual, test = GUIDES[name]
    table, own = files[case]
    has_labels = any(table.index.names)
    if case == 1:
        table.to_excel(file := tmp_path / "mine.xlsx", index=has_labels)
    else:
        table.to_csv(file := tmp_path / "mine.csv", index=has_labels)
    values = {"file": str(file), "reading": {}, **usual, **own}
    notebook = nbformat.read(notebooks_folder() / "guides" / f"{name}.ipynb", 4)
    code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    (place,) = [k for k, cell in enumerate(code) if cell.startswith(PARAMETERS)]
    code[place] = filled(code[place], values).replace(
        "'CONVENTION'", "misallocation.Convention('year')"
    )
    assert not re.search(SAMPLES, "\n".join(code))
    run = run_cells([*code, test], tmp_path, {"DEMOLIT_DATA": str(tmp_path)})
    assert run.error is None, run.error[1]
    assert not re.search(SAMPLES, str(run.outputs)) and not any(run.stderr)
