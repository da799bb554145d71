"""What is still owed on the units that have been sold.

The cover is cut into cells of age. A failure in a cell is still to be paid if it is ahead of the unit or, under lags,
if its claim is yet to be recorded. So a survivor owes Σ P(cell) · P(still to be paid) · payment, over the chance that
it has made no claim so far.
"""

import math
from itertools import accumulate

import numpy as np

from warranty.data.lags import Lags
from warranty.inference.lives import chances_between
from warranty.inference.predictive import Predictive
from warranty.liability.fleet import Fleet
from warranty.numerics.arrays import TINY, Floats, Ints
from warranty.pricing.total_quantile import UnitPayment, payment_quantile
from warranty.schema.result import Provision

# To be discounted, the cover is cut at each of the first periods, and into this many even parts.
_DISCOUNT_CELLS = 256
# A number of periods past which any discount is total, and which an integer still holds.
_FAR_AHEAD = 1e15


def _edges(fleet: Fleet, is_discounted: bool) -> Floats:
    end, lags = fleet.cover.w2, fleet.lags
    edges = [fleet.cover.steps(), lags.ages(round(fleet.ages[-1] / lags.period)) if fleet.is_lagged else fleet.ages]
    if is_discounted:
        edges += [lags.ages(_DISCOUNT_CELLS), np.linspace(0, end, _DISCOUNT_CELLS)]
    return np.unique(np.minimum(np.concatenate(edges), end))


def _discounted(lags: Lags, ahead: Ints, rate: float) -> Floats:
    """What 1 is worth today for a failure so many periods ahead (0 is the coming one), unless it is recorded already.

    With v = 1 / (1 + rate), that is Σ aₖ v^(ahead + k + 1) over the k for which ahead + k ≥ 0.
    """
    factor = 1 / (1 + rate)
    from_each_on = list(accumulate(lags.shares[::-1].tolist(), lambda later, share: share + factor * later))
    waiting = np.array([*reversed(from_each_on), 0.0]).take(-ahead, mode="clip")
    return np.asarray(waiting * factor ** (np.maximum(ahead, 0) + 1.0))


def provision(fleet: Fleet, discount_rate: float, predictive: Predictive) -> Provision:
    if not fleet.units:
        return Provision(claims=0, cost=0, present_value=0, low=0, high=0)
    cover, weights = fleet.cover, predictive.weights.ravel()
    edges = _edges(fleet, discount_rate > 0)
    middles = (edges[1:] + edges[:-1]) / 2
    paid = cover.paid_at(middles)
    # (cells, points)
    failing = chances_between(predictive.point_log_survival(edges))[:-1]
    # (groups, cells)
    ahead = np.floor(np.clip((middles - fleet.ages[:, None]) / fleet.lags.period, -_FAR_AHEAD, _FAR_AHEAD)).astype(
        np.intp
    )
    pending = _discounted(fleet.lags, ahead, 0)
    # (groups, points): the units that were there at the start, for each of today's survivors.
    cohorts = fleet.counts[:, None] / fleet.not_returned
    claims = failing * (pending.T @ cohorts)
    worth = failing * (_discounted(fleet.lags, ahead, discount_rate).T @ cohorts)

    # The survivors are taken as so many like units that their number of claims has the right mean and variance.
    total, chance = claims.sum(axis=0), pending @ failing / fleet.not_returned
    alike = float(weights @ (total * total / (fleet.counts @ (chance * chance) + TINY)))
    units = max(round(alike), min(math.ceil(total.max()), fleet.units), 1)
    shares = paid / (cover.in_full or 1)

    def in_parts(members: Floats, parts: int) -> Floats:
        # Each payment is split between the two lattice points beside it, which keeps its mean.
        return members @ claims.T @ np.clip(shares[:, None] * parts - np.arange(parts), 0, 1) / units

    unit = UnitPayment(
        shares ** np.arange(1, 4)[:, None] @ claims / units, total / units, None if cover.is_flat else in_parts
    )
    low, high = (cover.in_full * payment_quantile(unit, units, predictive.weights, level) for level in (0.025, 0.975))
    cost, present_value = float(paid @ claims @ weights), float(paid @ worth @ weights)
    return Provision(claims=float(total @ weights), cost=cost, present_value=present_value, low=low, high=high)
