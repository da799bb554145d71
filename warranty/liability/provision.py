"""What is still owed on the units that have been sold.

A survivor owes Σ P(cell) · P(still to be recorded) · payment, over the chance that it has made no claim so far.
"""

import math

import numpy as np

from warranty.inference.predictive import LifePredictive
from warranty.liability.cash_flows import CashFlows
from warranty.liability.fleet import Fleet
from warranty.numerics.arrays import TINY, Floats
from warranty.pricing.total_quantile import UnitPayment, payment_quantile
from warranty.schema.result import Provision

# To be discounted, the cover is cut at each of the first periods, and into this many even parts.
_DISCOUNT_CELLS = 256


def _cuts(fleet: Fleet, is_discounted: bool) -> Floats:
    end, lags = fleet.cover.w2, fleet.lags
    cuts = [np.array([0, end]), lags.ages(round(fleet.ages[-1] / lags.period)) if fleet.is_lagged else fleet.ages]
    if is_discounted:
        cuts += [lags.ages(_DISCOUNT_CELLS), np.linspace(0, end, _DISCOUNT_CELLS)]
    return np.concatenate(cuts)


def provision(fleet: Fleet, discount_rate: float, predictive: LifePredictive) -> Provision:
    if not fleet.units:
        return Provision(claims=0, cost=0, present_value=0, low=0, high=0)
    cover, weights = fleet.cover, predictive.weights.ravel()
    flows = CashFlows.of(fleet, fleet.ages, _cuts(fleet, discount_rate > 0), predictive)
    paid, failing, pending = flows.paid, flows.failing, flows.still_to_come()
    # (groups, points): the units that were there at the start, for each of today's survivors.
    cohorts = fleet.counts[:, None] / fleet.not_returned
    claims = failing * (pending.T @ cohorts)
    worth = failing * (flows.still_to_come(discount_rate).T @ cohorts)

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
