"""Rows that give dates: a unit's own, or those of its sale and, in another table, of its claims."""

import math
from collections import Counter, defaultdict
from datetime import date

from warranty.files.cells.words import Status
from warranty.files.columns.days import read_days
from warranty.files.columns.numbers import Numbers
from warranty.files.findings import Findings
from warranty.files.layouts.claims import claim_ages, matched_rows, note_after_as_of
from warranty.files.layouts.tally import (
    Histories,
    Lives,
    Outcome,
    add_claims,
    outcome_of,
    read_counts,
    statuses_of,
    tally,
)
from warranty.files.mapping.dated import holds_ages
from warranty.files.mapping.model import Mapping
from warranty.files.mapping.signs import is_return, is_serial, is_start
from warranty.files.options import Role
from warranty.files.units import days_in, unit_in


def read_dates(mapping: Mapping, findings: Findings) -> Outcome:
    start, end, status = mapping["start"], mapping["end"], mapping.get("status")
    as_of, statuses = findings.options.as_of or date.max, statuses_of(mapping, findings)
    starts, entries = _starts(mapping, findings)
    ends, looks = _ends(mapping, starts, findings), _days(mapping, "suspension", findings)
    counts = read_counts(mapping, findings)
    findings.stop_if_refused()

    lives: Lives = []
    contradicts = status and is_return(end) and mapping.named["status"] is None
    for index, (first, last, look, state) in enumerate(zip(starts, ends, looks, statuses, strict=True)):
        if first > as_of:
            findings.reject_cell(start, index, f"{first} {_after(as_of, findings)}.")
        elif last and state is Status.SUSPENDED and contradicts:
            cure = f"Give {findings.spelt('status_column')}, or none."
            findings.reject_cell(end, index, f"the unit came back, but {status} says that it did not fail. {cure}")
        elif problem := _problem(first, last, state, as_of, findings):
            findings.reject_cell(end, index, problem)
        elif last and state is not Status.SUSPENDED:
            age = (last - first).days
            lives.append((index, 0 if state is Status.FAILED_BY else age, max(age, 1)))
        elif look and look < first:
            findings.reject_cell(mapping["suspension"], index, f"{look} is before the unit's start, {first}.")
        else:
            lives.append((index, (min(last or look or as_of, as_of) - first).days, math.inf))
    findings.notes.append("Ages are in days." + f" The survivors' run to {as_of} at most." * (as_of < date.max))
    return tally(mapping, lives, counts, entries, findings)


def read_units_and_claims(mapping: Mapping, findings: Findings) -> Outcome:
    claims, as_of = mapping.claims, findings.options.as_of
    assert claims
    assert as_of
    (starts, entries), looks = _starts(mapping, findings), _days(mapping, "suspension", findings)
    counts, numbers = read_counts(mapping, findings), read_counts(claims, findings)
    entries = entries or [0.0] * len(starts)
    units = matched_rows(mapping, findings)
    when = claims.get("claim_date") or claims["claim_age"]
    days = read_days(when, claims.date_order, findings, required=True) if claims.get("claim_date") else None
    given_ages = claim_ages(claims, findings)
    findings.stop_if_refused()

    ages, kept, late = defaultdict(list), {}, []
    for index, unit in units.items():
        age = ((days[index] or date.min) - starts[unit]).days if days else given_ages[index]
        if age < entries[unit]:
            began = "sale" if age < 0 else "records begin"
            problem = (
                f"the claim is before its unit's {began}: "
                f"row {mapping.table.rows[unit]} of the sales has {starts[unit]}."
            )
            findings.reject_cell(when, index, f"{problem} Correct the date, or delete the row.")
        elif age > (as_of - starts[unit]).days:
            late.append(index)
        else:
            ages[unit].append((age, index))
            kept[index] = numbers[index]
    note_after_as_of(claims, late, "claim", findings)
    note_after_as_of(mapping, [index for index, first in enumerate(starts) if first > as_of], "sale", findings)

    histories: Histories = Counter()
    of_lots = mapping["serial"].words & {"lot", "batch"} and not is_serial(mapping["serial"])
    for unit, own in ages.items():
        for age, index in sorted(own):
            failed = min(numbers[index], counts[unit])
            if failed < numbers[index] and of_lots:
                problem = f"the claims outnumber the units in row {mapping.table.rows[unit]} of the sales."
                findings.reject_cell(claims["claim_serial"], index, problem)
            histories[age, max(age, 1), entries[unit]] += failed
            counts[unit] -= failed
    for index, (first, look, count, entered) in enumerate(zip(starts, looks, counts, entries, strict=True)):
        age = ((min(look, as_of) if look else as_of) - first).days
        if count and age >= entered:
            histories[age, math.inf, entered] += count
        elif count and first <= as_of:
            column = mapping.get("suspension") or mapping["entry"]
            findings.reject_cell(column, index, "the unit's record ends before it begins.")
    findings.notes.append(f"Ages are in days. A unit fails at its first claim, and the others run to {as_of}.")
    outcome = outcome_of(histories, len(starts), findings)
    add_claims(outcome, claims, kept, outcome.failed_units, findings)
    return outcome


def _starts(mapping: Mapping, findings: Findings) -> tuple[list[date], list[float] | None]:
    """The day on which each unit was new, and its age when it came under watch."""
    start, entry = mapping["start"], mapping.get("entry")
    starts = [day or date.min for day in read_days(start, mapping.date_order, findings, required=True)]
    if not entry:
        return starts, None
    if not holds_ages(entry, mapping):
        days = _days(mapping, "entry", findings)
        return starts, [max((day - first).days, 0) if day else 0 for first, day in zip(starts, days, strict=True)]
    length = days_in(unit_in(entry.name)) or 1
    ages = [round((age or 0) * length) for age in Numbers(mapping.decimal, findings).optional_ages(entry)]
    if not is_start(start):
        # The first day seen is that of entry, and the unit was new before it.
        starts = [date.fromordinal(max(first.toordinal() - age, 1)) for first, age in zip(starts, ages, strict=True)]
    return starts, list(map(float, ages))


def _ends(mapping: Mapping, starts: list[date], findings: Findings) -> list[date | None]:
    if not holds_ages(mapping["end"], mapping):
        return _days(mapping, "end", findings)
    ages = Numbers(mapping.decimal, findings).optional_ages(mapping["end"])
    return [
        None if age is None else date.fromordinal(min(first.toordinal() + int(age), date.max.toordinal()))
        for first, age in zip(starts, ages, strict=True)
    ]


def _days(mapping: Mapping, role: Role, findings: Findings) -> list[date | None]:
    column = mapping.get(role)
    return (
        read_days(column, mapping.date_order, findings, required=False) if column else [None] * len(mapping.table.rows)
    )


def _problem(first: date, last: date | None, state: Status | None, as_of: date, findings: Findings) -> str | None:
    if state is Status.INTERVAL:
        return "an interval needs two columns of ages, named lower and upper."
    if not last:
        return None if state in (None, Status.SUSPENDED) else "the status says that the unit failed, but not when."
    if last < first:
        return f"{last} is before the unit's start, {first}."
    return f"{last} {_after(as_of, findings)}, or empty the cell." if last > as_of else None


def _after(as_of: date, findings: Findings) -> str:
    return f"is after {findings.spelt('as_of')}, {as_of}. Give a later {findings.spelt('as_of')}"
