"""The claims that are still to come on groups of units, from which both the forecast and the provision are summed.

The cover is cut into cells of age. A failure in a cell has a chance and a payment, and is recorded so many periods
ahead of each group, and then as late as the lags make it.
"""

from dataclasses import dataclass
from itertools import accumulate
from typing import Self

import numpy as np

from warranty.data.lags import Lags
from warranty.inference.lives import chances_between
from warranty.inference.predictive import LifePredictive
from warranty.liability.fleet import Fleet
from warranty.numerics.arrays import Floats, Ints

# A number of periods past which any discount is total, and which an integer still holds.
_FAR_AHEAD = 1e15


@dataclass(frozen=True)
class CashFlows:
    lags: Lags
    # For a failure in each cell: (cells,).
    paid: Floats
    # A new unit's chance of failing in each: (cells, points of the posterior).
    failing: Floats
    # The period in which each group reaches each cell, where 0 is the coming one: (groups, cells).
    ahead: Ints

    @classmethod
    def of(cls, fleet: Fleet, ages: Floats, cuts: Floats, predictive: LifePredictive) -> Self:
        """For groups of these ages. The cells run from the least of `cuts` to the greatest, within cover."""
        steps = fleet.cover.steps()
        edges = np.append(cuts, steps[(cuts.min() < steps) & (steps < cuts.max())])
        edges = np.unique(np.clip(edges, 0, fleet.cover.w2))
        middles = (edges[1:] + edges[:-1]) / 2
        ahead = np.clip((middles - ages[:, None]) / fleet.lags.period, -_FAR_AHEAD, _FAR_AHEAD)
        failing = chances_between(predictive.point_log_survival(edges))[:-1]
        return cls(fleet.lags, fleet.cover.paid_at(middles), failing, np.floor(ahead).astype(np.intp))

    def in_coming_period(self) -> Floats:
        """The share of each cell's claims that is recorded then: (groups, cells)."""
        return self.lags.exactly(-self.ahead)

    def still_to_come(self, discount_rate: float = 0) -> Floats:
        """The share that is yet to be recorded, at what it is worth today: (groups, cells).

        With v = 1 / (1 + rate), that is Σ aₖ v^(ahead + k + 1) over the k for which ahead + k ≥ 0.
        """
        factor = 1 / (1 + discount_rate)
        from_each_on = list(accumulate(self.lags.shares[::-1].tolist(), lambda later, share: share + factor * later))
        waiting = np.array([*reversed(from_each_on), 0.0]).take(-self.ahead, mode="clip")
        return np.asarray(waiting * factor ** (np.maximum(self.ahead, 0) + 1.0))
