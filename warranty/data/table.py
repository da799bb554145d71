"""The one table that every form of life data becomes."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from warranty.data.lags import Lags
from warranty.numerics.arrays import Flags, Floats, run_starts
from warranty.schema.life_data import LifeData, delay_in, entries_of, rows_of, stop_of
from warranty.schema.result import DataSummary


@dataclass(frozen=True)
class LifeTable:
    """Rows of `count` units that failed in (low, high], or exactly at low = high. A survivor's high is infinite.

    Rows are distinct, and ordered by kind (exact, survivor, interval) and then by age, so that the same
    data in any form or order gives the same table.
    """

    low: Floats
    high: Floats
    count: Floats
    # The ages at which some of those units came under watch, in order, and their numbers.
    entered_at: Floats = field(default_factory=lambda: np.empty(0))
    entered: Floats = field(default_factory=lambda: np.empty(0))
    # With these, the rows' ages are whole periods from shipment to the record of a claim.
    lags: Lags | None = None

    @cached_property
    def exact(self) -> Flags:
        return np.equal(self.low, self.high)

    @cached_property
    def survived(self) -> Flags:
        return np.isinf(self.high)

    @cached_property
    def failures(self) -> int:
        return int(self.count[~self.survived].sum())

    @cached_property
    def last_seen(self) -> float:
        """The greatest age in any row."""
        return float(np.where(self.survived, self.low, self.high).max())

    @property
    def oldest_age(self) -> float:
        """The greatest age since sale of which the data tells."""
        return self._since_sale(self.last_seen)

    @property
    def first_failure(self) -> float:
        """The least age since sale by which a unit is known to have failed."""
        return self._since_sale(float(self.high.min()))

    def _since_sale(self, age: float) -> float:
        lags = self.lags
        return min(max(age - lags.shortest * lags.period, 0), lags.covered_until) if lags else age


def _merged(singles: list[float], ages: Floats, counts: Floats) -> tuple[Floats, Floats]:
    ordered = np.sort(np.fromiter(singles, float, len(singles)))
    weights = np.ones(len(ordered))
    if len(ages):
        ordered = np.concatenate([ordered, ages])
        order = np.argsort(ordered)
        ordered, weights = ordered[order], np.concatenate([weights, counts])[order]
    starts = run_starts(ordered)
    if len(starts) == len(ordered):
        return ordered, weights
    return ordered[starts], np.add.reduceat(weights, starts)


def tabulate(data: LifeData) -> LifeTable:
    failures, suspensions, rows = rows_of(data)
    given = LifeTable(*np.array(rows, dtype=float).reshape(-1, 3).T)
    failed_at, failed = _merged(failures, given.low[given.exact], given.count[given.exact])
    working_at, working = _merged(suspensions, given.low[given.survived], given.count[given.survived])
    between = ~(given.exact | given.survived)
    # Complex numbers sort by their real part and then their imaginary part.
    bounds, row = np.unique(given.low[between] + 1j * given.high[between], return_inverse=True)
    entries, delay = np.array(entries_of(data), dtype=float).reshape(-1, 2), delay_in(data)
    entered_at, entered = _merged([], *entries.T)
    return LifeTable(
        low=np.concatenate([failed_at, working_at, bounds.real]),
        high=np.concatenate([failed_at, np.full(len(working), np.inf), bounds.imag]),
        count=np.concatenate([failed, working, np.bincount(row, given.count[between])]),
        entered_at=entered_at,
        entered=entered,
        lags=None if delay is None else Lags(delay, data.period_length, data.covered_until or math.inf),
    )


def summarise(data: LifeData, table: LifeTable) -> DataSummary:
    stop_time, stop_case = stop_of(data) or (None, None)
    units = int(table.count.sum())
    return DataSummary(
        units=units,
        failures=table.failures,
        suspensions=units - table.failures,
        oldest_age=table.oldest_age,
        stop_time=stop_time,
        stop_case=stop_case,
        returns_at=data.returns_at if data.cohorts else None,
    )
