"""The local search: Newton's method in a trust region, for many starts at once. It ignores the cap and the step.

Each round fits the quadratic  loss + g·d + d·H·d / 2  by differences, and moves to its least point within a box about
the current one. The box grows while the loss falls as the quadratic said it would, and shrinks when it does not.
"""

import numpy as np

from warranty.numerics.arrays import Floats, Ints
from warranty.pricing.region import Region
from warranty.pricing.utility import UtilityModel

# Forward differences only, since no age is below 0. With a1 and a2 the rises of the loss at one and two steps h,
# the slope is (2 a1 − a2 / 2) / h, and the second derivative (a2 − 2 a1) / h².
_STENCIL = np.array([[0, 1, 2, 0, 0, 1], [0, 0, 0, 1, 2, 1]], dtype=float)[:, None, :]
# The stencil has only three values of w2.
_, _FIRST_WITH_W2, _W2_OF = np.unique(_STENCIL[1, 0], return_index=True, return_inverse=True)
# As a share of the scale: near the fourth root of a double's precision, as second differences need.
_STEP = 1e-4
# A gain under this share of the loss is rounding.
_ROUNDING = 1e-14
_MOST_ROUNDS = 60
# Of the box, after a good step. A start on the edge w1 = 0 has a small scale and often far to go.
_GROWTH = 5
# Lengths this close, as a share of the span of log time over which F changes, are in one basin.
_SAME_BASIN = 0.03
# The corner that follows each, around the allowed part of a box.
_NEXT = np.array([1, 2, 3, 4, 0])


def _scale(model: UtilityModel, region: Region, w: Floats) -> Floats:
    """The change in w1 and in w2 over which the loss keeps its shape."""
    floor = np.maximum(0.25 * np.minimum(w[1], 1 / model.benefit_rate[:, 0]), region.tiny)
    # F can have a cusp at 0, which a stencil near it must not span.
    scale: Floats = np.maximum(w, np.where(w > 0, np.minimum(floor, 100 * w), floor)) * model.table.sharpness
    return scale


def _quadratic(model: UtilityModel, region: Region, w: Floats) -> Floats:
    """Rows of the loss, its gradient (2) and its Hessian (11, 22, 12) per unit of scale, and the scale (2)."""
    scale = _scale(model, region, w)
    points = w[:, :, None] + (_STEP * scale)[:, :, None] * _STENCIL
    loss = model.worth(points[0], points[1][:, _FIRST_WITH_W2], _W2_OF).loss.T
    a1, a2, b1, b2, both = loss[1:] - loss[0]
    gradient = np.array([2 * a1 - a2 / 2, 2 * b1 - b2 / 2]) / _STEP
    return np.vstack([loss[0], gradient, np.array([a2 - 2 * a1, b2 - 2 * b1, both - a1 - b1]) / _STEP**2, scale])


def _best_step(quadratic: Floats, region: Region, w: Floats, radius: Floats) -> tuple[Floats, Floats]:
    """The least point of the quadratic model, convex or not, on the allowed part of a box, and the change there.

    That part has five corners, some perhaps the same. The point is Newton's, −H⁻¹g, or is on a side. Along the
    side d + s·e the model is a parabola in s, with the slope g·e + d·H·e and the bend e·H·e, and so is least at
    s = −slope / bend, kept within [0, 1].
    """
    _, g1, g2, h11, h22, h12 = quadratic[:6]
    scale = quadratic[6:]
    low, high = np.maximum(w - radius * scale, region.least), np.minimum(w + radius * scale, region.most)
    # At a cusp the model bends down falsely, so a length of 0 stays there unless the slope itself is downhill.
    high[(w == 0) & (np.where(region.tied, g1 + g2, quadratic[1:3]) > 0)] = 0
    low1, high2 = low[0], high[1]
    low2, high1 = np.maximum(low[1], low1), np.minimum(np.minimum(high[0], high2), region.most_free)
    above = np.where(region.tied, low2, high2)
    corners = np.array(
        [[low1, low1, high1, high1, np.minimum(high1, low2)], [low2, above, high2, np.maximum(low2, high1), low2]]
    )
    ends = corners[:, _NEXT]
    (d1, d2), (e1, e2) = (corners - w[:, None]) / scale[:, None], (ends - corners) / scale[:, None]
    push1, push2 = h11 * e1 + h12 * e2, h12 * e1 + h22 * e2
    bend, slope = push1 * e1 + push2 * e2, g1 * e1 + g2 * e2 + push1 * d1 + push2 * d2
    along = np.minimum(np.maximum(-slope, 0), np.maximum(bend, 0)) / np.where(bend > 0, bend, 1)
    on_sides = np.where(along == 1, ends, corners + along * (ends - corners))

    determinant = h11 * h22 - h12 * h12
    convex = (determinant > 0) & (h11 > 0) & ~region.tied
    newton = w + scale * np.array([h12 * g2 - h22 * g1, h12 * g1 - h11 * g2]) / np.where(convex, determinant, np.inf)
    inside = (low1 <= newton[0]) & (newton[0] <= np.minimum(high1, newton[1]))
    inside &= (low2 <= newton[1]) & (newton[1] <= high2)

    points = np.concatenate([np.where(inside, newton, w)[:, None], on_sides], axis=1)
    d1, d2 = (points - w[:, None]) / scale[:, None]
    change = d1 * (g1 + h11 * d1 / 2 + h12 * d2) + d2 * (g2 + h22 * d2 / 2)
    best, every = change.argmin(axis=0), np.arange(w.shape[1])
    return points[:, best, every], change[best, every]


def refine(
    model: UtilityModel, region: Region, w1: Floats, w2: Floats, tolerance: float, case: Ints | None = None
) -> tuple[Floats, Floats, Floats]:
    """w1, w2 and the loss at the local optimum near each start.

    A step under `tolerance` is the last, and is taken on trust: it leaves an error near its own square.
    A step away from 0 is never trusted. Starts of one `case` have the same loss, so one that arrives where another
    has ended takes that one's answer.
    """
    w = np.array(region.clip(w1, w2))
    case = np.arange(len(model)) if case is None else case
    found, ended = np.empty((3, len(model))), np.full((3, case.max() + 1), np.nan)
    rows, radius, quadratic = np.arange(len(model)), np.full(len(model), 0.5), _quadratic(model, region, w)
    for _ in range(_MOST_ROUNDS):
        trial, change = _best_step(quadratic, region, w, radius)
        size = (np.abs(trial - w) / quadratic[6:]).max(axis=0)
        # A step that gains nothing but rounding is not taken, so a flat loss gives a steady answer.
        flat = change > -_ROUNDING * quadratic[0]
        found[:2, rows], found[2, rows] = np.where(flat, w, trial), quadratic[0] + change
        going = ((size > tolerance) | ((w == 0) & (trial > 0)).any(axis=0)) & ~flat
        if going.any():
            ended[:, case[rows[~going]]] = found[:, rows[~going]]
            rival = ended[:, case[rows]]
            arrived = going & (np.abs(trial - rival[:2]) <= _SAME_BASIN * model.table.sharpness * trial).all(axis=0)
            found[:, rows[arrived]] = rival[:, arrived]
            going &= ~arrived
        if not going.any():
            break
        if not going.all():
            rows, model, region = rows[going], model[going], region[going]
            w, trial, quadratic = w[:, going], trial[:, going], quadratic[:, going]
            radius, change, size = radius[going], change[going], size[going]
        there = _quadratic(model, region, trial)
        gained = (there[0] - quadratic[0]) / change
        w, quadratic = np.where(gained > 0, trial, w), np.where(gained > 0, there, quadratic)
        radius = np.where(gained > 0.25, np.maximum(radius, _GROWTH * size), size / 3)
    else:
        found[:2, rows], found[2, rows] = w, quadratic[0]
    return found[0], found[1], found[2]
