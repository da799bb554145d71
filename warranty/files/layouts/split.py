"""The ages of failures in one column, and those of survivors in another."""

import math

from warranty.files.columns.count_choice import find_count
from warranty.files.columns.named import Named
from warranty.files.columns.numbers import Numbers
from warranty.files.columns.status_choice import is_headed_as_status
from warranty.files.columns.time_choice import headed_as_time, may_count_units
from warranty.files.errors import FileRefused
from warranty.files.findings import Findings
from warranty.files.layouts.tally import DEAD_ON_ARRIVAL, Block, Tally, note_ignored, read_counts
from warranty.files.tables.roles import SERIALS, Role, names_a_time
from warranty.files.tables.table import Column, Table


def find_split(table: Table, named: Named) -> tuple[Column, Column] | None:
    failed, survived = (
        [c for c in table.having(role) if not c.holds_dates and c not in (named.status, named.count)]
        for role in (Role.FAILED, Role.SURVIVED)
    )
    if len(failed) != 1 or len(survived) != 1 or named.status or named.time not in (None, *failed, *survived):
        return None
    pair = failed[0], survived[0]
    if any(is_headed_as_status(column) and (not column.holds_numbers or "0" in column.keys) for column in pair):
        return None
    return None if all(column.holds_flags for column in pair) else pair


def read_split(table: Table, failed: Column, survived: Column, named: Named, findings: Findings) -> Block:
    others = [column for column in named.others(table) if column not in (failed, survived)]
    if not names_a_time(failed.words) and any(column.holds_numbers for column in headed_as_time(others)):
        raise FileRefused(
            "unknown_layout",
            f"Beside a column of ages, {failed} and {survived} look like numbers of units. "
            "Give failures and survivors rows of their own, under the headers time, status and count.",
        )
    if not named.time and may_count_units(failed, table):
        findings.ask(
            "time_column",
            f"{failed} and {survived} may be ages, or numbers of units. "
            f"If they are ages, give either as {findings.spelt('time_column')}.",
        )
    findings.notes.append(f"Read {failed} as the ages of failures, and {survived} as the ages of survivors.")
    count = find_count(others, named, findings)
    numbers = Numbers(table, findings, [failed, survived], [count] if count else [])
    failures, survivors = numbers.optional_ages(failed), numbers.optional_ages(survived)
    counts = read_counts(table, count, numbers, findings)
    findings.stop_if_refused()

    tally = Tally()
    # With a count or a serial number, a row is one history. Without, the columns are two unrelated lists.
    one_history = count or any(column.words & SERIALS or is_headed_as_status(column) for column in others)
    for index, (failure, survivor, units) in enumerate(zip(failures, survivors, counts, strict=True)):
        if failure is None and survivor is None:
            findings.reject_cell(failed, index, f"the row has no age, here or in {survived}.")
        elif failure is not None and survivor is not None and one_history:
            findings.reject_cell(survived, index, f"the row also has an age in {failed}. Keep the one that holds.")
        elif failure == 0:
            findings.reject_cell(failed, index, DEAD_ON_ARRIVAL)
        if failure is not None:
            tally.add(failure, failure, units)
        if survivor is not None:
            tally.add(survivor, math.inf, units)
    note_ignored(table, findings, failed, survived, count)
    return tally.block(table, findings)
