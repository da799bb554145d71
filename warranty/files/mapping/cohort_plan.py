"""Places each row of a long table of cohorts: its cohort, its age, and how long that cohort was followed."""

import math
from collections import defaultdict
from dataclasses import replace

from warranty.files.cells.periods import CUMULATIVE_WORDS, PER_YEAR, period_of
from warranty.files.cells.values import rough_number
from warranty.files.columns.periods import find_calendar, read_spans
from warranty.files.errors import FileRefused, quoted
from warranty.files.findings import Findings
from warranty.files.formats.grid import MOST_CELLS, Cell, too_many_cells
from warranty.files.mapping.axes import unwound_by_product
from warranty.files.mapping.cumulative import are_running_totals
from warranty.files.mapping.model import CohortPlan, Mapping
from warranty.files.mapping.product import product_names
from warranty.files.mapping.signs import (
    tells_when,
)
from warranty.files.tables.table import Column
from warranty.files.units import unit_in

# A hundred years of weeks. A longer cohort is a slip in its age.
_MOST_PERIODS = 5_300


def age_in(cell: Cell) -> tuple[int] | None:
    """Of 3, or of Month 3."""
    number = rough_number(cell)
    if number is None and (period := period_of(cell)) and period.unit == "period":
        return (period.index,)
    return (int(number),) if number is not None and number >= 0 and number.is_integer() else None


def plan_cohorts(mapping: Mapping, findings: Findings) -> CohortPlan:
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
    ages = {cell: age_in(cell) for cell in set(column.cells)}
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
