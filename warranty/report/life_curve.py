"""The figures behind the plot of life: the fitted band, and the data on a scale that can be held against it."""

import numpy as np

from warranty.data.lags import Lags
from warranty.data.table import LifeTable
from warranty.inference.lives import log_not_returned
from warranty.inference.predictive import Predictive
from warranty.numerics.arrays import Floats
from warranty.report.nonparametric import Estimate, estimate_failed

_MOST_PERIODS_DRAWN = 150


def band(predictive: Predictive, ages: Floats) -> Floats:
    """The 95 % posterior interval of the share failed by each age: (2, ages)."""
    by_point, weights = predictive.point_cdf(ages), predictive.weights.ravel()
    return np.quantile(by_point, [0.025, 0.975], axis=1, weights=weights, method="inverted_cdf")


def seen_in(table: LifeTable, predictive: Predictive) -> Estimate:
    """Where every unit came under watch late, the data says nothing of earlier ages, and starts from the curve."""
    seen = estimate_failed(table)
    if table.entered.sum() < table.count.sum():
        return seen
    [before] = predictive.cdf_table.cdf(table.entered_at[:1]).tolist()
    return Estimate(seen.ages, before + (1 - before) * seen.failed, (float(table.entered_at[0]), before))


def returned_by(table: LifeTable, lags: Lags, predictive: Predictive) -> tuple[Floats, Floats]:
    """Whole periods since shipment, and G at each: the predicted share whose claims are on record by then."""
    ages = lags.period * np.unique(np.linspace(0, table.last_seen / lags.period, _MOST_PERIODS_DRAWN).round())
    log_chances = predictive.by_point(lambda lives: log_not_returned(lives, lags, ages))
    return ages, -np.expm1(log_chances) @ predictive.weights.ravel()
