"""Two bounds on each unit's life, perhaps with a status and a count."""

import math

from warranty.files.cells.words import Status
from warranty.files.columns.count_choice import find_count
from warranty.files.columns.named import Named
from warranty.files.columns.numbers import Numbers
from warranty.files.columns.status import read_statuses
from warranty.files.columns.status_choice import check_no_status_missed, find_status
from warranty.files.columns.time_choice import headed_as_time
from warranty.files.errors import listed
from warranty.files.findings import Findings
from warranty.files.layouts.tally import DEAD_ON_ARRIVAL, Block, Tally, note_ignored, read_counts
from warranty.files.tables.roles import Role
from warranty.files.tables.table import Column, Table

# Such a lower bound is the last look before the age in the other column, whatever was found then.
_LAST_SEEN = {"after", "last"}


def find_bounds(table: Table, named: Named) -> tuple[Column, Column] | None:
    columns = [c for c in table.columns if c not in (named.status, named.count) and not c.holds_dates]
    lowers = [column for column in columns if column.role is Role.LOWER]
    uppers = [column for column in columns if column.role is Role.UPPER]
    if len(lowers) == 1 and lowers[0].words & _LAST_SEEN and not uppers:
        uppers = [column for column in headed_as_time(columns) if column is not lowers[0]]
    if len(lowers) != 1 or len(uppers) != 1 or named.time not in (None, *lowers, *uppers):
        return None
    return (lowers[0], uppers[0]) if lowers[0].holds_numbers or uppers[0].holds_numbers else None


def read_bounds(table: Table, lower: Column, upper: Column, named: Named, findings: Findings) -> Block:
    findings.notes.append(f"Read {lower} and {upper} as the bounds of each unit's life.")
    others = [column for column in named.others(table) if column not in (lower, upper)]
    if not named.time and (times := [column for column in headed_as_time(others) if column.holds_numbers]):
        findings.ask(
            "time_column",
            f"The ages may be in {listed(times)}, or between {lower} and {upper}. "
            f"Give {findings.spelt('time_column')}; either bound stands for both.",
        )
    status = find_status(others, named, findings)
    others = [column for column in others if column is not status]
    count = find_count(others, named, findings)
    statuses = read_statuses(status, findings) if status else [None] * len(table.rows)
    numbers = Numbers(table, findings, [lower, upper], [count] if count else [])
    lows, highs = numbers.optional_ages(lower), numbers.optional_ages(upper, endless_is_blank=True)
    counts = read_counts(table, count, numbers, findings)
    if not status:
        # Where empty bounds mark the survivors, a remark or a failure mode adds nothing.
        doubted = [c for c in others if c is not count and (None not in highs or c.role is Role.UNKNOWN)]
        check_no_status_missed(doubted, upper, named, findings)
    findings.stop_if_refused()

    tally, last_seen = Tally(), bool(lower.words & _LAST_SEEN)
    placeholder = _placeholder(lows, highs)
    for index, (low, high, state, units) in enumerate(zip(lows, highs, statuses, counts, strict=True)):
        span = _span(low, high, state, last_seen)
        if state is Status.FAILED and "start" in lower.words and None not in (low, high) and low != high:
            span = "the unit may have failed at the end, or between the two. Give its one age, or the status interval."
        if not isinstance(span, str) and span[0] < span[1] == placeholder:
            span = f"{high:g} seems to stand for no upper bound. Leave the cell empty for a survivor."
        if isinstance(span, str):
            findings.reject_cell(upper, index, span)
        else:
            tally.add(*span, units)
    note_ignored(table, findings, lower, upper, status, count)
    return tally.block(table, findings)


def _placeholder(lows: list[float | None], highs: list[float | None]) -> float | None:
    """An upper bound such as 999999 or 1E+30, far past every other, which would turn survivors into failures."""
    top = max(filter(None, highs), default=0)
    rest = max((bound for bound in (*lows, *highs) if bound and bound < top), default=math.inf)
    all_nines = top >= 999 and set(f"{top:.0f}") == {"9"}
    return top if top > (3 if all_nines else 1000) * rest else None


def _span(low: float | None, high: float | None, state: Status | None, last_seen: bool) -> tuple[float, float] | str:
    """The row's (low, high), or what is wrong with it."""
    age = low if high is None else high
    if age is None:
        return "both bounds are empty."
    if low is not None and age < low:
        return f"the upper bound, {age:g}, is below the lower, {low:g}. Leave it empty for a survivor."
    one_age = low is None or low == age
    if state is Status.SUSPENDED or (state is None and high is None):
        if one_age or last_seen:
            return age, math.inf
        return "a survivor has one age, but the bounds differ. Leave the upper one empty."
    if age == 0:
        return DEAD_ON_ARRIVAL
    if state is Status.FAILED_BY and (one_age or not last_seen):
        return (0, age) if one_age or not low else "the status says left-censored, but the lower bound is above 0."
    if state is Status.INTERVAL and (high is None or low == high):
        return "an interval needs an upper bound above its lower one."
    if state is Status.FAILED and one_age:
        return age, age
    return low or 0, age
