"""Finds the rows below the header that are not data: totals, footnotes and the header again."""

import math
import re
from itertools import chain

from warranty.files.cells.values import is_date, is_value, number_of, rough_number
from warranty.files.cells.words import key_of, status_of
from warranty.files.errors import refused_at
from warranty.files.formats.grid import Cell, Row
from warranty.files.tables.header import is_remark

_TOTAL = r"(grand ?|sub[ -]?)?totals?|totale|totaal|sum|summe|gesamt(summe|ergebnis)?|zwischensumme|合计|合計|итого"
_STATISTIC = r"average|avg|mean|median|min|max|minimum|maximum|count|std\.? ?dev|mittelwert|all"
_SUMMARY = re.compile(rf"(\S.{{0,40}} )?({_TOTAL})\W*|({_TOTAL})\W.{{0,40}}|({_STATISTIC})\W*", re.IGNORECASE)
_SURELY_SUMMARY = re.compile(rf"({_TOTAL}|average|avg|mean|median|mittelwert)\W*", re.IGNORECASE)
_FOOTNOTE = re.compile(
    r"(\* ?\w|(notes?|source|exported|generated|printed|created|prepared|end of|page|confidential|quelle)\b"
    r"|\(?\d+ (rows?|records?)\b)",
    re.IGNORECASE,
)
# Fewer numbers than this add up to the next one by chance too often.
_FEWEST_FOR_BARE_TOTAL = 5
_MOST_SUBTOTALS = 5_000


def find_summaries(rows: list[Row], numbers: list[int], top: list[Row]) -> dict[int, str]:
    """What each such row is, by its index. `top` is the header and the rows above it."""
    found = _repeats_and_remarks(rows, top)
    end = len(rows)
    while end and (kind := found.get(end - 1) or _closing_kind(rows, numbers, end - 1)):
        end -= 1
        found[end] = kind
    labels = set(
        filter(is_summary_label, {c for c in chain.from_iterable(rows) if isinstance(c, str) and not c[:1].isdigit()})
    )
    start = 0
    for index in [index for index in range(end) if not labels.isdisjoint(rows[index])] if labels else ():
        row = rows[index]
        if index in found or _describes_a_unit(row):
            continue
        if len(found) < _MOST_SUBTOTALS and any(_sums(row, rows[max(start, index - _MOST_SUBTOTALS) : index])):
            found[index] = "totals"
        elif _first(row) in labels:
            if index or not any(_sums(row, rows[1:end])):
                raise _maybe_totals(numbers[index], "is labelled as a total, but is not the sum of the rows above it")
            found[index] = "totals"
        start = index + 1
    data = [index for index in range(end) if index not in found]
    if len(data) > 2 and _is_unlabelled_total([rows[index] for index in data], numbers[data[-2]], numbers[data[-1]]):
        found[data[-1]] = "totals"
    return found


def _repeats_and_remarks(rows: list[Row], top: list[Row]) -> dict[int, str]:
    headers = {tuple(map(key_of, row)) for row in top}
    openings = {str(_first(row)).lower() for row in top}
    found = {}
    for index, row in enumerate(rows):
        if str(row[0] or _first(row)).lower() in openings and (row in top or tuple(map(key_of, row)) in headers):
            found[index] = "a repeated header"
        elif is_remark(row) and not any(map(is_value, row[1:])):
            found[index] = "a remark"
    return found


def _closing_kind(rows: list[Row], numbers: list[int], index: int) -> str | None:
    row, first = rows[index], _first(rows[index])
    if not isinstance(first, str):
        return None
    filled = sum(cell != "" for cell in row)
    if is_summary_label(first) and not _describes_a_unit(row):
        # Max may be an operator, and Total immersion a test. A row as full as the first needs more than its label.
        among_labels = any(
            is_summary_label(_first(other)) for other in rows[max(index - 1, 0) : index + 2] if other is not row
        )
        sparse = filled < sum(cell != "" for cell in rows[0]) or not any(map(is_value, row))
        return "totals" if _SURELY_SUMMARY.fullmatch(first) or sparse or among_labels else None
    if _FOOTNOTE.match(first) and (not any(map(is_value, row)) or (first.endswith(":") and filled == 2)):
        return "a footnote"
    apart = index > 0 and numbers[index] > numbers[index - 1] + 1
    return "a footnote" if apart and filled == 1 and re.fullmatch(r"\D+", first) and first.count(" ") > 1 else None


def _first(row: Row) -> Cell:
    return next(cell for cell in row if cell != "")


def is_summary_label(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell[:1].isdigit() and bool(_SUMMARY.fullmatch(cell))


def _describes_a_unit(row: Row) -> bool:
    """Total may be a customer, or the extent of the damage."""
    return any(is_date(cell) or status_of(cell) for cell in row)


def _sums(row: Row, above: list[Row]) -> list[bool]:
    """For each number in the row, whether it is the sum of its column."""
    return [_is_sum(cell, index, above) for index, cell in enumerate(row) if rough_number(cell) is not None]


def _is_sum(cell: Cell, index: int, above: list[Row]) -> bool:
    for mark in ("point", "comma"):
        total, so_far = number_of(cell, mark), 0.0
        if total is None:
            continue
        for row in above:
            so_far += (number_of(row[index], mark) or 0) if index < len(row) else 0
            if so_far > total * 1.001:
                break
        if math.isclose(so_far, total, rel_tol=1e-9):
            return True
    return False


def _is_unlabelled_total(data: list[Row], previous_number: int, number: int) -> bool:
    *above, row = data
    if _describes_a_unit(row) or not any(map(rough_number, row)) or not all(_sums(row, above)):
        return False
    for index in range(len(above[0])):
        cells = [other[index] if index < len(other) else "" for other in above[:100]]
        names_the_rows = "" not in cells and (index == 0 or rough_number(cells[0]) is None)
        if names_the_rows and (index >= len(row) or row[index] == "") and (len(above) > 2 or len(row) > 2):
            return True
    stands_out = len(above) >= _FEWEST_FOR_BARE_TOTAL or number > previous_number + 1
    if stands_out and all(cell == "" or rough_number(cell) is not None for cell in row):
        raise _maybe_totals(number, "is the sum of the rows above it, but is not labelled Total")
    return False


def _maybe_totals(number: int, doubt: str) -> Exception:
    detail = f"Row {number} {doubt}. Delete it if it is a total. If it is data, rename it or move it up."
    return refused_at("ambiguous_file", f"/rows/{number}", detail)
