"""The calendar of a close: time in months since January 1970, in which a day is a part of its own month."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from warranty.numerics.arrays import Flags, Floats, Ints
from warranty.schema.calendar import span_of

_WEEK = 7


def _in_months(days: Ints) -> Floats:
    month = days.astype("datetime64[D]").astype("datetime64[M]")
    first, after = (edge.astype("datetime64[D]").astype(np.intp) for edge in (month, month + 1))
    return np.asarray(month.astype(np.intp) + (days - first) / (after - first))


def end_of(day: str) -> float:
    return float(_in_months(np.array([span_of(day).end]))[0])


def last_day_before(month: int) -> str:
    return str(np.datetime64(month, "M") - np.timedelta64(1, "D"))


def period_name(first: int, months: int = 1) -> str:
    """The month, or else the quarter or the year that begins with it or holds it."""
    year, month = divmod(first + 1970 * 12, 12)
    return f"{year}-{month + 1:02}" if months == 1 else f"{year}-Q{month // 3 + 1}" if months <= 3 else str(year)


@dataclass(frozen=True)
class Times:
    """A column of days or periods. One that is absent has NaN for its ends, and no months."""

    start: Floats
    end: Floats
    # The whole months that it is counted in. A week goes to the month of its middle.
    first: Ints
    months: Ints

    @classmethod
    def of(cls, times: Sequence[str | None]) -> Self:
        places = {time: place for place, time in enumerate(dict.fromkeys(times))}
        spans = np.array([span_of(time) if time else (0, 0) for time in places], np.intp).reshape(-1, 2)
        start, end = _in_months(spans).T
        days = spans[:, 1] - spans[:, 0]
        first = np.floor(np.where(days > _WEEK, start, (start + end) / 2)).astype(np.intp)
        months = np.where(days > _WEEK, np.rint(end - start), days > 0).astype(np.intp)
        start, end = np.where(days > 0, (start, end), np.nan)
        return cls(start, end, first, months)[np.array([places[time] for time in times], np.intp)]

    def __getitem__(self, rows: Ints | Flags) -> Self:
        return type(self)(*(column[rows] for column in vars(self).values()))

    def otherwise(self, others: Self) -> Self:
        pairs = zip(vars(self).values(), vars(others).values(), strict=True)
        return type(self)(*(np.where(self.known, own, other) for own, other in pairs))

    @property
    def known(self) -> Flags:
        return self.months > 0

    @property
    def are_days(self) -> bool:
        """Or weeks."""
        return bool(np.all(self.end - self.start < 0.5))

    def middle(self, now: float) -> Floats:
        return (self.start + np.minimum(self.end, now)) / 2

    def share_after(self, then: float, now: float) -> Floats:
        """Of each one's part that has passed by `now`. All begin before that."""
        end = np.minimum(self.end, now)
        return np.clip((end - then) / (end - self.start), 0, 1)
