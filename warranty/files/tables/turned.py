"""Turns a chart that has a column for each cohort into one that has a row for each."""

from itertools import pairwise

import numpy as np

from warranty.files.cells.headings import SHIPPED, Heading, header_words, heading_of
from warranty.files.cells.periods import is_calendar_period, period_of
from warranty.files.cells.text import Cell, Row, column_letter, listed, text_of
from warranty.files.cells.values import is_number
from warranty.files.cells.words import words_of
from warranty.files.errors import FileRefused
from warranty.files.findings import Findings
from warranty.files.formats.grid import MOST_COLUMNS, Grid
from warranty.files.table import Column, Origin, Table
from warranty.files.tables.summaries import is_summary_label
from warranty.text import bad_files as bad
from warranty.text import reading as say

# The row of shipments stands within this many rows of the top or the bottom.
_MARGIN = 20
# Ages in a header step by a month at most, in days. Shipments that rise so evenly from one step do not occur.
_LONGEST_STEP = 31


def turned_chart(grid: Grid, findings: Findings, origin: Origin) -> Table | None:
    """None unless the grid has a row of shipments, with periods down the side."""
    rows = _with_a_side(grid.top(MOST_COLUMNS)) if len(grid) <= MOST_COLUMNS else []
    if not (found := _find_shipments(rows)):
        return None
    (shipments, side), width = found, max(map(len, rows))
    rows = [(*row, *[""] * (width - len(row))) for row in rows]
    first = min(shipments, *(index for index, row in enumerate(rows) if _is_period_row(row, side)))
    labels = next((index for index in range(first - 1, -1, -1) if len(_beside(rows[index], side)) > 1), None)
    names: Row = ("",) * width if labels is None else rows[labels]
    filled = [n for n in range(width) if n != side and any(row[n] != "" for row in rows[first:])]
    totals = [n for n in filled if is_summary_label(names[n])]
    across = [n for n in filled if n not in totals and (period_of(names[n]) or is_number(rows[shipments][n]))]
    body = [
        n for n in range(first, len(rows)) if period_of(rows[n][side]) or any(is_number(rows[n][k]) for k in across)
    ]
    # The last may be an unlabelled total.
    for number in (grid.numbers[index] for index in body[:-1] if rows[index][side] == ""):
        raise FileRefused.of(bad.ROW_WITHOUT_PERIOD(row=number), f"/rows/{number}")
    headers = [names[n] or column_letter(n) for n in across]
    summed = next((n for n in totals if "total" in header_words(str(names[n]))), None)

    def column(index: int, header: Cell) -> Column:
        cells, number = [rows[index][n] for n in across], grid.numbers[index]
        total = None if summed is None else (rows[index][summed], number)
        return Column.of(index, header, cells, np.full(len(cells), number), origin, headers=headers, total=total)

    findings.add(say.TURNED())
    if others := [grid.numbers[index] for index in range(len(rows)) if index != labels and index not in body]:
        findings.add(say.LEFT_OUT_AS(kind="titles or remarks", places=f"rows {listed(others)}"))
    if letters := [column_letter(n) for n in filled if n not in across]:
        findings.add(say.LEFT_OUT_AS(kind="totals or remarks", places=f"columns {listed(letters)}"))
    above = [grid.name, *(cell for row in rows[:first] for cell in row[:_MARGIN])]
    columns = ([] if labels is None else [column(labels, "cohort")]) + [column(n, rows[n][side]) for n in body]
    return Table(columns, {word for cell in above for word in header_words(str(cell))}, grid.delimiter, grid.name)


def _with_a_side(rows: list[Row]) -> list[Row]:
    """Under headers such as Shipped 2022, the first row is the shipments and the rest need no labels."""
    for index, row in enumerate(rows[:-2][:_MARGIN]):
        if len(row) < 2 or not all(map(_names_shipments, row)):
            continue
        cohorts = [" ".join(word for word in words_of(text_of(cell)) if not _names_shipments(word)) for cell in row]
        if all(map(period_of, cohorts)) and all(map(is_number, rows[index + 1])):
            sides = ["Shipped", *(f"Period {number}" for number in range(1, len(rows)))]
            # After the cohorts, so that each cell keeps its letter.
            body = zip(rows[index + 1 :], sides, strict=False)
            return [*rows[:index], tuple(cohorts), *((*r, *[""] * (len(row) - len(r)), side) for r, side in body)]
    return rows


def _find_shipments(rows: list[Row]) -> tuple[int, int] | None:
    """The row of shipments, and the column of its label."""
    for index in (*range(min(len(rows), _MARGIN)), *range(max(len(rows) - _MARGIN, _MARGIN), len(rows))):
        row = rows[index]
        texts = [n for n, cell in enumerate(row) if cell != "" and not is_number(cell)]
        if len(texts) > 2 or sum(map(is_number, row)) < 2:
            continue
        for side in (n for n in texts if _names_shipments(row[n])):
            # The row of totals in a chart by rows may be labelled "Total shipped".
            above = (cell for other in rows[:index][:_MARGIN] if len(other) > 2 for cell in _beside(other, side))
            is_other = any(map(_names_shipments, above)) or _counts_periods(_beside(row, side))
            if not is_other and sum(_is_period_row(other, side) for other in rows) > 1:
                return index, side
    return None


def _beside(row: Row, side: int) -> list[Cell]:
    return [cell for index, cell in enumerate(row) if index != side and cell != ""]


def _names_shipments(cell: Cell) -> bool:
    words, heading = header_words(str(cell)), heading_of(str(cell))
    is_a_period = heading is Heading.PERIOD or words & {"date", "cohort"}
    return not is_a_period and (bool(words & SHIPPED) or heading is Heading.COUNT)


def _counts_periods(cells: list[Cell]) -> bool:
    """The header "Shipped, 1, 2, 3" is no row of shipments, and nor is "Shipped, 2023, 2024"."""
    periods = [period for cell in cells if is_number(cell) and (period := period_of(cell))]
    indexes = sorted(period.index for period in periods)
    steps = {later - earlier for earlier, later in pairwise(indexes)}
    if len(periods) < sum(map(is_number, cells)) or 0 in steps:
        return False
    if all(period.unit != "period" for period in periods):
        return True
    by_years = steps == {12} and indexes[0] < 12
    return (
        steps == {1} or indexes[0] <= 1 or (len(steps) == 1 and (indexes[0] == min(steps) <= _LONGEST_STEP or by_years))
    )


def _is_period_row(row: Row, side: int) -> bool:
    return side < len(row) and bool(period_of(row[side])) and not any(map(is_calendar_period, _beside(row, side)[:2]))
