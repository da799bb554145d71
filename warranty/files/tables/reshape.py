"""Brings periods or products into one column, where a table spreads them over two, or over its header."""

from dataclasses import replace

from warranty.files.cells.dates import MONTHS
from warranty.files.cells.periods import is_calendar_period
from warranty.files.cells.words import identity_of, is_absent, key_of
from warranty.files.findings import Findings
from warranty.files.formats.grid import Cell
from warranty.files.tables.headings import CLAIMS, FAILED, SHIPPED, Heading
from warranty.files.tables.summaries import is_summary_label
from warranty.files.tables.table import Column, Table

_MONTH_KEYS = MONTHS | {str(number): number for number in range(1, 13)}


def with_years_in_months(table: Table, findings: Findings) -> Table:
    """Year and Month side by side become 2025-01."""
    columns = list(table.columns)
    for year in [column for column in columns if "year" in column.words and column.holds_periods]:
        qualifier = year.words - {"year"}
        for month in columns:
            if month.words - qualifier == {"month"} and month.words > qualifier and month.mostly(_month_of):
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
    return _stacked(sales, periods, "period", "units sold", findings)


def with_a_row_for_each_product(sales: Table, claims: Table, findings: Findings) -> Table:
    """Sales with a column for each product, which the claims show by naming it."""
    named = {identity_of(cell) for column in claims.columns if not column.holds_numbers for cell in column.sample}
    numeric = [c for c in sales.columns if c.holds_numbers and not c.holds_periods and not is_summary_label(c.header)]
    unknown = [
        column
        for column in numeric
        if column.heading in (Heading.UNKNOWN, Heading.OTHER) and not column.words & SHIPPED
    ]
    if len(unknown) < max(len(numeric), 2) or not any(identity_of(column.name) in named for column in unknown):
        return sales
    return _stacked(sales, unknown, "product", "units sold", findings)


def with_a_row_for_each_count_of_claims(claims: Table, findings: Findings) -> Table:
    """Claims with a row for each period of sale, and a column for each period in which they came."""
    periods = [column for column in claims.columns if is_calendar_period(column.header)]
    sold = [column for column in claims.columns if column.holds_periods and column not in periods]
    if len(periods) < 2 or len(sold) != 1 or sold[0].words & (CLAIMS | FAILED | {"return"}):
        return claims
    # A zero may stand where the cohort had not been sold yet.
    columns = [
        replace(c, cells=["" if key_of(cell) == "0" else cell for cell in c.cells]) if c in periods else c
        for c in claims.columns
    ]
    spread = [column for column in columns if is_calendar_period(column.header)]
    columns[columns.index(sold[0])] = replace(sold[0], header=sold[0].header or "period sold")
    return _stacked(replace(claims, columns=columns), spread, "claim period", "claims", findings)


def _stacked(table: Table, spread: list[Column], header: str, figures: str, findings: Findings) -> Table:
    """A row for each figure in those columns, with their headers under `header` and the figures under `figures`."""
    cells = [(row, column) for column in spread for row, cell in enumerate(column.cells) if not is_absent(cell)]
    indexes, rows = [row for row, _ in cells], [table.rows[row] for row, _ in cells]
    places = [(table.rows[row], column.header) for row, column in cells]
    kept = [
        column.only(indexes, rows)
        for column in table.columns
        if column not in spread and not is_summary_label(column.header)
    ]
    labels = Column(spread[0].index, header, [column.header for _, column in cells], rows, table.origin, places=places)
    counts = replace(labels, index=spread[1].index, header=figures, cells=[column.cells[row] for row, column in cells])
    findings.notes.append(f"Read {spread[0]} to {spread[-1]} as the {figures} of each {header}, where a blank is none.")
    return replace(table, columns=[*kept, labels, counts], rows=rows) if rows else table
