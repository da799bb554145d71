"""Finds the row of column names among the titles and remarks at the top of a file."""

import re
from dataclasses import dataclass
from itertools import pairwise, zip_longest

from warranty.files.cells.headings import SHIPPED, Heading, header_words, heading_of, names_a_time
from warranty.files.cells.periods import is_calendar_period, period_of
from warranty.files.cells.text import Cell, Row
from warranty.files.cells.values import is_number, is_value
from warranty.files.cells.words import DASHES

REMARK_MARKS = ("# ", "##", "//", "```")
_DEEPEST = 60
_WIDEST = 100
_SYMBOLS = frozenset({"$", "€", "£", "%", "USD", "EUR", "GBP", "pcs"})


@dataclass(frozen=True)
class Header:
    index: int
    names: Row
    # The index of the first row of data, which may follow a row of units.
    body: int
    known_names: int


def find_header(rows: list[Row]) -> Header | None:
    """The row with the most known names that has values below it and no data above it."""
    best, data_rows = None, 0
    rows = rows[: _DEEPEST + 10]
    for index, row in enumerate(rows[:_DEEPEST]):
        names = _with_names_above(row, rows[index - 1] if index else ())
        filled = [cell for cell in row if cell != ""][:_WIDEST]
        if best and best.body == index and _is_row_of_months(filled, best):
            break
        if _is_chart_header(names[:_WIDEST]) or not any(map(is_value, filled)):
            data_rows = 0
            body = index + 1 + (index + 2 < len(rows) and _is_units(rows[index + 1], len(filled) > 1))
            header = Header(index, names, body, sum(map(_is_known, names[:_WIDEST])))
            # Some programs put a # before the header, as before a remark.
            plausible = not is_remark(row) or (header.known_names and len(row) in map(len, rows[body : body + 3]))
            if plausible and _has_values_below(rows, body) and (not best or _rank(header) > _rank(best)):
                best = header
        elif best and best.body == index and _is_surely_header(best):
            break
        elif is_number(filled[0]) or len(filled) > 2:
            data_rows += 1
            if data_rows > 1 or _could_be_data(row, rows[index + 1 : index + 3]):
                break
    return best


def is_datum(cell: Cell) -> bool:
    """A list of claims may have months, and no number or date."""
    return is_value(cell) or is_calendar_period(cell)


def is_remark(row: Row) -> bool:
    return isinstance(row[0], str) and row[0].startswith(REMARK_MARKS) and row[0].strip("#") != ""


def _rank(header: Header) -> tuple[int, int]:
    """A title such as "Life test: failures" has known words too, but fewer cells."""
    return header.known_names, sum(name != "" for name in header.names)


def _is_surely_header(header: Header) -> bool:
    """Unlike "Time unit, hours" among the details of an export."""
    return header.known_names > 1 and heading_of(str(header.names[0])) is Heading.IDENTIFIER


def _is_row_of_months(cells: list[Cell], header: Header) -> bool:
    """Data such as "C1, 2025-01, 2025-03" below a full header, which would pass for a chart's header."""
    full = header.known_names > 1 and sum(name != "" for name in header.names) >= len(cells)
    return full and any(map(is_calendar_period, cells)) and not any(map(_names_shipments, cells))


def _is_known(name: Cell) -> bool:
    return bool(period_of(name)) or heading_of(str(name)) is not Heading.UNKNOWN or _names_shipments(name)


def _names_shipments(name: Cell) -> bool:
    return not SHIPPED.isdisjoint(header_words(str(name)))


def _has_values_below(rows: list[Row], body: int) -> bool:
    """One row that is all bad cells may come first, if it is no header itself."""
    for row in [row for row in rows[body : body + 8] if not is_remark(row)][:2]:
        if any(map(is_datum, row[:_WIDEST])):
            return True
        if sum(map(_is_known, row[:_WIDEST])) > sum(map(_is_known, rows[body - 1][:_WIDEST])) - 1:
            return False
    return False


def _could_be_data(row: Row, following: list[Row]) -> bool:
    shape = [is_value(cell) for cell in row]
    return any([is_value(cell) for cell in other] == shape for other in following)


def _with_names_above(row: Row, above: Row) -> Row:
    """In a header of two rows, a name that spans both is only in the upper one."""
    if sum(cell != "" for cell in above) < 2 or any(map(is_value, above)):
        return row
    return tuple(upper if lower == "" else lower for lower, upper in zip_longest(row, above, fillvalue=""))


def _is_units(row: Row, may_be_bare: bool) -> bool:
    """Such as "[km]" or a rule of dashes. A bare "hours" below a single cell is the header below a title."""
    return all(
        isinstance(cell, str)
        and (
            cell in DASHES
            or cell in _SYMBOLS
            or re.fullmatch(r"[-=: ]+|\[\D*\]|\(\D*\)", cell)
            or (may_be_bare and cell.isalpha() and names_a_time([cell.lower()]) and not cell.lower().endswith("time"))
        )
        for cell in row
    )


def _is_chart_header(row: Row) -> bool:
    """The one kind of header that may be made of numbers or dates."""
    periods = [period_of(cell) for cell in row]
    if any(is_value(cell) and not period for cell, period in zip(row, periods, strict=True)):
        return False
    first = next((index for index, period in enumerate(periods) if period), 0)
    found = [period for period in periods if period]
    if len({period.unit for period in found}) != 1:
        return False
    named = any(_names_shipments(cell) or heading_of(str(cell)) is Heading.COUNT for cell in row[:first] or row[-2:])
    steps = {later.index - earlier.index for earlier, later in pairwise(found)}
    in_order = {later - earlier for earlier, later in pairwise(sorted(period.index for period in found))}
    if len(found) > 3 and 0 < min(in_order) >= max(in_order) - 3:
        named = any(_names_shipments(cell) or heading_of(str(cell)) is Heading.COUNT for cell in row)
    if found[0].unit == "period":
        # A row of measures may begin with "no", but is in no order.
        ordered = len({step > 0 for step in steps}) == 1 or len(in_order) == 1
        return (named and len(found) > 1 and ordered) or (steps == {1} and len(found) > 2 and first > 1)
    return named or (len(found) > 2 and first > 1 and max(steps) - min(steps) <= 3)
