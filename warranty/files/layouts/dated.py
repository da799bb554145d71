"""One unit a row, with the day that it was sold and, if it failed, the day that it came back."""

import math
from collections import Counter
from datetime import date
from itertools import chain

from warranty.files.cells.dates import date_from_number
from warranty.files.cells.words import Status, is_absent, key_of, vocabulary
from warranty.files.columns.count_choice import find_count
from warranty.files.columns.days import find_date_order, read_days
from warranty.files.columns.named import Named
from warranty.files.columns.numbers import Numbers
from warranty.files.columns.status import evident_meanings, read_statuses
from warranty.files.columns.status_choice import check_no_status_missed, find_status, is_headed_as_status
from warranty.files.columns.time_choice import headed_as_time
from warranty.files.errors import FileRefused, listed, quoted
from warranty.files.findings import Findings
from warranty.files.layouts.tally import Block, Tally, note_ignored, read_counts
from warranty.files.tables.roles import FAILED, SERIALS, Role
from warranty.files.tables.table import Column, Table

_STARTS = vocabulary("""
    sold sale sales sell ship shipped shipment shipping install installed installation purchase purchased bought start
    started delivered delivery commissioned commissioning activated activation registered registration in verkauft
    verkaufsdatum kaufdatum lieferdatum inbetriebnahme
""")
_RETURNS = FAILED | vocabulary("""
    return claim claimed repair repaired rma replaced complaint ausfalldatum retoure ruckgabe reklamation reklamiert
""")
# The end of a record, which need not be a failure.
_ENDS = vocabulary("end ended stop removed removal out last")
_NEITHER = vocabulary("warranty expiry expires expiration due")


def is_dated(table: Table, named: Named, findings: Findings) -> bool:
    if named.time:
        return _holds_days(named.time)
    days = [column for column in table.columns if _holds_days(column)]
    ages = [column for column in headed_as_time(table.columns) if column.holds_numbers and column not in days]
    if not days:
        return False
    if ages and not findings.options.as_of:
        has_status = named.status or named.no_status or any(map(is_headed_as_status, table.columns))
        return not has_status and any(map(_is_start, days)) and any(_is_return(c) and c.has_blanks for c in days)
    if findings.options.as_of or len(days) > 1 or any(_is_start(column) for column in days):
        return any(_is_start(column) or _is_return(column) for column in days) or not _other_numbers(table, days)
    return False


def read_dated(table: Table, named: Named, findings: Findings) -> Block:
    start, end = _find_ends(table, named, findings)
    findings.notes.append(f"Read {start} as the day that service began, and {end} as the day of failure.")
    others = [column for column in named.others(table) if column not in (start, end)]
    status = _find_status(others, end, named, findings)
    count = find_count(
        [column for column in others if column is not status and not _holds_days(column)], named, findings
    )
    statuses = read_statuses(status, findings) if status else [None] * len(table.rows)
    order = find_date_order(chain(start.cells, end.cells), findings)
    numbers = Numbers(table, findings, [], [count] if count else [])
    as_of = findings.options.as_of or date.max
    findings.used_options.add("as_of")
    if not findings.options.as_of:
        instead = f" Or give {findings.spelt('time_column')}, to use a column of ages." * bool(headed_as_time(others))
        findings.ask(
            "as_of",
            f"Give {findings.spelt('as_of')}: "
            f"the last day that the records cover, to which the survivors' ages run.{instead}",
        )
    findings.stop_if_undecided()
    starts, ends = read_days(start, order, findings, required=True), read_days(end, order, findings, required=False)
    counts = read_counts(table, count, numbers, findings)
    findings.stop_if_refused()

    tally = Tally()
    for index, (first, last, state, units) in enumerate(zip(starts, ends, statuses, counts, strict=True)):
        assert first
        if first > as_of:
            findings.reject_cell(
                start,
                index,
                f"{first} is after {findings.spelt('as_of')}, {as_of}. Give a later {findings.spelt('as_of')}.",
            )
        elif problem := _problem(first, last, state, as_of, findings):
            findings.reject_cell(end, index, problem)
        elif not last or state is Status.SUSPENDED:
            tally.add(((last or as_of) - first).days, math.inf, units)
        else:
            age = (last - first).days
            tally.add(0 if state is Status.FAILED_BY else age, max(age, 1), units)
        if last and state is Status.SUSPENDED and _is_return(end) and not named.status:
            findings.reject_cell(
                end,
                index,
                f"the unit came back, but {status} says that it did not fail. "
                f"Give {findings.spelt('status_column')}, or none.",
            )
    findings.notes.append(f"Ages are in days. The survivors' run to {as_of}.")
    _note_doubts(others, ends, status, findings)
    note_ignored(table, findings, start, end, status, count)
    return tally.block(table, findings)


def _problem(first: date, last: date | None, state: Status | None, as_of: date, findings: Findings) -> str | None:
    if state is Status.INTERVAL:
        return "an interval needs two columns of ages, named lower and upper."
    if not last:
        return None if state in (None, Status.SUSPENDED) else "the status says that the unit failed, but not when."
    if last < first:
        return f"{last} is before the unit's start, {first}."
    return (
        f"{last} is after {findings.spelt('as_of')}, {as_of}. "
        f"Give a later {findings.spelt('as_of')}, or empty the cell."
        if last > as_of
        else None
    )


def _is_start(column: Column) -> bool:
    return bool(column.words & _STARTS) and not column.words & (_RETURNS | _ENDS)


def _is_return(column: Column) -> bool:
    return bool(column.words & _RETURNS) and not column.words & {"expiry", "expires", "due"}


def _holds_days(column: Column) -> bool:
    if column.holds_dates:
        return True
    # Five digits under "failed" are as likely miles as a date, unless the header says so.
    says_date = "date" in column.words or (_is_start(column) and column.role is Role.UNKNOWN)
    return says_date and column.mostly(date_from_number)


def _other_numbers(table: Table, days: list[Column]) -> bool:
    return any(c.holds_numbers and c not in days and c.role not in (Role.IDENTIFIER, Role.COUNT) for c in table.columns)


def _find_ends(table: Table, named: Named, findings: Findings) -> tuple[Column, Column]:
    given_end = named.status if named.status and _may_hold_days(named.status) else None
    free = [column for column in named.others(table) if _may_hold_days(column)]
    dated = [column for column in free if _holds_days(column)]
    starts = [named.time] if named.time else [column for column in dated if _is_start(column)]
    ends = [given_end] if given_end else [column for column in free if _is_return(column)]
    ends = [column for column in ends if column.sample] or ends
    ends = ends or [c for c in free if c.words & _ENDS and not c.words & _NEITHER]
    # A column of returns that is mostly bad cells is still that column.
    ends = ends or [c for c in named.others(table) if _is_return(c) and "date" in c.words]
    possible_starts = starts or [column for column in dated if column not in ends]
    possible_ends = ends or [column for column in dated if column not in possible_starts[:1]]
    if not possible_starts or not possible_ends:
        raise FileRefused(
            "unknown_layout",
            "A file of dates needs a column of the day of sale and one of the day of return, such as sold and "
            f"returned. The columns are {listed(table.columns, 20)}.",
        )
    if len(starts) != 1:
        findings.ask(
            "time_column",
            f"Give {findings.spelt('time_column')}: which of {listed(possible_starts)} has the day service began.",
        )
    if len(ends) != 1:
        findings.ask(
            "status_column",
            f"Give {findings.spelt('status_column')}: which of {listed(possible_ends)} has the day of failure.",
        )
    return possible_starts[0], possible_ends[0]


def _may_hold_days(column: Column) -> bool:
    return not column.sample or column.holds_dates or column.mostly(date_from_number)


def _find_status(others: list[Column], end: Column, named: Named, findings: Findings) -> Column | None:
    if named.status is end:
        return None
    status = find_status([column for column in others if column.sample], named, findings)
    if status and not named.status and not findings.options.failed_value and _only_repeats(status, end):
        return None
    if not status and not _is_return(end) and not end.has_blanks and not named.no_status:
        findings.ask(
            "status_column",
            f"Every unit has a date in {end}. If each is a failure, give it as {findings.spelt('status_column')}.",
        )
    elif not status and not end.has_blanks:
        check_no_status_missed(others, end, named, findings)
    return status


def _only_repeats(status: Column, end: Column) -> bool:
    """Unknown words such as Open and Closed, one for the rows with a return and one for the rest."""
    pairs = {(key_of(cell), absent) for cell, absent in set(zip(status.cells, map(is_absent, end.cells), strict=True))}
    one_each = len(pairs) == len({key for key, _ in pairs}) == len({absent for _, absent in pairs})
    return one_each and _is_return(end) and bool(status.keys - set(evident_meanings(status)))


def _note_doubts(others: list[Column], ends: list[date | None], status: Column | None, findings: Findings) -> None:
    if not status and None not in ends:
        findings.notes.append("Every unit came back. If others were sold and still work, they must be in the file too.")
    for column in others:
        if column.words & SERIALS and column.words <= SERIALS | {"unit", "number", "no", "nr"}:
            serial, times = Counter(column.cells).most_common(1)[0]
            if times > 1 and serial != "":
                findings.notes.append(f"{column} repeats, as with {quoted(serial)}. Each row was read as another unit.")
