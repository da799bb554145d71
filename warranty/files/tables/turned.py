"""Turns a chart that has a column for each cohort into one that has a row for each."""

from itertools import pairwise

from warranty.files.cells.periods import is_calendar_period, period_of
from warranty.files.cells.values import is_number
from warranty.files.errors import listed, refused_at
from warranty.files.findings import Findings
from warranty.files.formats.grid import MOST_COLUMNS, Cell, Grid, Row, column_letter
from warranty.files.tables.headings import SHIPPED, Heading, header_words, heading_of
from warranty.files.tables.summaries import is_summary_label
from warranty.files.tables.table import Column, Origin, Table

# The row of shipments stands within this many rows of the top or the bottom.
_MARGIN = 20
# Ages in a header step by a month at most, in days. Shipments that rise so evenly from one step do not occur.
_LONGEST_STEP = 31


def turned_chart(grid: Grid, findings: Findings, origin: Origin) -> Table | None:
    """None unless the grid has a row of shipments, with periods down the side."""
    if len(grid.rows) > MOST_COLUMNS or not (found := _find_shipments(grid.rows)):
        return None
    (shipments, side), width = found, max(map(len, grid.rows))
    rows = [(*row, *[""] * (width - len(row))) for row in grid.rows]
    first = min(shipments, *(index for index, row in enumerate(rows) if _is_period_row(row, side)))
    labels = next((index for index in range(first - 1, -1, -1) if len(_beside(rows[index], side)) > 1), None)
    names: Row = ("",) * width if labels is None else rows[labels]
    filled = [n for n in range(width) if n != side and any(row[n] != "" for row in rows[first:])]
    across = [
        n for n in filled if not is_summary_label(names[n]) and (period_of(names[n]) or is_number(rows[shipments][n]))
    ]
    body = [
        n for n in range(first, len(rows)) if period_of(rows[n][side]) or any(is_number(rows[n][k]) for k in across)
    ]
    # The last may be an unlabelled total.
    for number in (grid.numbers[index] for index in body[:-1] if rows[index][side] == ""):
        raise refused_at("bad_cell", f"/rows/{number}", f"Row {number} has returns, but no period. Label it.")

    def column(index: int, header: Cell) -> Column:
        places = [(grid.numbers[index], names[n] or column_letter(n)) for n in across]
        return Column(index, header, [rows[index][n] for n in across], [n + 1 for n in across], origin, places=places)

    columns = [column(index, rows[index][side]) for index in body]
    findings.notes.append("The chart has a column for each cohort, so its rows were read as columns.")
    if others := [grid.numbers[index] for index in range(len(rows)) if index != labels and index not in body]:
        findings.notes.append(f"Left out as titles or remarks: rows {listed(others)}.")
    if letters := [column_letter(n) for n in filled if n not in across]:
        findings.notes.append(f"Left out as totals or remarks: columns {listed(letters)}.")
    above = [grid.name, *(cell for row in rows[:first] for cell in row[:_MARGIN])]
    title = {word for cell in above for word in header_words(str(cell))}
    return Table(
        columns if labels is None else [column(labels, "cohort"), *columns], columns[0].rows, title, grid.delimiter
    )


def _find_shipments(rows: list[Row]) -> tuple[int, int] | None:
    """The row of shipments, and the column of its label."""
    for index in (*range(min(len(rows), _MARGIN)), *range(max(len(rows) - _MARGIN, _MARGIN), len(rows))):
        row = rows[index]
        texts = [n for n, cell in enumerate(row) if cell != "" and not is_number(cell)]
        if len(texts) > 2 or sum(map(is_number, row)) < 2:
            continue
        for side in (n for n in texts if _names_shipments(row[n])):
            # The row of totals in a chart by rows may be labelled "Total shipped".
            by_rows = any(
                _names_shipments(cell)
                for other in rows[:index][:_MARGIN]
                if len(other) > 2
                for cell in _beside(other, side)
            )
            if (
                not by_rows
                and not _counts_periods(_beside(row, side))
                and sum(_is_period_row(other, side) for other in rows) > 1
            ):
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
    return steps == {1} or indexes[0] <= 1 or (len(steps) == 1 and indexes[0] == min(steps) <= _LONGEST_STEP)


def _is_period_row(row: Row, side: int) -> bool:
    return side < len(row) and bool(period_of(row[side])) and not any(map(is_calendar_period, _beside(row, side)[:2]))
