"""The 95 % quantile of the total payout, as a number of unit prices."""

import math

import numpy as np
from scipy import fft, special

from warranty import condense
from warranty.arrays import Floats, index_of_quantile
from warranty.inference.predictive import Predictive
from warranty.pricing.mixture import Cumulants, smooth_quantile
from warranty.pricing.rebate import Rebate, nodes

LEVEL = 0.95
# Lyapunov's ratio at about 100 equal claims; with more, the total is near enough to normal.
_NEAR_NORMAL = 0.1
_MOST_ON_LATTICE = 400
_LATTICE_POINTS = 4096
_MOST_PER_PRICE = 256
# What the FFT wraps around from beyond the lattice is damped by this.
_DAMPING = 1e-6


def reserve(predictive: Predictive, rebate: Rebate, w1: float, w2: float, units: int) -> float:
    if w2 == 0:
        return 0.0
    first, second, third = _claim_moments(predictive, rebate, w1, w2)
    variance = np.maximum(second - first * first, 0)
    total = Cumulants(units * first, units * variance, units * (third - first * (3 * variance + first * first)))
    weights = np.repeat(predictive.cell_weights / 4, 4)
    # The points that decide the quantile are those near the top.
    deciding, extreme = index_of_quantile(first.ravel(), weights, np.array([LEVEL, 0.99]))
    mean, spread = total.mean.flat[deciding], math.sqrt(total.variance.flat[deciding])
    if mean > _MOST_ON_LATTICE or units * third.flat[deciding] < _NEAR_NORMAL * spread**3:
        amount = smooth_quantile(total, predictive.cell_weights, LEVEL)
        # Free replacements come in whole prices.
        return min(math.ceil(amount - 0.5) if w1 == w2 else amount, units)
    # The quantile is below this. A share is at most 1, so the total's variance is at most its mean.
    top = min(total.mean.flat[extreme], 4 * mean + 10)
    ceiling = min(top + 3 * math.sqrt(top) + 2, units)
    per_price = 1 if w1 == w2 else int(min(max(_LATTICE_POINTS / ceiling, 1), _MOST_PER_PRICE))
    exceeding = _claim_on_lattice(predictive, rebate, w1, w2, first.ravel(), per_price)
    # Points whose totals differ by under a quarter of the counting noise are as good as one.
    noise_units = units * (first.flat[deciding] + 1e-300) / (second.flat[deciding] + 1e-300)
    angle = np.arcsin(np.sqrt(np.clip(first.ravel(), 0, min(2 * ceiling / units, 1))))
    group = condense.renumbered(np.minimum(8 * math.sqrt(noise_units) * angle, 2000).astype(np.intp))
    members = (group == np.arange(group.max() + 1)[:, None]) * weights
    group_weights = members.sum(axis=1)
    exceeding = members @ exceeding / (group_weights[:, None] + 1e-300)
    return min(_lattice_quantile(exceeding, group_weights, units, math.ceil(ceiling * per_price)) / per_price, units)


def _claim_moments(predictive: Predictive, rebate: Rebate, w1: float, w2: float) -> Floats:
    """The means of one unit's share of the price, its square and its cube, under each point: (3, cells, 4)."""
    if w1 == w2:
        return np.repeat(predictive.point_cdf(np.array([w1]))[None, :, :, 0], 3, axis=0)
    sharpness = predictive.curve.sharpness
    y = nodes(sharpness)
    power = np.arange(1, 4)[:, None]
    weights = rebate.weights(sharpness) * power * rebate.share(y) ** (power - 1)
    chance = predictive.point_cdf(w1 + (w2 - w1) * y)
    free = chance[..., :1]
    return np.moveaxis(free + (chance - free) @ weights.T, 2, 0)


def _claim_on_lattice(
    predictive: Predictive, rebate: Rebate, w1: float, w2: float, mean: Floats, per_price: int
) -> Floats:
    """For each point, the chance that one unit is paid at least 1, 2, … of `per_price` parts of the price."""
    y = rebate.position_of((np.arange(per_price) + 0.5) / per_price)
    exceeding = predictive.point_cdf(w1 + (w2 - w1) * y).reshape(-1, per_price)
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
