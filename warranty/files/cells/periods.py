"""The labels of a chart's rows and columns: Feb, Feb-25, 2025-02, Q1 2025, Month 3."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

from warranty.files.cells.dates import MONTHS, date_from_number, full_year, readings_of
from warranty.files.cells.text import Cell, text_of
from warranty.files.cells.values import rough_number
from warranty.files.cells.words import vocabulary, words_of

Unit = Literal["month", "quarter", "week", "day", "period"]

PER_YEAR = {"month": 12, "quarter": 4}
_LAST_YEAR = 2200
_FOOTNOTE_MARK = re.compile(r"(?<=\w) ?([*†‡§¹²³⁴⁵]+\)?|[(\[][a-z\d][)\]])$")
AGE_WORDS = vocabulary("age mis mos service after since lag later development")
CUMULATIVE_WORDS = vocabulary("cumulative cumulated accumulated cumul cum kumuliert ytd")
_FILLERS = CUMULATIVE_WORDS | vocabulary("returns return returned ret failures claims in of st nd rd th")
_QUARTERS = vocabulary("q qtr quarter quartal trimestre trim kwartaal")
# The words by which periods are numbered, as in M3 or Jahr 2.
_COUNTED_IN = {
    "weeks": vocabulary("w wk week weeks kw woche wochen semaine semana settimana"),
    "months": vocabulary("m mo month months monat monate mois mes meses mese mesi maand"),
    "quarters": _QUARTERS | {"quarters"},
    "years": vocabulary("y yr year years jahr jahre annee ano anno jaar"),
}
_BANDS = vocabulary("days weeks months years monate mois meses")
_IN_BANDS = _BANDS | AGE_WORDS | {"to"}
_NUMBERED = AGE_WORDS.union(vocabulary("p period periode periodo t r"), *_COUNTED_IN.values())


@dataclass(frozen=True)
class Period:
    unit: Unit
    # With a year, the count of such units since the year 0. Without one, the month or quarter from 0.
    index: int
    has_year: bool = True


def unmarked(cell: Cell) -> str:
    """Without the mark of a footnote."""
    return _FOOTNOTE_MARK.sub("", text_of(cell)[:200])


def period_of(cell: Cell, date_order: str = "dmy") -> Period | None:
    if isinstance(cell, date):
        return Period("day", cell.toordinal())
    text = unmarked(cell)
    if len(text) > 40 or re.match(r"-\d", text):
        return None
    if readings := readings_of(text):
        return period_of(readings.get(date_order) or next(iter(readings.values())))
    if text.isdigit() and (day := date_from_number(text)):
        return period_of(day)
    words = [word for word in words_of(text) if word not in _FILLERS]
    numbers = [word for word in words if word.isascii() and word.isdigit()]
    names = [word for word in words if word not in numbers]
    if len(names) == 1 and names[0] in MONTHS and len(numbers) <= 1:
        return _in_year("month", MONTHS[names[0]], numbers[0] if numbers else None)
    if len(numbers) == 1 and not names and re.fullmatch(r"(19|20)\d{4}", numbers[0]):
        return _in_year("month", int(numbers[0][4:]), numbers[0][:4])
    if len(numbers) == 2:
        return _with_year(names, numbers) or _band(names, *map(int, numbers))
    if len(numbers) == 1 and names == ["q"] and 1 <= int(numbers[0]) <= 4:
        return _in_year("quarter", int(numbers[0]), None)
    if not numbers and len(names) == 2 and names[0] == "same" and names[1] in _NUMBERED:
        return Period("period", 0)
    if len(numbers) == 1 and len(numbers[0]) <= 4 and _NUMBERED.issuperset(names) and "/" not in text:
        return Period("period", int(numbers[0]))
    return None


def unit_counted(label: str) -> str | None:
    """Months for M3."""
    return next((unit for unit, words in _COUNTED_IN.items() if not words.isdisjoint(words_of(label))), None)


def periods_in(age: Cell) -> int | None:
    """Of 3, or of Month 3."""
    if (number := rough_number(age)) is None:
        return period.index if (period := period_of(age)) and period.unit == "period" else None
    return int(number) if 0 <= number < 1e9 and number.is_integer() else None


def _with_year(names: list[str], numbers: list[str]) -> Period | None:
    year, part = sorted(numbers, key=len, reverse=True)
    if len(names) == 1 and (names[0] in _QUARTERS or (names == ["t"] and len(year) == 4)):
        return _in_year("quarter", int(part), year)
    if len(year) != 4 or not 1900 <= int(year) <= _LAST_YEAR:
        return None
    if names in (["w"], ["wk"], ["week"], ["kw"], ["cw"]):
        try:
            return Period("week", date.fromisocalendar(int(year), int(part), 1).toordinal() // 7)
        except (ValueError, OverflowError):
            return None
    return _in_year("month", int(part), year) if names in ([], ["m"], ["年", "月"]) else None


def _band(names: list[str], low: int, high: int) -> Period | None:
    """Months 4-6, or 30 to 60 days, by its end."""
    is_even = low < high < 1900 and (high % (high - low) == 0 or high % (high - low + 1) == 0)
    return Period("period", high) if is_even and _BANDS & set(names) and _IN_BANDS.issuperset(names) else None


def _in_year(unit: Unit, part: int, year: str | None) -> Period | None:
    if not 1 <= part <= PER_YEAR[unit] or (year and len(year) not in (2, 4)):
        return None
    return Period(unit, part - 1 + (full_year(year) * PER_YEAR[unit] if year else 0), bool(year))


def days_of(period: Period | None) -> tuple[date, date] | None:
    """The first and the last day of a period of the calendar. None if it has no year."""
    if not period or not period.has_year:
        return None
    if period.unit == "day":
        return (day, day) if 1904 < (day := date.fromordinal(period.index)).year <= _LAST_YEAR else None
    if period.unit == "week":
        monday = date.fromordinal(period.index * 7 + 1)
        return monday, monday + timedelta(6)
    months = 12 // PER_YEAR.get(period.unit, 1)
    first, after = period.index * months, (period.index + 1) * months
    if not 1904 < first // 12 <= _LAST_YEAR:
        return None
    return date(first // 12, first % 12 + 1, 1), date(after // 12, after % 12 + 1, 1) - timedelta(1)


def is_calendar_period(cell: Cell) -> bool:
    """A day, week, month or quarter with its year. A bare year is as likely a number."""
    period = period_of(cell)
    return bool(period and period.unit != "period" and period.has_year)
