"""Turns a chart that has a column for each cohort into one that has a row for each."""

from itertools import pairwise

from warranty.files.cells.periods import is_calendar_period, period_of
from warranty.files.cells.values import is_number
from warranty.files.cells.words import is_absent, words_of
from warranty.files.errors import listed, quoted, refused_at
from warranty.files.findings import Findings
from warranty.files.formats.grid import MOST_COLUMNS, Cell, Grid, Row
from warranty.files.tables.headings import SHIPPED, Heading, header_words, heading_of
from warranty.files.tables.summaries import is_summary_label
from warranty.files.tables.table import Column, Origin, Table

# Titles and the labels' own names stand within this many rows of the top and columns of the left.
_MARGIN = 20


def turned_chart(grid: Grid, findings: Findings, origin: Origin) -> Table | None:
    """None unless the grid has a row of shipments, with periods down the side."""
    found = _find_shipments(grid.rows) if len(grid.rows) <= MOST_COLUMNS else None
    if not found:
        return None
    shipments, side = found
    width = max(map(len, grid.rows))
    rows = [(*row, *[""] * (width - len(row))) for row in grid.rows]
    first = min(shipments, *(index for index, row in enumerate(rows) if _is_period_row(row, side)))
    labels = next((index for index in range(first - 1, -1, -1) if _is_label_row(rows[index], side)), None)
    names = rows[first if labels is None else labels]
    across = [
        n for n in range(side + 1, width) if not is_summary_label(names[n]) and any(r[n] != "" for r in rows[first:])
    ]
    body = [
        index
        for index in range(first, len(rows))
        if any(rows[index][n] != "" for n in across) or period_of(rows[index][side])
    ]
    for index in body:
        if (
            index != shipments
            and not period_of(rows[index][side])
            and any(map(is_number, rows[index]))
            and not rows[index][side]
        ):
            number = grid.numbers[index]
            if index != body[-1]:
                raise refused_at("bad_cell", f"/rows/{number}", f"Row {number} has returns, but no period. Label it.")
    headers = [names[n] if labels is not None else "" for n in across]
    numbers = [n + 1 for n in across]
    columns = [
        Column(
            place,
            rows[index][side],
            [rows[index][n] for n in across],
            numbers,
            origin,
            places=[(grid.numbers[index], header) for header in headers],
        )
        for place, index in enumerate(body if labels is None else [labels, *body])
    ]
    if labels is not None:
        columns[0].header = "cohort"
    findings.notes.append("The chart has a column for each cohort, so its rows were read as columns.")
    if left_out := [index for index in range(len(rows)) if index != labels and index not in body]:
        findings.notes.append(f"Left out as titles or remarks: rows {listed(grid.numbers[n] for n in left_out)}.")
    if totals := [quoted(name) for name in names[side + 1 :] if is_summary_label(name)]:
        findings.notes.append(f"Left out as totals: the column {listed(totals)}.")
    above: list[Cell] = [grid.name, *(cell for row in rows[:first] for cell in row[:_MARGIN])]
    return Table(columns, numbers, {word for cell in above for word in words_of(str(cell))}, grid.delimiter)


def _find_shipments(rows: list[Row]) -> tuple[int, int] | None:
    """The row of shipments, and the column of its label."""
    for index in (*range(min(len(rows), _MARGIN)), *range(max(len(rows) - 3, _MARGIN), len(rows))):
        row = rows[index]
        side = next((n - 1 for n, cell in enumerate(row[:_MARGIN]) if is_number(cell)), -1)
        if side < 0 or not _names_shipments(row[side]) or len(row) < side + 3:
            continue
        if not all(is_number(cell) or is_absent(cell) for cell in row[side + 1 :][:2]) or _counts_periods(
            row[side + 1 :]
        ):
            continue
        if sum(_is_period_row(other, side) for other in rows) > 1 and not _is_chart_by_rows(rows[:index], side):
            return index, side
    return None


def _names_shipments(cell: Cell) -> bool:
    words = header_words(str(cell))
    is_a_period = heading_of(str(cell)) is Heading.PERIOD or words & {"date", "cohort"}
    return not is_a_period and (bool(words & SHIPPED) or heading_of(str(cell)) is Heading.COUNT)


def _counts_periods(cells: Row) -> bool:
    """The header "Shipped, 1, 2, 3" is no row of shipments, and nor is "Shipped, 2023, 2024"."""
    periods = [period for cell in cells if (period := period_of(cell))]
    steps = {later.index - earlier.index for earlier, later in pairwise(periods)}
    if len(steps) != 1 or len(periods) < len(cells) - 1:
        return False
    return periods[0].unit != "period" or steps <= {1, -1} or (periods[0].index in (0, *steps) and max(steps) <= 30)


def _is_chart_by_rows(above: list[Row], side: int) -> bool:
    """Its row of totals may be labelled "Total shipped"."""
    return any(_names_shipments(cell) for row in above for cell in row[side + 1 : side + 3] if len(row) > side + 2)


def _is_period_row(row: Row, side: int) -> bool:
    return side < len(row) and bool(period_of(row[side])) and not any(map(is_calendar_period, row[side + 1 :][:2]))


def _is_label_row(row: Row, side: int) -> bool:
    return sum(cell != "" for cell in row[side + 1 :]) > 1
