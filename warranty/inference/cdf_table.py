"""A CDF, and a few replicates that carry its Monte Carlo error, interpolated from a table of its log odds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from warranty.inference.age_table import AgeTable
from warranty.numerics.arrays import TINY, Floats, Ints, bounded_exp

# The first segment rises at least this much in log odds, so that F falls to 0 with the age.
_LEAST_FIRST_RISE = 1e-3
# Age 0 has this position, at which the odds underflow to 0.
_POSITION_OF_ZERO = -1e7
# A position stops this far short of the table's end, so that it lies in the last segment.
_SHORT_OF_END = 1e-9
# Keeps a slope that is divided by above 0.
_LEAST_SLOPE = 1e-9
# The largest F whose log odds a double still resolves.
_NEARLY_ONE = 1 - 1e-15
# Nearer to 1 than this, differences between batches are rounding.
_LEAST_SURVIVAL = 1e-9


def log_odds(chance: Floats) -> Floats:
    chance = np.clip(chance, TINY, _NEARLY_ONE)
    return np.log(chance / (1 - chance))


def change_per_log_odds(chance: Floats) -> Floats:
    """dF = F (1 − F) d(log odds)."""
    return np.maximum(chance, TINY) * np.maximum(1 - chance, _LEAST_SURVIVAL)


@dataclass(frozen=True)
class Grid:
    """Log times centre + width · sinh(u) at evenly spaced u: close near the data, far apart in the tails."""

    centre: float
    width: float
    first: float
    spacing: float

    def log_time(self, position: Floats) -> Floats:
        return self.centre + self.width * np.sinh(self.first + self.spacing * position)

    def position(self, time: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            scaled = np.log(time)
        scaled -= self.centre
        scaled *= 1 / self.width
        # This is arcsinh, which NumPy takes twice as long over.
        position: Floats = np.copysign(np.log(np.abs(scaled) + np.sqrt(scaled * scaled + 1)), scaled, out=scaled)
        position -= self.first
        position *= 1 / self.spacing
        return position


@dataclass(frozen=True)
class CdfTable(AgeTable):
    grid: Grid
    # (rows, nodes of the grid)
    log_odds: Floats
    laws: int = 1

    @property
    def replicates(self) -> int:
        return len(self.log_odds) // self.laws

    @property
    def claim_cost(self) -> None:
        return None

    @property
    def expected_life(self) -> Floats:
        return self.age_at(0.5)

    @cached_property
    def _cubics(self) -> Floats:
        """Hermite coefficients, highest first, of each replicate's segments end to end: (4, all segments)."""
        y = self.log_odds
        slope = np.gradient(y, axis=1)
        # The five-point derivative, whose error is of the fourth order, as the cubics' own is.
        slope[:, 2:-2] = (8 * (y[:, 3:-1] - y[:, 1:-3]) - (y[:, 4:] - y[:, :-4])) / 12
        rise, left, right = y[:, 1:] - y[:, :-1], slope[:, :-1], slope[:, 1:]
        cubics = np.stack([left + right - 2 * rise, 3 * rise - 2 * left - right, left, y[:, :-1]])
        # The first segment runs on in a straight line, down to F(0) = 0.
        cubics[:2, :, 0] = 0
        cubics[2, :, 0] = np.maximum(rise[:, 0], _LEAST_FIRST_RISE)
        cubics[3, :, 0] = y[:, 1] - cubics[2, :, 0]
        return cubics.reshape(4, -1)

    def _log_odds_at(self, position: Floats, replicate: Ints | int) -> Floats:
        segments = self.log_odds.shape[1] - 1
        position = np.minimum(np.maximum(position, _POSITION_OF_ZERO), segments - _SHORT_OF_END)
        start = np.floor(np.maximum(position, 0))
        position -= start
        segment = start.astype(np.intp) + replicate * segments
        cubics = self._cubics
        value: Floats = cubics[0].take(segment)
        for coefficient in cubics[1:]:
            value *= position
            value += coefficient.take(segment)
        return value

    def accrued(self, time: Floats, row: Ints | int = 0) -> Floats:
        odds = self._log_odds_at(self.grid.position(time), row)
        np.exp(odds, out=odds)
        odds /= odds + 1
        return odds[None]

    def chance_of_any(self, claims: Floats) -> Floats:
        return claims

    def moves(self, log_time: Floats) -> Floats:
        """By how much each replicate's log odds differ from the estimate's at these log ages: (replicates, ages)."""
        nodes = self.grid.log_time(np.arange(float(self.log_odds.shape[1])))
        return np.array([np.interp(log_time, nodes, row - self.log_odds[0]) for row in self.log_odds])

    def quantiles(self, fractions: Floats) -> Floats:
        target = np.log(fractions / (1 - fractions))
        rising = np.maximum.accumulate(self.log_odds, axis=1)
        last = rising.shape[1] - 1
        left = np.clip((rising[:, None, :] < target[:, None]).sum(axis=2) - 1, 0, last - 1)
        replicate = np.arange(len(rising))[:, None]
        cubic, square, slope, start = self._cubics[:, left + replicate * last]
        within = np.full(left.shape, 0.5)
        for _ in range(5):
            miss = ((cubic * within + square) * within + slope) * within + start - target
            within -= miss / np.maximum((3 * cubic * within + 2 * square) * within + slope, _LEAST_SLOPE)
            within = np.minimum(np.maximum(within, 0), 1)
        return bounded_exp(self.grid.log_time(left + within))

    @cached_property
    def sharpness(self) -> float:
        chance = 1 / (1 + np.exp(-self.log_odds[:: self.replicates]))
        # For a life with no spread to speak of, neighbouring nodes can round to one age.
        steepest = (np.diff(chance) / (np.diff(self.grid.log_time(np.arange(float(chance.shape[1])))) + TINY)).max()
        return min(1 / (math.e * max(float(steepest), _LEAST_SLOPE)), 1.0)

    def stacked_on(self, others: Sequence[Self]) -> Self:
        return type(self)(self.grid, np.vstack([table.log_odds for table in (self, *others)]), len(others) + 1)
