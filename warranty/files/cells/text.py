"""A cell, and its text as it is read and as it is shown."""

from collections.abc import Iterable
from datetime import date
from itertools import islice

from warranty.text.wording import printable

# An empty cell is "". Only a workbook or a program gives floats and dates.
Cell = str | float | date
Row = tuple[Cell, ...]

_PLAIN = (
    {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # Full-width letters and digits.
    | dict.fromkeys(map(ord, "\0\u00a0\u2007\u2009\u202f\u3000"), ord(" "))
    | dict.fromkeys(map(ord, "\u2010\u2011\u2013\u2014\u2212"), ord("-"))
    | dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
    | {ord("’"): ord("'")}
)


class Money(float):
    """A workbook's number whose format shows a currency."""

    currency: str

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Money) and (float(self), self.currency) == (float(other), other.currency)

    def __hash__(self) -> int:
        return hash((float(self), self.currency))


def tidy(text: str) -> str:
    """Not NFKC, which would turn 10³ into 103."""
    return (text if text.isascii() and "\0" not in text else text.translate(_PLAIN)).strip()


def text_of(cell: object) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def excerpt(cell: object, longest: int = 60) -> str:
    text = text_of(cell)
    return printable(text[:longest]) + "…" * (len(text) > longest)


def quoted(cell: object) -> str:
    return f"'{excerpt(cell)}'"


def listed(items: Iterable[object], most: int = 8) -> str:
    first = [str(item) for item in islice(items, most + 1)]
    return ", ".join(first[:most]) + ", …" * (len(first) > most)


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
