"""Finds which of the claims' dates is the day that the claim came."""

from datetime import date

from warranty.files.cells.words import identity_of
from warranty.files.columns.days import day_of, shown_order
from warranty.files.findings import Findings
from warranty.files.formats.grid import Cell
from warranty.files.mapping.model import Mapping
from warranty.files.mapping.signs import (
    ARRIVALS,
    COVER,
    MANUFACTURE,
    PAPERWORK,
    REPORTS,
    holds_days,
    is_end,
    is_return,
    is_start,
    starts_among,
    tells_when,
    without_copies,
)
from warranty.files.tables.headings import CLAIMS, FAILED
from warranty.files.tables.table import Column

_OF_THE_CLAIM = CLAIMS | FAILED | {"return"}
_ROWS_COMPARED = 200
# In days. What mostly comes later than this after the sale is no part of it.
_LONGEST_DELIVERY = 45


def claim_dates(claims: Mapping, start: Column, key: tuple[Column, Column] | None, findings: Findings) -> list[Column]:
    """More than one is a question for the caller."""
    if claims.named["claim_date"]:
        return []
    days = [c for c in claims.free() if tells_when(c) and (is_return(c) or not c.words & (COVER | MANUFACTURE))]
    starts = [column for column in days if starts_among([column])]
    found = _by_header([column for column in days if column not in starts])
    if len(found) > 1 or (found and found[0].words & _OF_THE_CLAIM and not found[0].words & PAPERWORK):
        return found
    others = [c for c in days if c not in found and holds_days(c) and not c.words & PAPERWORK]
    sold = _days_of_sale(start, key) if key and others else _days(starts[0]) if starts else []
    if not found:
        # An order or a dispatch may be the workshop's own.
        return [column for column in others if key and not is_start(column) and _follows(_days(column), sold)]
    rivals = [column for column in others if _shortly_precedes(_days(column), _days(found[0]), sold)]
    if not found[0].words & PAPERWORK:
        return without_copies(rivals + found)
    if not rivals:
        findings.doubt(
            f"{found[0]} was read as the day of the claim, so ages include the time that a claim stayed open. "
            f"If that is meant, give it as {findings.spelt('claim_date_column')}."
        )
    return rivals or found


def _by_header(days: list[Column]) -> list[Column]:
    fresh = [column for column in days if not column.words & PAPERWORK and not is_end(column)]
    found = (
        [column for column in fresh if column.words & _OF_THE_CLAIM]
        or [column for column in fresh if column.words & REPORTS]
        or [column for column in fresh if column.words & ARRIVALS]
        or [column for column in fresh if is_return(column)]
        or fresh
        or days
    )
    return without_copies([column for column in found if holds_days(column)] or found)


def _days(column: Column, cells: list[Cell] | None = None) -> list[date | None]:
    order = "mdy" if shown_order(column.sample) == "mdy" else "dmy"
    return [day_of(cell, order) for cell in (column.cells[:_ROWS_COMPARED] if cells is None else cells)]


def _days_of_sale(start: Column, key: tuple[Column, Column]) -> list[date | None]:
    """Of the first claims' units."""
    wanted = list(map(identity_of, key[1].cells[:_ROWS_COMPARED]))
    sales = dict(zip(map(identity_of, key[0].cells), start.cells, strict=True))
    return _days(start, [sales.get(name, "") for name in wanted])


def _follows(days: list[date | None], sold: list[date | None]) -> bool:
    waits = [(day - sale).days for day, sale in zip(days, sold, strict=False) if day and sale]
    return 2 * sum(wait > _LONGEST_DELIVERY for wait in waits) > len(waits)


def _shortly_precedes(days: list[date | None], claimed: list[date | None], sold: list[date | None]) -> bool:
    """Whether the days lie nearer to the claims than to the sales, and so are the claims' own."""
    rows = [(d, c, s) for d, c, s in zip(days, claimed, sold, strict=False) if d and c and s]
    return 2 * sum(day < claim and claim - day < day - sale for day, claim, sale in rows) > len(rows)
