"""Stops a list of claims from being read as all the units that there are."""

from warranty.files.cells.words import Status, status_of, vocabulary
from warranty.files.errors import FileRefused, listed
from warranty.files.findings import Findings, option_error
from warranty.files.mapping.model import Mapping
from warranty.files.mapping.signs import (
    NUMBERED,
    REPORTS,
    SALES,
    SHIPMENTS,
    is_claim_date,
    is_claim_number,
    is_claim_status,
    is_cost,
    is_end,
    is_return,
    tells_when,
)
from warranty.files.mapping.status import is_headed_as_status
from warranty.files.tables.headings import CLAIMS, Heading
from warranty.files.tables.table import Column, Table

CLAIM_TITLES = CLAIMS | vocabulary("returns repairs rmas tickets")
# Unlike Rejected, which a test may say of a part.
_DECISIONS = vocabulary("approved denied declined paid")
# A handful of units may all have come back. More than that, and the rest were left out.
_MOST_ALL_RETURNED = 3


def signs_of_claims(table: Table) -> list[Column]:
    """The columns that show every row to be a claim."""
    days = [column for column in table.columns if column.sample and tells_when(column)]
    returns = [column for column in days if is_return(column)] or list(filter(_is_day_of_complaint, days))
    marks = [column for column in table.columns if is_claim_number(column) or is_claim_date(column)]
    decided = [column for column in table.columns if is_claim_status(column) and column.keys & _DECISIONS]
    # A claim that is open has no date of repair yet. A unit with no date of return at all is a survivor.
    if returns and not any(map(_in_every_row, returns)) and not any(c.words & {"claim", "rma"} for c in marks):
        return []
    if full := [column for column in marks or decided if _in_every_row(column)]:
        return full
    if marks or not all(map(_in_every_row, returns)):
        return []
    costs = [c for c in table.columns if is_cost(c) and (_in_every_row(c) or _is_seldom_empty(c))]
    numbered = any("case" in column.words and column.words & NUMBERED for column in table.columns)
    sold = any(column.words & (SALES | SHIPMENTS) or column.words & {"return", "returned"} for column in days)
    telling = table.title & CLAIM_TITLES or ((sold or numbered) and len(table.rows) > _MOST_ALL_RETURNED)
    return costs or (returns if telling else [])


def _is_day_of_complaint(column: Column) -> bool:
    """A "report date" may be that of the export."""
    return bool(column.words & REPORTS - {"report"}) or column.words in ({"service", "date"}, {"issue", "date"})


def _in_every_row(column: Column) -> bool:
    nothing = {"0", "no", "none", "no claim", "not claimed"}
    return bool(column.sample) and not column.has_blanks and (not column.keys & nothing or column.counts_the_rows)


def _is_seldom_empty(column: Column) -> bool:
    """A claim that is open or rejected has cost nothing yet. Among all units, most have no cost."""
    return 2 * sum(cell in ("", 0, "0", "0.0", "0.00", "0,00") for cell in column.cells) < len(column.cells)


def check_survivors_are_listed(mapping: Mapping, findings: Findings) -> None:
    if findings.options.all_failed or not (signs := signs_of_claims(mapping.table)):
        return
    only_costs = all(is_cost(column) and not column.words & CLAIMS for column in signs)
    if any(_may_mark_survivors(column, mapping, only_costs=only_costs) for column in mapping.table.columns):
        return
    claims, all_failed = findings.spelt("claims"), findings.spelt("all_failed")
    detail = (
        f"The file lists claims alone, as {listed(signs, 3)} shows, and not the units that still work. "
        f"Give the sales too: send them as the file and this as {claims}, or put both in one workbook. "
        f"If there are no other units, give {all_failed}."
    )
    raise FileRefused("survivors_missing", detail, [option_error("claims", detail, ())])


def _may_mark_survivors(column: Column, mapping: Mapping, *, only_costs: bool) -> bool:
    if is_claim_status(column) and not column.holds_flags:
        return False
    if column is mapping.named["status"] and not tells_when(column):
        return True
    states = {status_of(cell) for cell in column.sample}
    if is_headed_as_status(column):
        coded = column.holds_flags or column.holds_numbers
        return Status.SUSPENDED in states or (len(column.keys) + column.has_blanks > 1 and (coded or only_costs))
    if column.heading is Heading.SURVIVED or states >= {Status.FAILED, Status.SUSPENDED}:
        return True
    return column.has_blanks and (
        (column.heading is Heading.UPPER and column.holds_numbers) or (only_costs and is_end(column))
    )


def note_claim_statuses(mapping: Mapping, findings: Findings) -> None:
    for column in filter(is_claim_status, mapping.free()):
        if column.sample and not column.holds_dates:
            findings.notes.append(
                f"Counted every claim, whatever {column} says of it: {listed(map(repr, sorted(column.keys)))}. "
                "Delete those that were no failure."
            )
