"""The rows of a text file or a sheet, before anything is known of their meaning."""

from dataclasses import dataclass, field
from datetime import date

from warranty.files.errors import FileRefused

# An empty cell is "". Only a workbook gives floats and dates.
Cell = str | float | date
Row = tuple[Cell, ...]

MOST_CELLS = 10_000_000
MOST_COLUMNS = 2_000
# Titles, totals and repeated headers do not count towards the limit on rows of data.
SPARE_ROWS = 1_000

_PLAIN = (
    {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # Full-width letters and digits.
    | dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f\u3000"), ord(" "))
    | dict.fromkeys(map(ord, "\u2010\u2011\u2013\u2014\u2212"), ord("-"))
    | dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
    | {ord("’"): ord("'")}
)


@dataclass
class Grid:
    """Holds no empty rows, and no empty cells at the end of a row."""

    rows: list[Row] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    name: str = ""
    delimiter: str = ""
    # The fields of each line of text, empty ones included, by which a shifted row is found.
    widths: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def add(self, number: int, cells: list[str] | list[Cell], max_rows: int) -> None:
        width = len(cells)
        while cells and cells[-1] == "":
            cells.pop()
        if not cells:
            return
        if len(cells) > MOST_COLUMNS:
            raise FileRefused("too_large", f"Row {number} has over {MOST_COLUMNS:,} columns. Put each unit in a row.")
        if len(self.rows) >= max_rows + SPARE_ROWS:
            raise too_many_rows(max_rows)
        self.rows.append(tuple(cells))
        self.numbers.append(number)
        self.widths.append(width)


def tidy(text: str) -> str:
    """Not NFKC, which would turn 10³ into 103."""
    return (text if text.isascii() else text.translate(_PLAIN)).strip()


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def too_many_rows(max_rows: int) -> FileRefused:
    return FileRefused(
        "too_many_rows", f"The file has over {max_rows:,} rows of life data. Merge equal rows, with a count column."
    )


def too_many_cells(hint: str = "Remove the columns that are not life data.") -> FileRefused:
    return FileRefused("too_large", f"The file spans over {MOST_CELLS:,} cells. {hint}")
