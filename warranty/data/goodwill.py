"""Finds goodwill in a chart under lags, where a claim after cover could also be a covered one that came late.

A lag that is given as a mean has no end, so each such claim would be read as covered. Once goodwill shows, the chart
is cut where it could begin. That is plain censoring, so the fit loses some precision and gains no bias.
"""

from itertools import zip_longest

import numpy as np
from scipy import special

from warranty.data.lags import Lags
from warranty.numerics.arrays import TINY, Floats
from warranty.schema.lags import lags_explain_all, periods_of_cover
from warranty.schema.life_data import LifeData, delay_in

# The chance of a false alarm, whatever the life.
_LEVEL = 0.001


def before_goodwill(data: LifeData) -> LifeData | None:
    """The chart up to the last period that no goodwill can reach. None if none shows, or too little would be left."""
    if not data.covered_until or (delay := delay_in(data)) is None:
        return None
    lags, charts = Lags(delay, data.period_length, data.covered_until), [cohort.returns for cohort in data.cohorts]
    returns = np.array([sum(period) for period in zip_longest(*charts, fillvalue=0)], dtype=float)
    ended = np.bincount([len(chart) for chart in charts], [cohort.shipped for cohort in data.cohorts])
    watched = np.cumsum(ended[::-1])[::-1][1:]
    covered = periods_of_cover(data.covered_until, data.period_length, len(returns))
    clean = covered + lags.shortest
    # A claim past the longest lag is known to be goodwill, and is read so already.
    tail = np.arange(clean - 1, min(covered + len(delay) - 1, len(returns)))
    if len(tail) < 2 or not _too_late(returns[tail], watched[tail, None] * lags.recorded(tail, covered)[:, :-1]):
        return None
    cohorts = [cohort.model_copy(update={"returns": cohort.returns[:clean]}) for cohort in data.cohorts]
    survivors = np.bincount(
        [len(each.returns) for each in cohorts], [each.shipped - sum(each.returns) for each in cohorts]
    )
    if not returns[:clean].any() or lags_explain_all(delay, returns[:clean], survivors.astype(float)):
        return None
    return data.model_copy(update={"cohorts": cohorts})


def _too_late(returns: Floats, reach: Floats) -> bool:
    """Whether more of these periods' returns lie from some period on than failures at any covered age would leave.

    `reach` has the returns to expect in each period, from a unit chance of failing at each age: (periods, ages).
    """
    later, reach_later = np.cumsum(returns[::-1])[::-1], np.cumsum(reach[::-1], axis=0)[::-1]
    most = (reach_later[1:] / (reach_later[0] + TINY)).max(axis=1)
    chance = special.betainc(np.maximum(later[1:], 1), later[0] - later[1:] + 1, most)
    return bool(np.any((later[1:] > 0) & (chance < _LEVEL / len(chance))))
