"""Reads columns of dates or periods, and counts them on the calendar of a table's cohorts."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta

from warranty.files.cells.periods import days_of, period_of
from warranty.files.columns.days import day_of
from warranty.files.errors import quoted
from warranty.files.findings import Findings
from warranty.files.formats.grid import Cell
from warranty.files.tables.table import Column

# The first and the last day that a cell stands for.
Days = tuple[date, date]

_MONTHS_IN = {"months": 1, "quarters": 3, "years": 12}
# Fewer dates than this fall on one weekday, or at the turn of quarters, by chance.
_FEWEST_TO_SHOW_A_STEP = 3


@dataclass(frozen=True)
class Calendar:
    unit: str
    # For weeks: the ordinal of a day on which one begins.
    origin: int = 1

    def index(self, day: date) -> int:
        if self.unit == "weeks":
            return (day.toordinal() - self.origin) // 7
        return (day.year * 12 + day.month - 1) // _MONTHS_IN[self.unit]

    def last_complete(self, as_of: date) -> int:
        return self.index(min(as_of, date.max - timedelta(1)) + timedelta(1)) - 1


def find_calendar(column: Column, order: str) -> Calendar:
    """Dates stand for their months, unless they are whole weeks, quarters or years apart."""
    spans = set(filter(None, (span_of(cell, order) for cell in set(column.cells))))
    if longest := max(((last - first).days for first, last in spans), default=0):
        return Calendar(
            "weeks" if longest < 7 else "months" if longest < 31 else "quarters" if longest < 92 else "years"
        )
    days = {first for first, _ in spans}
    if len({day.weekday() for day in days}) == 1 and ("week" in column.words or _weekly(days)):
        return Calendar("weeks", min(days).toordinal() + bool(column.words & {"end", "ending", "ended"}))
    for unit in ("years", "quarters") if len(days) >= _FEWEST_TO_SHOW_A_STEP or "quarter" in column.words else ():
        for turns in (days, {day + timedelta(1) for day in days}):
            if all(day.day == 1 and (day.month - 1) % _MONTHS_IN[unit] == 0 for day in turns):
                return Calendar(unit)
    return Calendar("months")


def _weekly(days: Collection[date]) -> bool:
    return len(days) >= _FEWEST_TO_SHOW_A_STEP and any(day + timedelta(7) in days for day in days)


def span_of(cell: Cell, order: str) -> Days | None:
    day = day_of(cell, order)
    if day or (period := period_of(cell, order)) is None or period.unit == "day":
        return days_of(period_of(day)) if day else None
    return days_of(period)


def read_spans(column: Column, order: str, calendar: Calendar, findings: Findings) -> list[Days]:
    """The result means nothing until `findings.stop_if_refused()` has passed."""
    spans = {cell: span_of(cell, order) for cell in set(column.cells)}
    good = {cell: span for cell, span in spans.items() if span and calendar.index(span[0]) == calendar.index(span[1])}
    for index, cell in enumerate(column.cells if len(good) < len(spans) else ()):
        if spans[cell] and cell not in good:
            findings.reject_cell(column, index, f"{quoted(cell)} is not within one of the sales' {calendar.unit}.")
        elif cell not in good:
            found = "the cell is empty" if cell == "" else f"{quoted(cell)} is not a date or a period with its year"
            findings.reject_cell(column, index, f"{found}. Write it as 2025-01-31 or 2025-01.")
    return [good.get(cell, (date.min, date.min)) for cell in column.cells]
