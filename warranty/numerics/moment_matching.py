"""Replaces many weighted points by a few with the same low moments, for sums of smooth functions.

The weights stay positive, so a condensed sum is never absurd, even where it is rough.
"""

import numpy as np

from warranty.numerics.arrays import Floats, Ints, run_starts

_FIRST = np.array([-1.0, -1.0, 1.0, 1.0])
_SECOND = np.array([-1.0, 1.0, -1.0, 1.0])
# A spread under this share of the mean is only rounding.
_ROUNDING = 1e-12
# A variance under this would underflow in the third moment.
_LEAST_VARIANCE = 1e-200
# Keeps values on a regular grid off the panels' edges, where rounding would pick the side.
_SLACK = 1.000137


def equal_panels(values: Floats, panels: int) -> Ints:
    """Which of `panels` equal parts of their range the values lie in."""
    least = values.min()
    width = (values.max() - least) * _SLACK or 1.0
    panel: Ints = ((values - least) * (panels / width)).astype(np.intp)
    return panel


def pairs(panel: Ints, values: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Two weighted values for each run of one panel: Gauss's rule, exact for cubics.

    About their mean, let the values have variance v and third moment m. The rule's nodes are the roots of the
    quadratic that is orthogonal to 1 and x, which is x² − (m/v) x − v. So they lie at c ± r, with c = m / 2v and
    r = √(v + c²), and the weights (1 ∓ c/r) / 2 keep the mean.
    """
    starts = run_starts(panel)
    total = np.add.reduceat(weights, starts)
    mean = np.add.reduceat(weights * values, starts) / total
    offset = values - np.repeat(mean, np.diff(starts, append=len(values)))
    squares = weights * offset * offset
    variance = np.add.reduceat(squares, starts) / total
    spread_out = variance > _ROUNDING**2 * mean * mean + _LEAST_VARIANCE
    midpoint = np.add.reduceat(squares * offset, starts) / (2 * total * np.where(spread_out, variance, np.inf))
    radius = np.sqrt(variance + midpoint * midpoint)
    imbalance = midpoint / np.where(spread_out, radius, 1)
    nodes = np.stack([mean + midpoint - radius, mean + midpoint + radius], axis=1)
    shares = np.stack([1 + imbalance, 1 - imbalance], axis=1) * (total / 2)[:, None]
    kept = shares > 0
    return nodes[kept], shares[kept]


def quads(cell: Ints, x: Floats, y: Floats, weights: Floats | None = None) -> tuple[Floats, Floats, Floats]:
    """Four equally weighted points with the mean and covariance of each cell; no cell may be empty.

    They are the corners (±1, ±1), multiplied by the Cholesky factor of the covariance.
    Returns their x and y, each of shape (cells, 4), and each cell's total weight.
    """
    total = np.bincount(cell, weights).astype(float)

    def mean_of(values: Floats) -> Floats:
        mean: Floats = np.bincount(cell, values if weights is None else values * weights) / total
        return mean

    x_mean, y_mean = mean_of(x), mean_of(y)
    dx, dy = x - x_mean.take(cell), y - y_mean.take(cell)
    x_sd = np.sqrt(mean_of(dx * dx))
    along = mean_of(dx * dy) / np.where(x_sd > _ROUNDING * np.abs(x_mean), x_sd, np.inf)
    across = np.sqrt(np.maximum(mean_of(dy * dy) - along * along, 0))
    return (
        x_mean[:, None] + x_sd[:, None] * _FIRST,
        y_mean[:, None] + along[:, None] * _FIRST + across[:, None] * _SECOND,
        total,
    )


def renumbered(keys: Ints) -> Ints:
    """Small non-negative keys as 0, 1, 2, … with no gaps, in the same order."""
    numbers: Ints = np.cumsum(np.bincount(keys) > 0) - 1
    return numbers.take(keys)
