"""How lags turn the failures in each period of life into the returns in each period since shipment.

With aₖ the share of claims that are k periods late, and pⱼ the chance of a covered failure in period j of life,
a claim is recorded in period i with the chance Σⱼ aᵢ₋ⱼ pⱼ. Periods count from 0.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from warranty.numerics.arrays import Floats, Ints
from warranty.schema.lags import periods_of_cover


@dataclass(frozen=True)
class Lags:
    # aₖ, from k = 0.
    shares: Floats
    period: float
    # Infinite if every failure comes back.
    covered_until: float

    @cached_property
    def shortest(self) -> int:
        return int(np.argmax(self.shares > 0))

    def ages(self, periods: int) -> Floats:
        """The edges of the first periods of life, from 0. They stop where cover does."""
        covered = periods_of_cover(self.covered_until, self.period, periods)
        return np.minimum(self.period * np.arange(covered + 1, dtype=np.float64), self.covered_until, dtype=np.float64)

    def exactly(self, late: Ints) -> Floats:
        """The share of claims that are so many periods late, for any whole numbers."""
        return np.asarray(np.pad(self.shares, 1).take(late + 1, mode="clip"))

    def at_least(self, late: Ints) -> Floats:
        return np.append(np.cumsum(self.shares[::-1])[::-1], 0).take(late, mode="clip")

    def recorded(self, periods: Ints, lived: int) -> Floats:
        """From `lived` values of p and then the chance of outliving them, to the chance of a record in each period."""
        return np.column_stack([self.exactly(periods[:, None] - np.arange(lived)), np.zeros(len(periods))])

    def unrecorded(self, periods: Ints, lived: int) -> Floats:
        """From the same to 1 − G, the chance of no record within so many periods. Its terms never cancel."""
        return np.column_stack([self.at_least(periods[:, None] - np.arange(lived)), np.ones(len(periods))])
