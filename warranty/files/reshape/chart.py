"""Unpivots a shipments-and-returns (Nevada) chart: a row for each cohort, and a column for each period."""

import math
from collections import Counter
from dataclasses import replace
from datetime import date
from itertools import compress, pairwise

import numpy as np

from warranty.files.cells.headings import FAILED
from warranty.files.cells.periods import AGE_WORDS, Period, period_of, unit_counted
from warranty.files.cells.words import DASHES
from warranty.files.columns.numbers import read_counts, whole
from warranty.files.errors import FileRefused
from warranty.files.keys import grouped, sums
from warranty.files.ledger.model import Claims, Ledger
from warranty.files.reshape.edges import Edges, aligned_left, by_age, by_calendar, columns_to_a_step, lengths_written
from warranty.files.reshape.rows import new_ledger
from warranty.files.reshape.timeline import Timeline, times_of, unwound
from warranty.files.reshape.triangle import Triangle
from warranty.files.roles import signs as s
from warranty.files.roles.mapping import Mapping
from warranty.files.table import Column
from warranty.files.times import (
    CALENDARS,
    LONGEST,
    MONTHS,
    Calendar,
    as_date,
    calendar_like,
    first_day,
    last_day,
    months_later,
)
from warranty.files.units import unit_in
from warranty.numerics.arrays import Flags, Floats, Ints
from warranty.text import bad_files as bad
from warranty.text import reading as say


def ledger_of_chart(mapping: Mapping) -> Ledger:
    findings, shipped, columns = mapping.findings, mapping["count"], _oldest_first(mapping.all("returns"))
    sizes = read_counts(shipped, mapping.decimal, findings, needed=False, signed=True)
    figures = [read_counts(column, mapping.decimal, findings, needed=False) for column in columns]
    findings.end_stage()
    ledger, has_returns = new_ledger(mapping), np.nansum(figures, axis=0) > 0
    findings.tell(bad.RETURNS_WITHOUT_UNITS, shipped, np.isnan(sizes) & has_returns)
    findings.tell(say.EMPTY_ROWS, shipped, np.isnan(sizes) & ~has_returns)
    sizes = _less_goods_returned(sizes, has_returns, ledger.sales.product, mapping)
    if not len(rows := np.flatnonzero(sizes >= 0)):
        raise FileRefused.of(bad.NO_UNITS())
    cohorts, chart = replace(ledger.sales, units=whole(sizes))[rows], np.column_stack(figures)[rows]
    headers, labels = _periods(mapping, columns, rows, chart[:, 0] > 0)
    step = _step(unwound(headers), columns) or (_spacing(labels) if headers[0].unit == "day" else 1)
    if (across := times_of(headers, np.zeros(len(headers), int))) is None:
        line, unit, edges = _by_number(chart, headers[0].index, step, labels, cohorts.product, mapping)
    else:
        unit = "years" if headers[0].unit == "period" else f"{headers[0].unit}s"
        line, edges = _by_date(chart, across, Calendar(unit, step), headers, labels, cohorts.product, mapping)
    ages = np.arange(len(columns)) - edges.first[:, None]
    for column, own, age in zip(columns, chart.T, ages.T, strict=True):
        findings.tell(bad.BEFORE_FIRST_PERIOD, column, rows[(own > 0) & (age < 0)])
        is_marked = (column.absent & ~column.map(DASHES.__contains__))[rows] & (age >= 0) & (age < edges.lengths)
        findings.tell(bad.NO_RETURNS_FIGURE, column, rows[is_marked])
    lot, index = np.nonzero(~np.isnan(chart) & (ages >= 0))
    cells = Claims(rows[lot], lot=lot, count=whole(chart[lot, index]), low=ages[lot, index].astype(float))
    triangle = Triangle(line, replace(cohorts, watched=edges.lengths.astype(float)), edges.begins, cells, step)
    total = next(iter(s.says("total sum", FAILED).among(mapping.free())), None)
    totals = np.nan_to_num(total.rough_numbers[rows]) if total else None
    triangle.without_running_totals(mapping, totals)
    if total and (s.says("total sum") & s.numbers & s.only("total sum grand row claims", FAILED))(total):
        stated = read_counts(total, mapping.decimal, findings.fresh(), needed=False)[rows]
        differs = stated != sums(triangle.cells.lot, triangle.cells.count, len(rows))
        findings.tell(say.ROW_TOTALS_DISAGREE, total, rows[differs & ~np.isnan(stated)])
    if edges.question:
        triangle.ask_as_of(mapping, edges.question)
    findings.add(say.CHART(first=columns[0], last=columns[-1], unit=unit or "periods"))
    is_dated = line.is_dated or bool(s.periods.among(mapping.all("start")))
    ledger = replace(ledger, time_unit=unit, is_dated=is_dated, begins_at_shipment=edges.at_shipment)
    is_cut_short = across is None and 1 < headers[0].index < step and step in (3, 12)
    return triangle.ledger(ledger, mapping, first_age=headers[0].index * is_cut_short, by_date=across is not None)


def _less_goods_returned(sizes: Floats, has_returns: Flags, products: Ints, mapping: Mapping) -> Floats:
    """A row of shipments below 0 comes off the largest of its product and period, and keeps its sign."""
    labels, returned, sizes = mapping.get("start"), sizes < 0, sizes.copy()
    cohorts = grouped(products, labels.ids)[0] if labels else np.arange(len(sizes))
    for row in np.flatnonzero(returned & ~has_returns):
        own = np.nan_to_num(sizes) * (cohorts == cohorts[row])
        if own.max() >= -sizes[row]:
            sizes[own.argmax()], returned[row] = own.max() + sizes[row], False
    mapping.findings.tell(bad.BELOW_0, mapping["count"], returned)
    mapping.findings.tell(say.GOODS_RETURNED, mapping["count"], (sizes < 0) & ~returned)
    return sizes


def _oldest_first(columns: list[Column]) -> list[Column]:
    readings = [[p for column in columns if (p := period_of(column.header, order))] for order in ("dmy", "mdy")]
    if len({(period.unit, period.has_year) for period in readings[0]}) != 1:
        return columns
    for periods in readings:
        if len(directions := set(np.sign(np.diff(unwound(periods))))) < 2 and 0 not in directions:
            return columns[::-1] if -1 in directions else columns
    places = dict(zip(columns, (period.index for period in readings[0]), strict=True))
    return sorted(columns, key=places.__getitem__) if readings[0][0].has_year else columns


def _periods(mapping: Mapping, columns: list[Column], rows: Ints, in_first: Flags) -> list[list[Period]]:
    """Of the headers, and of the rows' labels. Dates that are a month or more apart stand for their months."""
    cells = [[column.header for column in columns], []]
    if labels := mapping.get("start"):
        mapping.findings.refuse(bad.NO_PERIOD, labels, rows[~labels.map(period_of)[rows]])
        cells[1] = list(map(labels.cell, rows))
    axes = [[period for cell in axis if (period := period_of(cell, mapping.date_order))] for axis in cells]
    # Q1 to Q6 are ages. So are Q1 to Q4, if several years or quarters have returns under Q1.
    early = {p for p in compress(axes[1], in_first) if p.has_year and p.unit in ("quarter", "period")}
    if axes[0][0] == Period("quarter", 0, has_year=False) and (axes[0][-1].unit == "period" or len(early) > 1):
        axes[0] = [Period("period", period.index + (period.unit == "quarter")) for period in axes[0]]
        columns[0].unit = "quarters"
    if any(len({period.unit for period in axis}) > 1 for axis in axes):
        raise FileRefused.of(bad.MIXED_PERIODS())
    gaps = np.concatenate([np.diff(np.unique([p.index for p in axis if p.unit == "day"])) for axis in axes])
    if len(gaps) and (gaps.min() < 28 or (set(gaps) == {28} and len(gaps) > 2)):
        return axes
    return [[Period("month", int(MONTHS.index(p.index))) if p.unit == "day" else p for p in axis] for axis in axes]


def _step(indexes: list[int], columns: list[Column]) -> int | None:
    steps = [later - earlier for earlier, later in pairwise(indexes)]
    usual = min(Counter(steps).most_common(), key=lambda found: (-found[1], abs(found[0])))[0] if steps else None
    for step, (earlier, later) in zip(steps, pairwise(columns), strict=True):
        if step != usual or step <= 0:
            raise FileRefused.of(bad.PERIOD_MISSING(earlier=earlier, later=later))
    return usual


def _spacing(labels: list[Period]) -> int:
    return math.gcd(*(period.index - labels[0].index for period in labels)) or 1


def _in_order(labels: list[Period], products: Ints) -> Timeline:
    """For rows that are numbered, or not labelled at all."""
    if labels:
        return Timeline.counted(np.array([period.index for period in labels]), is_placed=True)
    order = np.argsort(products, kind="stable")
    starts = np.arange(len(order)) - np.searchsorted(products[order], products[order])
    return Timeline.counted(starts[np.argsort(order)], is_placed=False)


def _by_date(
    chart: Floats, across: Ints, calendar: Calendar, headers: list[Period], labels: list[Period], products: Ints,
    mapping: Mapping,
) -> tuple[Timeline, Edges]:  # fmt: skip
    """For columns that are periods of the calendar."""
    if calendar.days >= LONGEST:
        raise FileRefused.of(bad.MIXED_PERIODS())
    as_of, width = mapping.options.as_of, chart.shape[1]
    has_years = [bool(axis) and all(period.has_year for period in axis) for axis in (headers, labels)]
    calendar = CALENDARS[calendar.unit] if calendar.step == 1 else calendar
    if (down := times_of(labels, products) if labels else None) is None:
        line, starts = Timeline.of(across, calendar, has_year=has_years[0]), _in_order(labels, products).starts
        starts = starts * columns_to_a_step(chart, starts)
        line, first = replace(line, sold=line.calendar.time(starts), is_placed=False), 0
    else:
        # The first column is within half a year of the first shipment.
        lead = (int(MONTHS.index(first_day(across[0])) - MONTHS.index(first_day(down.min()))) + 5) // 12 * 12
        down = down if has_years[1] else months_later(down, lead)
        across = across if has_years[0] or not has_years[1] else months_later(across, -lead)
        line = Timeline.of(down, calendar, has_year=any(has_years), aligned=calendar.step == 1)
        if calendar.step > 1 and labels[0].unit == headers[0].unit and _spacing(labels) % calendar.step and labels[1:]:
            raise FileRefused.of(bad.MIXED_PERIODS())
        line = line.widened() if calendar.step > 1 or labels[0].unit == "day" else line
        # A column headed by its last day or month is the period that ends then.
        first = int(line.calendar.index(first_day(across[0])))
    line = line.in_year_of(as_of, first + width - 1)
    if as_of and not 0 < (width := line.place_of(as_of) + 1 - first) <= chart.shape[1]:
        last = as_date(last_day(line.calendar.time(first + chart.shape[1] - 1)))
        raise FileRefused.of(say.OUTSIDE_CHART(last=last), "/as_of", [str(last)])
    lived, starts = chart[:, :width], line.starts
    if down is None:
        return line, by_age(lived, starts, mapping, is_placed=bool(labels), may_be_calendar=True, are_dates=True)
    edges = by_calendar(lived, starts, first, mapping)
    if not as_of and np.isnan(chart[:, -1]).all() and starts.max() - first < width - 2:
        return line, replace(edges, question=say.EMPTY_LAST_COLUMN())
    return line, edges


def _by_number(
    chart: Floats, first: int, step: int, labels: list[Period], products: Ints, mapping: Mapping
) -> tuple[Timeline, str | None, Edges]:
    """For columns that are ages, or numbered periods."""
    columns, as_of = mapping.all("returns"), mapping.options.as_of
    unit = unit_in(columns[0].name) or unit_in(columns[0].unit) or unit_counted(columns[0].name)
    down = times_of(labels, products) if labels else None
    if down is None:
        line, lead = _in_order(labels, products), first - min((period.index for period in labels), default=first + 1)
        unit = unit or next((unit_in(column.name) for column in mapping.all("start") if step == 1), None)
        if first > step and lead >= 0 and not (line.starts % step).any():
            line = Timeline.counted(line.starts // step, is_placed=True)
            return line, unit, by_calendar(chart, line.starts, lead // step, mapping)
    else:
        own = calendar_like(down)
        if own.unit == "days":
            own = Calendar("weeks") if _spacing(labels) == 7 else Calendar("days", _spacing(labels))
        line = Timeline.of(down, own, has_year=labels[0].has_year).widened()
        line, unit = line.by_age(unit or (_unit_of_edge(chart, line) if step == 1 else None), step)
    if first > step:
        raise FileRefused.of(bad.FIRST_PERIODS_MISSING())
    # In a chart that is filled to its corners, zeros do not show how far the records go.
    written = lengths_written(np.where(chart == 0, np.nan, chart) if not np.isnan(chart).any() else chart)
    line = line.in_year_of(as_of, int((line.starts + written)[written > 0].max(initial=1)))
    starts, today = line.starts, line.place_of(as_of or date.today()) if line.has_year else math.inf
    sold = (starts <= today) | (np.nansum(chart, axis=1) > 0)
    last = int(np.maximum(starts + written - 1, starts)[sold].max(initial=0))
    lag = line.first_age(as_of, last) if first else 0
    if as_of and line.has_year:
        chart = np.where((chart == 0) & (starts[:, None] + lag + np.arange(chart.shape[1]) > today), np.nan, chart)
    words = mapping.table.title.union(*(column.words for column in columns))
    are_ages = bool(words & AGE_WORDS - {"service"} or "service" in columns[0].words)
    edges = aligned_left(starts, np.zeros_like(starts))
    if sold.any():
        found = by_age(chart[sold], starts[sold], mapping, is_placed=line.is_placed, may_be_calendar=not are_ages)
        edges.first[sold], edges.begins[sold], edges.lengths[sold] = found.first, found.begins + lag, found.lengths
        edges.question = None if as_of and line.has_year else found.question
    return line, unit, replace(edges, at_shipment=not first)


def _unit_of_edge(chart: Floats, line: Timeline) -> str | None:
    """Bare ages may count shorter or longer periods than the rows', which shows in how fast the rows shorten."""
    written = lengths_written(chart)
    if (np.isnan(chart).sum(axis=1) != chart.shape[1] - written).any() or (len(chart) < 3 and 0 not in chart):
        return None
    for unit in (None, "months", "quarters", "weeks", "years"):
        other = line.by_age(unit, 1)[0]
        end = (other.starts + written)[written > 0].max(initial=0)
        # A row that fills the chart's width fits any shorter unit, and so shows nothing.
        is_shown = not unit or (other.is_placed and len(np.unique(written[written == end - other.starts])) > 1)
        if is_shown and (written == np.clip(end - other.starts, 0, chart.shape[1])).all():
            return unit
    return None
