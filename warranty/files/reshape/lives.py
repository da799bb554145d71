"""A table whose rows are units, or the events of units: with their ages, or with their dates."""

import math
from dataclasses import replace

import numpy as np

from warranty.files.cells.headings import Heading
from warranty.files.cells.words import Status
from warranty.files.columns.dates import read_times
from warranty.files.columns.numbers import read_ages
from warranty.files.columns.status import read_statuses
from warranty.files.keys import grouped
from warranty.files.ledger.model import Ledger
from warranty.files.reshape.rows import booked_after, claims_of, counts_of, new_ledger, real, with_cover
from warranty.files.roles import signs as s
from warranty.files.roles.ages import last_seen
from warranty.files.roles.dated import holds_ages
from warranty.files.roles.mapping import Mapping
from warranty.files.times import LONGEST, as_date, first_day
from warranty.files.units import days_in, unit_in
from warranty.numerics.arrays import Floats, Ints
from warranty.text import bad_files as bad
from warranty.text import reading as say

# Each life's row, and the ages above which and by which it failed. A survivor's second age is infinite.
Lives = tuple[Ints, Floats, Floats]

# In days: far past any life.
OLDEST = 50_000
# A ledger takes every unit as watched to the end. It can bear a few that were lost sooner, by more than a month.
_MOST_LOST = 0.1


def ledger_of_ages(mapping: Mapping) -> Ledger:
    findings, entry, counts = mapping.findings, mapping.get("entry"), counts_of(mapping, "count")
    entered = (
        np.nan_to_num(read_ages(entry, mapping.decimal, findings, needed=False)) if entry else np.zeros(len(counts))
    )
    rows, low, high = {"bounds": _bounds, "split": _split}.get(mapping.layout, _ages)(mapping)
    return replace(_ledger(mapping, (rows, low, high), low, counts, entered), time_unit=mapping.time_unit)


def _statuses(mapping: Mapping, usual: int = 0) -> Ints:
    status = mapping.get("status")
    return read_statuses(status, mapping.meanings, mapping.findings) if status else np.full(len(mapping.table), usual)


def _ages(mapping: Mapping) -> Lives:
    time, findings = mapping["time"], mapping.findings
    states = _statuses(mapping, Status.SUSPENDED if time.heading is Heading.SURVIVED else Status.FAILED)
    ages = read_ages(time, mapping.decimal, findings, needed=True)
    findings.end_stage()
    findings.tell(bad.INTERVAL_WITHOUT_BOUNDS, mapping.get("status") or time, states == Status.INTERVAL)
    low = np.where(states == Status.FAILED_BY, 0, ages)
    return np.arange(len(ages)), low, np.where(states == Status.SUSPENDED, np.inf, ages)


def _bounds(mapping: Mapping) -> Lives:
    lower, upper, findings, states = mapping["time"], mapping["upper"], mapping.findings, _statuses(mapping)
    lows, highs = (read_ages(c, mapping.decimal, findings, needed=False, upper=c is upper) for c in (lower, upper))
    findings.end_stage()
    ages, is_open = np.where(np.isnan(highs), lows, highs), np.isnan(highs)
    one_age, by_then = np.isnan(lows) | (lows == ages), states == Status.FAILED_BY
    survived = (states == Status.SUSPENDED) | ((states == 0) & is_open)
    low = np.where(survived | ((states == Status.FAILED) & one_age), ages, np.nan_to_num(lows) * ~(by_then & one_age))
    # With the age of the last look as the lower bound, any status may have two.
    two_ages, told = ~one_age & (not last_seen(lower)), np.zeros(len(ages), bool)
    for problem, where in (
        (bad.NO_BOUNDS, np.isnan(ages)),
        (bad.BOUNDS_REVERSED, ages < lows),
        (bad.SURVIVOR_WITH_BOUNDS, survived & two_ages),
        (bad.LEFT_WITH_BOUNDS, by_then & two_ages & (lows > 0)),
        (bad.INTERVAL_WITHOUT_BOUNDS, (states == Status.INTERVAL) & (is_open | (lows == highs))),
        (bad.STAND_IN_BOUND, ~survived & (low < ages) & (ages == _stand_in(lows, highs))),
    ):
        findings.tell(problem, upper, where & ~told)
        told |= where
    return np.arange(len(ages)), low, np.where(survived, np.inf, ages)


def _stand_in(lows: Floats, highs: Floats) -> float:
    """An upper bound such as 999999 or 1E+30, far past every other, which would turn survivors into failures."""
    top, bounds = np.nan_to_num(highs).max(), np.append(lows, highs)
    rest = bounds[(bounds > 0) & (bounds < top)]
    all_nines = top >= 999 and set(f"{top:.0f}") == {"9"}
    return float(top) if len(rest) and top > (3 if all_nines else 1000) * rest.max() else math.nan


def _split(mapping: Mapping) -> Lives:
    failed, survived, findings = mapping["time"], mapping["suspension"], mapping.findings
    failures, survivors = (read_ages(column, mapping.decimal, findings, needed=False) for column in (failed, survived))
    findings.end_stage()
    fails, lives = ~np.isnan(failures), ~np.isnan(survivors)
    findings.tell(bad.NO_AGE_IN_ROW, failed, ~fails & ~lives, other=survived)
    findings.tell(bad.TWO_AGES_IN_ROW, survived, fails & lives & (not mapping.separate_lists), other=failed)
    rows, low = np.append(np.flatnonzero(fails), np.flatnonzero(lives)), np.append(failures[fails], survivors[lives])
    return rows, low, np.where(np.arange(len(rows)) < fails.sum(), low, np.inf)


def ledger_of_dates(mapping: Mapping) -> Ledger:
    end, findings, states = mapping["end"], mapping.findings, _statuses(mapping)
    (starts, entered), counts, looks = service_of(mapping), counts_of(mapping, "count"), days_of(mapping, "suspension")
    if holds_ages(end, mapping):
        ages = read_ages(end, mapping.decimal, findings, needed=False)
        ends = np.where(np.isnan(ages), 0, starts + np.nan_to_num(ages).clip(max=OLDEST).astype(np.intp))
    else:
        ends = days_of(mapping, "end")
    findings.end_stage()
    given = findings.options.as_of
    as_of = given.toordinal() if given else int(max(starts.max(), ends.max(), looks.max()))
    survived, seen = (states == Status.SUSPENDED) | (ends == 0), np.where(ends > 0, ends, looks)
    if (status := mapping.get("status")) and s.came_back(end) and not mapping.named("status"):
        findings.tell(bad.STATUS_CONTRADICTS, end, survived & (ends > 0), status=status)
    findings.tell(bad.INTERVAL_WITHOUT_BOUNDS, end, states == Status.INTERVAL)
    findings.tell(bad.FAILED_WITHOUT_DAY, end, (ends == 0) & np.isin(states, (Status.FAILED, Status.FAILED_BY)))
    for column, where in ((end, ends > 0), (mapping.get("suspension") or end, ends == 0)):
        findings.tell(
            bad.BEFORE_START, column, where & (seen > 0) & (seen < starts), start=lambda n: as_date(starts[n])
        )
    # A unit whose failure turns out to be after the records, or no claim, was working until their end.
    watched = np.where(survived & (seen > 0), np.minimum(seen, as_of), as_of) - starts.astype(float)
    low = np.where(survived, watched, (ends - starts) * (states != Status.FAILED_BY))
    lives = np.arange(len(ends)), low, np.where(survived, np.inf, np.maximum(ends - starts, 1))
    ledger = _ledger(mapping, lives, watched, counts, entered, starts * LONGEST, np.where(survived, 0, ends * LONGEST))
    lost = ledger.sales.watched < as_of - first_day(ledger.sales.sold) - 31
    is_whole = survived.any() and lost.mean() <= _MOST_LOST and not entered.any() and Status.FAILED_BY not in states
    findings.add(say.AGES_IN_DAYS(day=as_date(as_of)))
    ledger = replace(ledger, sales=with_cover(ledger.sales, mapping), claims_column=end, time_unit="days")
    return replace(ledger, as_of=as_of, has_calendar=bool(is_whole), is_dated=True)


def days_of(mapping: Mapping, role: str) -> Ints:
    if not (column := mapping.get(role)):
        return np.zeros(len(mapping.table), np.intp)
    return np.asarray(first_day(read_times(column, mapping.date_order, mapping.findings, needed=role == "start")))


def service_of(mapping: Mapping) -> tuple[Ints, Floats]:
    """The day on which each unit was new, and its age when it came under watch."""
    starts, entry = days_of(mapping, "start"), mapping.get("entry")
    if not entry or not holds_ages(entry, mapping):
        return starts, np.maximum(days_of(mapping, "entry") - starts, 0.0)
    ages = np.nan_to_num(read_ages(entry, mapping.decimal, mapping.findings, needed=False))
    days = np.round(ages * (days_in(unit_in(entry.name)) or 1)).clip(max=OLDEST)
    # Under any other header the first day is that of entry, and the unit was new before it.
    return starts if s.start(mapping["start"]) else starts - days.astype(np.intp), days


def _ledger(
    mapping: Mapping, lives: Lives, watched: Floats, counts: Ints, entered: Floats, sold: Ints | None = None,
    failed: Ints | None = None,
) -> Ledger:  # fmt: skip
    """Rows that share a serial number, a product and a start are the events of one unit."""
    (rows, low, high), findings, serial, ledger = lives, mapping.findings, mapping.get("serial"), new_ledger(mapping)
    sales = replace(ledger.sales, units=counts, entered=entered, sold=np.array(0) if sold is None else sold)[rows]
    fails, dead = high < np.inf, mapping.get("upper") or mapping.get("time") or mapping["end"]
    findings.tell(bad.DEAD_ON_ARRIVAL, dead, rows[(high == 0) & (sales.units > 0)])
    # A unit that is found failed was working when it came under watch.
    low = np.where((low == 0) & (sales.entered < high) & fails, sales.entered, low)
    if entry := mapping.get("entry"):
        findings.tell(bad.ENTERED_LATER, entry, rows[(sales.entered > low) & (watched >= 0)])
    findings.end_stage()
    lots = firsts = np.arange(len(rows))
    if serial:
        ids = serial.ids[rows]
        lots, firsts = grouped(np.where(ids < 0, -1 - lots, ids), sales.product, sales.sold)
    repeated = (np.bincount(lots) > 1)[lots]
    earliest, latest = sales.entered[firsts], watched[firsts]
    np.minimum.at(earliest, lots, sales.entered)
    np.fmax.at(latest, lots, watched)
    # In a log a count is of events, so the row that only closes a unit's record may have none.
    is_log = len(firsts) < len(lots) or bool(serial and ((sales.units > 0) == fails).all())
    units = np.where(repeated | (is_log & (sales.units == 0)), 1, sales.units)
    of_rows = np.zeros((2, len(counts)), bool)
    of_rows[0, rows[fails]], of_rows[1, rows[repeated]] = True, True
    claims = claims_of(mapping, counts * of_rows[0], of_rows[1])
    claims = (claims if failed is None else booked_after(claims, failed, mapping))[rows]
    claims = replace(claims, product=sales.product, lot=lots, sold=sales.sold, built=sales.built, low=low, high=high)
    sales = replace(sales, lot=lots, units=units, entered=earliest[lots], watched=latest[lots])[firsts]
    has_repeats = bool(serial or mapping.get("cost"))
    return replace(ledger, sales=sales, claims=claims[real(claims) & fails], has_repeats=has_repeats)
