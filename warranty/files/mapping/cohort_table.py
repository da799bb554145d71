"""Proposes the long form of a chart: a row for each cohort and age, with its units and its claims."""

from itertools import chain

from warranty.files.cells.periods import AGE_WORDS, CUMULATIVE_WORDS, period_of
from warranty.files.cells.words import vocabulary
from warranty.files.columns.days import find_date_order
from warranty.files.columns.numbers import find_mark
from warranty.files.columns.status import evident_meanings
from warranty.files.errors import FileRefused
from warranty.files.findings import Findings
from warranty.files.mapping.cohort_plan import age_in, plan_cohorts
from warranty.files.mapping.model import Mapping
from warranty.files.mapping.signs import (
    COVER,
    MANUFACTURE,
    counts_claims,
    is_return,
    is_serial,
    names_a_unit,
    starts_among,
    tells_when,
)
from warranty.files.mapping.status import is_headed_as_status
from warranty.files.options import Role
from warranty.files.tables.headings import SHIPPED, Heading
from warranty.files.tables.table import Column

_COHORTS = MANUFACTURE | vocabulary("cohort vintage lot batch")
# "Units in service" and "in-service date" are no ages.
_OF_AGE = AGE_WORDS - {"service"}
_AT_RISK = vocabulary("risk exposed exposure size base fleet vehicles cars devices machines systems drives products")
_WHAT = {
    "start": "the cohort",
    "time": "the age",
    "end": "the period of the claims",
    "count": "the cohort's units",
    "returns": "the number of claims",
}


def propose_cohort_table(mapping: Mapping, findings: Findings) -> bool:
    found = _candidates(mapping, findings)
    if not found:
        return False
    for role, columns in found.items():
        if len(columns) > 1:
            findings.ask_which(f"{role}_column", columns, _WHAT[role])
        mapping.assign(role, columns[0])
    when = mapping.get("end") or mapping["time"]
    start, returns = mapping["start"], mapping["returns"]
    cells = chain(start.cells, when.cells if mapping.get("end") else ())
    mapping.date_order = find_date_order(cells, findings, may_be_months=True)
    mapping.decimal = find_mark(mapping.table.delimiter, [], mapping.all("count", "returns"), findings)
    findings.stop_if_undecided()
    mapping.cohorts = plan_cohorts(mapping, findings)
    findings.notes.append(
        f"Read a table of cohorts: {start} as the cohort, {mapping['count']} as its units, and {returns} as its "
        f"claims in each {when}. Ages are in {mapping.time_unit or 'periods'}."
    )
    return True


def _candidates(mapping: Mapping, findings: Findings) -> dict[Role, list[Column]] | None:
    if not (counts := _find_counts(mapping, findings)):
        return None
    (units, returns), named, time = counts, mapping.named, mapping.named["time"]
    rest = [c for c in [*mapping.free(), *filter(None, [time])] if c not in returns + units and not c.words & COVER]
    periods = [c for c in rest if tells_when(c) or (not c.holds_numbers and c.mostly(period_of))]
    ages = [c for c in rest if c not in periods and c.mostly(age_in) and c.heading in (Heading.TIME, Heading.PERIOD)]
    ages += [c for c in rest if c not in ages and c.words & (AGE_WORDS | {"development"}) and c.mostly(age_in)]
    if not (
        starts := named.choose("start", [time] if time and time in periods else _find_cohorts(rest, periods, ages))
    ):
        return None
    ages = [time] if time and time not in starts else [column for column in ages if column not in starts]
    ends = named.choose("end", [c for c in periods if c not in starts + ages and not c.words & _COHORTS])
    # Periods may be numbered, as in "claim period".
    numbered = [column for column in ages if is_return(column) and column.heading is not Heading.TIME]
    if named["end"] or (numbered and not ends) or (ends and not ages):
        return {"start": starts, "end": ends or numbered, "count": units, "returns": returns}
    if ages:
        return {"start": starts, "time": ages, "count": units, "returns": returns}
    if unknown := [c for c in rest if c not in starts and c.heading is Heading.UNKNOWN and c.mostly(age_in)]:
        findings.ask("time_column", f"Give {findings.spelt('time_column')}: the column of the age.", unknown)
        findings.stop_if_undecided()
    raise FileRefused(
        "unknown_layout",
        f"The table gives {returns[0]} for each {starts[0]}, but not how old the units were. "
        "Add a column of the age, or of the period of the claims, with a row for each.",
    )


def _find_counts(mapping: Mapping, findings: Findings) -> tuple[list[Column], list[Column]] | None:
    """What may be the units and the claims. None if the rows are not counts of both."""
    named, free = mapping.named, mapping.free()
    returns = named.choose("returns", list(filter(counts_claims, free)))
    returns = [column for column in returns if not column.words & CUMULATIVE_WORDS] or returns
    numeric = [c for c in free if c.holds_numbers and not counts_claims(c) and not tells_when(c)]
    sizes = [c for c in numeric if c.heading is not Heading.PERIOD and not c.words & (_OF_AGE | COVER)]
    units = [column for column in sizes if column.words & SHIPPED and not column.words & {"price", "amount", "value"}]
    units = named.choose("count", units or [c for c in sizes if c.heading is Heading.COUNT or c.words & _AT_RISK])
    if not units or named["status"] or any(map(_is_of_one_unit, free)):
        return None
    if not returns:
        _ask_for_claims(mapping, units[0], findings)
        return None
    is_flag = not named["returns"] and returns[0].holds_flags and is_headed_as_status(returns[0])
    of_cohorts = units[0].words & SHIPPED or any("cohort" in column.words for column in free)
    return None if is_flag and not of_cohorts else (units, returns)


def _ask_for_claims(mapping: Mapping, units: Column, findings: Findings) -> None:
    """Units that repeat with their period are a cohort's size, so some other column counts its claims."""
    free = mapping.free()
    if mapping.named.settles("returns") or units.holds_flags or any(map(is_headed_as_status, free)):
        return
    counts = [c for c in free if c.heading is Heading.UNKNOWN and c is not units and c.holds_numbers and "0" in c.keys]
    for cohort in filter(tells_when, free) if counts else ():
        if 2 * len(set(zip(cohort.cells, units.cells, strict=True))) == 2 * len(set(cohort.cells)) <= len(units.cells):
            findings.ask(
                "returns_column",
                f"{units} seems to be the size of each {cohort}. "
                f"Give {findings.spelt('returns_column')}: the column of the number of claims.",
                counts,
            )
            findings.stop_if_undecided()


def _find_cohorts(columns: list[Column], periods: list[Column], ages: list[Column]) -> list[Column]:
    possible = [
        c for c in columns if c.heading is not Heading.TIME and not c.words & (AGE_WORDS if c in ages else _OF_AGE)
    ]
    return (
        [column for column in possible if "cohort" in column.words]
        or starts_among([column for column in possible if column in periods + ages])
        or [column for column in possible if column.words & _COHORTS]
        or [column for column in periods if not is_return(column)][:1]
    )


def _is_of_one_unit(column: Column) -> bool:
    if is_serial(column) or (names_a_unit(column) and column.words != {"id"} and column.all_differ):
        return True
    return column.heading is Heading.STATUS and not column.holds_numbers and bool(evident_meanings(column))
