"""Puts the rows and the columns of a shipments-and-returns chart on one scale of periods."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import accumulate, count, pairwise

from warranty.files.cells.periods import PER_YEAR, Period, Unit, period_holding, period_of
from warranty.files.columns.days import find_date_order
from warranty.files.errors import FileRefused, quoted
from warranty.files.findings import Findings
from warranty.files.formats.grid import Cell
from warranty.files.tables.table import Column


@dataclass(frozen=True)
class Axes:
    unit: Unit
    # The length of a period, in that unit.
    step: int
    # Each row's period of shipment, counted from the earliest.
    shipments: list[int]
    # The first column's period on the same count. None if the headers do not say, as when they are ages.
    first_column: int | None
    first_header: Period
    # False if the rows' labels do not give their periods, and only their order does.
    placed: bool = True

    def columns_up_to(self, day: date, columns: int) -> int | None:
        """How many periods from the first column's have begun by that day. None if the headers are no calendar."""
        first = self.first_header
        if first.unit == "period" and first.index < 1900:
            return None
        elapsed = period_holding(day, first.unit).index - first.index
        if not first.has_year:
            # The latest such month that is in the chart, or else the next after it.
            elapsed %= PER_YEAR[first.unit]
            elapsed += max(columns * self.step - 1 - elapsed, 0) // PER_YEAR[first.unit] * PER_YEAR[first.unit]
        return elapsed // self.step + 1


def oldest_first(columns: list[Column]) -> list[Column]:
    readings = [_periods([column.header for column in columns], order) for order in ("dmy", "mdy")]
    if len({(period.unit, period.has_year) for period in readings[0]}) != 1:
        return columns
    for periods in readings:
        steps = [later - earlier for earlier, later in pairwise(_unwound(periods))]
        if all(step > 0 for step in steps) or all(step < 0 for step in steps):
            return columns[::-1] if steps and steps[0] < 0 else columns
    places = dict(zip(columns, (period.index for period in readings[0]), strict=True))
    return sorted(columns, key=places.__getitem__) if readings[0][0].has_year else columns


def find_axes(labels: Column | None, rows: dict[int, str], columns: list[Column], findings: Findings) -> Axes:
    """`rows` are the indexes of the rows that are cohorts, each with its product."""
    label_cells = [labels.cells[row] for row in rows] if labels else []
    header_cells = [column.header for column in columns]
    order = find_date_order([*label_cells, *header_cells], findings, may_be_months=True)
    findings.stop_if_undecided()
    headers = _periods(header_cells, order)
    shipped = _periods(label_cells, order) if labels and all(map(period_of, label_cells)) else []
    headers, shipped = _as_months(headers, shipped)
    for index, row in enumerate(rows if labels and not shipped else ()):
        if labels and not period_of(label_cells[index]):
            findings.reject_cell(labels, row, f"{quoted(label_cells[index])} is not a period of shipment.")
    if len({period.unit for period in headers}) > 1 or len({period.unit for period in shipped}) > 1:
        raise _invalid_form("The chart's periods are not all of one kind. Write them all alike, such as 2025-01.")
    findings.stop_if_refused()

    first, across, down = headers[0], _unwound(headers), unwound_by_product(shipped, list(rows.values()))
    step = _step(across, columns) or (math.gcd(*(index - down[0] for index in down)) if first.unit == "day" else 1) or 1
    if not shipped:
        seen: defaultdict[str, Iterator[int]] = defaultdict(count)
        return Axes(first.unit, step, [next(seen[product]) for product in rows.values()], None, first, placed=False)
    earliest = min(down)
    if first.unit != shipped[0].unit:
        if "period" not in (first.unit, shipped[0].unit):
            raise _invalid_form(
                f"The chart's rows are in {shipped[0].unit}s and its columns in {first.unit}s. Use one."
            )
        spacing = math.gcd(*(index - earliest for index in down)) or 1
        # Ages 1, 2, 3 count the rows' own periods, be they weeks or quarters.
        per_period = spacing if shipped[0].unit == "day" else step if shipped[0].unit == "month" else 1
        unit = shipped[0].unit if first.unit == "period" and shipped[0].unit != "day" else first.unit
        return Axes(unit, step, _in_periods(down, per_period), None, first)
    lead = across[0] - earliest
    if not (first.has_year and shipped[0].has_year):
        year = PER_YEAR[first.unit]
        lead = (lead + year // 2 - 1) % year - (year // 2 - 1)
    are_ages = first.unit == "period" and (first.index <= step or lead < 0)
    if are_ages:
        return Axes(first.unit, step, _in_periods(down, 1), None, first)
    # A column headed by its last day or month is the period that ends then.
    return Axes(first.unit, step, _in_periods(down, step), lead // step, first)


def _periods(cells: Sequence[Cell], order: str) -> list[Period]:
    return [period for cell in cells if (period := period_of(cell, order))]


def _as_months(*axes: list[Period]) -> list[list[Period]]:
    """Dates that are a month or more apart stand for their months."""
    spacings = [
        later - earlier
        for axis in axes
        for earlier, later in pairwise(sorted({period.index for period in axis if period.unit == "day"}))
    ]
    if spacings and (min(spacings) < 28 or (set(spacings) == {28} and len(spacings) > 2)):
        return list(axes)
    return [
        [period_holding(date.fromordinal(period.index), "month") if period.unit == "day" else period for period in axis]
        for axis in axes
    ]


def _unwound(periods: list[Period]) -> list[int]:
    """January follows December. Rows may run from the newest down."""
    if all(period.has_year for period in periods):
        return [period.index for period in periods]
    year = PER_YEAR[periods[0].unit]
    steps = [(later.index - earlier.index) % year for earlier, later in pairwise(periods)]
    if steps and set(steps) <= {0, year - 1}:
        steps = [-bool(step) for step in steps]
    return list(accumulate(steps, initial=periods[0].index))


def unwound_by_product(periods: list[Period], products: list[str]) -> list[int]:
    """Months with no year begin again with each product, and lie within the longest product's."""
    if all(period.has_year for period in periods):
        return [period.index for period in periods]
    runs = defaultdict(list)
    for period, product in zip(periods, products, strict=True):
        runs[product].append(period)
    indexes = {product: _placed_in_year(run) for product, run in runs.items()}
    earliest, year = min(max(indexes.values(), key=lambda run: max(run) - min(run))), PER_YEAR[periods[0].unit]
    shifts = {product: (min(run) - earliest) // year * year for product, run in indexes.items()}
    remaining = {product: iter(run) for product, run in indexes.items()}
    return [next(remaining[product]) - shifts[product] for product in products]


def _placed_in_year(periods: list[Period]) -> list[int]:
    """Different months that leave gaps in their order, but follow each other in another, were sorted."""
    indexes, year = _unwound(periods), PER_YEAR[periods[0].unit]
    parts = {period.index for period in periods}
    firsts = [part for part in parts if (part - 1) % year not in parts] or [0]
    if len(parts) < len(periods) or len(firsts) > 1 or max(indexes) - min(indexes) < len(parts):
        return indexes
    return [firsts[0] + (period.index - firsts[0]) % year for period in periods]


def _step(indexes: list[int], columns: list[Column]) -> int | None:
    steps = [later - earlier for earlier, later in pairwise(indexes)]
    usual = min(Counter(steps).most_common(), key=lambda found: (-found[1], abs(found[0])))[0] if steps else None
    for step, (earlier, later) in zip(steps, pairwise(columns), strict=True):
        if step != usual or step <= 0:
            raise _invalid_form(
                f"The chart's column {later} does not follow {earlier} by one period. "
                "Give every period a column, in order, even one with no returns."
            )
    return usual


def _in_periods(indexes: list[int], step: int) -> list[int]:
    earliest = min(indexes)
    if any((index - earliest) % step for index in indexes):
        raise _invalid_form("The chart's rows and columns do not have the same length of period. Use one.")
    return [(index - earliest) // step for index in indexes]


def _invalid_form(detail: str) -> FileRefused:
    return FileRefused("bad_chart", detail)
