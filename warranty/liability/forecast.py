"""The claims to expect in each coming period, and their cost: from units in the field, and from those yet to ship."""

from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from warranty.inference.lives import chances_between
from warranty.inference.predictive import Predictive
from warranty.liability.fleet import Fleet
from warranty.numerics.arrays import TINY, Floats, Ints
from warranty.pricing.payment import Cover
from warranty.pricing.total_quantile import Cumulants, count_quantile
from warranty.schema.request import Forecast
from warranty.schema.result import ForecastPeriod, ForecastTotal


class _Claims(NamedTuple):
    """For one unit of each group, in one period, under each point of the posterior: (groups, points)."""

    chance: Floats
    cost: Floats


class _Ages(NamedTuple):
    ages: Floats
    # (ages, points)
    log_survival: Floats


class _MeanPayment:
    """Of a failure between two ages. It tabulates what is owed past each step of the cover, under each point."""

    def __init__(self, cover: Cover, predictive: Predictive) -> None:
        self._cover = cover
        if not cover.is_flat:
            self._steps = _Ages(steps := cover.steps(), predictive.point_log_survival(steps))
            paid = chances_between(self._steps.log_survival)
            paid[:-1] *= cover.paid_at((steps[1:] + steps[:-1]) / 2)[:, None]
            paid[-1] = 0
            self._owed = np.cumsum(paid[::-1], axis=0)[::-1]

    def _owed_past(self, at: _Ages) -> Floats:
        step = np.searchsorted(self._steps.ages, at.ages)
        until_step = np.exp(at.log_survival) * _chance_of_failing(at.log_survival, self._steps.log_survival[step])
        return self._owed[step] + until_step * self._cover.paid_at((at.ages + self._steps.ages[step]) / 2)[:, None]

    def between(self, start: _Ages, end: _Ages) -> Floats | float:
        cover = self._cover
        if cover.is_flat:
            return cover.in_full
        chance = np.exp(start.log_survival) * _chance_of_failing(start.log_survival, end.log_survival)
        mean: Floats = (self._owed_past(start) - self._owed_past(end)) / (chance + TINY**0.5)
        return np.minimum(np.maximum(mean, cover.paid_at(end.ages)[:, None]), cover.paid_at(start.ages)[:, None])


def _chance_of_failing(log_survival: Floats, later: Floats) -> Floats:
    return -np.expm1(np.minimum(later - log_survival, 0))


def _by_age(fleet: Fleet, predictive: Predictive, mean_payment: _MeanPayment) -> Iterator[_Claims]:
    """For survivors of any age, whose claims are recorded at once."""
    now = _Ages(fleet.ages, predictive.point_log_survival(fleet.ages))
    working = np.ones_like(now.log_survival)
    for number in count(1):
        claims = _Claims(*np.zeros((2, *working.shape)))
        # The ages are in order, so those that have left the warranty are the last.
        live = slice(np.count_nonzero(now.ages < fleet.cover.w2))
        ages = np.minimum(fleet.ages[live] + number * fleet.lags.period, fleet.cover.w2)
        before, now = _Ages(now.ages[live], now.log_survival[live]), _Ages(ages, predictive.point_log_survival(ages))
        claims.chance[live] = working[live] * _chance_of_failing(before.log_survival, now.log_survival)
        claims.cost[live] = claims.chance[live] * mean_payment.between(before, now)
        working -= claims.chance
        yield claims


def _by_period(
    elapsed: Ints, not_returned: Floats, periods: int, fleet: Fleet, predictive: Predictive, mean_payment: _MeanPayment
) -> Iterator[_Claims]:
    """For cohorts that were shipped so many whole periods ago. The number is below 0 for one that is yet to ship."""
    last = int(elapsed.max()) + periods
    ages = fleet.lags.ages(last)
    log_survival = predictive.point_log_survival(ages)
    failing = chances_between(log_survival)
    paid = failing.copy()
    paid[:-1] *= mean_payment.between(_Ages(ages[:-1], log_survival[:-1]), _Ages(ages[1:], log_survival[1:]))
    # The first row, for the time before shipment, is 0.
    recorded = fleet.lags.recorded(np.arange(-1, last), len(ages) - 1)
    chance, cost = recorded @ failing, recorded @ paid
    for number in count(1):
        row = np.maximum(elapsed + number, 0)
        yield _Claims(np.minimum(chance[row] / not_returned, 1), cost[row] / not_returned)


def _groups(asked: Forecast, fleet: Fleet, predictive: Predictive) -> list[tuple[Floats, Iterator[_Claims]]]:
    """The numbers of units in the survivors' groups and in the shipments, each with their claims period by period."""
    mean_payment, groups = _MeanPayment(fleet.cover, predictive), []

    def by_period(elapsed: Ints, not_returned: Floats) -> Iterator[_Claims]:
        return _by_period(elapsed, not_returned, asked.periods, fleet, predictive, mean_payment)

    if fleet.is_lagged and fleet.units:
        groups.append(
            (fleet.counts, by_period(np.rint(fleet.ages / fleet.lags.period).astype(np.intp), fleet.not_returned))
        )
    else:
        groups.append((fleet.counts, _by_age(fleet, predictive, mean_payment)))
    if asked.shipments:
        groups.append(
            (np.array(asked.shipments, dtype=float), by_period(-np.arange(len(asked.shipments)), np.ones((1, 1))))
        )
    return groups


def forecast_claims(
    asked: Forecast, fleet: Fleet, predictive: Predictive, progress: Callable[[float], None]
) -> tuple[list[ForecastPeriod], ForecastTotal]:
    groups, weights = _groups(asked, fleet, predictive), predictive.weights
    counts = np.concatenate([units for units, _ in groups])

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
        claims = [next(periods) for _, periods in groups]
        chance = claims[0].chance if len(claims) == 1 else np.vstack([part.chance for part in claims])
        cost = float(sum(units @ part.cost for (units, _), part in zip(groups, claims, strict=True)) @ weights.ravel())
        found.append(ForecastPeriod(period=number, **dict(summed(chance, cost))))
        ever += chance
        costs += cost
        progress(number / asked.periods)
    return found, summed(np.minimum(ever, 1), costs)
