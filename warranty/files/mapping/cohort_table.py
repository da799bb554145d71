"""Proposes the long form of a chart: a row for each cohort and age, with its units and its claims."""

import math
from collections import defaultdict
from dataclasses import replace
from itertools import chain

from warranty.files.cells.periods import AGE_WORDS, CUMULATIVE_WORDS, PER_YEAR, period_of
from warranty.files.cells.values import rough_number
from warranty.files.cells.words import vocabulary
from warranty.files.columns.days import find_date_order
from warranty.files.columns.numbers import find_mark
from warranty.files.columns.periods import find_calendar, read_spans
from warranty.files.columns.status import evident_meanings
from warranty.files.errors import FileRefused, listed, quoted
from warranty.files.findings import Findings
from warranty.files.formats.grid import MOST_CELLS, Cell, too_many_cells
from warranty.files.mapping.axes import unwound_by_product
from warranty.files.mapping.cumulative import are_running_totals
from warranty.files.mapping.model import CohortPlan, Mapping
from warranty.files.mapping.product import product_names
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
from warranty.files.units import unit_in

_COHORTS = MANUFACTURE | vocabulary("cohort vintage lot batch")
# "Units in service" and "in-service date" are no ages.
_OF_AGE = AGE_WORDS - {"service"}
_AT_RISK = vocabulary("risk exposed exposure size base fleet vehicles cars devices machines systems drives products")
# A hundred years of weeks. A longer cohort is a slip in its age.
_MOST_PERIODS = 5_300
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
            option = f"{role}_column"
            findings.ask(
                option, f"Give {findings.spelt(option)}: which of {listed(columns)} has {_WHAT[role]}.", columns
            )
        mapping.assign(role, columns[0])
    when = mapping.get("end") or mapping["time"]
    start, returns = mapping["start"], mapping["returns"]
    cells = chain(start.cells, when.cells if mapping.get("end") else ())
    mapping.date_order = find_date_order(cells, findings, may_be_months=True)
    mapping.decimal = find_mark(mapping.table.delimiter, [], mapping.all("count", "returns"), findings)
    findings.stop_if_undecided()
    mapping.cohorts = _plan(mapping, findings)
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
    ages = [c for c in rest if c not in periods and c.mostly(_age_in) and c.heading in (Heading.TIME, Heading.PERIOD)]
    ages += [c for c in rest if c not in ages and c.words & (AGE_WORDS | {"development"}) and c.mostly(_age_in)]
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
    if unknown := [c for c in rest if c not in starts and c.heading is Heading.UNKNOWN and c.mostly(_age_in)]:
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


def _age_in(cell: Cell) -> tuple[int] | None:
    """Of 3, or of Month 3."""
    number = rough_number(cell)
    if number is None and (period := period_of(cell)) and period.unit == "period":
        return (period.index,)
    return (int(number),) if number is not None and number >= 0 and number.is_integer() else None


def _plan(mapping: Mapping, findings: Findings) -> CohortPlan:
    start, product = _filled_down(mapping["start"]), mapping.get("product")
    products = product_names(product, headed_blocks=True) if product else [""] * len(start.cells)
    shipments, unit = _periods_of(start, products, mapping, findings)
    when = mapping.get("end") or mapping["time"]
    ages = _ages_by_period(mapping, shipments, findings) if mapping.get("end") else _ages(when, findings)
    findings.stop_if_refused()
    step = 1 if mapping.get("end") else math.gcd(*ages) or 1
    first = 0 if 0 in ages else 1
    mapping.returns_begin_at_shipment = first == 0
    mapping.time_unit = unit if mapping.get("end") else unit_in(when.name) or unit_in(str(when.sample[0])) or unit
    if first and mapping.get("end"):
        findings.notes.append("No claim is in its cohort's own period, so ages are counted from the next.")

    keys = list(zip(products, start.cells, strict=True))
    cohorts: dict[tuple[str, Cell], dict[int, int]] = defaultdict(dict)
    for row, (key, age) in enumerate(zip(keys, ages, strict=True)):
        if age // step > _MOST_PERIODS:
            findings.reject_cell(when, row, f"the cohort would have over {_MOST_PERIODS:,} periods.")
        elif (other := cohorts[key].setdefault(age // step - first, row)) != row:
            findings.reject_cell(
                when,
                row,
                f"the cohort {quoted(key[1])} has this in row {when.rows[other]} too. Add up the two, or give the "
                f"column that tells them apart as {findings.spelt('product_column')}.",
            )
    findings.stop_if_refused()
    if len(cohorts) == len(keys) > 1 and len(set(ages)) > 1 and not findings.options.layout:
        raise FileRefused(
            "unknown_layout",
            f"Each cohort has one row, so {mapping['returns']} seems to be all its claims so far, which does not say "
            "when they came. Give each period a row.",
        )
    # The periods of shipment count in the ages' own steps only if the two are of one length.
    aligned = shipments if shipments and (unit is None or mapping.time_unit == unit) else None
    lengths = _lengths(list(cohorts.values()), aligned, step, first, mapping, findings)
    if sum(lengths) > MOST_CELLS:
        raise too_many_cells("Check the ages, or use longer periods.")
    returns = mapping["returns"]
    running_totals = are_running_totals(
        [[int(rough_number(returns.cells[rows[n]]) or 0) for n in sorted(rows)] for rows in cohorts.values()],
        None,
        said_cumulative=bool((returns.words | mapping.table.title) & CUMULATIVE_WORDS),
        findings=findings,
    )
    places = {
        when.rows[row]: (cohort, index, length)
        for cohort, (rows, length) in enumerate(zip(cohorts.values(), lengths, strict=True))
        for index, row in rows.items()
    }
    return CohortPlan(step, running_totals, places=places)


def _filled_down(column: Column) -> Column:
    """A pivot table names a cohort in its first row alone."""
    cells: list[Cell] = []
    for cell in column.cells:
        cells.append(cells[-1] if cells and cell == "" else cell)
    return replace(column, cells=cells)


def _periods_of(
    column: Column, products: list[str], mapping: Mapping, findings: Findings
) -> tuple[list[int] | None, str | None]:
    """Each row's period of shipment as a number, and the unit of such numbers. None for names, such as Lot A."""
    if tells_when(column):
        mapping.dated = True
        calendar = mapping.calendar = find_calendar(column, mapping.date_order)
        return [
            calendar.index(first) for first, _ in read_spans(column, mapping.date_order, calendar, findings)
        ], calendar.unit
    periods = [period for cell in column.cells if (period := period_of(cell))]
    if (
        len(periods) < len(column.cells)
        or len({(p.unit, p.has_year) for p in periods}) > 1
        or column.words & {"lot", "batch"}
    ):
        return None, None
    unit = periods[0].unit
    return unwound_by_product(periods, products), unit_in(column.name) if unit == "period" else f"{unit}s"


def _ages(column: Column, findings: Findings) -> list[int]:
    ages = {cell: _age_in(cell) for cell in set(column.cells)}
    for index, cell in enumerate(column.cells):
        if not ages[cell]:
            findings.reject_cell(
                column, index, f"{quoted(cell) if cell != '' else 'an empty cell'} is not a whole number of periods."
            )
    return [(ages[cell] or (0,))[0] for cell in column.cells]


def _ages_by_period(mapping: Mapping, shipments: list[int] | None, findings: Findings) -> list[int]:
    end = mapping["end"]
    periods = [period_of(cell) for cell in end.cells]
    if shipments and mapping.calendar:
        claimed = [
            mapping.calendar.index(first)
            for first, _ in read_spans(end, mapping.date_order, mapping.calendar, findings)
        ]
    elif shipments and all(period and not period.has_year for period in periods):
        claimed = [at + (p.index - at) % PER_YEAR[p.unit] for at, p in zip(shipments, periods, strict=True) if p]
    elif shipments and not tells_when(end):
        claimed = _ages(end, findings)
    else:
        raise FileRefused(
            "bad_chart", f"{mapping['start']} and {end} are not periods of one kind. Write both alike, such as 2025-01."
        )
    findings.stop_if_refused()
    for index, (shipped, at) in enumerate(zip(shipments, claimed, strict=True)):
        if at < shipped:
            findings.reject_cell(end, index, f"{quoted(end.cells[index])} is before the cohort's own period.")
    return [at - shipped for shipped, at in zip(shipments, claimed, strict=True)]


def _lengths(
    cohorts: list[dict[int, int]],
    shipments: list[int] | None,
    step: int,
    first: int,
    mapping: Mapping,
    findings: Findings,
) -> list[int]:
    """How many periods each cohort has lived through. A table may have no row for a period with no claims."""
    own = [max(rows) + 1 for rows in cohorts]
    has_gaps = any(len(rows) < length for rows, length in zip(cohorts, own, strict=True))
    lists_zeros = "0" in mapping["returns"].keys or mapping["returns"].has_blanks
    if lists_zeros and not has_gaps:
        return own
    starts = [shipments[next(iter(rows.values()))] for rows in cohorts] if shipments else []
    end = max((start + length * step for start, length in zip(starts, own, strict=False)), default=0)
    if mapping.calendar and starts and (as_of := findings.options.as_of):
        end = max(end, mapping.calendar.last_complete(as_of) + 1 - first * step)
    lengths = [min((end - start) // step, _MOST_PERIODS) for start in starts] or own
    if own.count(max(own)) > 1 and not has_gaps:
        # The table stops at one age, such as the end of cover.
        lengths = [min(length, max(own)) for length in lengths]
    if has_gaps:
        findings.notes.append("A period that has no row was read as one with no claims.")
    if has_gaps and not starts:
        findings.doubt(
            "Each cohort was read as followed until its last row. If one was followed longer, add rows of 0."
        )
    elif lengths != own and not has_gaps:
        findings.doubt(
            f"Some cohorts in {mapping['start']} stop before the others, and were read as having no claims since. "
            "If they were not followed so long, add a row with 0 claims to any cohort, and none is extended."
        )
    return lengths
