"""The long form of a chart: a row for each cohort and age, with its units and its claims."""

from dataclasses import replace
from datetime import timedelta

import numpy as np

from warranty.files.cells.periods import PER_YEAR, period_of, periods_in, unit_counted, unmarked
from warranty.files.cells.text import quoted
from warranty.files.cells.words import identity_of
from warranty.files.columns.dates import find_calendar, read_times
from warranty.files.columns.numbers import read_counts, whole
from warranty.files.errors import FileRefused
from warranty.files.formats.grid import MOST_CELLS
from warranty.files.keys import grouped
from warranty.files.ledger.model import Ledger
from warranty.files.reshape.rows import claims_of, last_filled, new_ledger
from warranty.files.reshape.timeline import Timeline, times_of
from warranty.files.reshape.triangle import Triangle
from warranty.files.roles import signs as s
from warranty.files.roles.mapping import Mapping
from warranty.files.table import Column
from warranty.files.times import calendar_like, days_long, first_day, last_day, middle_day
from warranty.files.units import unit_in
from warranty.numerics.arrays import Ints
from warranty.text import bad_files as bad
from warranty.text import reading as say

# A hundred years of weeks. A longer cohort is a slip in its age.
_MOST_PERIODS = 5_300


def ledger_of_cohort_table(mapping: Mapping) -> Ledger:
    findings, ledger, start, as_of = mapping.findings, new_ledger(mapping), mapping["start"], mapping.options.as_of
    # A pivot table names a cohort in its first row alone.
    start = replace(start, codes=start.codes[last_filled(start.map(lambda cell: cell != ""))])
    when, (line, keys) = mapping.get("end") or mapping["time"], _cohorts(start, ledger.sales.product, mapping)
    if mapping.get("end"):
        (line, ages), step = _ages_by_period(line, start, when, mapping), 1
        unit = line.calendar.unit if line.is_dated else unit_in(start.name)
    else:
        ages = _whole_ages(when, mapping)
        first = str(when.sample[0])
        step = int(np.gcd.reduce(ages)) or 1
        # As in 6, 18 and 30 months after the beginning of each year.
        if line.calendar.unit == "years" and ages.max() > 12 and not np.ptp(ages % 12) and ages[0] % 12 != 1:
            step = 12
        line, unit = line.by_age(unit_in(when.name) or unit_in(first) or unit_counted(first), step)
        unit = unit or (None if line.is_dated else unit_in(start.name))
    from_1 = int(0 not in ages)
    indexes, (lots, firsts) = -(-ages // step) - from_1, grouped(ledger.sales.product, keys)
    lots, firsts = np.argsort(np.argsort(firsts))[lots], np.sort(firsts)
    _check_each_row_is_a_period(lots, indexes, start, when, mapping)
    # Each cohort's units stand in each of its rows, so a total of that column is no sum of its cells.
    sizes = read_counts(replace(mapping["count"], total=None), mapping.decimal, findings, needed=False)
    counts = whole(read_counts(mapping["returns"], mapping.decimal, findings, needed=False))
    findings.end_stage()
    order = np.lexsort((indexes, lots))
    cells = replace(claims_of(mapping, counts, counts == 0), lot=lots, low=indexes.astype(float))[order]
    stated = np.lexsort((indexes, np.isnan(sizes), lots))
    stated = stated[np.searchsorted(lots[stated], np.arange(len(firsts)))]
    line, own = replace(line, sold=line.sold[firsts]), np.zeros(len(firsts), np.intp)
    np.maximum.at(own, lots, indexes + 1)
    line = line.in_year_of(as_of, int((line.starts + own).max()))
    lag = from_1 and (1 if mapping.get("end") else line.first_age(as_of, int((line.starts + own).max()) - 1))
    lengths = _lengths(line, own, len(lots) < own.sum(), lag, mapping)
    if lengths.sum() > MOST_CELLS:
        raise FileRefused.of(bad.TOO_MANY_PERIODS(most=MOST_CELLS))
    cohorts = replace(replace(ledger.sales, units=whole(sizes))[stated], watched=lengths.astype(float))
    triangle = Triangle(line, cohorts, line.starts + lag if line.is_placed else lengths.max() - lengths, cells, step)
    is_cumulative = triangle.without_running_totals(mapping)
    # Later rows may give the units still at risk.
    counts = np.zeros_like(counts)
    counts[triangle.cells.row] = triangle.cells.count
    before = np.cumsum(counts[order]) - counts[order]
    lost = cohorts.units[lots[order]] - sizes[order]
    differs = (abs(lost) > 0) & (lost != before - before[np.searchsorted(lots[order], lots[order])])
    findings.tell(bad.OTHER_SIZE, mapping["count"], order[differs], other=lambda n: when.rows[stated[lots[n]]])
    findings.add(say.COHORT_TABLE(unit=unit or "periods", start="the next" if from_1 else "its own"))
    ledger = replace(ledger, time_unit=unit, is_dated=s.when(start), begins_at_shipment=not from_1, claims_column=when)
    ledger.has_repeats = bool(mapping.get("cost")) and not is_cumulative
    return triangle.ledger(ledger, mapping, first_age=int(ages[0] % step))


def _times(column: Column, mapping: Mapping) -> Ints:
    alone = mapping.findings.fresh()
    times = read_times(column, mapping.date_order, alone, needed=True, periods=True)
    alone.stop_if_refused()
    return times


def _cohorts(column: Column, products: Ints, mapping: Mapping) -> tuple[Timeline, Ints]:
    """Each row's period of shipment, and what tells its cohort from others, however it is spelt."""
    if s.when(column):
        calendar = find_calendar(column, times := _times(column, mapping))
        sold = calendar.holding(times)
        return Timeline.of(sold, calendar, has_year=True), sold if (days_long(times) > 1).any() else times
    periods = list(filter(None, map(period_of, column.cells())))
    if len(periods) < len(products) or len({(p.unit, p.has_year) for p in periods}) > 1 or s.says(s.LOTS)(column):
        names = column.map(lambda cell: identity_of(unmarked(cell)), object)
        return Timeline.counted(0 * products, is_placed=False), grouped(names)[0]
    keys = np.array([period.index for period in periods])
    if (sold := times_of(periods, products)) is None:
        return Timeline.counted(keys, is_placed=True), keys
    return Timeline.of(sold, calendar_like(sold), has_year=periods[0].has_year), keys


def _whole_ages(column: Column, mapping: Mapping) -> Ints:
    ages = column.map(periods_in, float)
    mapping.findings.refuse(bad.NO_WHOLE_PERIODS, column, np.isnan(ages))
    return whole(ages)


def _ages_by_period(line: Timeline, start: Column, end: Column, mapping: Mapping) -> tuple[Timeline, Ints]:
    """They go by the periods of the claims, which may be shorter or longer than the cohorts'."""
    first = period_of(start.cell(0))
    if line.has_year:
        calendar = find_calendar(end, times := _times(end, mapping))
        is_shown = (days_long(times) > 1).any() or (
            len(np.unique(times)) > 2 and calendar.months < line.calendar.months
        )
        if is_shown and calendar.unit != line.calendar.unit:
            line = Timeline.of(line.sold, calendar, has_year=True, aligned=True)
        claimed = line.calendar.index(middle_day(times))
        # A week that ends in the cohort's first days is still its own.
        ages = np.where(last_day(times) >= first_day(line.sold), np.maximum(claimed - line.starts, 0), -1)
    elif (
        line.is_dated
        and first
        and end.map(lambda cell: (p := period_of(cell)) and p.unit == first.unit and not p.has_year).all()
    ):
        own, theirs = (column.map(lambda cell: (period_of(cell) or first).index, np.intp) for column in (start, end))
        ages = (theirs - own) % PER_YEAR[first.unit]
    elif line.is_placed and not line.is_dated and not s.when(end):
        ages = _whole_ages(end, mapping) - _whole_ages(start, mapping)
    else:
        raise FileRefused.of(bad.MIXED_PERIODS())
    mapping.findings.refuse(bad.BEFORE_COHORT, end, ages < 0)
    return line, ages


def _check_each_row_is_a_period(lots: Ints, indexes: Ints, start: Column, when: Column, mapping: Mapping) -> None:
    findings, (places, firsts) = mapping.findings, grouped(lots, indexes)
    findings.refuse(bad.TOO_OLD_A_COHORT, when, indexes >= _MOST_PERIODS, most=_MOST_PERIODS)
    again, other = firsts[places] != np.arange(len(lots)), when.rows[firsts[places]]
    findings.refuse(bad.PERIOD_TWICE, when, again, cohort=lambda n: quoted(start.cell(n)), other=other.__getitem__)
    if lots.max() + 1 == len(lots) > 1 and np.ptp(indexes) and not mapping.options.layout:
        raise FileRefused.of(bad.ONE_ROW_A_COHORT(column=mapping["returns"]))


def _lengths(line: Timeline, own: Ints, has_gaps: bool, lag: int, mapping: Mapping) -> Ints:
    """How many periods each cohort has lived through. A table may have no row for a period with no claims."""
    findings, returns, as_of = mapping.findings, mapping["returns"], mapping.options.as_of
    if ("0" in returns.keys or returns.has_blanks) and not has_gaps:
        return own
    if has_gaps:
        findings.add(say.PERIODS_WITHOUT_ROWS() if line.is_placed else say.FOLLOWED_TO_LAST_ROW())
    if not line.is_placed:
        return own
    end = (line.starts + own).max()
    if as_of and line.has_year and as_of.year < 2200:
        end = max(end, line.place_of(as_of + timedelta(1)) - lag)
    # With no gaps, a table may stop at one age, such as the end of cover.
    oldest = own.max() if (own == own.max()).sum() > 1 and not has_gaps else _MOST_PERIODS
    lengths = np.minimum(end - line.starts, oldest)
    if (lengths != own).any() and not has_gaps:
        findings.add(say.COHORTS_EXTENDED(column=mapping["start"]))
    return np.asarray(lengths)
