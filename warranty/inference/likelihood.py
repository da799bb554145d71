"""One log-likelihood for every law and every kind of censoring."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from warranty.data.table import LifeTable
from warranty.inference.laws import Law, Normal
from warranty.numerics import moment_matching
from warranty.numerics.arrays import Floats, blocks

# A function of equally long arrays of μ and ln σ.
LogDensity = Callable[[Floats, Floats], Floats]
# A narrower interval of log time loses its digits in the subtraction, and is a point for all purposes.
_NARROWEST = 1e-9


class Points(NamedTuple):
    log_time: Floats
    counts: Floats

    def condensed(self, panels: int) -> "Points":
        if len(self.counts) <= 2 * panels:
            return self
        return Points(*moment_matching.pairs(moment_matching.equal_panels(self.log_time, panels), *self))


class Intervals(NamedTuple):
    log_low: Floats
    log_high: Floats
    counts: Floats

    def condensed(self, panels: int) -> "Intervals":
        if len(self.counts) <= 2 * panels:
            return self
        middle, log_width = (self.log_low + self.log_high) / 2, np.log(self.log_high - self.log_low)
        cell = moment_matching.equal_panels(middle, panels // 2) * panels + moment_matching.equal_panels(
            log_width, panels // 8
        )
        log_width, middle, total = moment_matching.quads(
            moment_matching.renumbered(cell), log_width, middle, self.counts
        )
        if middle.size >= len(self.counts):
            return self
        half = np.exp(log_width) / 2
        return Intervals((middle - half).ravel(), (middle + half).ravel(), np.repeat(total / 4, 4))


@dataclass(frozen=True)
class Likelihood:
    """Call it on arrays of μ and ln σ. It omits terms that are the same for all laws and parameters."""

    law: Law
    failed_at: Points
    working_at: Points
    failed_by: Points
    failed_between: Intervals

    @classmethod
    def of(cls, table: LifeTable, law: Law) -> Self:
        with np.errstate(divide="ignore"):
            low, high = np.log(table.low), np.log(table.high)
        exact = high - low < _NARROWEST
        aged = table.low > 0
        working, by = table.survived & aged, ~(table.survived | aged)
        between = aged & ~(exact | table.survived)
        failed_at = Points(low[exact], table.count[exact])
        return cls(
            law,
            # The normal's log density is a quadratic, which one panel gives exactly.
            failed_at.condensed(1) if isinstance(law, Normal) else failed_at,
            Points(low[working], table.count[working]),
            Points(high[by], table.count[by]),
            Intervals(low[between], high[between], table.count[between]),
        )

    @property
    def rows(self) -> int:
        return sum(len(kind.counts) for kind in (self.failed_at, self.working_at, self.failed_by, self.failed_between))

    def condensed(self, panels: int) -> Self:
        """Nearly the same function, from a few rows for each of `panels` parts of the range of log time."""
        return replace(
            self,
            failed_at=self.failed_at.condensed(panels),
            working_at=self.working_at.condensed(panels),
            failed_by=self.failed_by.condensed(panels),
            failed_between=self.failed_between.condensed(panels),
        )

    def __call__(self, mu: Floats, log_sigma: Floats) -> Floats:
        law, precision = self.law, np.exp(-log_sigma)
        total: Floats = -self.failed_at.counts.sum() * log_sigma
        _add_rows(total, law.log_pdf, self.failed_at, mu, precision)
        _add_rows(total, law.log_survival, self.working_at, mu, precision)
        _add_rows(total, law.log_cdf, self.failed_by, mu, precision)
        _add_rows(total, law.log_between, self.failed_between, mu, precision)
        return total


def _add_rows(
    total: Floats, term: Callable[..., Floats], rows: Points | Intervals, mu: Floats, precision: Floats
) -> None:
    *log_times, counts = rows
    # NumPy is quickest along a long last axis, so the longer of the rows and the parameters goes there.
    if len(counts) > len(mu):
        for part in blocks(len(mu), len(counts)):
            centre, scale = mu[part, None], precision[part, None]
            total[part] += term(*[(x - centre) * scale for x in log_times]) @ counts
    else:
        for part in blocks(len(counts), len(mu)):
            total += np.dot(counts[part], term(*[(x[part, None] - mu) * precision for x in log_times]))
