"""The best warranty among those that spend the whole payout cap. The payout rises with both w1 and w2."""

from collections.abc import Callable
from functools import partial

import numpy as np

from warranty.numerics.arrays import NEGLIGIBLE, TINY, Floats
from warranty.numerics.roots import last_at_most_zero
from warranty.pricing.region import Region
from warranty.pricing.utility import UtilityModel

_NODES = np.linspace(0, 1, 17)
# Each round narrows w1 eightfold.
_ROUNDS = 5
# Keeps rounding from carrying the answer over the cap.
_SLACK = 1e-12
# On thin data F rises so steeply from 0 that a small cap is spent at a vanishing length. The search goes down to
# this share of a negligible length, and not below what a double holds.
_VANISHING, _SHORTEST = 1e-40, 1e-305
# In the log of the length.
_TOLERANCE = 1e-11


def _longest(payout: Callable[[Floats], Floats], region: Region, low: Floats, high: Floats) -> Floats:
    """The greatest length in [low, high] that the cap allows. Sought in logs: the range may span many decades."""
    cap = region.cap[:, None] * (1 - _SLACK)
    low, high = np.broadcast_arrays(low, high)
    floor = np.maximum(_VANISHING * region.tiny[:, None], _SHORTEST)
    first, last = np.log(np.maximum(low, floor)), np.log(np.maximum(high, floor))

    def length(x: Floats) -> Floats:
        return np.where(x == first, low, np.where(x == last, high, np.clip(np.exp(x), low, high)))

    def excess(x: Floats) -> Floats:
        paid = payout(length(x))
        return (paid - cap) / (paid + cap + TINY)

    return length(last_at_most_zero(excess, first, last, tolerance=_TOLERANCE))


def _ends(model: UtilityModel, region: Region) -> tuple[Floats, Floats, Floats]:
    """The least and greatest w1 at which the cap is spent, and the greatest w2."""
    least, most, tied = region.least[:, None], region.most[:, None], region.tied[:, None]
    high = _longest(lambda w: model.payout(w, w), region, least, region.most_free[:, None])
    low = np.where(tied, high, _longest(lambda w: model.payout(w, most), region, least, high))
    return low, high, np.where(tied, high, most)


def _w2_at(model: UtilityModel, region: Region, w1: Floats, low: Floats, high: Floats) -> Floats:
    return _longest(partial(model.payout, w1), region, np.maximum(w1, low), np.maximum(w1, high))


def best_on_cap(model: UtilityModel, region: Region) -> tuple[Floats, Floats, Floats]:
    """w1, w2 and the loss, for each row."""
    low, high, w2_high = _ends(model, region)
    rows, w2_low = np.arange(len(model)), low
    for _ in range(_ROUNDS if (low < high).any() else 1):
        w1 = np.minimum(low + (high - low) * _NODES, high)
        w2 = _w2_at(model, region, w1, w2_low, w2_high)
        loss = model.worth(w1, w2).loss
        best = loss.argmin(axis=1)
        before, after = np.maximum(best - 1, 0), np.minimum(best + 1, len(_NODES) - 1)
        low, high = w1[rows, before, None], w1[rows, after, None]
        w2_low, w2_high = w2[rows, after, None], w2[rows, before, None]
    return w1[rows, best], w2[rows, best], loss[rows, best]


def near_on_cap(model: UtilityModel, region: Region, near: Floats) -> Floats:
    """Rows of w1 and w2, roughly, where the best w1 is known to be near this: one step of Newton's method."""
    low, high, w2_high = _ends(model, region)
    spacing = np.minimum(0.01 * model.table.sharpness * high, (high - low) / 2)
    middle = np.clip(near[:, None], low + spacing, high - spacing)
    w1 = np.maximum(middle + spacing * np.array([-1, 0, 1]), low)
    before, here, after = model.worth(w1, _w2_at(model, region, w1, low, w2_high)).loss.T[:, :, None]
    steps = np.clip((before - after) / (2 * np.maximum(before + after - 2 * here, NEGLIGIBLE)), -30, 30)
    w1 = np.clip(middle + spacing * steps, low, high)
    return np.array([w1, _w2_at(model, region, w1, low, w2_high)])[:, :, 0]
