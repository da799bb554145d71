"""A time is a run of whole days. It is held as one whole number, so that a column of times is one array."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from warranty.files.cells.dates import day_of
from warranty.files.cells.periods import days_of, period_of
from warranty.files.cells.text import Cell
from warranty.files.units import MONTH

# A time, a day's ordinal or a period's index, or an array of them. The time 0 stands for none.
Whole = Any

# In days. No period is longer.
LONGEST = 512
_EPOCH, _EPOCH_MONTH = date(1970, 1, 1).toordinal(), 1970 * 12
_MONTHS = {"months": 1, "quarters": 3, "years": 12}
_DAYS = {"days": 1, "weeks": 7}


def between(first: Whole, last: Whole) -> Whole:
    return first * LONGEST + last - first


def first_day(times: Whole) -> Whole:
    return times // LONGEST


def last_day(times: Whole) -> Whole:
    return times // LONGEST + times % LONGEST


def middle_day(times: Whole) -> Whole:
    return times // LONGEST + times % LONGEST // 2


def days_long(times: Whole) -> Whole:
    return times % LONGEST + 1


def share_passed(times: Whole, day: int) -> Any:
    """Of each time, by the end of that day."""
    return np.clip((day + 1 - first_day(times)) / days_long(times), 0, 1)


def as_date(day: Whole) -> date:
    return date.fromordinal(min(max(int(day), 1), date.max.toordinal()))


def time_of(cell: Cell, order: str = "dmy", *, periods: bool = True) -> int:
    day = day_of(cell, order)
    if day or not periods or (period := period_of(cell, order)) is None or period.unit == "day":
        return day.toordinal() * LONGEST if day else 0
    days = days_of(period)
    return int(between(days[0].toordinal(), days[1].toordinal())) if days else 0


@dataclass(frozen=True)
class Calendar:
    """Periods of one length, numbered from the month or the day `origin`."""

    unit: str
    step: int = 1
    origin: int = 0

    @property
    def months(self) -> int:
        """In a period. 0 for a calendar that goes by days."""
        return _MONTHS.get(self.unit, 0) * self.step

    @property
    def days(self) -> float:
        return self.months * MONTH or _DAYS[self.unit] * self.step

    def index(self, days: Whole) -> Whole:
        if not self.months:
            return (days - self.origin) // int(self.days)
        months = np.asarray(days - _EPOCH).astype("M8[D]").astype("M8[M]").astype(np.intp)
        return (months + _EPOCH_MONTH - self.origin) // self.months

    def time(self, index: Whole) -> Whole:
        return between(self._start(index), self._start(index + 1) - 1)

    def holding(self, times: Whole) -> Whole:
        return np.where(times > 0, self.time(self.index(middle_day(times))), 0)

    def _start(self, index: Whole) -> Whole:
        if not self.months:
            return index * int(self.days) + self.origin
        months = np.asarray(index * self.months + self.origin - _EPOCH_MONTH)
        return months.astype("M8[M]").astype("M8[D]").astype(np.intp) + _EPOCH


MONTHS = Calendar("months")
# The day with the ordinal 1 is a Monday.
CALENDARS = {unit: Calendar(unit, origin=int(unit == "weeks")) for unit in (*_DAYS, *_MONTHS)}


def calendar_like(times: Whole) -> Calendar:
    """That of the longest of the times."""
    longest = np.max(days_long(times), initial=1)
    return min(CALENDARS.values(), key=lambda calendar: abs(calendar.days - longest))


def months_later(times: Whole, months: int) -> Whole:
    first, last = (MONTHS.time(MONTHS.index(day) + months) for day in (first_day(times), last_day(times)))
    return between(first_day(first), last_day(last))


def name_of(time: int) -> str | None:
    """As a ledger writes it. None if it is no day, ISO week, month, quarter or year."""
    day, calendar = as_date(first_day(time)), calendar_like(time)
    if calendar.holding(time) != time or not 1900 <= day.year < 2200:
        return None
    week = "{}-W{:02}".format(*day.isocalendar())
    names = {"weeks": week, "months": f"{day:%Y-%m}", "quarters": f"{day.year}-Q{(day.month + 2) // 3}"}
    return (names | {"days": str(day), "years": str(day.year)})[calendar.unit]
