"""What a warranty pays on new units under each point of the posterior, and the reserve.

Under a life law, a unit is paid a share X of the full payment. With r(y) the rebate at the place y in the pro-rata
period, X falls from 1 by k (1 − r), where k is the claim cost's part in the full payment. By parts:

    E Xᵖ = F(w1) + (1 − k)ᵖ (F(w2) − F(w1)) + ∫ p k X(y)ᵖ⁻¹ (F(y) − F(w1)) (−dr)
"""

import math
from functools import cached_property

import numpy as np
from scipy import special
from scipy.interpolate import CubicSpline

from warranty.inference.predictive import CurvePredictive, Predictive
from warranty.numerics.arrays import NEGLIGIBLE, Floats
from warranty.pricing.payment import Cover
from warranty.pricing.rebate import nodes, spacing_for
from warranty.pricing.total_quantile import UnitPayment, compound_quantile, payment_quantile

RESERVE_LEVEL = 0.95
# Nodes and weights for a linear rebate over a span in which F hardly bends. They save a tenth of a what-if.
_LOBATTO = (1 + np.array([-1, -math.sqrt(3 / 7), 0, math.sqrt(3 / 7), 1])) / 2, np.array([9, 49, 64, 49, 9]) / 180


class Payout:
    def __init__(self, cover: Cover, predictive: Predictive, *, is_rough: bool = False) -> None:
        """A rough one takes half the nodes, which is good to about 0.1 %: enough for an interval, not a reserve."""
        self._cover, self._predictive = cover, predictive
        if cover.is_flat:
            self._y, self._rule = np.ones(1), np.ones(1)
        elif is_rough and cover.rebate.shape is None and cover.w2 < cover.w1 * math.exp(predictive.table.sharpness):
            self._y, self._rule = _LOBATTO
        else:
            spacing = spacing_for(predictive.table.sharpness) * (2 if is_rough else 1)
            self._y, self._rule = nodes(spacing), cover.rebate.weights(spacing)
        accrued = predictive.point_accrued(cover.w1 + (cover.w2 - cover.w1) * self._y)
        # The claims at each node of the rebate's rule, and their cost in mean claims: each is (nodes, points).
        self._chance, self._costed = accrued[0], accrued[-1]

    @cached_property
    def per_unit(self) -> Floats:
        """The expected payment, in currency: (points,)."""
        return self._cover.paid_for(self._rule @ self._costed, self._chance[-1])

    def reserve(self, units: int) -> float:
        """The 95 % quantile of the total payment, in currency."""
        cover, chance, full = self._cover, self._chance, self._cover.in_full
        if not (cover.w2 and full):
            return 0.0
        if isinstance(self._predictive, CurvePredictive):
            return self._reserve_with_repeats(self._predictive, units)
        power, paid = np.arange(1, 4)[:, None], cover.paid_for(cover.rebate.share(self._y)) / full
        rule = self._rule * power * paid ** (power - 1) * (cover.claim_cost / full)
        moments = chance[0] + rule @ (chance - chance[0]) + paid[-1] ** power * (chance[-1] - chance[0])
        unit = UnitPayment(moments, chance[-1], None if cover.is_flat else self._in_parts)
        return full * payment_quantile(unit, units, self._predictive.weights, RESERVE_LEVEL)

    def _reserve_with_repeats(self, predictive: CurvePredictive, units: int) -> float:
        """Claims come as a Poisson process, so the total's variance is the expected sum of their squares."""
        cover = self._cover
        edges = np.union1d(cover.steps(), np.minimum(predictive.table.ages, cover.w2))
        claims, costed = np.diff(predictive.point_accrued(edges), axis=1)
        borne = (
            (cover.paid_at((edges[1:] + edges[:-1]) / 2)[:, None] - cover.handling_cost)
            * costed
            / (claims + NEGLIGIBLE)
        )
        squares = claims * ((borne + cover.handling_cost) ** 2 + (borne * predictive.curves.cost_variation) ** 2)
        count, mean, variance = units * np.array([self._chance[-1], self.per_unit, squares.sum(axis=0)])
        return compound_quantile(count, mean, variance, predictive.weights.ravel(), RESERVE_LEVEL)

    def _in_parts(self, members: Floats, parts: int) -> Floats:
        cover, y = self._cover, self._y
        amounts = (np.arange(parts) + 0.5) / parts * cover.in_full
        shares = np.maximum(amounts - cover.handling_cost, 0) / cover.claim_cost
        at, chance = cover.rebate.position_of(shares), members @ self._chance.T
        spline = CubicSpline(special.logit(y[1:-1]), chance[:, 1:-1], axis=1)
        # Before the first node the chance is linear, as the rebate's rule takes it.
        near, free = np.minimum(at / y[1], 1), chance[:, :1]
        exceeding: Floats = near * spline(special.logit(np.clip(at, y[1], y[-2]))) + (1 - near) * free
        exceeding[:, shares == 0] = chance[:, -1:]
        # Rounding loses the many tiny rebates of a stingy policy; this puts their mean back.
        exceeding[:, 0] += parts * (members @ self.per_unit) / cover.in_full - exceeding.sum(axis=1)
        return exceeding
