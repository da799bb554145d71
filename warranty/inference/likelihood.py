"""One log-likelihood for every life model and every way of watching units."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from warranty.data.lags import Lags
from warranty.data.table import LifeTable
from warranty.inference.lives import LifeLaws, chances_between
from warranty.numerics import moment_matching
from warranty.numerics.arrays import TINY, Floats, Ints, blocks, log_of

# A narrower interval of log time loses its digits in the subtraction, and is a point for all purposes.
_NARROWEST = 1e-9
# Past this many, a block of laws outgrows the cache anyway, and the product with the lags wants it wide.
_MOST_AGES_IN_CACHE = 100


class Points(NamedTuple):
    log_time: Floats
    counts: Floats

    def condensed(self, panel_of: Callable[[Floats], Ints], panels: int) -> "Points":
        if len(self.counts) <= 2 * panels:
            return self
        return Points(*moment_matching.pairs(panel_of(self.log_time), *self))


class Intervals(NamedTuple):
    log_low: Floats
    log_high: Floats
    counts: Floats

    def condensed(self, panels: int) -> "Intervals":
        if len(self.counts) <= 2 * panels:
            return self
        middle, log_width = (self.log_low + self.log_high) / 2, np.log(self.log_high - self.log_low)
        cell = moment_matching.equal_panels(middle, panels // 2) * panels
        cell = moment_matching.renumbered(cell + moment_matching.equal_panels(log_width, panels // 8))
        log_width, middle, total = moment_matching.quads(cell, log_width, middle, self.counts)
        if middle.size >= len(self.counts):
            return self
        half = np.exp(log_width) / 2
        return Intervals((middle - half).ravel(), (middle + half).ravel(), np.repeat(total / 4, 4))


class Lagged(NamedTuple):
    """A chart under lags. A row's chance is a mix of the chances of failing between these ages, or outliving them."""

    log_time: Floats
    # (rows, ages)
    mixing: Floats
    counts: Floats

    @classmethod
    def of(cls, table: LifeTable, lags: Lags) -> Self:
        periods = np.rint(table.low / lags.period).astype(np.intp)
        ages, survived = lags.ages(periods.max() + 1), table.survived
        mixing = lags.recorded(periods, len(ages) - 1)
        mixing[survived] = lags.unrecorded(periods[survived], len(ages) - 1)
        return cls(log_of(ages), mixing, table.count)


_NO_POINTS = Points(np.empty(0), np.empty(0))
_NO_INTERVALS = Intervals(*np.empty((3, 0)))


@dataclass(frozen=True)
class Likelihood:
    """Call it on `LifeLaws`. It omits terms that are the same for all laws and parameters."""

    failed_at: Points = _NO_POINTS
    working_at: Points = _NO_POINTS
    failed_by: Points = _NO_POINTS
    failed_between: Intervals = _NO_INTERVALS
    # These units are in the data only because they had survived to this age, so that chance is divided out.
    entered_at: Points = _NO_POINTS
    lagged: Lagged | None = None

    @classmethod
    def of(cls, table: LifeTable) -> Self:
        if table.lags:
            return cls(lagged=Lagged.of(table, table.lags))
        low, high = log_of(table.low), log_of(table.high)
        exact = high - low < _NARROWEST
        aged = table.low > 0
        working, by = table.survived & aged, ~(table.survived | aged)
        between = aged & ~(exact | table.survived)
        return cls(
            Points(low[exact], table.count[exact]),
            Points(low[working], table.count[working]),
            Points(high[by], table.count[by]),
            Intervals(low[between], high[between], table.count[between]),
            Points(np.log(table.entered_at), table.entered),
        )

    @property
    def rows(self) -> int:
        return sum(len(kind.counts) for kind in vars(self).values() if kind is not None)

    def condensed(self, panels: int, panel_of: Callable[[Floats], Ints] | None = None) -> Self:
        """Nearly the same function, from a few rows for each of about `panels` parts of the range of log time.

        The parts are equal, unless `panel_of` numbers them: no part should span an age at which the laws bend.
        """
        panel_of = panel_of or (lambda log_time: moment_matching.equal_panels(log_time, panels))
        return replace(
            self,
            failed_at=self.failed_at.condensed(panel_of, panels),
            working_at=self.working_at.condensed(panel_of, panels),
            failed_by=self.failed_by.condensed(panel_of, panels),
            failed_between=self.failed_between.condensed(panels),
            entered_at=self.entered_at.condensed(panel_of, panels),
        )

    def __call__(self, lives: LifeLaws) -> Floats:
        total = np.zeros(len(lives))
        _add_rows(total, lambda log_time: -lives.log_survival(log_time), self.entered_at)
        _add_rows(total, lives.log_density, self.failed_at)
        _add_rows(total, lives.log_survival, self.working_at)
        _add_rows(total, lives.log_cdf, self.failed_by)
        _add_rows(total, lives.log_between, self.failed_between)
        if lagged := self.lagged:
            for part in blocks(len(lives), min(len(lagged.log_time), _MOST_AGES_IN_CACHE)):
                chances = lagged.mixing @ chances_between(lives[part].log_survival(lagged.log_time))
                total[part] += lagged.counts @ np.log(chances + TINY)
        return total


def _add_rows(total: Floats, term: Callable[..., Floats], rows: Points | Intervals) -> None:
    if not len(rows.counts):
        return
    *log_times, counts = rows
    for part in blocks(len(counts), len(total)):
        total += np.dot(counts[part], term(*[log_time[part] for log_time in log_times]))
