"""Proposes the layout of one unit a row, with the day that service began and the day of failure or of the last look."""

from collections.abc import Iterable
from datetime import date
from itertools import chain, pairwise

from warranty.files.cells.words import is_absent, key_of
from warranty.files.columns.days import day_of, find_date_order
from warranty.files.columns.numbers import find_mark
from warranty.files.columns.status import evident_meanings, find_meanings
from warranty.files.errors import FileRefused, listed, quoted
from warranty.files.findings import Findings
from warranty.files.mapping.count import find_count
from warranty.files.mapping.model import Mapping
from warranty.files.mapping.named import Named
from warranty.files.mapping.serial import find_serial, is_surely_a_unit, repeated_rows
from warranty.files.mapping.signs import (
    COVER,
    LAST_LOOKS,
    PAPERWORK,
    counts_claims,
    holds_days,
    is_claim_status,
    is_day_of_entry,
    is_end,
    is_entry,
    is_other_status,
    is_return,
    is_serial,
    is_start,
    may_hold_days,
    starts_among,
    without_copies,
)
from warranty.files.mapping.status import check_no_status_missed, find_status, is_headed_as_status
from warranty.files.mapping.time import headed_as_time
from warranty.files.tables.headings import Heading
from warranty.files.tables.table import Column
from warranty.files.units import days_in, unit_in


def propose_dates(mapping: Mapping, findings: Findings) -> bool:
    if not findings.options.layout and not _is_dated(mapping, findings):
        return False
    start, end = _find_ends(mapping, findings)
    mapping.assign("start", start)
    mapping.assign("end", end)
    propose_watch(mapping, findings, has_last_day=not is_return(end))
    status = _find_status(mapping, findings)
    mapping.assign("status", status)
    meaning = "the day of failure or of the last look" if status else "the day of failure"
    meaning = "the age at failure" if holds_ages(end, mapping) else meaning
    findings.notes.append(f"Read {start} as the day that service began, and {end} as {meaning}.")
    mapping.assign(
        "count",
        find_count([c for c in mapping.free() if not holds_days(c) and not counts_claims(c)], mapping.named, findings),
    )
    mapping.meanings = find_meanings(status, findings) if status else None
    ages = [column for column in mapping.all("end", "entry") if holds_ages(column, mapping)]
    days = [column for column in mapping.all("start", "end", "suspension", "entry") if column not in ages]
    mapping.date_order = find_date_order(chain.from_iterable(column.cells for column in days), findings)
    mapping.decimal = find_mark(mapping.table.delimiter, ages, mapping.all("count"), findings)
    mapping.time_unit, mapping.dated = "days", True
    last_days = zip(*(column.cells for column in mapping.all("end", "suspension")), strict=True)
    spans_given = status or not is_return(end) or findings.options.all_failed or mapping.get("suspension")
    if not findings.options.as_of and (not spans_given or any(all(map(is_absent, cells)) for cells in last_days)):
        has_ages = bool(headed_as_time(mapping.free()))
        instead = f" Or give {findings.spelt('time_column')}, to use a column of ages." * has_ages
        ask_as_of((day_of(cell, mapping.date_order) for c in days for cell in set(c.cells)), findings, instead)
    _propose_serial(mapping, findings)
    return True


def ask_as_of(days: Iterable[date | None], findings: Findings, instead: str = "") -> None:
    latest = max(filter(None, days), default=None)
    findings.ask(
        "as_of",
        f"Give {findings.spelt('as_of')}: the last day that the records cover, to which the survivors' ages run."
        + f" The latest date in them is {latest}." * bool(latest)
        + instead,
        [str(latest)] if latest else [],
    )


def propose_watch(mapping: Mapping, findings: Findings, *, has_last_day: bool = False) -> None:
    """The days on which a unit's record begins and ends, where those are not its sale and `as_of`."""
    named, days = mapping.named, [column for column in mapping.free() if holds_days(column)]
    entries = list(filter(is_day_of_entry, days))
    looks = [c for c in days if c.words & LAST_LOOKS and is_end(c) and not is_entry(c) and not has_last_day]
    for entry in named.choose("entry", entries if len(entries) == 1 else []):
        mapping.assign("entry", entry)
        findings.notes.append(f"Read {entry} as when each unit came under watch.")
        if holds_ages(entry, mapping) and not days_in(unit_in(entry.name)):
            cure = "Put its unit of time in its header, as in Entry age (days)."
            findings.reject_option("entry_column", f"Beside dates, {entry} must be a date or a time. {cure}")
    for look in named.choose("suspension", looks if len(looks) == 1 else []):
        mapping.assign("suspension", look)
        findings.notes.append(f"Read {look} as the last day of a unit that did not fail.")


def holds_ages(column: Column, mapping: Mapping) -> bool:
    """Beside dates, an entry or a failure may be given by the unit's age."""
    role = mapping.roles[column]
    return not may_hold_days(column) and (role == "entry" or (role == "end" and _is_days_to_failure(column)))


def _is_days_to_failure(column: Column) -> bool:
    """Empty for a survivor, whose age comes from its day of sale."""
    return column.heading is Heading.FAILED and unit_in(column.name) == "days" and column.holds_numbers


def _is_dated(mapping: Mapping, findings: Findings) -> bool:
    table, named = mapping.table, mapping.named
    if named["start"] or named["end"]:
        return True
    if time := named["time"]:
        return holds_days(time)
    days = [column for column in table.columns if holds_days(column)]
    ages = [c for c in headed_as_time(table.columns) if c.holds_numbers and c not in days and not is_entry(c)]
    starts = starts_among(days)
    ends = [c for c in table.columns if c not in starts and may_hold_days(c) and (is_return(c) or is_end(c))]
    if starts and not ends and len(ages) == 1 and _is_days_to_failure(ages[0]) and ages[0].has_blanks:
        return True
    if ages and findings.options.as_of:
        return bool(starts and ends)
    if ages:
        has_status = named.settles("status") or any(
            is_headed_as_status(c) and not is_claim_status(c) for c in table.columns
        )
        return not has_status and bool(starts) and any(is_return(c) and c.has_blanks for c in days)
    if days and (findings.options.as_of or len(days) > 1 or starts):
        numbers = [c for c in table.columns if c.holds_numbers and not c.holds_flags and c not in days]
        unexplained = any(c.heading not in (Heading.IDENTIFIER, Heading.COUNT, Heading.OTHER) for c in numbers)
        return bool(starts or any(map(is_return, days))) or len(days) > 1 or not unexplained
    return False


def _find_ends(mapping: Mapping, findings: Findings) -> tuple[Column, Column]:
    named = mapping.named
    given_start = named["start"] or named["time"]
    given_end = named["end"] or (status if (status := named["status"]) and may_hold_days(status) else None)
    free = [column for column in mapping.free() if may_hold_days(column)]
    dated = [column for column in free if holds_days(column) and not column.words & COVER - {"warranty"}]
    starts = (
        [given_start] if given_start else starts_among([c for c in dated if not is_entry(c)]) or starts_among(dated)
    )
    ends = [given_end] if given_end else [column for column in free if is_return(column)]
    ends = [column for column in ends if column.sample] or ends
    ends = [column for column in ends if not column.words & PAPERWORK] or ends
    ends = [column for column in ends if column.words & {"first", "1"}] or ends
    ends = ends or [column for column in free if is_end(column) and column not in starts]
    ends = ends or list(filter(_is_days_to_failure, mapping.free()))
    ends = ends or [column for column in dated if "event" in column.words and not column.has_blanks]
    # A column of returns that is mostly bad cells is still that column.
    ends = without_copies(ends or [c for c in mapping.free() if is_return(c) and "date" in c.words])
    unexplained = [column for column in dated if column not in ends and not column.words & COVER]
    possible_starts = starts or unexplained
    possible_ends = ends or [
        column for column in unexplained if column not in possible_starts[:1] and not is_start(column)
    ]
    if not possible_starts or not possible_ends:
        raise FileRefused(
            "unknown_layout",
            "A file of dates needs a column of the day of sale and one of the day of return, such as sold and "
            f"returned. If the returns are in another file, give it as {findings.spelt('claims')}. "
            f"The columns are {listed(mapping.table.columns, 20)}.",
        )
    if len(starts) != 1:
        findings.ask_which("time_column", possible_starts, "the day service began")
    if len(ends) != 1:
        option = "end_column" if named.settles("status") else "status_column"
        findings.ask_which(option, possible_ends, "the day of failure")
    return possible_starts[0], possible_ends[0]


def _find_status(mapping: Mapping, findings: Findings) -> Column | None:
    named, end = mapping.named, mapping["end"]
    others = [c for c in mapping.free() if c.sample and not is_other_status(c)]
    others = [column for column in others if not (is_claim_status(column) and is_return(end))]
    if named["status"] is end:
        if is_return(end) and end.has_blanks:
            return None
        # The caller named the day. Only a column that is plainly a flag may still say who failed.
        flags = [column for column in others if is_headed_as_status(column)]
        named, others = Named({}, set()), [c for c in flags if c.holds_flags or c.holds_numbers or evident_meanings(c)]
        return find_status(others, named, findings)
    status = find_status(others, named, findings)
    if status and not named["status"] and not findings.options.failed_value and _only_repeats(status, end):
        return None
    if not status and not end.has_blanks and not named.settles("status") and not findings.options.all_failed:
        check_no_status_missed(others, end, named, findings)
        if not is_return(end) and not named["end"]:
            detail = (
                f"Every unit has a date in {end}. If each is a failure, give it as {findings.spelt('status_column')}."
            )
            findings.ask("status_column", detail, [end])
    elif not status and not is_return(end) and not named.settles("status") and not named["end"]:
        causes = [column for column in others if column.heading is Heading.CAUSE]
        if causes or end.words & LAST_LOOKS:
            findings.doubt(
                f"Every date in {end} was read as a failure. "
                f"If that is so, give it as {findings.spelt('status_column')}. "
                + (f"If {causes[0]} says which were, give that instead." if causes else "If not, add a status.")
            )
    return status


def _only_repeats(status: Column, end: Column) -> bool:
    """Unknown words such as Open and Closed, of which none is both in a row with a return and in one without."""
    pairs = {(key_of(cell), absent) for cell, absent in set(zip(status.cells, map(is_absent, end.cells), strict=True))}
    unknown = status.keys - set(evident_meanings(status))
    return (
        len(pairs) == len({key for key, _ in pairs})
        and is_return(end)
        and bool(unknown)
        and (end.has_blanks or len(pairs) == 1)
    )


def _propose_serial(mapping: Mapping, findings: Findings) -> None:
    """Rows with one serial and one start are a unit's claims. With another start, each is a life."""
    serial, start, end = find_serial(mapping), mapping["start"], mapping["end"]
    if not serial:
        return
    repeats = repeated_rows(mapping, serial)
    counted = (count := mapping.get("count")) is not None and count.keys != {"1"}
    if repeats and counted and not mapping.named["serial"]:
        if is_serial(serial):
            findings.doubt(
                f"{serial} repeats, but each row was read as other units, since {count} counts them. "
                f"If a serial's rows are one unit's claims, give it as {findings.spelt('serial_column')}."
            )
        return
    if not (mapping.named["serial"] or is_surely_a_unit(serial)) and _names_a_kind(serial, start, repeats):
        return
    mapping.assign("serial", serial)
    if repeats:
        findings.notes.append(f"{serial} repeats. Rows that share it and {start} were read as one unit.")
    for indexes in repeats:
        spans = {day_of(start.cells[n], mapping.date_order) or date.min: n for n in indexes}
        for (_, earlier), (began, later) in pairwise(sorted(spans.items())):
            if began < (day_of(end.cells[earlier], mapping.date_order) or date.max):
                findings.doubt(
                    f"{serial.place(later)[1]}: {quoted(serial.cells[later])} is sold twice, here and in row "
                    f"{serial.rows[earlier]}. Each was read as a unit. If the column does not name one unit, "
                    f"give {findings.spelt('serial_column')}=none."
                )
                return


def _names_a_kind(column: Column, start: Column, repeats: list[list[int]]) -> bool:
    """Under "engine", V6 is sold on many days, and the engine 1042 on one."""
    resold = [indexes for indexes in repeats if len({start.cells[index] for index in indexes}) > 2]
    return 2 * sum(map(len, resold)) > len(column.cells)
