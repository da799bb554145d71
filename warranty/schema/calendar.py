"""A time is an interval of whole days: a day, an ISO week, a month, a quarter or a year."""

import re
from datetime import date
from functools import lru_cache
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator

from warranty.schema.base import invalid

_EPOCH = date(1970, 1, 1).toordinal()
_TIME = re.compile(r"((?:19|2[01])\d\d)(?:-(?:(\d\d)(?:-(\d\d))?|Q([1-4])|W(\d\d)))?", re.ASCII)
TIME_FORMS = "a day (2025-03-14), a week (2025-W11), a month (2025-03), a quarter (2025-Q1) or a year (2025)"


class Span(NamedTuple):
    """In days since 1970, as NumPy counts them. `end` is the day after the last."""

    start: int
    end: int


@lru_cache(maxsize=20_000)
def span_of(time: str) -> Span:
    """Raises ValueError if the text is no time."""
    if not (match := _TIME.fullmatch(time)):
        raise ValueError(time)
    year, month, day, quarter, week = (None if part is None else int(part) for part in match.groups())
    assert year
    if day is not None or week is not None:
        first = date.fromisocalendar(year, week, 1) if week is not None else date(year, month or 0, day or 0)
        start = first.toordinal() - _EPOCH
        return Span(start, start + (7 if week else 1))
    month, months = (3 * quarter - 2, 3) if quarter else (1, 12) if month is None else (month, 1)
    years_on, month_after = divmod(month - 1 + months, 12)
    return Span(
        date(year, month, 1).toordinal() - _EPOCH, date(year + years_on, month_after + 1, 1).toordinal() - _EPOCH
    )


def _time(value: Any) -> Any:
    text = str(value)[:40]
    try:
        span_of(text)
    except ValueError:
        raise invalid(f"Give {TIME_FORMS}, from 1900 to 2199, not {text!r}.") from None
    return text


def _day(value: Any) -> Any:
    text = str(value)[:40]
    try:
        start, end = span_of(text)
    except ValueError:
        start = end = 0
    if end - start != 1:
        raise invalid(f"Give a day, such as 2025-12-31, not {text!r}.")
    return text


Time = Annotated[str, BeforeValidator(_time)]
Day = Annotated[str, BeforeValidator(_day)]
