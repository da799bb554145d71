"""Reads columns of dates, under the one order of day and month that fits the file."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import date
from functools import lru_cache

from warranty.files.cells.dates import LONGEST_DATE, date_from_number, readings_of
from warranty.files.cells.words import is_absent
from warranty.files.errors import quoted
from warranty.files.findings import Findings
from warranty.files.formats.grid import Cell
from warranty.files.tables.table import Column

_ORDER_NAMES = {"dmy": "day first", "mdy": "month first"}


def find_date_order(cells: Iterable[Cell], findings: Findings, *, may_be_months: bool = False) -> str:
    texts = {cell: found for cell in dict.fromkeys(cells) if isinstance(cell, str) and (found := readings_of(cell))}
    numeric = {text: found for text, found in texts.items() if "any" not in found}
    if texts:
        findings.used_options.add("date_order")
    if not numeric:
        return "dmy"
    order = findings.options.date_order or _evident_order(numeric, may_be_months)
    if not order:
        example = next((text for text, found in numeric.items() if len(set(found.values())) > 1), next(iter(numeric)))
        findings.ask(
            "date_order",
            f"The dates, such as {quoted(example)}, do not show which part is the day. "
            f"Give {findings.spelt('date_order')}: dmy or mdy. "
            "If the year comes first, write it with four digits.",
            _ORDER_NAMES,
        )
        return "dmy"
    findings.notes.append(f"Read the dates with the {_ORDER_NAMES[order]}.")
    return order


def shown_order(cells: Iterable[Cell]) -> str | None:
    """The order that the dates show by themselves; "any" if none of them depends on it."""
    texts = {cell: readings_of(cell) for cell in set(cells) if isinstance(cell, str)}
    numeric = {text: found for text, found in texts.items() if found and "any" not in found}
    return _evident_order(numeric, may_be_months=True) if numeric else "any"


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


def read_days(column: Column, order: str, findings: Findings, *, required: bool) -> list[date | None]:
    days = {cell: day_of(cell, order) for cell in set(column.cells)}
    bad = {cell for cell, day in days.items() if not day and (required or not is_absent(cell))}
    for index, cell in enumerate(column.cells if bad else ()):
        if cell in bad:
            findings.reject_cell(column, index, _problem(cell, order))
    _check_half_converted(column, order, findings)
    findings.note_marks_for_empty(column)
    if any(day and not isinstance(cell, date) and date_from_number(cell) for cell, day in days.items()):
        example = next(cell for cell in column.cells if date_from_number(cell))
        findings.notes.append(f"Read the numbers in {column} as dates: {quoted(example)} is {days[example]}.")
    return [days[cell] for cell in column.cells]


def day_of(cell: Cell, order: str) -> date | None:
    return None if isinstance(cell, str) and len(cell) > LONGEST_DATE else _day_of(cell, order)


# Dates repeat from column to column and from product to product. This is some forty years of them.
@lru_cache(maxsize=2**14)
def _day_of(cell: Cell, order: str) -> date | None:
    if is_absent(cell):
        return None
    if isinstance(cell, date):
        return cell if cell.year > 1904 else None
    found = readings_of(cell) if isinstance(cell, str) else {}
    return found.get("any") or found.get(order) or date_from_number(cell)


def _problem(cell: Cell, order: str) -> str:
    if cell == "":
        return "the cell is empty. Give the date, or delete the row."
    if isinstance(cell, str) and readings_of(cell):
        return f"{quoted(cell)} is not a date with the {_ORDER_NAMES[order]}, as the file is read."
    return f"{quoted(cell)} is not a date. Write it as 2025-01-31."


def _check_half_converted(column: Column, order: str, findings: Findings) -> None:
    """A spreadsheet that expects the other order swaps day and month where it can, and leaves the rest as text."""
    cells = set(column.cells)
    real = [cell for cell in cells if isinstance(cell, date)]
    if not real or any(day.day > 12 for day in real) or all(day.day == day.month for day in real):
        return
    texts = [found for cell in cells if isinstance(cell, str) and (found := readings_of(cell))]
    if texts and all(list(found) == [order] for found in texts):
        index = next(n for n, cell in enumerate(column.cells) if isinstance(cell, date) and cell.day != cell.month)
        problem = (
            "only the dates that could have day and month swapped are date cells, and the rest are text. "
            "The spreadsheet has probably swapped them. Import the dates again, or send the original CSV."
        )
        findings.reject_cell(column, index, problem)
