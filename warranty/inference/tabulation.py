"""Tabulates F, averaged over a posterior or over a part of it."""

import math
from collections.abc import Sequence

import numpy as np

from warranty.inference.cdf_table import CdfTable, Grid, change_per_log_odds, log_odds
from warranty.inference.fitted import FittedLaw, PosteriorPoints
from warranty.inference.sampler import BATCHES
from warranty.numerics.arrays import LOG_RANGE, Floats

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


def tabulate_fits(fits: Sequence[FittedLaw]) -> CdfTable:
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


def tabulate_parts(parts: list[list[PosteriorPoints]], whole: CdfTable) -> list[CdfTable]:
    """On one grid, so that they can be stacked."""
    extents = np.array([_extent(by_law) for by_law in parts])
    centre, width = extents[:, 0].mean(), math.hypot(extents[:, 1].min(), np.ptp(extents[:, 0]))
    grid, log_time = _grid((centre, width, extents[:, 2].min(), extents[:, 3].max()), _SPACING_FOR_A_PART)
    moves = _ERROR_OF_A_PART * whole.moves(log_time)
    chances = [np.sum([points.lives.cdf(log_time) @ points.weight for points in by_law], axis=0) for by_law in parts]
    return [CdfTable(grid, log_odds(chance) + moves) for chance in chances]
