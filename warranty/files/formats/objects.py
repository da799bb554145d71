"""Python's own values as cells: those of a workbook, or rows that a program already holds."""

from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from numbers import Real

from warranty.files.cells.text import Cell, tidy
from warranty.files.formats.grid import Grid, chunks_of, grid_of


def read_rows(rows: Iterable[Iterable[object]], max_rows: int) -> Grid:
    """The header is the first row. None, NaN and a data frame's NaT and NA are empty cells."""
    cells = (["" if _is_missing(value) else cell_of(value) for value in row] for row in rows)
    return grid_of(chunks_of(cells), max_rows)


def _is_missing(value: object) -> bool:
    return not isinstance(value, str) and (value is None or str(value).lower() in ("nan", "nat", "<na>"))


def cell_of(value: object) -> Cell:
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float | int | Real | Decimal):
        # A long serial number would lose digits as a float.
        return str(value) if abs(float(value)) >= 1e15 else float(value)
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    if isinstance(value, time):
        return value.isoformat()
    if isinstance(value, timedelta) and value >= timedelta(0):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return str(value)
