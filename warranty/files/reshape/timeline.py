"""Puts the cohorts of a chart or a long table on one scale of periods."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from itertools import accumulate, pairwise
from typing import Self

import numpy as np

from warranty.files.cells.periods import PER_YEAR, Period, days_of
from warranty.files.times import (
    CALENDARS,
    LONGEST,
    MONTHS,
    Calendar,
    between,
    days_long,
    first_day,
    last_day,
    months_later,
)
from warranty.numerics.arrays import Ints

# Periods with no year, and cohorts with no periods, are laid out from here.
_SOME_YEAR = 2001


@dataclass(frozen=True)
class Timeline:
    """The period 0 of its calendar is that of the earliest cohort."""

    calendar: Calendar
    sold: Ints
    # Whether its times are those of a calendar, but perhaps not in the right year.
    is_dated: bool = True
    has_year: bool = True
    # False if nothing but their order places the cohorts.
    is_placed: bool = True

    @classmethod
    def of(cls, sold: Ints, calendar: Calendar, *, has_year: bool, aligned: bool = False) -> Self:
        """An aligned calendar keeps its own boundaries. So does one whose cohorts are labelled by their last month."""
        day = int(first_day(sold.min()))
        origin = int(MONTHS.index(day)) if calendar.months else day
        length = calendar.months or int(calendar.days)
        if aligned or (calendar.months and (origin + 1) % length == 0):
            origin -= (origin - calendar.origin) % length
        return cls(replace(calendar, origin=origin), sold, has_year=has_year)

    @classmethod
    def counted(cls, starts: Ints, *, is_placed: bool) -> Self:
        calendar = Calendar("days", origin=date(_SOME_YEAR, 1, 1).toordinal())
        return cls(calendar, calendar.time(starts - starts.min()), False, False, is_placed)

    @property
    def starts(self) -> Ints:
        return np.asarray(self.calendar.index(first_day(self.sold)))

    def place_of(self, day: date) -> int:
        return int(self.calendar.index(day.toordinal()))

    def in_year_of(self, as_of: date | None, last: int) -> Self:
        """Periods with no year are in that which puts `as_of` latest up to the period `last`, or else next."""
        if self.has_year or not self.is_dated or not as_of or not 1910 < as_of.year < 2190:
            return self
        month, end = int(MONTHS.index(as_of.toordinal())), int(MONTHS.index(last_day(self.calendar.time(last))))
        months = -((end - month) // 12) * 12
        months -= 12 * (month - months < self.calendar.origin)
        calendar = replace(self.calendar, origin=self.calendar.origin + months)
        return replace(self, calendar=calendar, sold=months_later(self.sold, months), has_year=True)

    def by_age(self, unit: str | None, step: int) -> tuple[Self, str | None]:
        """In periods of so many of the ages' unit, and that unit. With none, ages count the cohorts' periods."""
        own = self.calendar
        if not self.is_dated:
            return self, unit
        if not unit and step == own.step == 1:
            return self, own.unit
        if not unit:
            is_days = step == round(own.days) or (own.unit == "months" and step > 24)
            unit = "days" if is_days else "months" if step == own.months or own.unit == "months" else None
        if not unit:
            return self, None
        if unit not in CALENDARS:
            return replace(self, is_dated=False, has_year=False), unit
        calendar = Calendar(unit, step)
        calendar = own if abs(calendar.days / own.days - 1) < 0.02 else calendar
        if calendar.days >= LONGEST:
            return self.counted(self.starts, is_placed=False), unit
        line = self.of(self.sold, calendar, has_year=self.has_year)
        if len(np.unique(line.starts)) < len(np.unique(self.starts)):
            return replace(line, is_placed=False), unit
        return line.widened(), unit

    def widened(self) -> Self:
        """A cohort's label may be only the first day or month of its period."""
        periods = self.calendar.time(self.starts)
        is_one_each = len(np.unique(periods)) == len(np.unique(self.sold)) > 1 or (days_long(self.sold) == 1).all()
        return replace(
            self, sold=np.where(is_one_each & (days_long(periods) > days_long(self.sold)), periods, self.sold)
        )

    def first_age(self, as_of: date | None, last: int) -> int:
        """The periods from a cohort's own to that of its age 1. With 0, the latest claims are in the period `last`.

        It is the next, unless the cohorts are longer than the periods, or the latest claims would be still to come.
        The first quarter or year of a triangle is by custom the cohort's own, so there only `as_of` can say otherwise.
        """
        is_longer = days_long(self.sold).min() > (self.calendar.days + 1 if as_of else min(self.calendar.days + 1, 31))
        return int(not is_longer and not (self.has_year and last == self.place_of(as_of or date.today())))


def times_of(periods: list[Period], products: Ints) -> Ints | None:
    """None for periods that are only numbered."""
    if not all(period.has_year for period in periods):
        unit, indexes = periods[0].unit, _unwound_by_product(periods, products)
        shift = (_SOME_YEAR - min(indexes) // PER_YEAR[unit]) * PER_YEAR[unit]
        periods = [Period(unit, index + shift) for index in indexes]
    spans = list(filter(None, map(days_of, periods)))
    return np.array([between(a.toordinal(), b.toordinal()) for a, b in spans]) if len(spans) == len(periods) else None


def unwound(periods: list[Period]) -> list[int]:
    """January follows December. Rows may run from the newest down."""
    if all(period.has_year for period in periods):
        return [period.index for period in periods]
    year = PER_YEAR[periods[0].unit]
    steps = [(later.index - earlier.index) % year for earlier, later in pairwise(periods)]
    if steps and set(steps) <= {0, year - 1}:
        steps = [-bool(step) for step in steps]
    return list(accumulate(steps, initial=periods[0].index))


def _unwound_by_product(periods: list[Period], products: Ints) -> list[int]:
    """Months with no year begin again with each product, and lie within the longest product's."""
    runs = defaultdict(list)
    for period, product in zip(periods, products, strict=True):
        runs[product].append(period)
    indexes = {product: _placed_in_year(run) for product, run in runs.items()}
    earliest, year = min(max(indexes.values(), key=lambda run: max(run) - min(run))), PER_YEAR[periods[0].unit]
    shifts = {product: (min(run) - earliest) // year * year for product, run in indexes.items()}
    remaining = {product: iter(run) for product, run in indexes.items()}
    return [next(remaining[product]) - shifts[product] for product in products]


def _placed_in_year(periods: list[Period]) -> list[int]:
    """Different months that leave gaps in their order, but follow each other in another, were sorted."""
    indexes, year = unwound(periods), PER_YEAR[periods[0].unit]
    parts = {period.index for period in periods}
    firsts = [part for part in parts if (part - 1) % year not in parts] or [0]
    if len(parts) < len(periods) or len(firsts) > 1 or max(indexes) - min(indexes) < len(parts):
        return indexes
    return [firsts[0] + (period.index - firsts[0]) % year for period in periods]
