"""Reads columns of dates and periods, under the one order of day and month that fits the file."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import date
from functools import partial

import numpy as np

from warranty.files.cells.dates import date_from_number, day_of, readings_of
from warranty.files.cells.text import Cell, quoted
from warranty.files.columns.numbers import note_marks_for_empty
from warranty.files.findings import Findings
from warranty.files.table import Column
from warranty.files.times import CALENDARS, MONTHS, Calendar, calendar_like, days_long, first_day, last_day, time_of
from warranty.numerics.arrays import Flags, Ints
from warranty.text import bad_files as bad
from warranty.text import reading as say

_ORDER_NAMES = {"dmy": "day first", "mdy": "month first"}
# Fewer dates than this fall on one weekday, or at the turn of a period, by chance.
_FEWEST_TO_SHOW_A_STEP = 3


def find_date_order(cells: Iterable[Cell], findings: Findings, *, may_be_months: bool = False) -> str:
    texts = {cell: found for cell in cells if (found := readings_of(cell))}
    if texts:
        findings.used_options.add("date_order")
    if not (numeric := {str(text): found for text, found in texts.items() if "any" not in found}):
        return "dmy"
    if order := findings.options.date_order or _evident_order(numeric, may_be_months):
        findings.add(say.DATE_ORDER(order=_ORDER_NAMES[order]))
    else:
        example = next((text for text, found in numeric.items() if len(set(found.values())) > 1), next(iter(numeric)))
        findings.ask("date_order", say.WHICH_ORDER(example=quoted(example)), _ORDER_NAMES)
    return order or "dmy"


def shown_order(cells: Iterable[Cell], *, may_be_months: bool = True) -> str | None:
    """The order that the dates show by themselves; "any" if none of them depends on it."""
    numeric = {str(cell): found for cell in cells if (found := readings_of(cell)) and "any" not in found}
    return _evident_order(numeric, may_be_months) if numeric else "any"


def _evident_order(numeric: dict[str, dict[str, date]], may_be_months: bool) -> str | None:
    if _year_may_come_first(list(numeric)):
        return None
    if votes := Counter(next(iter(found)) for found in numeric.values() if len(found) == 1):
        return votes.most_common(1)[0][0]
    if all(found["dmy"] == found["mdy"] for found in numeric.values()):
        return "dmy"
    for order in _ORDER_NAMES if may_be_months else ():
        if all(found[order].day == 1 for found in numeric.values()):
            return order
    # No country's format puts the month first with dots.
    return "dmy" if all(re.search(r"\d\. ?\d+\.", text) for text in numeric) else None


def _year_may_come_first(texts: list[str]) -> bool:
    """25-01-31 passes for 25 January 2031. Real records have fewer years than days."""
    parts = [re.findall(r"\d+", text)[:3] for text in texts]
    if not all(len(first) == len(last) == 2 and int(first) > 12 and 0 < int(last) < 32 for first, _, last in parts):
        return False
    return len({first for first, _, _ in parts}) <= len({last for _, _, last in parts})


def rough_times(column: Column, order: str | None = None, *, periods: bool = True) -> Ints:
    """0 for what is no time. With no order, for telling what a column is, and never for its values."""
    order = order or ("mdy" if shown_order(column.sample) == "mdy" else "dmy")
    return column.map(partial(time_of, order=order, periods=periods), np.intp)


def read_times(column: Column, order: str, findings: Findings, *, needed: bool | Flags, periods: bool = False) -> Ints:
    """0 for an empty cell. So is a bad one, which is reported."""
    times = rough_times(column, order, periods=periods)
    if (wrong := (times == 0) & (needed | ~column.absent)).any():
        other_order = column.map(readings_of)
        findings.tell(bad.OTHER_ORDER, column, wrong & other_order, order=_ORDER_NAMES[order])
        findings.tell(bad.NO_PERIOD if periods else bad.NO_DATE, column, wrong & ~other_order)
    _check_half_converted(column, order, findings)
    note_marks_for_empty(column, findings)
    if example := next(filter(date_from_number, column.sample), None):
        findings.add(say.NUMBERS_AS_DATES(column=column, example=quoted(example), day=day_of(example, order)))
    return times


def _check_half_converted(column: Column, order: str, findings: Findings) -> None:
    """A spreadsheet that expects the other order swaps day and month where it can, and leaves the rest as text."""
    real = [cell for cell in column.values if isinstance(cell, date)]
    if not real or any(day.day > 12 for day in real) or all(day.day == day.month for day in real):
        return
    if (texts := list(filter(None, map(readings_of, column.values)))) and all(list(t) == [order] for t in texts):
        swapped = column.map(lambda cell: isinstance(cell, date) and cell.day != cell.month)
        findings.tell(bad.HALF_CONVERTED, column, np.flatnonzero(swapped)[:1])


def find_calendar(column: Column, times: Ints) -> Calendar:
    """Of a column of cohorts. Dates stand for their months, unless they are whole weeks, quarters or years apart."""
    times = np.unique(times[times > 0])
    if (days_long(times) > 1).any():
        return calendar_like(times)
    days, enough = first_day(times), len(times) >= _FEWEST_TO_SHOW_A_STEP
    if len(set(days % 7)) == 1 and ("week" in column.words or (enough and 7 in np.diff(days))):
        return Calendar("weeks", origin=int(days[0]) + bool(column.words & {"end", "ending", "ended"}))
    units = ("years", "quarters") if enough or "quarter" in column.words else ()
    return next((CALENDARS[unit] for unit in units if _at_turns(times, CALENDARS[unit])), MONTHS)


def as_months_if_labels(times: Ints) -> Ints:
    """Dates that are all the first of a month, or all the last, stand for their months."""
    known = np.unique(times[times > 0])
    are_labels = len(known) >= _FEWEST_TO_SHOW_A_STEP and (days_long(known) == 1).all() and _at_turns(known, MONTHS)
    return np.asarray(MONTHS.holding(times)) if are_labels else times


def _at_turns(times: Ints, calendar: Calendar) -> bool:
    return any((edge(calendar.holding(times)) == first_day(times)).all() for edge in (first_day, last_day))
