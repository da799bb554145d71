"""Which sheet of a workbook holds the data, or which two hold the sales and the claims."""

from contextlib import suppress

from warranty.files.cells.periods import period_of
from warranty.files.errors import FileRefused
from warranty.files.findings import Findings
from warranty.files.formats.grid import Grid
from warranty.files.mapping.claims_alone import CLAIM_TITLES
from warranty.files.mapping.signs import (
    ARRIVALS,
    COVER,
    PAPERWORK,
    REPORTS,
    is_claim_number,
    is_claim_status,
    is_cost,
    is_return,
    starts_among,
    tells_when,
)
from warranty.files.mapping.status import is_headed_as_status
from warranty.files.mapping.time import headed_as_time
from warranty.files.tables.headings import FAILED, SHIPPED
from warranty.files.tables.locate import find_table
from warranty.files.tables.reshape import with_a_row_for_each_period
from warranty.files.tables.table import Column, Origin, Table

# Enough rows to tell what a sheet is, without cutting out all of its table.
_ROWS_LOOKED_AT = 300


def lists_claims(table: Table) -> bool:
    days = [column for column in table.columns if tells_when(column)]
    marks = [c for c in table.columns if is_claim_number(c) or (c in days and is_return(c))]
    titled = table.title & (CLAIM_TITLES | FAILED) and not table.title & SHIPPED and not marks
    return bool(days) and (any(not column.has_blanks for column in marks) or bool(titled))


def lists_sales(table: Table) -> bool:
    """Sales that say nothing of failures, and so need a table of claims."""
    days = [column for column in table.columns if tells_when(column)]
    plain = [column for column in days if not column.words & (COVER | PAPERWORK)]
    is_chart = any(period_of(column.header) for column in table.columns)
    has_ages = any(is_headed_as_status(c) and not is_claim_status(c) for c in table.columns) and any(
        c.holds_numbers for c in headed_as_time(table.columns)
    )
    return bool(starts_among(days) or plain) and not (
        is_chart or has_ages or any(map(is_return, days)) or lists_claims(table)
    )


def sales_and_claims(sheets: list[Grid], findings: Findings) -> tuple[list[Grid], list[Grid]]:
    sales, claims, hints, aged = [], [], [], 0
    for sheet in sheets:
        top = Grid(sheet.rows[:_ROWS_LOOKED_AT], sheet.numbers[:_ROWS_LOOKED_AT], sheet.name)
        with suppress(FileRefused):
            table = find_table(top, findings.fresh(), Origin(pointer="/claims"))
            if lists_claims(table):
                claims.append(sheet)
            elif table.rows and lists_sales(with_a_row_for_each_period(table, findings.fresh())):
                sales.append(sheet)
                hints.append(sum(map(_hints_at_claims, table.columns)))
                aged += any(column.holds_numbers for column in headed_as_time(table.columns))
    # Sales alone cannot be read, so of two such sheets the one more like claims is taken for them.
    if not claims and len(sales) == 2 > aged and hints[0] != hints[1]:
        claims.append(sales.pop(hints.index(max(hints))))
    return sales, claims


def _hints_at_claims(column: Column) -> bool:
    if tells_when(column):
        return bool(column.words & (REPORTS | ARRIVALS | PAPERWORK))
    return is_cost(column) or is_return(column) or is_claim_status(column) or "case" in column.words
