"""Tests whether the cohorts of a chart return alike, age for age. It needs no lifetime law.

A cohort's expected returns are the log-rank test's: its share of the units at risk in each period, times all the
returns in that period. Given those, its own vary less than a binomial with that mean, so the tests are cautious.
"""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy import special

from warranty.numerics.arrays import TINY
from warranty.schema.life_data import Cohort

# The chances of a false alarm from one cohort that stands out, and from a spread among all. They add up to under 5 %.
_LEVEL_FOR_ONE, _LEVEL_FOR_ALL = 0.025, 0.015
# Pearson's χ² is trusted only for cohorts that expect this many returns.
_ENOUGH_FOR_CHI_SQUARE = 5


class WorstCohort(NamedTuple):
    # From 0.
    place: int
    returned: int
    expected: float


def worst_cohort(cohorts: Sequence[Cohort]) -> WorstCohort | None:
    """The one that is furthest above its expected returns, if the cohorts differ by more than chance allows."""
    if len(cohorts) < 2:
        return None
    lengths = np.array([len(cohort.returns) for cohort in cohorts])
    returns = np.fromiter(chain.from_iterable(cohort.returns for cohort in cohorts), float)
    row, starts = np.repeat(np.arange(len(cohorts)), lengths), np.repeat(np.cumsum(lengths) - lengths, lengths)
    period, before = np.arange(len(row)) - starts, np.cumsum(returns) - returns
    at_risk = np.array([cohort.shipped for cohort in cohorts], dtype=float)[row] - (before - before[starts])
    in_period = np.bincount(period, returns)[period] * (at_risk > 0)
    share = at_risk / (np.bincount(period, at_risk)[period] + TINY)
    seen, expected, possible = (
        np.bincount(row, cells, len(cohorts)) for cells in (returns, share * in_period, in_period)
    )
    if not seen.any():
        return None

    chance = np.minimum(expected / (possible + TINY), 1)
    surprise = np.where(seen > expected, special.betainc(np.maximum(seen, 1), possible - seen + 1, chance), 1)
    large = expected >= _ENOUGH_FOR_CHI_SQUARE
    gaps = (seen - expected) / np.sqrt(expected + TINY)
    degrees = np.count_nonzero(large) - large.all()
    is_spread = degrees > 0 and special.chdtrc(degrees, gaps[large] @ gaps[large]) < _LEVEL_FOR_ALL
    if not (is_spread or surprise.min() * np.count_nonzero(expected) < _LEVEL_FOR_ONE):
        return None
    worst = int(np.lexsort((-gaps, surprise))[0])
    return WorstCohort(worst, int(seen[worst]), float(expected[worst]))
