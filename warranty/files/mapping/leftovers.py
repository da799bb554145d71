"""Accounts for the columns that got no role, and warns of any that may change the answer."""

import re
from datetime import date

from warranty.files.cells.values import rough_number
from warranty.files.cells.words import NO, is_absent, key_of
from warranty.files.columns.days import day_of
from warranty.files.errors import listed
from warranty.files.findings import Findings
from warranty.files.mapping.model import Mapping
from warranty.files.mapping.signs import (
    PAPERWORK,
    counts_claims,
    holds_days,
    is_claim_status,
    is_day_of_entry,
    is_end,
    is_entry,
    is_return,
    starts_among,
)
from warranty.files.mapping.status import is_headed_as_status
from warranty.files.mapping.time import headed_as_time
from warranty.files.options import Role
from warranty.files.tables.headings import Heading
from warranty.files.tables.table import Column
from warranty.files.units import days_in, unit_in

_ROWS_COMPARED = 200
# Fewer codes than this are as likely rigs or lots.
_FEWEST_SERIALS = 3


def account_for_leftovers(mapping: Mapping, findings: Findings) -> None:
    for role, column in mapping.named.columns.items():
        if column not in mapping.roles:
            option = f"{role}_column"
            findings.reject_option(option, f"{findings.spelt(option)} has no bearing on this file. Remove it.")
    if left := mapping.free():
        where = f" of {mapping.table.origin.name}" * bool(mapping.table.origin.name)
        findings.notes.append(f"Ignored the other columns{where}: {listed(left, 20)}.")
    if mapping.cohorts or mapping.get("claim_date") or mapping.get("claim_age"):
        return
    for column in left:
        if mapping.claims and (void := column.keys & {"cancelled", "canceled", "void", "voided", "storniert"}):
            findings.doubt(
                f"Every sale was counted, though {column} calls some {min(void)}. Delete any that never shipped."
            )
        if column.sample and (doubt := _doubt(column, mapping, findings.options.as_of)):
            what, option = doubt
            if not mapping.named.settles(option):
                cure = f"If it is, give it as {findings.spelt(f'{option}_column')}."
                if mapping.claims and option == "status":
                    cure = "If it is, add those failures to the claims."
                findings.doubt(f"{column} was left out, but may be {what}. {cure}")


def _doubt(column: Column, mapping: Mapping, as_of: date | None) -> tuple[str, Role] | None:
    """What the column may be, and the role that would say so."""
    measured = column.holds_numbers and not column.holds_flags and not column.counts_the_rows
    if is_entry(column) and (measured or (mapping.dated and is_day_of_entry(column))):
        return "the age at which each unit came under watch", "entry"
    if holds_days(column):
        # What is still to come, such as the end of cover, is no day on which a unit was seen.
        days = (day_of(cell, mapping.date_order) for cell in column.sample)
        to_come = sum(bool(as_of and day and day > as_of) for day in days)
        return None if not column.has_blanks and 4 * to_come > len(column.sample) else _doubt_of_days(column, mapping)
    if measured and not mapping.dated and column.heading in (Heading.LOWER, Heading.UPPER):
        return ("a bound on the age", "upper") if column.heading is Heading.UPPER else ("the age of entry", "entry")
    lists_each_claim = mapping.claims or (mapping.get("serial") and mapping.get("status"))
    if counts_claims(column) and not lists_each_claim and not _agrees_with_failures(column, mapping):
        return "a number of claims, in rows that are then not one failure each", "count"
    flag = (
        is_headed_as_status(column)
        and column.heading is not Heading.STATUS
        and len(column.keys) + column.has_blanks > 1
    )
    if (
        flag
        and not mapping.get("status")
        and not is_claim_status(column)
        and not _agrees_with_failures(column, mapping)
    ):
        return "what tells failures from survivors", "status"
    if mapping.layout == "dates" and column.holds_numbers and headed_as_time([column]):
        return (
            None if _is_the_span(column, mapping["start"], mapping["end"], mapping.date_order) else ("the age", "time")
        )
    if _may_be_repeating_serial(column) and not mapping.get("serial"):
        return "a serial number that repeats", "serial"
    return None


def _doubt_of_days(column: Column, mapping: Mapping) -> tuple[str, Role] | None:
    if column.words & PAPERWORK:
        return None
    if mapping.claims and is_return(column):
        return "the day of a failure", "status"
    if mapping.dated:
        ends_record = (
            is_end(column) and not is_return(column) and not _is_last_visit(column) and not mapping.get("status")
        )
        return ("the last day of a unit that did not fail", "suspension") if ends_record else None
    ends = [other for other in mapping.free() if holds_days(other) and (is_return(other) or is_end(other))]
    if ends and starts_among([column]) and not any(_is_the_span(mapping["time"], column, end) for end in ends):
        return f"the day that service began, and {mapping['time']} some other duration", "time"
    return None


def _is_last_visit(column: Column) -> bool:
    return "last" in column.words and bool(column.words & {"service", "serviced", "maintenance", "inspection", "visit"})


def _is_the_span(age: Column, start: Column, end: Column, *orders: str) -> bool:
    """Whether the ages are the time between the two dates, or a measure of use such as km or hours."""
    unit = unit_in(age.name)
    lengths = [days_in(unit) or 0] if unit else [1, 7, 30.4375, 365.25] if age.words & {"age", "duration"} else [0]
    if lengths[0] < 1:
        return True
    for order in orders or ("dmy", "mdy"):
        rows = zip(age.cells[:_ROWS_COMPARED], start.cells, end.cells, strict=False)
        read = [(rough_number(number), day_of(first, order), day_of(last, order)) for number, first, last in rows]
        pairs = [(number, (last - first).days) for number, first, last in read if number is not None and first and last]
        # Ages are rounded, and a month is taken as 30 days.
        if any(
            2 * sum(abs(n * length - days) <= length + 0.02 * days for n, days in pairs) >= len(pairs)
            for length in lengths
        ):
            return True
    return False


def _agrees_with_failures(column: Column, mapping: Mapping) -> bool:
    """Whether it only says again which rows failed."""
    telling = mapping.get("status") or mapping.get("end")
    if not telling:
        return False
    outcome = is_absent if telling.holds_dates else key_of
    pairs = {
        (key_of(cell) in NO or is_absent(cell), outcome(other))
        for cell, other in set(zip(column.cells, telling.cells, strict=True))
    }
    return len(pairs) == len({told for _, told in pairs}) == len({none for none, _ in pairs})


def _may_be_repeating_serial(column: Column) -> bool:
    """Codes such as K-1042, of which most occur once."""
    if column.heading is not Heading.UNKNOWN or column.holds_numbers or column.holds_periods or column.has_blanks:
        return False
    coded = column.mostly(lambda cell: re.fullmatch(r"[A-Za-z]+[-_]?\d\w*", str(cell)))
    return coded and _FEWEST_SERIALS <= len(column.cells) / 2 < len(set(column.cells)) < len(column.cells)
