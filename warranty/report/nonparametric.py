"""The share of units failed by each age, from the data alone, with no lifetime law.

This is Turnbull's (1976) maximum-likelihood estimate, which is Kaplan-Meier's where every failure's age is known.
Each round shares the interval failures among the cells that they cover, and takes the product limit of the result.
A unit that came under watch late is at risk only from then on.
"""

from typing import NamedTuple

import numpy as np

from warranty.data.table import LifeTable
from warranty.numerics.arrays import TINY, Flags, Floats, Ints

# More than a plot can show, and few enough that a round is quick on any table.
_MOST_CELLS = 200
_MOST_ROUNDS = 5_000
# As a part of the largest share.
_SETTLED = 1e-8


class Estimate(NamedTuple):
    """The share failed by each of the ages at which it can have risen."""

    ages: Floats
    failed: Floats
    # The age from which units were watched, and the share that is taken to have failed by then.
    start: tuple[float, float] = (0.0, 0.0)


def estimate_failed(table: LifeTable) -> Estimate:
    low = np.where(table.exact, np.nextafter(table.low, 0), table.low)
    starts, ends = _cells(low, table.high)
    # A row covers the cells from `first` up to, but not including, `stop`.
    first, stop = np.searchsorted(starts, low), np.searchsorted(ends, table.high, side="right")
    # To leave a unit out of the early cells is to take away a survivor of them.
    first, stop = (
        np.append(first, np.searchsorted(starts, table.entered_at)),
        np.append(stop, [len(ends)] * len(table.entered)).astype(np.intp),
    )
    survived, counts = np.append(table.survived, table.entered > 0), np.append(table.count, -table.entered)
    if len(ends) > _MOST_CELLS and np.any((stop - first > 1) & ~survived):
        ends, first, stop = _merge_cells(ends, first, stop)
    failed = _maximise(len(ends), first, stop, survived, counts)
    seen = np.isfinite(ends)
    return Estimate(ends[seen], failed[seen])


def _cells(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """The only spans that can hold failures: from a low bound to a high one, with no bound between."""
    lows, highs = np.unique(low), np.unique(high)
    following = highs[np.searchsorted(highs, lows, side="right")]
    is_last = np.append(following[1:] != following[:-1], True)
    return lows[is_last], following[is_last]


def _merge_cells(ends: Floats, first: Ints, stop: Ints) -> tuple[Floats, Ints, Ints]:
    """Bounds move to the nearest kept edge, since moving them all outward would bias the estimate."""
    cells = len(ends)
    early, even = np.geomspace(1, cells - 1, _MOST_CELLS // 4), np.linspace(0, cells, 3 * _MOST_CELLS // 4)
    edges = np.unique(np.concatenate([early, even]).round().astype(np.intp))
    middles = (edges[:-1] + edges[1:]) / 2
    near_first, near_stop = np.searchsorted(middles, first), np.searchsorted(middles, stop)
    own = np.searchsorted(edges, first, side="right") - 1
    vanished = near_first == near_stop
    return ends[edges[1:] - 1], np.where(vanished, own, near_first), np.where(vanished, own + 1, near_stop)


def _maximise(cells: int, first: Ints, stop: Ints, survived: Flags, count: Floats) -> Floats:
    def total(cell: Ints, counts: Floats) -> Floats:
        return np.bincount(cell, counts, cells + 1).astype(float)

    def from_each_on(counts: Floats) -> Floats:
        return np.cumsum(counts[::-1])[::-1]

    placed = ~survived & (stop - first == 1)
    vague = ~survived & ~placed
    known = total(first[placed], count[placed])[:-1]
    outlived = from_each_on(total(first[survived], count[survived]))[1:]
    spans, row = np.unique(first[vague] * (cells + 1) + stop[vague], return_inverse=True)
    counts = np.bincount(row, count[vague])
    first, stop = np.divmod(spans, cells + 1)

    failed = np.linspace(0, 1, cells + 1)
    for _ in range(_MOST_ROUNDS if len(spans) else 1):
        pull = counts / np.maximum(failed[stop] - failed[first], 1e-15)
        covering = np.cumsum(total(first, pull) - total(stop, pull))[:-1]
        failures = known + np.diff(failed) * np.maximum(covering, 0)
        hazard = failures / np.maximum(from_each_on(failures) + outlived, failures + TINY)
        before, failed = failed, np.append(0, 1 - np.cumprod(1 - hazard))
        if np.abs(failed - before).max() <= _SETTLED * failed[-1]:
            break
    return failed[1:]
