"""Solves many monotone equations at once, and keeps to the safe side of each."""

from collections.abc import Callable

import numpy as np

from warranty.numerics.arrays import Floats

_MOST_ROUNDS = 100


def last_at_most_zero(rising: Callable[[Floats], Floats], low: Floats, high: Floats, tolerance: float) -> Floats:
    """For each element, the greatest x in [low, high] with rising(x) ≤ 0, or low if there is none.

    Chandrupatla's method. SciPy has it too, but at several times the cost of the functions that it is given here.
    """
    a, b, fa, fb = low, high, rising(low), rising(high)
    settled = np.where(fb <= 0, high, low)
    unsolved = searching = (fa <= 0) & (fb > 0)
    t = np.full(low.shape, 0.5)
    with np.errstate(divide="ignore", invalid="ignore"):
        for _ in range(_MOST_ROUNDS):
            if not searching.any():
                break
            x = np.where(searching, a + t * (b - a), a)
            fx = np.where(searching, rising(x), fa)
            same = (fx <= 0) == (fa <= 0)
            c, fc = np.where(same, a, b), np.where(same, fa, fb)
            a, fa, b, fb = x, fx, np.where(same, b, a), np.where(same, fb, fa)
            least = tolerance / np.abs(b - a)
            searching = searching & (least < 0.5)
            xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
            quadratic = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
            t = np.where((phi * phi < xi) & ((1 - phi) ** 2 < 1 - xi), quadratic, 0.5)
            t = np.minimum(np.maximum(t, least), 1 - least)
    return np.where(unsolved, np.where(fa <= 0, a, b), settled)
