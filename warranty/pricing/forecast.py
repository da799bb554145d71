"""The returns to expect, period by period, from the units that are still working."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from warranty.data.table import LifeTable
from warranty.inference.predictive import Predictive
from warranty.numerics import moment_matching
from warranty.numerics.arrays import TINY, Floats, index_of_quantile
from warranty.pricing.total_quantile import Cumulants, smooth_quantile
from warranty.schema.request import Forecast
from warranty.schema.result import ForecastPeriod

_PANELS = 32
# With less counting variance than this, the count's own law is used, and not a normal one.
_NEAR_NORMAL = 50
# A binomial with a smaller chance is a Poisson law to every digit.
_LEAST_CHANCE = 1e-12
# Keeps rounding from making a whole number of trials look larger.
_HAIR = 1e-9


def forecast_returns(
    asked: Forecast, period: float, table: LifeTable, predictive: Predictive, progress: Callable[[float], None]
) -> list[ForecastPeriod]:
    limit = asked.warranty_length or math.inf
    covered = table.survived & (table.low < limit)
    in_field = int(table.count[covered].sum())
    ages, counts = _fewer(table.low[covered], table.count[covered], period, limit, asked.periods)
    now = predictive.point_log_survival(ages)
    working = np.ones_like(now)
    weights = predictive.cell_weights
    found = []
    for number in range(1, asked.periods + 1):
        # The ages are in order, so those that have left the warranty are the last.
        live = int(np.count_nonzero(ages + (number - 1) * period < limit))
        if not live:
            found.append(ForecastPeriod(period=number, expected=0, low=0, high=0))
            continue
        later = predictive.point_log_survival(np.minimum(ages[:live] + number * period, limit))
        chance = working[..., :live] * -np.expm1(np.minimum(later - now[..., :live], 0))
        now, working = later, working[..., :live] - chance
        square = chance * chance
        first, second, third = chance @ counts[:live], square @ counts[:live], (square * chance) @ counts[:live]
        total = Cumulants(first, np.maximum(first - second, 0), first - 3 * second + 2 * third)
        low, high = (min(_count_quantile(total, weights, level), in_field) for level in (0.025, 0.975))
        found.append(ForecastPeriod(period=number, expected=float(weights @ first.mean(axis=1)), low=low, high=high))
        progress(number / asked.periods)
    return found


def _fewer(ages: Floats, counts: Floats, period: float, limit: float, periods: int) -> tuple[Floats, Floats]:
    """Fewer ages with the same sums. No panel straddles an age at which the warranty's end changes period."""
    if len(ages) <= 2 * _PANELS:
        return ages, counts
    # Young units differ most, and old ones can be many periods apart: so panels of both kinds.
    panel = moment_matching.equal_panels(np.log(ages + period / 100), _PANELS // 2) + moment_matching.equal_panels(
        ages, _PANELS // 2
    )
    if math.isfinite(limit):
        panel -= np.minimum((limit - ages) / period, periods).astype(np.intp)
    fewer, weights = moment_matching.pairs(panel, ages, counts)
    return (np.maximum(fewer, 0), weights) if len(fewer) < len(ages) else (ages, counts)


def _count_quantile(total: Cumulants, cell_weights: Floats, level: float) -> int:
    count = max(math.ceil(smooth_quantile(total, cell_weights, level) - 0.5), 0)
    mean, variance, weights = total.mean.ravel() + TINY, total.variance.ravel(), np.repeat(cell_weights / 4, 4)
    deciding = index_of_quantile(mean, weights, level)
    if variance[deciding] >= _NEAR_NORMAL or mean[deciding] > 100 * _NEAR_NORMAL:
        return count
    # The binomial with the same mean and variance: exact for units of one age, and close for any mix.
    chance = np.clip(1 - variance / mean, _LEAST_CHANCE, 1)
    trials = mean / chance

    def at_most(returns: int) -> float:
        more = special.betainc(returns + 1, np.maximum(trials - returns, _HAIR), chance)
        return 1 - float(weights @ np.where(trials > returns + _HAIR, more, 0))

    if at_most(count) < level:
        count += 1
        while at_most(count) < level:
            count += 1
        return count
    while count and at_most(count - 1) >= level:
        count -= 1
    return count
