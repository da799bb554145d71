"""Reads a price list. A bad cell is its own product's error, and the other products are still read."""

import re
from collections.abc import Callable
from typing import Any

from warranty.catalogue.price_columns import CURRENCIES, NEEDED, choose_columns, lists_prices, price_table
from warranty.catalogue.schema import PriceList, PriceOptions
from warranty.files import MAX_UNPACKED_BYTES, FileRefused, ReadOptions
from warranty.files.cells.values import number_of, split_unit
from warranty.files.cells.words import is_absent
from warranty.files.columns.money import bare_amount, without_currency
from warranty.files.columns.numbers import find_mark
from warranty.files.errors import counted, listed, printable, quoted
from warranty.files.findings import Findings, option_error
from warranty.files.formats.delimited import read_delimited
from warranty.files.formats.grid import Cell, Grid
from warranty.files.formats.text import decode
from warranty.files.formats.workbook import read_workbook
from warranty.files.options import DecimalMark
from warranty.files.tables.table import Column, Table
from warranty.files.units import unit_in, unit_named
from warranty.schema.base import LARGEST, SMALLEST
from warranty.schema.price import MOST_PRODUCTS, Price

_AMOUNTS = ("price", "unit_cost", "claim_cost")
_SYMBOL = re.compile(r"[A-Z]{0,2}[$€£¥₹₩]|(?<![A-Za-z])(?:[A-Z]{3}|kr|Rs|zł)(?![A-Za-z])")
# The others stand for several currencies each.
_CODES = {"€": "EUR", "£": "GBP", "₹": "INR", "₩": "KRW", "zł": "PLN", "US$": "USD"}
_HAVE_OWN_SIGN = set(_CODES.values()) - {"USD"}
_TOTAL = re.compile(r"(grand |sub ?)?totals?:?|sum|summe|average", re.IGNORECASE)


class _BadRow(Exception):
    pass


def read_prices(
    content: bytes,
    options: PriceOptions,
    *,
    max_unpacked_bytes: int = MAX_UNPACKED_BYTES,
    spelt: Callable[[str], str] = str,
) -> PriceList:
    """Raises `FileRefused` for a file whose columns or numbers cannot be read in exactly one way."""
    findings = Findings(ReadOptions(sheet=options.sheet, decimal=options.decimal), spelt)
    grid, table = _find_table(content, options, findings, max_unpacked_bytes)
    if not table.rows:
        raise FileRefused("no_data", "The file has no rows of prices below its header.")
    columns = choose_columns(table, options, findings)
    amounts = [without_currency(columns[name]) for name in _AMOUNTS if name in columns]
    mark = find_mark(table.delimiter, [*amounts, columns["today"]], [], findings)
    findings.stop_if_refused()
    shifted, prices, left_out = _shifted_rows(grid, table, columns), [], []
    for index, (number, product) in enumerate(zip(table.rows, columns["product"].cells, strict=True)):
        name = printable(product, 199)
        if is_absent(product) or _TOTAL.fullmatch(name):
            left_out.append(number)
            continue
        try:
            if number in shifted:
                cure = f"Put quotation marks around any cell that holds {quoted(table.delimiter)}."
                raise _BadRow(f"Row {number} has more cells than the header. {cure}")
            prices.append(Price(product=name, **_figures(columns, index, mark)))
        except _BadRow as problem:
            prices.append(Price(product=name, error=str(problem)))
    if not prices:
        raise FileRefused("no_data", f"No row names a product in {columns['product']}. Fill in that column.")
    if left_out:
        findings.notes.append(f"Left out the rows that name no product: {listed(left_out)}.")
    findings.notes.append(f"Read {counted(len(prices), 'row')} of prices.")
    return PriceList(prices=prices, notes=findings.notes)


def _find_table(content: bytes, options: PriceOptions, findings: Findings, most_bytes: int) -> tuple[Grid, Table]:
    if content.startswith(b"PK\x03\x04"):
        wanted = {"sheet": options.sheet} if options.sheet else {}
        grids = read_workbook(content, wanted, findings, MOST_PRODUCTS, most_bytes)
    else:
        grids = [read_delimited(decode(content, findings.options), findings, MOST_PRODUCTS)]
    tables = [(grid, price_table(grid, options)) for grid in [grid for grid in grids if grid.rows] or grids[:1]]
    found = [(grid, table) for grid, table in tables if lists_prices(table)] or tables
    if len(found) > 1:
        names = [grid.name for grid, _ in found]
        detail = f"The prices may be in any of the sheets {listed(map(quoted, names))}. Give {findings.spelt('sheet')}."
        raise FileRefused("ambiguous_file", detail, [option_error("sheet", detail, names)])
    grid = found[0][0]
    findings.notes += [f"Read the sheet {quoted(grid.name)}."] * bool(grid.name) + grid.notes
    return found[0]


def _shifted_rows(grid: Grid, table: Table, columns: dict[str, Column]) -> set[int]:
    """An unquoted 1,400 moves the rest of its row into the wrong columns."""
    if not grid.delimiter:
        return set()
    header = grid.numbers.index(table.rows[0]) - 1
    width = grid.widths[header]
    # A separator may end a row. That is told from a shift only where the last column cannot be empty.
    ends_filled = any(columns[name].index == width - 1 for name in NEEDED)
    rows = zip(grid.numbers, map(len, grid.rows) if ends_filled else grid.widths, strict=True)
    return {number for number, cells in rows if cells > width}


def _figures(columns: dict[str, Column], index: int, mark: DecimalMark) -> dict[str, Any]:
    amounts = {name: columns[name] for name in _AMOUNTS if name in columns}
    figures = {name: _number(column, index, bare_amount(column.cells[index]), mark) for name, column in amounts.items()}
    today = columns["today"]
    length, word = split_unit(today.cells[index])
    # split_unit drops a final s, also from mois and meses.
    unit = unit_named(word) or unit_named(word + "s")
    return figures | {
        "today": _number(today, index, length if unit else today.cells[index], mark),
        "today_unit": unit or unit_in(today.name),
        "currency": _currency(list(amounts.values()), columns.get("currency"), index),
    }


def _number(column: Column, index: int, cell: Cell, mark: DecimalMark) -> float | None:
    if is_absent(cell):
        return None
    number = number_of(cell, mark)
    if number is None or not (number == 0 or SMALLEST <= number <= LARGEST):
        raise _BadRow(f"{column.place(index)[1]}: {quoted(column.cells[index])} is not a number of 0 or more.")
    return abs(number)


def _currency(amounts: list[Column], own: Column | None, index: int) -> str | None:
    """By its column, the amounts' own signs and their headers, which must all agree."""
    stated = [printable(own.cells[index])] if own and not is_absent(own.cells[index]) else []
    signs = [sign for column in amounts for sign in _SYMBOL.findall(str(column.cells[index]))]
    for column in amounts:
        signs += [word.upper() for word in column.words & CURRENCIES]
        signs += [sign for sign in _SYMBOL.findall(column.name) if not sign.isalpha()]
    names = list(dict.fromkeys(_CODES.get(name, name.upper() if len(name) == 3 else name) for name in stated + signs))
    # A sign such as $ may agree with a code, which says more.
    codes = [name for name in names if name.lower() in CURRENCIES]
    unclear = {name for name in signs if _CODES.get(name, name) not in codes}
    if len(codes) > 1 or len(unclear) > 1 or (unclear and set(codes) & _HAVE_OWN_SIGN):
        raise _BadRow(f"Row {amounts[0].rows[index]} has amounts in {' and '.join(names)}. Give them in one currency.")
    return next(iter(codes + names), None)
