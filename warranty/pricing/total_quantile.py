"""Quantiles of a total over many units, when all of them share the same unknown parameters."""

import math
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from warranty.numerics.arrays import Floats

# A cell's spread is at least this share of its mean, plus an amount whose cube a double still holds.
_LEAST_RELATIVE_SD, _LEAST_SD = 1e-12, 1e-50
_ROOT_TOLERANCE, _RELATIVE_ROOT_TOLERANCE = 1e-9, 1e-10


class Cumulants(NamedTuple):
    """The first three cumulants of the total under each point of the posterior: each is (cells, 4)."""

    mean: Floats
    variance: Floats
    third: Floats


def smooth_quantile(total: Cumulants, cell_weights: Floats, level: float) -> float:
    """Takes the total within each cell as normal with a term for its skew, which needs many claims.

    That is Edgeworth's series: Φ(z) − skew · φ(z) (z² − 1) / 6.
    A cell's variance includes that of its points' means, so the mixture stays smooth however many units there are.
    """
    mean = total.mean.sum(axis=1) / 4
    offset = total.mean - mean[:, None]
    sd = np.sqrt((total.variance + offset * offset).sum(axis=1) / 4) + _LEAST_RELATIVE_SD * mean + _LEAST_SD
    third = (total.third + 3 * offset * total.variance).sum(axis=1) / 4
    skew_term = cell_weights * np.clip(third / sd**3, -1, 1) / (6 * math.sqrt(2 * math.pi))

    def shortfall(amount: float) -> float:
        z = (amount - mean) / sd
        square = z * z
        return float(cell_weights @ special.ndtr(z) - skew_term @ (np.exp(-0.5 * square) * (square - 1))) - level

    low, high = float((mean - 4 * sd).min()), float((mean + 4 * sd).max())
    return max(
        optimize.brentq(shortfall, low, high, xtol=_ROOT_TOLERANCE, rtol=_RELATIVE_ROOT_TOLERANCE, maxiter=500), 0.0
    )
