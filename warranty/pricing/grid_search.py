"""The global search: a grid over all allowed warranties, to find every basin that could hold the optimum."""

from collections import defaultdict

import numpy as np

from warranty.inference.age_table import LANDMARKS
from warranty.numerics.arrays import TINY, Flags, Floats, Ints
from warranty.pricing.region import Region
from warranty.pricing.utility import UtilityModel

# The loss has three scales, which can lie far apart: the range allowed, the benefit's, and the life's.
# Nodes are laid on each: as shares of the range, multiples of 1 / A, and the ages at which fractions have failed.
_OF_RANGE = np.linspace(0, 1, 9)
_OF_BENEFIT = np.array([0.1, 0.3, 0.6, 1, 1.5, 2.1, 2.8, 3.7, 5, 7, 10, 14, 20, 30, 50, 100])
_OF_LIFE = ~np.isin(LANDMARKS, [0.05, 0.1])
_MOST_STARTS = 8
# A basin whose best node is this much worse than the best of all cannot win.
_HOPELESS = 1.3


def _axis(least: float, most: float, benefit_rate: float, lives: Floats, sharpness: float) -> Floats:
    wanted = np.sort(np.concatenate([least + (most - least) * _OF_RANGE, _OF_BENEFIT / benefit_rate, lives]))
    # Nodes that nearly coincide would make false minima.
    gap = min(0.08 * sharpness, (most - least) / (10 * most + TINY))
    axis = [least]
    for length in wanted.tolist():
        if axis[-1] * (1 + gap) < length < most * (1 - gap):
            axis.append(length)
    return np.array([*axis, most])


def starts(model: UtilityModel, region: Region) -> tuple[Ints, Floats, Floats]:
    """The row, w1 and w2 of each grid point worth refining. Every row has at least one."""
    alike = defaultdict(list)
    keys = (
        region.least,
        region.most,
        region.most_free,
        region.tied,
        model.benefit_rate[:, 0],
        model.life[:, 0],
    )
    for row, key in enumerate(zip(*(column.tolist() for column in (*keys, model.replicate)), strict=True)):
        alike[key].append(row)
    found = []
    for (least, most, most_free, tied, benefit_rate, _, law), members in alike.items():
        lives = model.table.landmarks[law, _OF_LIFE]
        rows, axis = np.array(members), _axis(least, most, benefit_rate, lives, model.table.sharpness)
        allowed = (axis[:, None] == axis) if tied else (axis[:, None] <= np.minimum(axis, most_free))
        i, j = np.nonzero(allowed)
        group = model[rows]
        worth = group.worth(axis[None, i], axis[None], j)
        loss, affordable = worth.loss, worth.payout * group.price <= region.cap[rows, None]
        affordable[:, 0] = True
        best = np.where(affordable, loss, np.inf).min(axis=1, keepdims=True)
        promising = (_is_local_minimum(loss, i, j, len(axis)) & (loss <= _HOPELESS * best)) | (loss == best)
        # What the cap allows comes first, so that a crowd of better points that it forbids cannot push it out.
        rank = np.where(promising, np.where(affordable, -1 / (loss + TINY), loss), np.inf)
        order = np.argsort(rank, axis=1, kind="stable")[:, :_MOST_STARTS]
        member, place = np.nonzero(np.take_along_axis(promising, order, axis=1))
        point = order[member, place]
        found.append((rows[member], axis[i[point]], axis[j[point]]))
    rows, w1, w2 = (np.concatenate(column) for column in zip(*found, strict=True))
    return rows, w1, w2


def _is_local_minimum(loss: Floats, i: Ints, j: Ints, size: int) -> Flags:
    """Among its eight neighbours, or among the two along an edge that it lies on."""
    row = size + 2
    padded, place = np.full((len(loss), row * row), np.inf), (i + 1) * row + j + 1
    padded[:, place] = loss

    def lowest_along(di: int, dj: int) -> Flags:
        step = di * row + dj
        return np.asarray((loss < padded.take(place - step, axis=1)) & (loss <= padded.take(place + step, axis=1)))

    in_w1, in_w2, in_both = lowest_along(1, 0), lowest_along(0, 1), lowest_along(1, 1)
    inside = in_w1 & in_w2 & in_both & lowest_along(1, -1)
    return np.asarray(inside | (in_both & (i == j)) | (in_w2 & (i == 0)) | (in_w1 & (j == size - 1)))
