"""The 95 % quantile of the total payout, as a number of unit prices.

Given the parameters, units are independent, and each is paid a share X of the price. With r(y) the rebate at the
place y in the pro-rata period, integrating by parts gives its moments from F alone:

    E Xᵏ = F(w1) + ∫ k r(y)ᵏ⁻¹ (F(y) − F(w1)) (−dr)

With many claims, n times those cumulants describe the total. With few, X is rounded to a lattice, where the
generating function of the total is that of X to the power n, and an FFT inverts it. Either law is then averaged
over the posterior, since all units share the same parameters.
"""

import math

import numpy as np
from scipy import fft, special
from scipy.interpolate import CubicSpline

from warranty.inference.predictive import Predictive
from warranty.numerics import moment_matching
from warranty.numerics.arrays import TINY, Floats, index_of_quantile
from warranty.pricing.rebate import Rebate, nodes
from warranty.pricing.total_quantile import Cumulants, smooth_quantile

LEVEL = 0.95
# Lyapunov's ratio at about 100 equal claims; with more, the total is near enough to normal.
_NEAR_NORMAL = 0.1
_MOST_ON_LATTICE = 400
_MOST_LATTICE_POINTS = 4096
# What the FFT wraps around from beyond the lattice is damped by this: the law is tilted by an exponential first.
_DAMPING = 1e-6
# A total under this many prices is resolved no more finely than one of this size.
_LEAST_TOTAL = 1e-3


def reserve(predictive: Predictive, rebate: Rebate, w1: float, w2: float, units: int) -> float:
    if w2 == 0:
        return 0.0
    y, rule = np.zeros(1), np.ones(1)
    if w1 < w2:
        y, rule = nodes(predictive.cdf_table.sharpness), rebate.weights(predictive.cdf_table.sharpness)
    chance = predictive.point_cdf(w1 + (w2 - w1) * y).reshape(-1, len(y))
    # The means of one unit's share of the price, its square and its cube, under each point.
    power = np.arange(1, 4)[:, None]
    first, second, third = chance[:, 0] + (rule * power * rebate.share(y) ** (power - 1)) @ (chance.T - chance[:, 0])
    variance = np.maximum(second - first * first, 0)
    weights = np.repeat(predictive.cell_weights / 4, 4)
    # The points that decide the quantile are those near the top.
    deciding, extreme = index_of_quantile(first, weights, np.array([LEVEL, 0.99]))
    mean, spread = units * first[deciding], math.sqrt(units * variance[deciding])
    if mean > _MOST_ON_LATTICE or units * third[deciding] < _NEAR_NORMAL * spread**3:
        cumulants = units * np.array([first, variance, third - first * (3 * variance + first * first)])
        amount = smooth_quantile(Cumulants(*cumulants.reshape(3, -1, 4)), predictive.cell_weights, LEVEL)
        # Free replacements come in whole prices.
        return min(math.ceil(amount - 0.5) if w1 == w2 else amount, units)

    # The quantile is below this. A share is at most 1, so the total's variance is at most its mean.
    top = min(units * first[extreme], 4 * mean + 10)
    ceiling = min(top + 3 * math.sqrt(top) + 2, units)
    square = second[deciding] + TINY
    # Points whose totals differ by under a quarter of the counting noise are as good as one.
    # The arcsine of the root makes that noise the same at every chance.
    angle = np.arcsin(np.sqrt(np.clip(first, 0, min(2 * ceiling / units, 1))))
    group = moment_matching.renumbered(np.minimum(8 * math.sqrt(max(mean, 0) / square) * angle, 2000).astype(np.intp))
    members = (group == np.arange(group.max() + 1)[:, None]) * weights
    weights = members.sum(axis=1)
    members /= weights[:, None] + TINY
    per_price, exceeding = 1, members @ chance
    if w1 < w2:
        # Fine enough to read the quantile to 0.1 %, and for rounding each claim to add 0.5 % to the variance.
        wanted = max(500 / (mean + 2 * spread + _LEAST_TOTAL), math.sqrt(chance[deciding, -1] / (0.03 * square)))
        per_price = math.ceil(min(wanted, _MOST_LATTICE_POINTS / ceiling))
        exceeding = _claim_on_lattice(rebate, y, exceeding, members @ first, per_price)
    return min(_lattice_quantile(exceeding, weights, units, math.ceil(ceiling * per_price)) / per_price, units)


def _claim_on_lattice(rebate: Rebate, y: Floats, chance: Floats, mean: Floats, per_price: int) -> Floats:
    """For each row of F at the nodes y, the chance that a unit is paid at least 1, 2, … of `per_price` parts."""
    at = np.clip(rebate.position_of((np.arange(per_price) + 0.5) / per_price), y[1], y[-2])
    exceeding: Floats = CubicSpline(special.logit(y[1:-1]), chance[:, 1:-1], axis=1)(special.logit(at))
    # Rounding loses the many tiny rebates of a stingy policy; this puts their mean back.
    exceeding[:, 0] += per_price * mean - exceeding.sum(axis=1)
    return exceeding


def _lattice_quantile(exceeding: Floats, weights: Floats, units: int, ceiling: int) -> int:
    """The exact quantile of the sum of `units` claims, mixed over rows, by powers of each row's transform."""
    length = fft.next_fast_len(max(ceiling, exceeding.shape[1]) + 2, real=True)
    damping = _DAMPING ** (np.arange(length) / length)
    # The law of one claim less certainty of none, so that a tiny chance keeps its digits.
    change = -np.diff(exceeding, axis=1, prepend=0, append=0)
    transform = fft.rfft(change * damping[: change.shape[1]], length, axis=1)
    with np.errstate(all="ignore"):
        powers = np.nan_to_num(np.exp(units * special.log1p(transform)))
    below = np.cumsum(fft.irfft(weights @ powers, length) / damping)
    return int(np.argmax(below >= LEVEL)) if below.max() >= LEVEL else ceiling
