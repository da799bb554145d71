"""Brings periods into one column, where a table spreads them over two, or over its header."""

from dataclasses import replace

from warranty.files.cells.dates import MONTHS
from warranty.files.cells.periods import is_calendar_period
from warranty.files.cells.words import is_absent, key_of
from warranty.files.findings import Findings
from warranty.files.formats.grid import Cell
from warranty.files.tables.headings import SHIPPED
from warranty.files.tables.summaries import is_summary_label
from warranty.files.tables.table import Column, Table

_MONTH_KEYS = MONTHS | {str(number): number for number in range(1, 13)}


def with_years_in_months(table: Table, findings: Findings) -> Table:
    """Year and Month side by side become 2025-01."""
    columns = list(table.columns)
    for year in [column for column in columns if column.words & {"year", "jahr"} and column.holds_periods]:
        qualifier = year.words - {"year", "jahr"}
        for month in columns:
            if (
                month.words - qualifier in ({"month"}, {"monat"})
                and month.words > qualifier
                and month.mostly(_month_of)
            ):
                pairs = zip(year.cells, month.cells, strict=True)
                cells = [f"{key_of(y)}-{number:02}" if (number := _month_of(m)) else m for y, m in pairs]
                columns[columns.index(month)] = replace(month, cells=cells)
                columns.remove(year)
                findings.notes.append(f"Read {year} and {month} together.")
                break
    return replace(table, columns=columns)


def _month_of(cell: Cell) -> int | None:
    return _MONTH_KEYS.get(key_of(cell))


def with_a_row_for_each_period(sales: Table, findings: Findings) -> Table:
    """Sales with a column for each period, and perhaps a row for each product."""
    periods = [column for column in sales.columns if is_calendar_period(column.header)]
    if len(periods) < 2 or any(
        c.holds_periods or (c.holds_numbers and c.words & SHIPPED and "total" not in c.words) for c in sales.columns
    ):
        return sales
    cells = [(row, column) for column in periods for row, cell in enumerate(column.cells) if not is_absent(cell)]
    indexes, rows = [row for row, _ in cells], [sales.rows[row] for row, _ in cells]
    places = [(sales.rows[row], column.header) for row, column in cells]
    columns = [
        column.only(indexes, rows)
        for column in sales.columns
        if column not in periods and not is_summary_label(column.header)
    ]
    columns += [
        Column(periods[0].index, "period", [column.header for _, column in cells], rows, sales.origin, places=places),
        Column(
            periods[1].index,
            "units sold",
            [column.cells[row] for row, column in cells],
            rows,
            sales.origin,
            places=places,
        ),
    ]
    findings.notes.append(
        f"Read {periods[0]} to {periods[-1]} as the units sold in each period, where a blank is none."
    )
    return replace(sales, columns=columns, rows=rows) if rows else sales
