"""Reads the cost of claims. A cost that cannot be read is left out of the mean, since the ages do not depend on it."""

import re
from dataclasses import replace

from warranty.files.cells.values import number_of, rough_number
from warranty.files.cells.words import is_absent
from warranty.files.formats.grid import Cell
from warranty.files.options import DecimalMark
from warranty.files.tables.table import Column
from warranty.schema.base import LARGEST

_CURRENCY = r"(?:[A-Z]{0,2}[$€£¥₹₩\ufffd]|[A-Z]{3}|kr\.?|Rs\.?|zł)"
_SIGNS = {"EUR": "€", "USD": "$", "US$": "$", "GBP": "£"}
_AMOUNT = re.compile(rf"(-?){_CURRENCY}? ?(-?[\d.,' ]*\d)(?:[.,]-)? ?{_CURRENCY}?")


def bare_amount(cell: Cell) -> Cell:
    """Without its currency. Brackets are an accountant's minus."""
    if not isinstance(cell, str) or len(cell) > 40:
        return cell
    bracketed = cell.startswith("(") and cell.endswith(")")
    match = _AMOUNT.fullmatch(cell[1:-1] if bracketed else cell)
    return "-" * bracketed + match[1] + match[2] if match else cell


def currency_of(cell: Cell) -> str | None:
    found = re.search(_CURRENCY, cell) if isinstance(cell, str) and bare_amount(cell) != cell else None
    return _SIGNS.get(found[0], found[0]) if found else None


def holds_amounts(column: Column) -> bool:
    return not column.holds_flags and column.mostly(lambda cell: rough_number(bare_amount(cell)) is not None)


def without_currency(column: Column) -> Column:
    bare = {cell: bare_amount(cell) for cell in set(column.cells)}
    return replace(column, cells=[bare[cell] for cell in column.cells])


def read_amounts(column: Column, mark: DecimalMark) -> tuple[list[float | None], list[int]]:
    """Each row's amount, and the indexes of the cells that are neither empty nor an amount."""
    numbers = {cell: number_of(bare_amount(cell), mark) for cell in set(column.cells)}
    amounts = {cell: n for cell, n in numbers.items() if n is not None and 0 <= n <= LARGEST}
    bad = {cell for cell in numbers if cell not in amounts and not is_absent(cell)}
    return [amounts.get(cell) for cell in column.cells], [n for n, cell in enumerate(column.cells) if cell in bad]
