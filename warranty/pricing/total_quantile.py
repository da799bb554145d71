"""Quantiles of a total over many units, when all of them share the same unknown parameters.

Given the parameters, units are independent. With many claims, the total's cumulants describe it. With few, one unit's
payment is rounded to a lattice, where the generating function of the total is that of one unit to the power n, and
an FFT inverts it. Either law is then averaged over the posterior's points, whose `weights` are (in a cell, cells).
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import fft, optimize, special

from warranty.numerics import moment_matching
from warranty.numerics.arrays import NEGLIGIBLE, TINY, Floats, index_of_quantile

# A cell's spread is at least this share of its mean, plus an amount whose cube a double still holds.
_LEAST_RELATIVE_SD, _LEAST_SD = 1e-12, 1e-50
# As a share of the mean. It keeps a gamma law's shape within what its CDF can take.
_LEAST_GAMMA_SD = 1e-5
_ROOT_TOLERANCE, _RELATIVE_ROOT_TOLERANCE = 1e-9, 1e-10
# With less counting variance than this, a count's own law is used, and not a normal one.
_NEAR_NORMAL_VARIANCE = 50
# A binomial with a smaller chance is a Poisson law to every digit.
_LEAST_CHANCE = 1e-12
# Keeps rounding from making a whole number of trials look larger.
_ROUNDING = 1e-9
# Lyapunov's ratio at about 100 equal claims; with more, the total is near enough to normal.
_NEAR_NORMAL_RATIO = 0.1
_MOST_ON_LATTICE = 400
_MOST_LATTICE_POINTS = 4096
# What the FFT wraps around from beyond the lattice is damped by this: the law is tilted by an exponential first.
_DAMPING = 1e-6
# A total under this many full payments is resolved no more finely than one of this size.
_LEAST_TOTAL = 1e-3


class Cumulants(NamedTuple):
    """The first three cumulants of the total under each point of the posterior: each is (points,)."""

    mean: Floats
    variance: Floats
    third: Floats


class UnitPayment(NamedTuple):
    """What one unit is paid, as a share of the full payment, under each point of the posterior."""

    # The means of the payment, its square and its cube: (3, points).
    moments: Floats
    # The chance of any claim: (points,).
    claims: Floats
    # From weights that average the points into groups (groups, points) and a number of parts, to each group's chance
    # of a payment of at least 1, 2, … of those parts. None if every claim is paid in full.
    in_parts: Callable[[Floats, int], Floats] | None


def _smooth_quantile(total: Cumulants, weights: Floats, level: float) -> float:
    """Takes the total within each cell as normal with a term for its skew, which needs many claims.

    That is Edgeworth's series: Φ(z) − skew · φ(z) (z² − 1) / 6.
    A cell's variance includes that of its points' means, so the mixture stays smooth however many units there are.
    """
    means, variances, thirds = (cumulant.reshape(weights.shape) for cumulant in total)
    mean, cell_weights = means.mean(axis=0), weights.sum(axis=0)
    offset = means - mean
    sd = np.sqrt((variances + offset * offset).mean(axis=0)) + _LEAST_RELATIVE_SD * mean + _LEAST_SD
    third = (thirds + 3 * offset * variances).mean(axis=0)
    skew_term = cell_weights * np.clip(third / sd**3, -1, 1) / (6 * math.sqrt(2 * math.pi))

    def shortfall(amount: float) -> float:
        z = (amount - mean) / sd
        square = z * z
        return float(cell_weights @ special.ndtr(z) - skew_term @ (np.exp(-0.5 * square) * (square - 1))) - level

    low, high = float((mean - 4 * sd).min()), float((mean + 4 * sd).max())
    return max(
        optimize.brentq(shortfall, low, high, xtol=_ROOT_TOLERANCE, rtol=_RELATIVE_ROOT_TOLERANCE, maxiter=500), 0.0
    )


def count_quantile(total: Cumulants, weights: Floats, level: float) -> int:
    """Of a number of claims, from units that each have their own chance of one."""
    count = max(math.ceil(_smooth_quantile(total, weights, level) - 0.5), 0)
    mean, variance, weights = total.mean + TINY, total.variance, weights.ravel()
    deciding = index_of_quantile(mean, weights, level)
    if variance[deciding] >= _NEAR_NORMAL_VARIANCE or mean[deciding] > 100 * _NEAR_NORMAL_VARIANCE:
        return count
    # The binomial with the same mean and variance: exact for units of one age, and close for any mix.
    chance = np.clip(1 - variance / mean, _LEAST_CHANCE, 1)
    trials = mean / chance

    def at_most(returns: int) -> float:
        more = special.betainc(returns + 1, np.maximum(trials - returns, _ROUNDING), chance)
        return 1 - float(weights @ np.where(trials > returns + _ROUNDING, more, 0))

    if at_most(count) < level:
        count += 1
        while at_most(count) < level:
            count += 1
        return count
    while count and at_most(count - 1) >= level:
        count -= 1
    return count


def payment_quantile(unit: UnitPayment, units: int, weights: Floats, level: float) -> float:
    """Of the sum that is paid on like units, as a number of full payments."""
    first, second, third = unit.moments
    variance = np.maximum(second - first * first, 0)
    # The points that decide the quantile are those near the same level.
    deciding, extreme = index_of_quantile(first, weights.ravel(), np.array([level, 1 - (1 - level) / 5]))
    mean, spread = units * first[deciding], math.sqrt(units * variance[deciding])
    if mean > _MOST_ON_LATTICE or units * third[deciding] < _NEAR_NORMAL_RATIO * spread**3:
        cumulants = units * np.array([first, variance, third - first * (3 * variance + first * first)])
        amount = _smooth_quantile(Cumulants(*cumulants), weights, level)
        return min(amount if unit.in_parts else math.ceil(amount - 0.5), units)

    # The quantile is below this. A share is at most 1, so the total's variance is at most its mean.
    top = min(units * first[extreme], 4 * mean + 10)
    ceiling = min(top + 3 * math.sqrt(top) + 2, units)
    square = second[deciding] + TINY
    # Points whose totals differ by under a quarter of the counting noise are as good as one.
    # The arcsine of the root makes that noise the same at every chance.
    angle = np.arcsin(np.sqrt(np.clip(first, 0, min(2 * ceiling / units, 1))))
    group = moment_matching.renumbered(np.minimum(8 * math.sqrt(max(mean, 0) / square) * angle, 2000).astype(np.intp))
    members = (group == np.arange(group.max() + 1)[:, None]) * weights.ravel()
    group_weights = members.sum(axis=1)
    members /= group_weights[:, None] + TINY
    if unit.in_parts:
        # Fine enough to read the quantile to 0.1 %, and for rounding each claim to add 0.5 % to the variance.
        wanted = max(500 / (mean + 2 * spread + _LEAST_TOTAL), math.sqrt(unit.claims[deciding] / (0.03 * square)))
        parts = math.ceil(min(wanted, _MOST_LATTICE_POINTS / ceiling))
        exceeding = unit.in_parts(members, parts)
    else:
        parts, exceeding = 1, members @ unit.claims[:, None]
    return min(_lattice_quantile(exceeding, group_weights, units, math.ceil(ceiling * parts), level) / parts, units)


def compound_quantile(claims: Floats, mean: Floats, variance: Floats, weights: Floats, level: float) -> float:
    """Of a Poisson number of payments. Given any, their total is taken as gamma, with the right two moments."""
    none, some = np.exp(-claims), NEGLIGIBLE - np.expm1(-claims)
    if weights @ none >= level or not mean.any():
        return 0.0
    centre = mean / some + _LEAST_SD
    spread = np.maximum(variance / some - centre * centre * none, (_LEAST_GAMMA_SD * centre) ** 2)

    def shortfall(amount: float) -> float:
        within = special.gammainc(centre * centre / spread, amount * centre / spread)
        return float(weights @ (none + some * within)) - level

    # By Cantelli's inequality, each point's own quantile is below this.
    top = float((centre + np.sqrt(spread / (1 - level))).max())
    return optimize.brentq(shortfall, 0, top, xtol=_LEAST_SD, rtol=_LEAST_GAMMA_SD, maxiter=500)


def _lattice_quantile(exceeding: Floats, weights: Floats, units: int, ceiling: int, level: float) -> int:
    """The exact quantile of the sum of `units` claims, mixed over rows, by powers of each row's transform."""
    length = fft.next_fast_len(max(ceiling, exceeding.shape[1]) + 2, real=True)
    damping = _DAMPING ** (np.arange(length) / length)
    # The law of one claim less certainty of none, so that a tiny chance keeps its digits.
    change = -np.diff(exceeding, axis=1, prepend=0, append=0)
    transform = fft.rfft(change * damping[: change.shape[1]], length, axis=1)
    with np.errstate(all="ignore"):
        powers = np.nan_to_num(np.exp(units * special.log1p(transform)))
    below = np.cumsum(fft.irfft(weights @ powers, length) / damping)
    return int(np.argmax(below >= level)) if below.max() >= level else ceiling
