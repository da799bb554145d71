"""The units that are still in the field, and the cover that they were sold with."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from warranty.data.lags import Lags
from warranty.data.table import LifeTable
from warranty.inference.lives import log_not_returned
from warranty.inference.predictive import LifePredictive
from warranty.numerics import moment_matching
from warranty.numerics.arrays import TINY, Floats, Ints
from warranty.pricing.payment import Cover
from warranty.schema.lags import SAME_AGE
from warranty.schema.request import Forecast, StudyRequest, forecast_cover, forecast_period

_PANELS = 32


@dataclass(frozen=True)
class Fleet:
    """Groups of survivors that may still claim."""

    cover: Cover
    # In the forecast's periods, and up to the end of that cover. With no lags, a claim is 0 periods late.
    lags: Lags
    # In order, for survivors. Under lags they run from shipment.
    ages: Floats
    counts: Floats
    # The chance of having made no claim by then: (groups, points of the posterior).
    not_returned: Floats

    @classmethod
    def of(cls, asked: Forecast, request: StudyRequest, table: LifeTable, predictive: LifePredictive) -> Self:
        period = forecast_period(request)
        cover = Cover.of(request.economics, request.policy, *forecast_cover(request), predictive.table)
        lags = replace(table.lags or Lags(np.ones(1), period, math.inf), covered_until=cover.w2)
        may_claim = table.survived & (table.low < (cover.w2 + (len(lags.shares) - 1) * period) * (1 - SAME_AGE))
        ages, counts = table.low[may_claim], table.count[may_claim]
        if not table.lags:
            ages, counts = _fewer(ages, counts, period, cover.w2, asked.periods)
        log_chances = predictive.by_point(lambda lives: log_not_returned(lives, table.lags, ages))
        return cls(cover, lags, ages, counts, np.exp(log_chances) + TINY)

    def to_ship(self, shipments: list[int]) -> Self:
        """The units of each coming period, under the same cover. Their ages are below 0."""
        ages = -self.lags.period * np.arange(len(shipments), dtype=np.float64)
        return replace(self, ages=ages, counts=np.array(shipments, dtype=float), not_returned=np.ones((1, 1)))

    @cached_property
    def in_whole_periods(self) -> bool:
        periods = self.ages / self.lags.period
        return bool(np.allclose(periods, np.rint(periods), rtol=SAME_AGE, atol=0))

    def ages_after(self, periods: Ints) -> Floats:
        """(periods, groups). Whole periods are counted as such, so that rounding does not part equal ages."""
        now = self.ages / self.lags.period
        return np.asarray(self.lags.period * (periods[:, None] + (np.rint(now) if self.in_whole_periods else now)))

    @property
    def is_lagged(self) -> bool:
        return len(self.lags.shares) > 1

    @property
    def units(self) -> int:
        return round(float(self.counts.sum()))


def _fewer(ages: Floats, counts: Floats, period: float, limit: float, periods: int) -> tuple[Floats, Floats]:
    """Fewer ages with the same sums. No panel straddles an age at which the warranty's end changes period."""
    if len(ages) <= 2 * _PANELS:
        return ages, counts
    # Young units differ most, and old ones can be many periods apart: so panels of both kinds.
    panel = moment_matching.equal_panels(np.log(ages + period / 100), _PANELS // 2)
    panel += moment_matching.equal_panels(ages, _PANELS // 2)
    if math.isfinite(limit):
        panel -= np.minimum((limit - ages) / period, periods).astype(np.intp)
    fewer, weights = moment_matching.pairs(panel, ages, counts)
    return (np.maximum(fewer, 0), weights) if len(fewer) < len(ages) else (ages, counts)
