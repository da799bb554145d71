"""Rows that give ages: one column of them, two bounds, or failures beside survivors."""

import math

from warranty.files.cells.words import Status
from warranty.files.columns.numbers import Numbers
from warranty.files.findings import Findings
from warranty.files.layouts.tally import Lives, Outcome, read_counts, statuses_of, tally
from warranty.files.mapping.ages import LAST_SEEN
from warranty.files.mapping.model import Mapping
from warranty.files.tables.headings import Heading

_DEAD_ON_ARRIVAL = (
    "a failure needs an age above 0. For a unit that was dead on arrival, "
    "give the age by which it was found, with the status left."
)


def read_ages(mapping: Mapping, findings: Findings) -> Outcome:
    time = mapping["time"]
    usual = Status.SUSPENDED if time.heading is Heading.SURVIVED else Status.FAILED
    statuses = statuses_of(mapping, findings)
    ages, counts = Numbers(mapping.decimal, findings).ages(time), read_counts(mapping, findings)
    findings.stop_if_refused()
    lives: Lives = []
    for index, (age, given, units) in enumerate(zip(ages, statuses, counts, strict=True)):
        state = given or usual
        if state is Status.INTERVAL:
            findings.reject_cell(
                mapping["status"], index, "an interval needs two columns of ages, named lower and upper."
            )
        elif units and age == 0 and state is not Status.SUSPENDED:
            findings.reject_cell(time, index, _DEAD_ON_ARRIVAL)
        lives.append((index, 0 if state is Status.FAILED_BY else age, math.inf if state is Status.SUSPENDED else age))
    return tally(mapping, lives, counts, _entries(mapping, findings), findings)


def read_bounds(mapping: Mapping, findings: Findings) -> Outcome:
    lower, upper, numbers = mapping["time"], mapping["upper"], Numbers(mapping.decimal, findings)
    statuses, counts = statuses_of(mapping, findings), read_counts(mapping, findings)
    lows, highs = numbers.optional_ages(lower), numbers.optional_ages(upper, endless_is_blank=True)
    findings.stop_if_refused()
    lives: Lives = []
    placeholder, last_seen = _placeholder(lows, highs), bool(lower.words & LAST_SEEN)
    for index, (low, high, state) in enumerate(zip(lows, highs, statuses, strict=True)):
        span = _span(low, high, state, last_seen)
        if not isinstance(span, str) and span[0] < span[1] == placeholder:
            span = f"{high:g} seems to stand for no upper bound. Leave the cell empty for a survivor."
        if isinstance(span, str):
            findings.reject_cell(upper, index, span)
        else:
            lives.append((index, *span))
    return tally(mapping, lives, counts, _entries(mapping, findings), findings)


def read_split(mapping: Mapping, findings: Findings) -> Outcome:
    failed, survived, numbers = mapping["time"], mapping["suspension"], Numbers(mapping.decimal, findings)
    failures, survivors = numbers.optional_ages(failed), numbers.optional_ages(survived)
    counts = read_counts(mapping, findings)
    findings.stop_if_refused()
    lives: Lives = []
    for index, (failure, survivor) in enumerate(zip(failures, survivors, strict=True)):
        if failure is None and survivor is None:
            findings.reject_cell(failed, index, f"the row has no age, here or in {survived}.")
        elif failure is not None and survivor is not None and not mapping.separate_lists:
            findings.reject_cell(survived, index, f"the row also has an age in {failed}. Keep the one that holds.")
        elif failure == 0:
            findings.reject_cell(failed, index, _DEAD_ON_ARRIVAL)
        if failure is not None:
            lives.append((index, failure, failure))
        if survivor is not None:
            lives.append((index, survivor, math.inf))
    return tally(mapping, lives, counts, _entries(mapping, findings), findings)


def _entries(mapping: Mapping, findings: Findings) -> list[float] | None:
    entry = mapping.get("entry")
    return [age or 0.0 for age in Numbers(mapping.decimal, findings).optional_ages(entry)] if entry else None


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
        return _DEAD_ON_ARRIVAL
    if state is Status.FAILED_BY and (one_age or not last_seen):
        return (0, age) if one_age or not low else "the status says left-censored, but the lower bound is above 0."
    if state is Status.INTERVAL and (high is None or low == high):
        return "an interval needs an upper bound above its lower one."
    if state is Status.FAILED and one_age:
        return age, age
    return low or 0, age
