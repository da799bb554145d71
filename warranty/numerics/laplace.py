"""The normal laws that fit several smooth log densities at their modes, by Newton's method.

Derivatives are differences along the axes of the current normal law, so that one step size suits every direction,
however unlike their scales. All the densities take each round together, in one call.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from warranty.numerics.arrays import IMPOSSIBLE, Floats, Ints

# From points (dimensions, count) and the number of the density that each is for, to their log densities.
LogDensities = Callable[[Floats, Ints], Floats]

_MOST_ROUNDS = 100
# In standard deviations: a Newton step that is short enough to be the last.
_SETTLED = 0.3
# The least step for a difference, in standard deviations. A density with a large value needs more, for its rounding.
_LEAST_DIFFERENCE = 0.01
# An axis changes by at most this factor in a round, which also keeps a flat direction from leaping away.
_MOST_WIDENING = 10.0
_TRIED = np.array([0, 1, 2, 4, 0.5, 0.25, 0.1, 0.03, 0.01, 1e-3, 1e-4, 1e-6])


class Normals(NamedTuple):
    # (densities, dimensions)
    mode: Floats
    # (densities, dimensions, dimensions): the covariance is axes · axesᵀ.
    axes: Floats
    # The log density at each mode.
    height: Floats


def fit_normals(log_densities: LogDensities, start: Floats, axes: Floats) -> Normals:
    """`start` and `axes` are guesses, shaped as in `Normals`."""
    size = start.shape[1]
    first, second = np.tril_indices(size, -1)
    unit = np.eye(size)
    stencil = np.hstack([unit, -unit, unit[:, first] + unit[:, second]])
    mode, axes, going = start.copy(), axes.copy(), np.arange(len(start))

    def at(offsets: Floats) -> Floats:
        points = (mode[going, :, None] + offsets).transpose(1, 0, 2).reshape(size, -1)
        return np.fmax(log_densities(points, going.repeat(offsets.shape[2])), IMPOSSIBLE).reshape(len(going), -1)

    height = at(np.zeros((len(going), size, 1)))[:, 0]
    for _ in range(_MOST_ROUNDS):
        step = np.clip(np.cbrt(np.finfo(float).eps * np.abs(height[going])), _LEAST_DIFFERENCE, 1)[:, None]
        rises = np.clip(at(axes[going] @ stencil * step[..., None]) - height[going, None], -1e100, 1e100)
        up, down, both = np.split(rises, [size, 2 * size], axis=1)
        hessian = np.zeros((len(going), size, size))
        hessian[:, first, second] = both - up[:, first] - up[:, second]
        hessian[:, range(size), range(size)] = up + down
        # Where the density bends upward, the size of the bend still gives the scale on which it changes.
        bends, directions = np.linalg.eigh(-hessian / step[..., None] ** 2)
        widths = 1 / np.sqrt(np.clip(np.abs(bends), _MOST_WIDENING**-2, None))
        newton = np.einsum("dij,di->dj", directions, (up - down) / (2 * step)) * widths
        axes[going] = axes[going] @ directions * np.maximum(widths, _MOST_WIDENING**-3)[:, None]
        moves = axes[going] @ (newton * np.minimum(widths * _MOST_WIDENING**3, 1))[..., None] * _TRIED
        reached = at(moves)
        best, rows = reached.argmax(axis=1), np.arange(len(going))
        mode[going] += moves[rows, :, best]
        height[going] = reached[rows, best]
        is_measured = np.abs(np.log(widths)).max(axis=1) < np.log(_MOST_WIDENING) * 0.99
        is_there = (np.linalg.norm(newton, axis=1) < _SETTLED) | (best == 0)
        going = going[~(is_measured & is_there)]
        if not len(going):
            break
    return Normals(mode, axes, height)
