"""A table of one unit a row, with the day that service began and the day of failure or of the last look."""

from datetime import date
from itertools import chain

import numpy as np

from warranty.files.cells.headings import CLAIMS, Heading
from warranty.files.cells.words import key_of
from warranty.files.columns.dates import find_date_order, rough_times
from warranty.files.columns.numbers import find_mark
from warranty.files.columns.status import evident_meanings, find_meanings
from warranty.files.errors import FileRefused
from warranty.files.roles import rules
from warranty.files.roles import signs as s
from warranty.files.roles.mapping import Mapping
from warranty.files.roles.serial import propose_serial_of_dates
from warranty.files.roles.signs import Sign, headed, says
from warranty.files.roles.status import check_no_status_missed, propose_count, status_candidates
from warranty.files.table import Column
from warranty.files.times import as_date, first_day, last_day
from warranty.files.units import days_in, unit_in
from warranty.text import bad_files as bad
from warranty.text import reading as say


def propose_dates(mapping: Mapping) -> bool:
    options, findings = mapping.options, mapping.findings
    if not options.layout and not _is_dated(mapping):
        return False
    end = _propose_ends(mapping)
    propose_watch(mapping, has_last_day=not s.came_back(end))
    if status := _find_status(mapping, end):
        mapping.assign("status", status)
        mapping.meanings = find_meanings(status, findings)
    propose_count(mapping, (~s.days & ~s.claim_count).among(mapping.free()))
    ages = [column for column in mapping.all("end", "entry") if holds_ages(column, mapping)]
    days = [column for column in mapping.all("start", "end", "suspension", "entry") if column not in ages]
    mapping.date_order = find_date_order(chain.from_iterable(column.values for column in days), findings)
    mapping.decimal = find_mark(mapping.table.delimiter, ages, mapping.all("count"), findings)
    spans_given = status or not s.came_back(end) or options.all_failed or mapping.get("suspension")
    if not spans_given or np.all([column.absent for column in mapping.all("end", "suspension")], axis=0).any():
        ask_as_of(mapping, [(column, mapping.date_order) for column in days])
    propose_serial_of_dates(mapping)
    return True


def ask_as_of(mapping: Mapping, columns: list[tuple[Column, str]]) -> None:
    """Offers the latest day in the columns that has come."""
    if not mapping.options.as_of:
        times, today = np.concatenate([rough_times(*column) for column in columns]), date.today().toordinal()
        begun = times[(times > 0) & (first_day(times) <= today)]
        latest = min(last_day(begun).max(), today) if len(begun) else last_day(times).max(initial=0)
        days = [str(as_date(latest))] if latest else []
        mapping.findings.ask(
            "as_of", say.WHICH_DAY(latest=f" The latest date in them is {days[0]}." if days else ""), days
        )


def propose_watch(mapping: Mapping, *, has_last_day: bool = False) -> None:
    """The days on which a unit's record begins and ends, where those are not its sale and `as_of`."""
    for rule in (rules.ENTRY_DAY, rules.LAST_DAY):
        found = [] if has_last_day and rule is rules.LAST_DAY else rule.among(mapping.free())
        mapping.settle(rule, found if len(found) == 1 else [])
    if (entry := mapping.get("entry")) and holds_ages(entry, mapping) and not days_in(unit_in(entry.name)):
        mapping.findings.reject_option("entry_column", bad.ENTRY_WITHOUT_UNIT(column=entry))


def holds_ages(column: Column, mapping: Mapping) -> bool:
    """Beside dates, an entry or a failure may be given by the unit's age."""
    return not s.maybe_days(column) and (mapping.roles[column] == "entry" or s.days_to_failure(column))


def _is_dated(mapping: Mapping) -> bool:
    if mapping.named("start") or mapping.named("end"):
        return True
    if time := mapping.named("time"):
        return s.days(time)
    columns, as_of = mapping.table.columns, mapping.options.as_of
    days, ages = s.days.among(columns), (s.age & s.numbers & ~s.days & ~s.entry).among(columns)
    starts = rules.START.among(days)
    ends = [column for column in (s.maybe_days & (s.came_back | s.end)).among(columns) if column not in starts]
    if starts and not ends and len(ages) == 1 and (s.days_to_failure & s.blanks)(ages[0]):
        return True
    if ages and as_of:
        return bool(starts and ends)
    if ages:
        has_status = "status" in mapping.given or (s.status & ~s.claim_status).among(columns)
        return not has_status and bool(starts and (s.came_back & s.blanks).among(days))
    unexplained = s.numbers & ~s.flags & ~s.days & ~headed(Heading.IDENTIFIER, Heading.COUNT, Heading.OTHER)
    return bool(
        starts or len(days) > 1 or (days and as_of and (s.came_back(days[0]) or not unexplained.among(columns)))
    )


def _propose_ends(mapping: Mapping) -> Column:
    """The caller may name the start as the time, and the end as the status."""
    time, status = mapping.named("time"), mapping.named("status")
    dated = (s.days & ~says(s.COVER - {"warranty"})).among(mapping.free())
    starts = rules.START.among((~s.entry).among(dated)) or rules.START.among(dated)
    starts = mapping.choose("start", [time] if time else starts)
    ends = rules.END.among(column for column in mapping.free() if column not in starts)
    # Beside the day of the failure, that of the claim is its booking.
    ends = (~says(CLAIMS)).among(ends) if (rules.names_the_failure & ~says(CLAIMS)).among(ends) else ends
    ends = mapping.choose("end", [status] if status and s.maybe_days(status) else ends)
    unexplained = [column for column in (~says(s.COVER)).among(dated) if column not in ends]
    may_start = mapping.choose("start", starts or unexplained)
    may_end = mapping.choose("end", ends or [c for c in (~s.start).among(unexplained) if c not in may_start[:1]])
    if not may_start or not may_end:
        raise FileRefused.of(bad.NO_DATES(columns=mapping.headers), "/claims")
    if len(starts) != 1:
        mapping.ask("time", may_start, rules.START.what)
    if len(ends) != 1:
        mapping.ask("end" if "status" in mapping.given else "status", may_end, "the day of failure")
    mapping.assign("start", may_start[0], rules.START.what)
    mapping.assign("end", may_end[0], "the age at failure" if s.days_to_failure(may_end[0]) else rules.END.what)
    return may_end[0]


def _find_status(mapping: Mapping, end: Column) -> Column | None:
    others = (s.filled & ~s.other_status).among(mapping.free())
    others = (~s.claim_status).among(others) if s.came_back(end) else others
    if mapping.named("status") is end:
        # The caller named the day. If its header or its blanks tell of failure, only a plain flag can overrule it.
        plain = s.flags | s.numbers | Sign(evident_meanings)
        flag = s.status & (plain if (s.came_back | s.blanks)(end) else plain | s.varies)
        found = [] if (s.came_back & s.blanks)(end) else status_candidates(mapping, flag.among(others))
        if len(found) > 1:
            mapping.findings.reject_option("status_column", bad.DAY_AS_STATUS(column=end), found)
        return next(iter(found), None)
    if len(found := mapping.choose("status", status_candidates(mapping, others))) > 1:
        mapping.ask("status", found, rules.STATUS.what)
        return None
    if found:
        is_wanted = mapping.named("status") or mapping.options.failed_value
        return found[0] if is_wanted or not _repeats(found[0], end) else None
    may_be_no_failure = not s.came_back(end) and not mapping.named("end") and "status" not in mapping.given
    if not end.has_blanks and not mapping.options.all_failed:
        check_no_status_missed(mapping, others, end)
        if may_be_no_failure:
            mapping.ask("status", [end], question=say.EACH_DATE_A_FAILURE(column=end))
    elif may_be_no_failure and (headed(Heading.CAUSE).among(others) or says(s.LAST_LOOKS)(end)):
        mapping.doubt(say.DATES_AS_FAILURES, "status", end)
    return None


def _repeats(status: Column, end: Column) -> bool:
    """Unknown words such as Open and Closed, of which none is both in a row with a return and in one without."""
    keys = status.map(key_of, object)
    returned, working = set(keys[~end.absent]), set(keys[end.absent])
    is_unknown = bool(status.keys - set(evident_meanings(status)))
    return is_unknown and s.came_back(end) and not returned & working and (end.has_blanks or len(returned) == 1)
