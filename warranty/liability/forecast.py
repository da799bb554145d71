"""The claims to expect in each coming period, and their cost: from units in the field, and from those yet to ship."""

from collections.abc import Callable, Iterator

import numpy as np

from warranty.inference.predictive import LifePredictive
from warranty.liability.cash_flows import CashFlows
from warranty.liability.fleet import Fleet
from warranty.numerics.arrays import Floats
from warranty.pricing.total_quantile import Cumulants, count_quantile
from warranty.schema.request import Forecast
from warranty.schema.result import ForecastPeriod, ForecastTotal


def _by_period(fleet: Fleet, periods: int, predictive: LifePredictive) -> Iterator[tuple[Floats, Floats]]:
    """The chance of a claim and its expected cost, for one unit of each group: each is (groups, points)."""
    period = fleet.lags.period
    # Cohorts pass through the same ages, so one set of flows serves all their periods.
    at_once = periods if fleet.in_whole_periods else 1
    for first in range(0, periods, at_once):
        ages = fleet.ages_after(np.arange(first, first + at_once + 1))
        starts, row = np.unique(ages[:-1], return_inverse=True)
        cuts = fleet.lags.ages(round(ages.max() / period)) if fleet.is_lagged else ages.ravel()
        flows = CashFlows.of(fleet, starts, cuts, predictive)
        recorded = flows.in_coming_period()
        chance, cost = recorded @ flows.failing, (recorded * flows.paid) @ flows.failing
        for own in row.reshape(at_once, -1):
            # Rounding can leave fewer survivors than go on to claim.
            left = np.maximum(fleet.not_returned, chance[own])
            yield chance[own] / left, cost[own] / left


def forecast_claims(
    asked: Forecast, fleet: Fleet, predictive: LifePredictive, progress: Callable[[float], None]
) -> tuple[list[ForecastPeriod], ForecastTotal]:
    fleets, weights = [each for each in (fleet, fleet.to_ship(asked.shipments)) if each.units], predictive.weights
    counts, flows = (
        np.hstack([[], *(each.counts for each in fleets)]),
        [_by_period(each, asked.periods, predictive) for each in fleets],
    )

    def summed(chance: Floats, cost: float) -> ForecastTotal:
        square = chance * chance
        first, second, third = counts @ chance, counts @ square, counts @ (square * chance)
        total = Cumulants(first, np.maximum(first - second, 0), first - 3 * second + 2 * third)
        low, high = (
            min(count_quantile(total, weights, level), round(counts.sum())) if first.any() else 0
            for level in (0.025, 0.975)
        )
        return ForecastTotal(expected=float(first @ weights.ravel()), low=low, high=high, cost=cost)

    found, ever, costs = [], np.zeros((len(counts), weights.size)), 0.0
    for number in range(1, asked.periods + 1):
        chance, paid = np.hstack([np.empty((2, 0, weights.size)), *map(next, flows)])
        cost = float(counts @ paid @ weights.ravel())
        found.append(ForecastPeriod(period=number, **dict(summed(chance, cost))))
        ever += chance
        costs += cost
        progress(number / asked.periods)
    return found, summed(np.minimum(ever, 1), costs)
