"""Finds an age at which returns stop dead while older units go on, as they do when cover ends."""

import math

import numpy as np
from scipy import special

from warranty.data.table import LifeTable
from warranty.numerics.arrays import NEGLIGIBLE, TINY, index_of_quantile

# A few claims come after the end, as goodwill. So the ages that are tried leave up to this share of the failures later.
_LEVELS = np.linspace(0.95, 1, 11)
# As multiples of the age that is tried. The third and fourth lie either side of it.
_WINDOWS = np.array([0.25, 0.5, 0.75, 1, 1.25, 2])
_MIDDLES = (_WINDOWS[:-1] + _WINDOWS[1:]) / 2
# Returns have stopped dead if their rate just after the age is under the first share of that just before it, which in
# turn is at least the second share of their rate earlier. A weak batch that dies out fails one test or the other.
_DROP, _STEADY = 0.15, 1 / 3
_LEVEL = 0.001


def age_where_returns_stop(table: LifeTable) -> float | None:
    """Under lags, it is counted from the sale."""
    if not table.failures:
        return None
    failed = ~table.survived
    low, high, counts = table.low[failed], table.high[failed], table.count[failed]
    tried = np.unique(high[index_of_quantile(high, counts, _LEVELS)])
    tried = tried[tried * _WINDOWS[4] <= table.last_seen]
    if not len(tried):
        return None
    # A failure in an interval is spread evenly over it, and its unit is watched to the middle.
    left = np.where(table.survived, table.low, (table.low + table.high) / 2)
    width, found, least = high - low, None, _LEVEL
    for age in tried.tolist():
        edges = age * _WINDOWS
        by_edge = [counts @ np.where(high <= edge, 1, np.clip(edge - low, 0, width) / (width + TINY)) for edge in edges]
        watched = [
            table.count @ np.minimum(left, edge) - table.entered @ np.minimum(table.entered_at, edge) for edge in edges
        ]
        failures, exposure = np.diff(by_edge), np.maximum(np.diff(watched), NEGLIGIBLE)
        earlier, before, after = failures[:2].sum() / exposure[:2].sum(), *(failures[2:4] / exposure[2:4])
        if before < _STEADY * earlier or after > _DROP * before:
            continue
        # Had the rate stayed level, or gone on falling as it was, the chance of so few failures in the later part.
        fall = (before / earlier if before < earlier else 1) ** (1 / (_MIDDLES[2] - _MIDDLES[:2].mean()))
        expected = exposure * fall ** (_MIDDLES - _MIDDLES[0])
        sooner, later = failures[1:3].sum(), failures[3:].sum()
        chance = float(special.betainc(sooner, later + 1, expected[1:3].sum() / (expected[1:].sum() + TINY)))
        if chance <= least:
            found, least = age, chance * (1 - _LEVEL)
    if found and (lags := table.lags):
        return max(found - lags.period * math.ceil(lags.shares @ np.arange(len(lags.shares))), lags.period)
    return found
