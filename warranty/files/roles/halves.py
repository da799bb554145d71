"""Tells a list of claims from a list of sales, and stops either from being read as the whole."""

import numpy as np

from warranty.files.cells.headings import CLAIMS, FAILED, SHIPPED, Heading
from warranty.files.cells.text import listed
from warranty.files.cells.words import Status, status_of, vocabulary
from warranty.files.errors import FileRefused
from warranty.files.roles import rules
from warranty.files.roles import signs as s
from warranty.files.roles.cohorts import headed_by_period
from warranty.files.roles.mapping import Mapping
from warranty.files.roles.signs import Sign, headed, named, says
from warranty.files.table import Column, Table
from warranty.text import bad_files as bad

_CLAIM_TITLES = CLAIMS | vocabulary("returns repairs rmas tickets")
# A handful of units may all have come back. More than that, and the rest were left out.
_MOST_ALL_RETURNED = 3
# Unlike Rejected, which a test may say of a part.
_decided = s.claim_status & Sign(lambda column: column.keys & {"approved", "denied", "declined", "paid"})
# A "report date" may be that of the export.
_complaint = says(s.REPORTS - {"report"}) | named("service date", "issue date")
_says_none = Sign(lambda column: column.keys & {"0", "no", "none", "no claim", "not claimed"})
_in_every_row = s.filled & ~s.blanks & (~_says_none | s.row_numbers)
# A claim that is open or rejected has cost nothing yet. Among all units, most have no cost.
_seldom_empty = Sign(lambda column: np.mean(column.map(("", 0, "0", "0.0", "0.00", "0,00").__contains__)) < 1 / 2)
_hints_at_claims = s.when & says(s.REPORTS, s.ARRIVALS, s.PAPERWORK, s.BOOKINGS) | ~s.when & (
    s.claim_cost | s.came_back | s.claim_status | says("case") | headed(Heading.CAUSE)
)


def lists_claims(table: Table) -> bool:
    marks = (s.claim_number | s.when & s.came_back).among(table.columns)
    titled = table.title & (_CLAIM_TITLES | FAILED) and not table.title & SHIPPED and not marks
    return bool(s.when.among(table.columns) and ((~s.blanks).among(marks) or titled))


def lists_sales(table: Table) -> bool:
    """Sales that say nothing of failures, and so need a table of claims."""
    columns, times = table.columns, s.when.among(table.columns)
    has_ages = (s.status & ~s.claim_status).among(columns) and (s.age & s.numbers).among(columns)
    is_dated = rules.START.among(times) or (~says(s.COVER, s.PAPERWORK)).among(times)
    return bool(is_dated) and not (
        headed_by_period.among(columns) or has_ages or s.came_back.among(times) or lists_claims(table)
    )


def hints_at_claims(table: Table) -> int:
    return len(_hints_at_claims.among(table.columns))


def check_is_no_half(mapping: Mapping) -> None:
    columns = mapping.table.columns
    signs = [] if mapping.options.all_failed else _signs_of_claims(mapping.table)
    only_costs = all(map(s.claim_cost & ~says(CLAIMS), signs))
    if signs and not any(_may_mark_survivors(column, mapping, only_costs=only_costs) for column in columns):
        raise FileRefused.of(bad.CLAIMS_ALONE(columns=listed(signs, 3)), "/claims")
    may_tell_of_failure = (
        s.age | s.outcome | s.status & ~s.other_status | s.flags & s.varies | s.when & s.end | s.unknown & s.blanks
    )
    counted = headed(Heading.COUNT).among(columns) and not (s.unknown & s.measure).among(columns)
    sold = (counted or (s.shipped & s.numbers).among(columns)) and len(s.when.among(columns)) == 1
    if sold and not mapping.given and lists_sales(mapping.table) and not may_tell_of_failure.among(columns):
        raise FileRefused.of(bad.SALES_ALONE(columns=mapping.headers), "/claims")


def _signs_of_claims(table: Table) -> list[Column]:
    """The columns that show every row to be a claim."""
    columns, times = table.columns, (s.filled & s.when).among(table.columns)
    returns = s.came_back.among(times) or _complaint.among(times)
    marks, full = (s.claim_number | s.claim_date).among(columns), _in_every_row.among(returns)
    # A claim that is open has no date of repair yet. A unit with no date of return at all is a survivor.
    if returns and not full and not says("claim rma").among(marks):
        return []
    if shown := _in_every_row.among(marks or _decided.among(columns)):
        return shown
    if marks or len(full) < len(returns):
        return []
    sold = says(s.SALES, s.SHIPMENTS, "return returned").among(times) or (says("case") & says(s.NUMBERED)).among(
        columns
    )
    telling = table.title & _CLAIM_TITLES or (sold and len(table) > _MOST_ALL_RETURNED)
    return (s.claim_cost & (_in_every_row | _seldom_empty)).among(columns) or (returns if telling else [])


def _may_mark_survivors(column: Column, mapping: Mapping, *, only_costs: bool) -> bool:
    if (s.claim_status & ~s.flags)(column):
        return False
    if column is mapping.named("status") and not s.when(column):
        return True
    states = {status_of(cell) for cell in column.sample}
    if s.status(column):
        return Status.SUSPENDED in states or (s.varies(column) and ((s.flags | s.numbers)(column) or only_costs))
    if column.heading is Heading.SURVIVED or states >= {Status.FAILED, Status.SUSPENDED}:
        return True
    return column.has_blanks and ((headed(Heading.UPPER) & s.numbers)(column) or (only_costs and s.end(column)))
