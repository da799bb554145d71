"""Quantiles of a total over many units, when all of them share the same unknown parameters."""

import math
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from warranty.numerics.arrays import Floats


class Cumulants(NamedTuple):
    """The first three cumulants of the total under each point of the posterior: each is (cells, 4)."""

    mean: Floats
    variance: Floats
    third: Floats


def smooth_quantile(total: Cumulants, cell_weights: Floats, level: float) -> float:
    """Takes the total within each cell as normal with a term for its skew, which needs many claims.

    A cell's variance includes that of its points' means, so the mixture stays smooth however many units there are.
    """
    mean = total.mean.sum(axis=1) / 4
    offset = total.mean - mean[:, None]
    sd = np.sqrt((total.variance + offset * offset).sum(axis=1) / 4) + 1e-12 * mean + 1e-50
    third = (total.third + 3 * offset * total.variance).sum(axis=1) / 4
    lean = cell_weights * np.clip(third / sd**3, -1, 1) / (6 * math.sqrt(2 * math.pi))

    def shortfall(amount: float) -> float:
        z = (amount - mean) / sd
        square = z * z
        return float(cell_weights @ special.ndtr(z) - lean @ (np.exp(-0.5 * square) * (square - 1))) - level

    low, high = float((mean - 4 * sd).min()), float((mean + 4 * sd).max())
    return max(optimize.brentq(shortfall, low, high, xtol=1e-9, rtol=1e-10, maxiter=500), 0.0)
