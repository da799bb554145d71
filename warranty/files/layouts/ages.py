"""One column of ages, perhaps with a status and a count."""

import math

from warranty.files.cells.words import SURVIVOR_WORDS, Status
from warranty.files.columns.count_choice import find_count
from warranty.files.columns.named import Named
from warranty.files.columns.numbers import Numbers
from warranty.files.columns.status import read_statuses
from warranty.files.columns.status_choice import check_no_status_missed, find_status
from warranty.files.columns.time_choice import find_time
from warranty.files.findings import Findings
from warranty.files.layouts.tally import DEAD_ON_ARRIVAL, Block, Tally, note_ignored, read_counts
from warranty.files.tables.roles import FAILED, SURVIVED, Role
from warranty.files.tables.table import Column, Table


def read_ages(table: Table, named: Named, findings: Findings) -> Block:
    time = named.time or find_time(table, named.others(table), findings)
    findings.notes.append(f"Read {time} as the age.")
    others = [column for column in named.others(table) if column is not time]
    status = find_status(others, named, findings)
    others = [column for column in others if column is not status]
    if not status:
        check_no_status_missed(others, time, named, findings)
    count = find_count(others, named, findings)
    _check_flag_is_no_count(status, count, named, findings)
    statuses = read_statuses(status, findings) if status else _one_status(table, time, named, findings)
    numbers = Numbers(table, findings, [time], [count] if count else [])
    findings.stop_if_undecided()
    ages, counts = numbers.ages(time), read_counts(table, count, numbers, findings)
    findings.stop_if_refused()

    tally = Tally()
    for index, (age, state, units) in enumerate(zip(ages, statuses, counts, strict=True)):
        if state is Status.INTERVAL:
            findings.reject_cell(status or time, index, "an interval needs two columns of ages, named lower and upper.")
        elif units and age == 0 and state is not Status.SUSPENDED:
            findings.reject_cell(time, index, DEAD_ON_ARRIVAL)
        else:
            tally.add(0 if state is Status.FAILED_BY else age, math.inf if state is Status.SUSPENDED else age, units)
    note_ignored(table, findings, time, status, count)
    return tally.block(table, findings)


def _one_status(table: Table, time: Column, named: Named, findings: Findings) -> list[Status]:
    state = Status.SUSPENDED if time.role is Role.SURVIVED else Status.FAILED
    of_survivors = table.title & (SURVIVED | SURVIVOR_WORDS & {"running", "working"}) and not table.title & FAILED
    if of_survivors and time.role not in (Role.SURVIVED, Role.FAILED) and not named.no_status:
        findings.ask(
            "status_column",
            "The title or the sheet's name speaks of survivors, but no column gives a status. "
            f"Add one, or give {findings.spelt('status_column')}=none if every unit failed.",
        )
    findings.notes.append(f"No column gives a status, so every unit was read as {state.value}.")
    return [state] * len(table.rows)


def _check_flag_is_no_count(status: Column | None, count: Column | None, named: Named, findings: Findings) -> None:
    """100 units with 1 under "failures" is one failure among them, not a hundred."""
    if not status or not count or named.status or not status.holds_numbers or count.keys == {"1"}:
        return
    if status.words & {"failures", "returns", "suspensions", "survivors"} or count.words == {"units"}:
        findings.ask(
            "status_column",
            f"{status} may be the status of all the {count} in a row, or the number of them that it names. "
            f"If it is the status, give it as {findings.spelt('status_column')}. "
            "If not, put failures and survivors in rows of their own.",
        )
