"""The one table that every form of life data becomes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from warranty.numerics.arrays import Flags, Floats, run_starts
from warranty.schema.life_data import LifeData, rows_of, stop_of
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
    def oldest_age(self) -> float:
        return float(np.where(self.survived, self.low, self.high).max())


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
    return LifeTable(
        low=np.concatenate([failed_at, working_at, bounds.real]),
        high=np.concatenate([failed_at, np.full(len(working), np.inf), bounds.imag]),
        count=np.concatenate([failed, working, np.bincount(row, given.count[between])]),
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
