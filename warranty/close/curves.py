"""A product's curves in brief, as its study takes them."""

import math
from collections.abc import Sequence

import numpy as np

from warranty.close.next_unit import NextUnit
from warranty.inference.intervals import intervals_over
from warranty.inference.predictive import CurvePredictive
from warranty.numerics.arrays import Floats
from warranty.schema.close_result import AgePoint, ProductClose
from warranty.schema.curves import Curves, Owed, OwedClaims, OwedCost


def _briefly(figures: Floats, digits: int = 7) -> list[float]:
    return [float(f"{figure:.{digits}g}") for figure in figures]


def curves_of(unit: NextUnit, oldest_age: float) -> Curves:
    claims, cost = map(_briefly, unit.expected)
    return Curves(
        ages=unit.ages.tolist(),
        claims=claims,
        cost=cost,
        spreads=unit.spreads(),
        cost_variation=round(math.sqrt(unit.variation), 3),
        oldest_age=oldest_age,
        cover=unit.cover,
    )


def payout_under(cover: float, curves: Curves) -> tuple[float, float, float]:
    """With its range. It is from the curves, and not the draws behind them, so that a study gives the same."""
    predictive = CurvePredictive.of(curves)
    by_point = curves.claim_cost * predictive.point_accrued(np.array([cover]))[-1]
    low, high = intervals_over(by_point, predictive.weights)[0].tolist()
    return curves.cost[curves.ages.index(cover)], low, high


def with_close(curves: Curves, closed: ProductClose, discount_rate: float) -> Curves:
    *forecast, total = (
        OwedClaims(**each.model_dump(include=set(OwedClaims.model_fields)))
        for each in (*closed.forecast, closed.forecast_total)
    )
    provision = OwedCost(**closed.provision.model_dump(include=set(OwedCost.model_fields)))
    owed = Owed(
        period_length=1, discount_rate=discount_rate, provision=provision, forecast=forecast, forecast_total=total
    )
    seen = _briefly(_seen(closed.by_age, np.array(curves.ages)), 4)
    return curves.model_copy(update={"units": closed.units, "claims_seen": closed.claims, "seen": seen, "owed": owed})


def _seen(by_age: Sequence[AgePoint], ages: Floats) -> Floats:
    """The claims for each unit so far, at the ages that they reach. Each rate holds halfway to the next."""
    middles, rates = np.array([(at.age, at.claims / at.exposure) for at in by_age if at.exposure > 0]).reshape(-1, 2).T
    edges = np.concatenate([[0], (middles[1:] + middles[:-1]) / 2, middles[-1:]])
    totals = np.append(0, np.cumsum(np.maximum(rates, 0) * np.diff(edges)))
    return np.asarray(np.interp(ages[ages <= edges[-1]], edges, totals))
