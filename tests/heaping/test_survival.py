import numpy as np
import pandas as pd
import pytest

import demolit
from demolit import DataError, ReadingWarning, heaping

AGES = np.arange(100)
BORN = pd.Series(np.random.default_rng(0).uniform(800, 1200, 120), range(1901, 2021))


def census(year):
    "A closed population in which 1% of everybody dies in each year."
    return pd.Series(BORN[year - AGES].to_numpy() * 0.99**AGES, AGES)


@pytest.mark.parametrize("years", [5, 9, 10])
def test_the_sizes_of_cohorts_cancel(years):
    earlier, later = census(2000), census(2000 + years)
    for cohorts in earlier, demolit.group_ages(earlier):
        found = heaping.survival_ratios(cohorts, later, years=years)
        assert np.allclose(found, 0.99**years) and found.index[0] == cohorts.index[0]


def test_omitted_children_show_as_a_rise():
    earlier = census(2000) * np.where(AGES < 5, 0.8, 1)
    found = heaping.survival_ratios(*map(demolit.group_ages, [earlier, census(2010)]))
    assert found.iloc[:2].tolist() == pytest.approx([0.99**10 / 0.8, 0.99**10])


def test_columns_are_matched_by_name_whatever_their_years():
    earlier = pd.DataFrame({"Men 2000": census(2000), "Women 2000": 2 * census(2000)})
    later = pd.DataFrame({"Women 2005": 2 * census(2005), "Men 2005": census(2005)})
    assert np.allclose(heaping.survival_ratios(earlier, later, years=5), 0.99**5)
    with pytest.warns(ReadingWarning, match="years="):
        heaping.survival_ratios(earlier, later)
    with pytest.raises(DataError, match="one column for Men 2000"):
        heaping.survival_ratios(earlier, later[["Women 2005"]], years=5)


@pytest.mark.parametrize(
    ("years", "message"), [(9, "single years"), (0, "above 0"), (9.5, "whole number")]
)
def test_refusals(years, message):
    groups = demolit.group_ages(census(2000))
    with pytest.raises(DataError, match=message):
        heaping.survival_ratios(groups, groups, years=years)
