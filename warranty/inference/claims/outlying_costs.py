"""Finds claims that cost more than the firm's own spread of costs explains, as a lost decimal point would."""

import math

import numpy as np
from scipy import special

from warranty.data.book import Claims
from warranty.inference.claims.modes import Groups
from warranty.numerics.arrays import Floats, Ints

_FEWEST_ROWS, _FEWEST_FOR_A_MEDIAN = 10, 3
# The chance that any of a firm's lognormal costs is taken for one.
_LEVEL = 0.01
# A tariff has no spread, and a claim must then be this many times the usual.
_LEAST_TIMES = 20
# The spread is read off this quantile, since only the dear side matters.
_UPPER = 0.9


def times_the_usual(claims: Claims, groups: Groups) -> Floats:
    """For each row that is out of line, its claims' cost over the median of their mode and product; else 0.

    Every row must have a cost. A credit note counts as one claim, whatever its sign.
    """
    logs = np.log(np.abs(claims.cost) / np.maximum(claims.count, 1))
    if len(logs) < _FEWEST_ROWS:
        return np.zeros_like(logs)
    logs -= np.median(logs)
    logs -= _medians(logs, groups.of_mode[claims.mode])
    # A few cheap claims must not make a product's ordinary one look dear.
    logs -= np.maximum(_medians(logs, claims.product), 0)
    middle, upper = np.quantile(logs, [0.5, _UPPER], method="lower")
    # A quantile tells of the spread about as much as a third of the rows would.
    reach = -special.stdtrit(len(logs) / 3, _LEVEL / len(logs)) * (upper - middle) / special.ndtri(_UPPER)
    return np.where(logs > max(reach, math.log(_LEAST_TIMES)), np.exp(logs), 0)


def _medians(values: Floats, keys: Ints) -> Floats:
    """Of each row's kind, or 0 where it has too few."""
    counts = np.bincount(keys)
    middles = values[np.lexsort((values, keys))][np.cumsum(counts) - counts // 2 - 1]
    return np.where(counts >= _FEWEST_FOR_A_MEDIAN, middles, 0)[keys]
