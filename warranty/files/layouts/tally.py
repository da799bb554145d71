"""Merges units with the same history, and writes them as a compact `data` block."""

import math
from collections import Counter
from typing import Any

from warranty.files.columns.numbers import Numbers
from warranty.files.errors import FileRefused, counted, listed
from warranty.files.findings import Findings
from warranty.files.tables.table import Column, Table

Block = dict[str, Any]

DEAD_ON_ARRIVAL = (
    "a failure needs an age above 0. For a unit that was dead on arrival, "
    "give the age by which it was found, with the status left."
)


class Tally:
    def __init__(self) -> None:
        self._units: Counter[tuple[float, float]] = Counter()

    def add(self, low: float, high: float, count: int) -> None:
        """Units that failed above `low` and by `high`; at `low` if the two are equal. Survivors have no `high`."""
        if count:
            self._units[low, high] += count

    def block(self, table: Table, findings: Findings) -> Block:
        findings.stop_if_refused()
        if not self._units:
            raise FileRefused("no_data", "The file has no units: every count is 0, or every age is empty.")
        failures, suspensions, observations = [], [], []
        survivors = 0
        for low, high in sorted(self._units):
            count = self._units[low, high]
            survivors += count * (high == math.inf)
            if low < high < math.inf:
                after = {"after": low} if low else {}
                observations.append({"time": high, "status": "failed_by", "count": count, **after})
            elif count > 1:
                observations.append({"time": low, "status": "failed" if low == high else "suspended", "count": count})
            elif low == high:
                failures.append(low)
            else:
                suspensions.append(low)
        findings.notes.append(summary(len(table.rows), self._units.total(), survivors))
        return {"failures": failures, "suspensions": suspensions, "observations": observations}


def summary(rows: int, units: int, survivors: int) -> str:
    return f"Read {counted(rows, 'row')}: {counted(units, 'unit')}, {units - survivors:,} failed, {survivors:,} not."


def read_counts(table: Table, count: Column | None, numbers: Numbers, findings: Findings) -> list[int]:
    if not count:
        return [1] * len(table.rows)
    counts = numbers.counts(count)
    findings.notes.append(f"Read {count} as the number of units in each row.")
    if 0 in counts:
        rows = listed(row for row, units in zip(table.rows, counts, strict=True) if not units)
        findings.notes.append(f"Rows with a count of 0 add nothing: {rows}.")
    return counts


def note_ignored(table: Table, findings: Findings, *used: Column | None) -> None:
    if ignored := [column for column in table.columns if column not in used]:
        findings.notes.append(f"Ignored the other columns: {listed(ignored, 20)}.")
