"""Finds the rows below the header that are not data: totals, footnotes and the header again."""

import math
import re

import numpy as np

from warranty.files.cells.periods import days_of, period_of
from warranty.files.cells.text import Cell, Row
from warranty.files.cells.values import is_date, is_value, number_of, rough_number
from warranty.files.cells.words import key_of, status_of
from warranty.files.errors import FileRefused
from warranty.files.formats.grid import Grid
from warranty.files.tables.header import REMARK_MARKS, is_remark
from warranty.numerics.arrays import Ints
from warranty.text import bad_files as bad
from warranty.text.findings import Kind

_TOTAL = (
    r"(grand ?|sub[ -]?)?totals?|totale|totaal|sum|summe|(ins)?gesamt(summe|ergebnis)?|zwischensumme|合计|合計|итого"
    r"|overall|all (month|period|quarter|year|week|cohort|product|model|unit|claim|lot|batche)s"
)
_STATISTIC = r"average|avg|mean|median|min|max|minimum|maximum|count|std\.? ?dev|mittelwert|all"
# Each of those labels has one of these.
_STEMS = "tota sum gesamt 合 итого all av mea med min max count std mittel".split()  # noqa: SIM905
_SUMMARY = re.compile(rf"(\S.{{0,40}} )?({_TOTAL})\W*|({_TOTAL})\W.{{0,40}}|({_STATISTIC})\W*", re.IGNORECASE)
_SURELY_SUMMARY = re.compile(rf"({_TOTAL}|average|avg|mean|median|mittelwert)\W*", re.IGNORECASE)
_GRAND_TOTAL = re.compile(rf"(?!sub|zwi)({_TOTAL}|all)\b", re.IGNORECASE)
_FOOTNOTE = re.compile(
    r"([*†‡] ?\w|(notes?|source|exported|generated|printed|created|prepared|end of|page|confidential|quelle)\b"
    r"|\(?\d+ (rows?|records?)\b)",
    re.IGNORECASE,
)
# Fewer numbers than this add up to the next one by chance too often.
_FEWEST_FOR_BARE_TOTAL = 5
_MOST_SUBTOTALS = 5_000


def find_summaries(grid: Grid, start: int) -> dict[int, str]:
    """What each such row is, by its index. The rows of data begin at `start`."""
    found, end, block = _repeats_and_remarks(grid, start), len(grid), start
    while end > start and (kind := found.get(end - 1) or _closing_kind(grid, start, end - 1)):
        end -= 1
        found[end] = kind
    for index in grid.rows_with(_STEMS, is_summary_label).tolist():
        if not start <= index < end or index in found or _describes_a_unit(row := grid.row(index)):
            continue
        above = np.arange(max(block, index - _MOST_SUBTOTALS), index)
        if len(found) < _MOST_SUBTOTALS and any(_sums(grid, row, above)):
            found[index] = "totals"
        elif is_summary_label(first_cell(row)):
            if index > start or not any(_sums(grid, row, np.arange(start + 1, end))):
                raise _in_doubt(bad.TOTAL_IS_NO_SUM, grid.numbers[index])
            found[index] = "totals"
        block = index + 1
    data = np.delete(np.arange(len(grid)), [*range(start), *found])
    if len(data) > 2 and _is_total_by_its_figures(grid, data[:-1], data[-1]):
        found[int(data[-1])] = "totals"
    return found


def grand_total(grid: Grid, summaries: dict[int, str], data: Ints) -> int | None:
    """The row that claims to be the sum of all the data."""
    totals = [index for index, kind in summaries.items() if kind == "totals"]
    grand = [index for index in totals if index > data[-1] and _GRAND_TOTAL.match(str(first_cell(grid.row(index))))]
    return max(grand) if grand and (min(totals) > data[-1] or len(grand) > 1) else None


def is_summary_label(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell[:1].isdigit() and bool(_SUMMARY.fullmatch(cell))


def first_cell(row: Row) -> Cell:
    return next(cell for cell in row if cell != "")


def _repeats_and_remarks(grid: Grid, start: int) -> dict[int, str]:
    top, found = grid.top(start), {}
    headers, openings = {tuple(map(key_of, row)) for row in top}, {str(first_cell(row)).lower() for row in top}
    stems = [f"\0{opening}\0" for opening in openings] + [f"\0{mark}" for mark in REMARK_MARKS]
    for index in (index for index in grid.rows_with(stems, bool).tolist() if index >= start):
        row = grid.row(index)
        if str(first_cell(row)).lower() in openings and (row in top or tuple(map(key_of, row)) in headers):
            found[index] = "a repeated header"
        elif is_remark(row) and not any(map(is_value, row[1:])):
            found[index] = "a remark"
    return found


def _closing_kind(grid: Grid, start: int, index: int) -> str | None:
    row, filled = grid.row(index), np.count_nonzero(grid.codes[index])
    if not isinstance(first := first_cell(row), str):
        return None
    if is_summary_label(first) and not _describes_a_unit(row):
        # Max may be an operator, and Total immersion a test. A row as full as the first needs more than its label.
        beside = [grid.row(other) for other in (index - 1, index + 1) if start <= other < len(grid)]
        sparse = filled < np.count_nonzero(grid.codes[start]) or not any(map(is_value, row))
        among_labels = any(is_summary_label(first_cell(other)) for other in beside)
        return "totals" if _SURELY_SUMMARY.fullmatch(first) or sparse or among_labels else None
    if _FOOTNOTE.match(first) and (not any(map(is_value, row)) or (first.endswith(":") and filled == 2)):
        return "a footnote"
    apart = index > start and grid.numbers[index] > grid.numbers[index - 1] + 1
    return "a footnote" if apart and filled == 1 and re.fullmatch(r"\D+", first) and first.count(" ") > 1 else None


def _describes_a_unit(row: Row) -> bool:
    """Total may be a customer, or the extent of the damage."""
    return any(is_date(cell) or status_of(cell) for cell in row)


def _sums(grid: Grid, row: Row, above: Ints) -> list[bool]:
    """For each number in the row, whether it is the sum of its column."""
    numbers = [(index, cell) for index, cell in enumerate(row) if rough_number(cell) is not None]
    return [_is_sum(cell, list(map(grid.values.__getitem__, grid.codes[above, n].tolist()))) for n, cell in numbers]


def _is_sum(cell: Cell, above: list[Cell]) -> bool:
    for mark in ("point", "comma"):
        total, so_far = number_of(cell, mark), 0.0
        for other in above if total is not None else ():
            if (so_far := so_far + (number_of(other, mark) or 0)) > 2 * (total or 0):
                break
        if total is not None and math.isclose(so_far, total, rel_tol=1e-9):
            return True
    return False


def _is_total_by_its_figures(grid: Grid, above: Ints, index: int) -> bool:
    """With no label, or with one such as Whole year among the months."""
    row = grid.row(index)
    if _describes_a_unit(row) or not any(map(rough_number, row)) or not all(_sums(grid, row, above)):
        return False
    for place, codes in enumerate(grid.codes[above[:100]].T):
        first, label = grid.values[codes[0]], grid.values[grid.codes[index, place]]
        if codes.all() and label == "" and (place == 0 or rough_number(first) is None):
            if len(above) > 2 or len(row) > 2:
                return True
        elif _is_dated(first) and str(label)[:1].isalpha() and not period_of(label) and len(row) > 2:
            return True
    stands_out = len(above) >= _FEWEST_FOR_BARE_TOTAL or grid.numbers[index] > grid.numbers[above[-1]] + 1
    if stands_out and all(cell == "" or rough_number(cell) is not None for cell in row):
        raise _in_doubt(bad.SUM_IS_NO_TOTAL, grid.numbers[index])
    return False


def _is_dated(cell: Cell) -> bool:
    return bool((period := period_of(cell)) and (period.unit != "period" or days_of(period)))


def _in_doubt(kind: Kind, row: int) -> FileRefused:
    return FileRefused.of(kind(row=row), f"/rows/{row}")
