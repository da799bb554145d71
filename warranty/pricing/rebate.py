"""The share of a claim's cost that the maker bears, and the rule that integrates it against the life law.

A span (u, v) is measured by y = (t - u) / (v - u). By parts, the expected share is the mean of F(t) - F(u)
over the law of y whose survival function is the share. The mean is taken by the trapezoid rule in logit y,
which copes alike with a steep rebate, a span that starts at 0, and one that runs far past the life.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from warranty.numerics.arrays import Floats

_FIRST, _LAST = -11.0, 6.0
# Wide enough to hold the whole law for any accepted rebate shape.
_FAR = 110.0
_WIDEST, _FINEST = 0.6, 0.008


@dataclass(frozen=True)
class Rebate:
    """Linear if `shape` is None."""

    shape: float | None

    def share(self, y: Floats) -> Floats:
        if self.shape is None:
            return 1 - y
        with np.errstate(divide="ignore"):
            return -np.expm1(-self.shape * (1 - y) / y)

    def position_of(self, share: Floats) -> Floats:
        """The y at which the share has fallen to this."""
        return 1 - share if self.shape is None else self.shape / (self.shape - np.log1p(-share))

    def weights(self, spacing: float) -> Floats:
        """For the nodes of `nodes(spacing)`; they add up to 1."""
        return _weights(self.shape, _count(spacing))


def spacing_for(sharpness: float) -> float:
    """In logit y, close enough for an F that changes on this scale of log time."""
    return min(max(0.9 * sharpness, _FINEST), _WIDEST)


def nodes(spacing: float) -> Floats:
    """Values of y from 0 to 1."""
    return _nodes(_count(spacing))


def _count(spacing: float) -> int:
    return math.ceil((_LAST - _FIRST) / spacing)


@lru_cache(maxsize=64)
def _nodes(count: int) -> Floats:
    return np.concatenate([[0], special.expit(np.linspace(_FIRST, _LAST, count + 1)), [1]])


@lru_cache(maxsize=256)
def _weights(shape: float | None, count: int) -> Floats:
    spacing = (_LAST - _FIRST) / count
    beyond = math.ceil(_FAR / spacing)
    logit = _FIRST + spacing * np.arange(-beyond, count + beyond + 1)
    if shape is None:
        mass = special.expit(logit) * special.expit(-logit)
    else:
        log_s = math.log(shape) - logit
        mass = np.exp(log_s - np.exp(log_s))
    mass /= mass.sum()
    weights = np.concatenate([[0], mass[beyond:-beyond], [0]])
    # Mass past the last node at either end is split between that node and the end, keeping its mean.
    below, above = mass[:beyond], mass[-beyond:]
    weights[1] += (inner := below @ special.expit(logit[:beyond]) / special.expit(_FIRST))
    weights[0] = below.sum() - inner
    weights[-2] += (inner := above @ special.expit(-logit[-beyond:]) / special.expit(-_LAST))
    weights[-1] = above.sum() - inner
    return weights
