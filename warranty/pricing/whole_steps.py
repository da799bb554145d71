"""The best warranty in whole steps, which need not be the rounded optimum. The work does not grow with their number."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from warranty.numerics.arrays import NEGLIGIBLE, Flags, Floats
from warranty.pricing.region import Region
from warranty.pricing.utility import UtilityModel

# Up to this many steps, every pair is tried.
_EVERY_PAIR = 40
_NEARBY = np.mgrid[-6:7, -6:7].reshape(2, -1)
_NEXT_TO = np.mgrid[-2:3, -2:3].reshape(2, -1)
_FEWEST_COLUMNS, _MOST_COLUMNS = 48, 512
_RIVALS = 12
# With more steps than this, a double cannot tell a multiple from its neighbour.
FINEST = 1e-13


def _infinite_where_broken(loss: Floats, broken: dict[str, Flags]) -> Floats:
    return np.where(np.any(list(broken.values()), axis=0), np.inf, loss)


@dataclass(frozen=True)
class Lattice:
    """The allowed multiples of `step`, for a model and a region of one row. Points are counts of steps."""

    model: UtilityModel
    region: Region
    step: float

    def _steps(self, length: Floats) -> float:
        return float(np.rint(min(float(length[0]) / self.step, 1e300)))

    def _broken(self, i: Floats, j: Floats, payout: Floats) -> dict[str, Flags]:
        region = self.region
        return {
            "form": (i > j) | (i < 0) | (region.tied & (i != j)) | ((region.most_free < region.most) & (i > 0)),
            "least": i < self._steps(region.least),
            "most": j > self._steps(region.most),
            "cap": payout > region.cap,
        }

    def _value(self, i: Floats, j: Floats) -> tuple[Floats, dict[str, Flags]]:
        ends, pick = np.unique(np.maximum(j, 0), return_inverse=True)
        worth = self.model.worth(np.maximum(i, 0)[None] * self.step, ends[None] * self.step, pick)
        return worth.loss[0], self._broken(i, j, (worth.payout * self.model.price)[0])

    def _loss(self, i: Floats, j: Floats) -> Floats:
        return _infinite_where_broken(*self._value(i, j))

    def _holds_valley(self, square: Floats) -> bool:
        """Whether the loss is above the square's best all along its rim, even between the points."""
        side = math.isqrt(square.shape[1])
        smooth, broken = self._value(*square)
        loss = _infinite_where_broken(smooth, broken).reshape(side, side)
        sag = max(np.abs(np.diff(smooth.reshape(side, side), 2, axis=axis)).max() for axis in (0, 1)) / 4
        return bool(min(loss[[0, -1]].min(), loss[:, [0, -1]].min()) - sag > loss.min())

    def _around(self, w1: float, w2: float) -> Floats:
        """Points near a local optimum, and the best point of each column of w1 for some way to either side.

        The loss has a long valley, and a cap is a long edge: the point that fits them best can be far along.
        """
        first, last = self._steps(self.region.least), self._steps(self.region.most)
        i0, j0 = round(w1 / self.step), round(w2 / self.step)
        nearby: Floats = np.array([[i0], [j0]], dtype=float) + _NEARBY
        if self.region.tied[0] or self.region.most_free[0] < self.region.most[0]:
            return nearby
        capped = math.isfinite(self.region.cap[0])
        if not capped and self._holds_valley(nearby):
            return nearby
        reach = int(min(max(2 * math.sqrt(j0) * capped, _FEWEST_COLUMNS), _MOST_COLUMNS))
        i = np.arange(max(first, i0 - reach), min(last, i0 + reach) + 1.0)
        low = np.maximum(i, j0 - 64 * reach)
        high = np.maximum(low, min(last, j0 + 64 * reach))
        ends = [np.array([i, low]), np.array([i, high])]
        while (low < high).any():
            middle = np.floor((low + high) / 2)
            here, above = self._loss(np.tile(i, 2), np.concatenate([middle, middle + 1])).reshape(2, -1)
            falling = (above < here) & (low < high)
            low, high = np.where(falling, middle + 1, low), np.where(falling, high, middle)
        return np.hstack([nearby, *ends, np.array([i, low])])

    def ranked(self, w1: Floats, w2: Floats, loss: Floats) -> Floats:
        """The best few points, best first, given the local optima without the step."""
        first = self._steps(self.region.least)
        count = self._steps(self.region.most) - first + 1
        # The shortest warranties are all tried where steps are coarse beside an optimum; the very shortest always is.
        coarse = count <= _EVERY_PAIR or w2.min() < (first + _EVERY_PAIR) * self.step
        points = first + np.array(np.triu_indices(int(min(count, _EVERY_PAIR)) if coarse else 1), dtype=float)
        values = self._loss(*points)
        visited = set()
        for start in np.argsort(loss) if count > _EVERY_PAIR else []:
            place = f"{w1[start]:.4g} {w2[start]:.4g}"  # several starts end at one optimum
            if loss[start] < values.min() and place not in visited:
                visited.add(place)
                more = self._around(w1[start], w2[start])
                points, values = np.hstack([points, more]), np.concatenate([values, self._loss(*more)])
        order = np.argsort(values, kind="stable")[:_RIVALS]
        order = order[: max(np.isfinite(values[order]).sum(), 1)]
        return np.array(list(dict.fromkeys(map(tuple, points.T[order].tolist())))).T

    def holds(self, point: Floats) -> set[str]:
        """The bounds that alone keep a better neighbour out."""
        loss, broken = self._value(*(point[:, None] + _NEXT_TO))
        better = (loss < loss[len(loss) // 2]) & ~broken.pop("form")
        alone = np.sum(list(broken.values()), axis=0) == 1
        return {name for name, breaks in broken.items() if (better & alone & breaks).any()}

    def length(self, steps: float) -> float:
        """Three steps of 0.1 are 0.3, not 0.30000000000000004."""
        return float(f"{steps * self.step:.15g}")


def flip_error(replicates: UtilityModel, rivals: Floats) -> Floats:
    """The errors of w1 and w2, from the chance that other draws would rank a rival above the first."""
    w1, w2 = np.repeat(rivals[:, None], len(replicates), axis=1)
    loss = replicates.worth(w1, w2).loss
    lead = loss - loss[:, :1]
    noise = np.sqrt(((lead[1:] - lead[0]) ** 2).sum(axis=0))
    chance = special.ndtr(-lead[0] / (noise + NEGLIGIBLE))
    error: Floats = np.sqrt((rivals - rivals[:, :1]) ** 2 @ (chance * (1 - chance)))
    return error
