"""The law of a new unit's life, averaged over the posterior: all that pricing needs to know of a study."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from warranty.inference import storage
from warranty.inference.cdf_table import CdfTable, Grid, change_per_log_odds, log_odds
from warranty.inference.fitted import FittedLaw, PosteriorPoints
from warranty.inference.lives import LifeLaws
from warranty.inference.sampler import BATCHES
from warranty.numerics.arrays import LOG_RANGE, Floats, Ints, log_of

FRACTIONS = (0.01, 0.05, 0.1, 0.5, 0.9)
# The table runs until every point's F is this near to 0 and to 1.
_TAIL = 1e-12
# The table's low end places its nodes. Bounding it from the centre, in log time, makes them the same in any unit.
_REACH = 600.0
# The table is fine enough once it misses F by no more than this, plus this share of the Monte Carlo error.
_MISS, _MISS_PER_ERROR = 1e-6, 0.05
# An error in log odds that is smaller than this is none.
_LEAST_ERROR = 1e-12
# The draws move F in only a few smooth ways, so a few directions hold nearly all of its Monte Carlo error.
_ERROR_DIRECTIONS = 5
# A part of the posterior has too few points for a finer table to be any truer.
_SPACING_FOR_A_PART = 0.1
# The mean of a normal law's outer tenth has this many times the Monte Carlo error of the whole's mean.
_ERROR_OF_A_PART = 1.9


@dataclass(frozen=True)
class Predictive:
    cdf_table: CdfTable
    by_law: list[PosteriorPoints]

    @classmethod
    def of(cls, fits: Sequence[FittedLaw]) -> Self:
        return cls(_tabulate(fits), [fit.points for fit in fits])

    @cached_property
    def quantiles(self) -> dict[float, Floats]:
        """The age at each of FRACTIONS, under each replicate of the table."""
        return {fraction: self.cdf_table.age_at(fraction) for fraction in FRACTIONS}

    @cached_property
    def weights(self) -> Floats:
        """Of the posterior's points: (points in a cell, cells)."""
        cells, first = np.concatenate([points.weight for points in self.by_law]), self.by_law[0]
        in_cell = len(first.lives) // len(first.weight)
        return np.tile(cells / in_cell, (in_cell, 1))

    def by_point(self, figures: Callable[[LifeLaws], Floats]) -> Floats:
        """Rows of figures under each point, in the order of the flattened weights: (rows, points)."""
        by_law = [points.by_cell(figures(points.lives)) for points in self.by_law]
        joined = by_law[0] if len(by_law) == 1 else np.concatenate(by_law, axis=2)
        return joined.reshape(len(joined), self.weights.size)

    def point_cdf(self, time: Floats) -> Floats:
        return self.by_point(lambda lives: lives.cdf(log_of(time)))

    def point_log_survival(self, time: Floats) -> Floats:
        return self.by_point(lambda lives: lives.log_survival(log_of(time)))

    def extremes(self, figure: Floats, share: float) -> list[Self]:
        """The laws under that share of the posterior where a figure, given for each point, is highest, and is lowest.

        Their tables have one grid, so that they can be stacked.
        """
        parts = [self._first(order, share) for order in (np.argsort(-figure), np.argsort(figure))]
        extents = np.array([_extent(by_law) for by_law in parts])
        centre, width = extents[:, 0].mean(), math.hypot(extents[:, 1].min(), np.ptp(extents[:, 0]))
        grid, log_time = _grid((centre, width, extents[:, 2].min(), extents[:, 3].max()), _SPACING_FOR_A_PART)
        moves = _ERROR_OF_A_PART * self.cdf_table.moves(log_time)
        chances = [
            np.sum([points.lives.cdf(log_time) @ points.weight for points in by_law], axis=0) for by_law in parts
        ]
        return [
            type(self)(CdfTable(grid, log_odds(chance) + moves), by_law)
            for chance, by_law in zip(chances, parts, strict=True)
        ]

    def _first(self, order: Ints, share: float) -> list[PosteriorPoints]:
        weights = np.empty(len(order))
        weights[order] = np.diff(np.minimum(np.cumsum(self.weights.ravel()[order]) / share, 1), prepend=0)
        ends = np.cumsum([len(points.weight) for points in self.by_law])[:-1]
        return [
            PosteriorPoints(points.name, points.lives[np.flatnonzero(own)], own[own > 0])
            for points, own in zip(
                self.by_law, np.split(weights.reshape(self.weights.shape), ends, axis=1), strict=True
            )
            if own.any()
        ]

    def to_bytes(self) -> bytes:
        return storage.to_bytes(self.cdf_table, self.by_law)

    @classmethod
    def from_bytes(cls, stored: bytes) -> Self:
        return cls(*storage.from_bytes(stored))


def _extent(by_law: list[PosteriorPoints]) -> tuple[float, float, float, float]:
    """In log time: where F has its finest features, their width, and the ends of the range in which it moves."""
    place, scale = np.hstack([points.lives[: len(points.weight)].features() for points in by_law])
    weight = np.concatenate([points.weight for points in by_law]) / scale**2
    weight /= weight.sum()
    centre = float(weight @ place)
    width = 2 * math.sqrt(weight @ (scale**2 + (place - centre) ** 2))
    low = min(float(points.lives.log_quantile(_TAIL).min()) for points in by_law)
    high = max(float(points.lives.log_quantile(1 - _TAIL).max()) for points in by_law)
    centre = min(max(centre, -LOG_RANGE / 2), LOG_RANGE / 2)
    low, high = max(min(low, centre - width), centre - _REACH, -LOG_RANGE), min(max(high, centre + width), LOG_RANGE)
    return centre, min(width, LOG_RANGE / 4), low, high


def _grid(extent: tuple[float, float, float, float], spacing: float) -> tuple[Grid, Floats]:
    """A grid that spans the extent, and the log times of its nodes."""
    centre, width, low, high = extent
    first, last = math.asinh((low - centre) / width), math.asinh((high - centre) / width)
    grid = Grid(centre, width, first, spacing)
    return grid, grid.log_time(np.arange(math.ceil((last - first) / spacing) + 1.0))


def _tabulate(fits: Sequence[FittedLaw]) -> CdfTable:
    extent = _extent([fit.points for fit in fits])
    for spacing in fits[0].spacings:
        grid, log_time = _grid(extent, spacing)
        by_law = [fit.mean_cdf(log_time) for fit in fits]
        chance, by_batch = (np.sum(parts, axis=0) for parts in zip(*by_law, strict=True))
        estimate, scale = log_odds(chance), change_per_log_odds(chance)
        noise = (by_batch - by_batch.mean(axis=0)) / (scale * math.sqrt(BATCHES * (BATCHES - 1)))
        error = np.sqrt((noise * noise).sum(axis=0))
        # A fourth difference is about 40 times what the cubics miss by.
        miss = np.abs(np.diff(estimate, 4)) / 40
        if np.all(miss * scale[2:-2] <= _MISS + _MISS_PER_ERROR * (error * scale)[2:-2]):
            break
    # Each age counts alike in choosing the directions, but for the far tails.
    balanced = noise * (np.minimum(scale * 1e5, 1) / (error + _LEAST_ERROR))
    directions = np.linalg.eigh(balanced @ balanced.T)[1][:, -_ERROR_DIRECTIONS:]
    moves = directions.T @ noise
    # An eigenvector's sign is arbitrary; fixing it gives the same errors in any unit of time.
    moves *= np.copysign(1, (directions.T @ balanced).sum(axis=1, keepdims=True))
    return CdfTable(grid, np.vstack([estimate, estimate + moves]))
