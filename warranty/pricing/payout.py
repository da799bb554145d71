"""What a warranty pays on new units under each point of the posterior: its 95 % interval, and the reserve.

A unit is paid a share X of the full payment. With r(y) the rebate at the place y in the pro-rata period, X falls from
1 by k (1 − r), where k is the claim cost's part in the full payment. By parts, its moments come from F alone:

    E Xᵖ = F(w1) + (1 − k)ᵖ (F(w2) − F(w1)) + ∫ p k X(y)ᵖ⁻¹ (F(y) − F(w1)) (−dr)
"""

import math
from functools import cached_property

import numpy as np
from scipy import special
from scipy.interpolate import CubicSpline

from warranty.inference.predictive import Predictive
from warranty.numerics.arrays import LOG_RANGE, TINY, Floats
from warranty.pricing.payment import Cover
from warranty.pricing.rebate import nodes, spacing_for
from warranty.pricing.total_quantile import UnitPayment, payment_quantile

RESERVE_LEVEL = 0.95
_ENDS = np.array([0.025, 0.975])
# Evenly likely values of a normal law, scaled to a variance of 1.
_SPREAD = special.ndtri(np.arange(1, 12, 2) / 12)
_SPREAD /= _SPREAD.std()


class Payout:
    def __init__(self, cover: Cover, predictive: Predictive, *, is_rough: bool = False) -> None:
        """A rough one takes half the nodes, which is good to about 0.1 %: enough for an interval, not a reserve."""
        self._cover, self._weights = cover, predictive.weights
        if cover.is_flat:
            self._y, self._rule = np.ones(1), np.ones(1)
        else:
            spacing = spacing_for(predictive.cdf_table.sharpness) * (2 if is_rough else 1)
            self._y, self._rule = nodes(spacing), cover.rebate.weights(spacing)
        # F at each node of the rebate's rule: (nodes, points).
        self._chance = predictive.point_cdf(cover.w1 + (cover.w2 - cover.w1) * self._y)

    @cached_property
    def per_unit(self) -> Floats:
        """The expected payment, in currency: (points,)."""
        return self._cover.paid_for(self._rule @ self._chance, self._chance[-1])

    def interval(self) -> tuple[float, float]:
        """Of the expected payment. Its log is taken as normal within each cell, since a cell's points are few."""
        values, weights = self.per_unit, self._weights
        least, most = float(values.min()), float(values.max())
        if len(weights) > 1:
            logs = np.log(values + TINY).reshape(weights.shape)
            mean = logs.sum(axis=0) / len(logs)
            logs -= mean
            sd = np.sqrt((logs * logs).sum(axis=0) / len(logs))
            logs = (mean + sd * _SPREAD[:, None]).ravel()
        else:
            logs = np.log(values + TINY)
        order = logs.argsort()
        ordered = weights[0].take(order % weights.shape[1])
        below = ordered.cumsum()
        low, high = np.interp(_ENDS * below[-1], below - ordered / 2, logs[order]).tolist()
        return min(max(math.exp(min(low, LOG_RANGE)), least), most), max(
            min(math.exp(min(high, LOG_RANGE)), most), least
        )

    def reserve(self, units: int) -> float:
        """The 95 % quantile of the total payment, in currency."""
        cover, chance, full = self._cover, self._chance, self._cover.in_full
        if not (cover.w2 and full):
            return 0.0
        power, paid = np.arange(1, 4)[:, None], cover.paid_for(cover.rebate.share(self._y)) / full
        rule = self._rule * power * paid ** (power - 1) * (cover.claim_cost / full)
        moments = chance[0] + rule @ (chance - chance[0]) + paid[-1] ** power * (chance[-1] - chance[0])
        unit = UnitPayment(moments, chance[-1], None if cover.is_flat else self._in_parts)
        return full * payment_quantile(unit, units, self._weights, RESERVE_LEVEL)

    def _in_parts(self, members: Floats, parts: int) -> Floats:
        cover, y = self._cover, self._y
        amounts = (np.arange(parts) + 0.5) / parts * cover.in_full
        shares = np.maximum(amounts - cover.handling_cost, 0) / cover.claim_cost
        at = np.clip(cover.rebate.position_of(shares), y[1], y[-2])
        spline = CubicSpline(special.logit(y[1:-1]), members @ self._chance[1:-1].T, axis=1)
        exceeding: Floats = spline(special.logit(at))
        exceeding[:, shares == 0] = (members @ self._chance[-1])[:, None]
        # Rounding loses the many tiny rebates of a stingy policy; this puts their mean back.
        exceeding[:, 0] += parts * (members @ self.per_unit) / cover.in_full - exceeding.sum(axis=1)
        return exceeding
