"""Accounts for the columns that got no role, and warns of any that may change the answer."""

import re

import numpy as np

from warranty.files.cells.dates import day_of
from warranty.files.cells.headings import Heading
from warranty.files.cells.money import bare_amount
from warranty.files.cells.text import quoted
from warranty.files.cells.words import NO, key_of, vocabulary
from warranty.files.columns.dates import rough_times
from warranty.files.keys import grouped
from warranty.files.roles import rules
from warranty.files.roles import signs as s
from warranty.files.roles.mapping import Mapping
from warranty.files.roles.signs import Sign, headed, mostly, says
from warranty.files.table import Column
from warranty.files.times import first_day
from warranty.files.units import MONTH, days_in, unit_in
from warranty.text import bad_files as bad
from warranty.text import reading as say
from warranty.text.findings import Named

# Fewer codes than this are as likely rigs or lots.
_FEWEST_SERIALS = 3
# Codes such as K-1042, of which most occur once.
_may_be_repeating_serial = (
    s.unknown
    & Sign(lambda column: _FEWEST_SERIALS <= len(column.codes) / 2 < len(column.values) < len(column.codes))
    & ~(s.numbers | s.periods | s.blanks)
    & mostly(lambda cell: re.fullmatch(r"[A-Za-z]+[-_]?\d\w*", str(cell)))
)
_CREDITS = vocabulary("credit_note credit_memo reversal gutschrift storno avoir")
_GOODS_RETURNED = vocabulary("return returns sales_return goods_returned retoure retour")
_last_visit = says("last") & says("service serviced maintenance inspection visit")


def account_for_leftovers(mapping: Mapping, *, each_row_counts: bool) -> None:
    """`each_row_counts` is for a table whose rows are units or their sales, where any column may matter."""
    for role, column in mapping.given.items():
        if column and column not in mapping.roles:
            mapping.findings.reject_option(f"{role}_column", bad.NO_BEARING(option=Named(f"{role}_column")))
    mapping.note_ignored()
    for column in s.filled.among(mapping.free()) if each_row_counts else ():
        if mapping.claims and (void := column.keys & {"cancelled", "canceled", "void", "voided", "storniert"}):
            mapping.findings.add(say.VOID_SALES(column=column, word=min(void)))
        what, role = _doubt(column, mapping) or ("", "")
        # That the caller named some other column as the count does not explain this one.
        if role and (role not in mapping.given or (role == "count" and mapping.named(role))):
            kind = say.FAILURES_IN_SALES if mapping.claims and role == "status" else say.LEFT_OUT
            mapping.doubt(kind, role, column, what=what)


def doubt_unsigned_reversals(mapping: Mapping, role: str) -> None:
    """Goods returned and credit notes are known by their sign, and some exports mark them by a word alone."""
    if not (figures := mapping.get(role)) or figures.map(lambda cell: str(bare_amount(cell)).startswith("-")).any():
        return
    for column in s.filled.among(mapping.free()):
        of_role = column.keys & _GOODS_RETURNED if role == "count" else column.words & {"credit", "gutschrift"}
        if marks := of_role or column.keys & _CREDITS:
            mapping.findings.add(say.UNSIGNED_REVERSALS(column=column, word=quoted(min(marks)), figures=figures))


def _doubt(column: Column, mapping: Mapping) -> tuple[str, str] | None:
    """What the column may be, and the role that would say so."""
    dated, as_of = bool(mapping.get("start")), mapping.options.as_of
    has_ones = "1" in column.keys and not (dated or mapping.get("entry"))
    if s.entry(column) and (s.measure(column) or has_ones or (dated and s.day_of_entry(column))):
        return rules.ENTRY_AGE.what, "entry"
    if s.days(column):
        # What is still to come, such as the end of cover, is no day on which a unit was seen.
        to_come = sum(bool(as_of and (day := day_of(c, mapping.date_order)) and day > as_of) for c in column.sample)
        return None if not column.has_blanks and 4 * to_come > len(column.sample) else _doubt_of_days(column, mapping)
    if not dated and (s.measure & s.bound)(column):
        return ("a bound on the age", "upper") if column.heading is Heading.UPPER else ("the age of entry", "entry")
    lists_each_claim = mapping.claims or (mapping.get("serial") and mapping.get("status"))
    if s.claim_count(column) and not lists_each_claim and not _agrees_with_failures(column, mapping):
        return "a number of claims, in rows that are then not one failure each", "count"
    is_flag = (s.status & ~headed(Heading.STATUS) & s.varies & ~s.claim_status)(column)
    if is_flag and not mapping.get("status") and not _agrees_with_failures(column, mapping):
        return rules.STATUS.what, "status"
    if mapping.layout == "dates" and (s.numbers & s.age)(column):
        return None if _is_the_span(column, mapping["start"], mapping["end"]) else (rules.AGE.what, "time")
    if _may_be_repeating_serial(column) and not mapping.get("serial"):
        return "a serial number that repeats", "serial"
    return None


def _doubt_of_days(column: Column, mapping: Mapping) -> tuple[str, str] | None:
    if says(s.PAPERWORK)(column):
        return None
    if mapping.claims and s.came_back(column):
        return "the day of a failure", "status"
    if mapping.get("start"):
        ends_record = (s.end & ~s.came_back & ~_last_visit)(column) and not mapping.get("status")
        return (rules.LAST_DAY.what, "suspension") if ends_record else None
    ends = (s.days & (s.came_back | s.end)).among(mapping.free())
    if ends and rules.START.among([column]) and not any(_is_the_span(mapping["time"], column, end) for end in ends):
        return f"the day that service began, and {mapping['time']} some other duration", "time"
    return None


def _is_the_span(age: Column, start: Column, end: Column) -> bool:
    """Whether the ages are the time between the two dates, or a measure of use such as km or hours."""
    unit = unit_in(age.name)
    lengths = [days_in(unit) or 0] if unit else [1, 7, MONTH, 12 * MONTH] if age.words & {"age", "duration"} else [0]
    for order in ("dmy", "mdy") if lengths[0] >= 1 else ():
        first, last = (first_day(rough_times(column, order, periods=False)) for column in (start, end))
        known = (first > 0) & (last > 0) & ~np.isnan(age.rough_numbers)
        ages, days = age.rough_numbers[known], (last - first)[known]
        # Ages are rounded, and a month is taken as 30 days.
        if any(2 * (abs(ages * length - days) <= length + 0.02 * days).sum() >= len(days) for length in lengths):
            return True
    return lengths[0] < 1


def _agrees_with_failures(column: Column, mapping: Mapping) -> bool:
    """Whether it only says again which rows failed."""
    if not (telling := mapping.get("status") or mapping.get("end")):
        return False
    told = telling.absent if telling.holds_dates else telling.ids
    none = column.absent | column.map(lambda cell: key_of(cell) in NO)
    return len(grouped(told, none)[1]) == len(np.unique(told)) == len(np.unique(none))
