"""The forecast and the provision that a close made, as a study's curves carry them, under the study's own costs."""

from typing import NamedTuple

import numpy as np

from warranty.inference.predictive import CurvePredictive
from warranty.pricing.payment import Cover
from warranty.pricing.total_quantile import Cumulants, count_quantile
from warranty.schema.curves import Owed, OwedClaims
from warranty.schema.request import StudyRequest, forecast_cover
from warranty.schema.result import ForecastPeriod, ForecastTotal, Provision


class Liability(NamedTuple):
    forecast: list[ForecastPeriod]
    forecast_total: ForecastTotal | None
    provision: Provision | None


def carried(request: StudyRequest, predictive: CurvePredictive) -> Liability:
    """With the curves' own claim cost, no handling cost and no shipments, they are the close's to the last digit."""
    asked, owed = request.forecast, request.curves and request.curves.owed
    if not (asked and owed):
        return Liability([], None, None)
    cover, own = (
        Cover.of(request.economics, request.policy, *forecast_cover(request), predictive.table),
        predictive.table.claim_cost,
    )

    def repriced(cost: float, claims: float) -> float:
        return (cost * (cover.claim_cost / own) if own else cover.claim_cost * claims) + cover.handling_cost * claims

    sums = [
        ForecastTotal(**dict(each) | {"cost": repriced(each.cost, each.expected)})
        for each in (*owed.forecast, owed.forecast_total)
    ]
    if any(asked.shipments):
        sums = list(map(_added, sums, _on_shipments(asked.shipments, owed, cover, predictive)))
    *periods, total = sums
    closed = owed.provision
    cost = repriced(closed.cost, closed.claims)
    if closed.cost:
        amounts = {name: getattr(closed, name) * (cost / closed.cost) for name in ("present_value", "low", "high")}
    else:
        amounts = {"present_value": cost} | _range_by_count(cost, owed.forecast_total)
    return Liability(
        [ForecastPeriod(period=number, **dict(period)) for number, period in enumerate(periods, 1)],
        total,
        Provision(claims=closed.claims, cost=cost, **amounts),
    )


def _range_by_count(cost: float, claims: OwedClaims) -> dict[str, float]:
    """Where the close's claims cost nothing, only their number has a range."""
    return {name: cost * getattr(claims, name) / (claims.expected or 1) for name in ("low", "high")}


def _added(first: ForecastTotal, second: ForecastTotal) -> ForecastTotal:
    """The ends of the ranges are added too, which errs wide: the two share their curves, but not their luck."""
    return ForecastTotal(**{name: value + getattr(second, name) for name, value in first})


def _on_shipments(shipments: list[int], owed: Owed, cover: Cover, predictive: CurvePredictive) -> list[ForecastTotal]:
    """For each period, and then for all. Units sell throughout their period, so they serve half of it."""
    periods = np.arange(len(owed.forecast))
    ages = np.clip(np.append(0, periods + 0.5) * owed.period_length, 0, cover.w2)
    # The units that are in each period of their life, in each period of the forecast.
    units = np.pad(np.array(shipments, dtype=float), 1).take(periods[:, None] - periods + 1, mode="clip")
    units = np.vstack([units, units.sum(axis=0)])
    expected, costed = np.diff(predictive.table.accrued(ages)) @ units.T
    costs, found = cover.paid_for(costed, expected), []
    for place, means in enumerate(units @ np.diff(predictive.point_accrued(ages)[0], axis=0)):
        low, high = (
            count_quantile(Cumulants(means, means, means), predictive.weights, level) for level in (0.025, 0.975)
        )
        found.append(ForecastTotal(expected=expected[place], low=low, high=high, cost=costs[place]))
    return found
