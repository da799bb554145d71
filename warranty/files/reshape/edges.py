"""Finds which cells of a chart each cohort has lived through. An empty cell is NaN."""

from dataclasses import dataclass, replace

import numpy as np

from warranty.files.errors import FileRefused
from warranty.files.roles.mapping import Mapping
from warranty.numerics.arrays import Floats, Ints
from warranty.text import bad_files as bad
from warranty.text import reading as say
from warranty.text.findings import Found
from warranty.text.numbers import counted

# Units may spend a few periods in transit. A longer gap is more likely records that begin late.
_LONGEST_LAG = 3


@dataclass
class Edges:
    # Each row's first column, which is below 0 if it begins before the chart does, and that column's period.
    first: Ints
    begins: Ints
    lengths: Ints
    # Whether the first is the period of shipment itself.
    at_shipment: bool = False
    # What only the last day of the records can settle.
    question: Found | None = None


def aligned_left(begins: Ints, lengths: Ints) -> Edges:
    return Edges(np.zeros_like(begins), begins.copy(), np.maximum(lengths, 0))


def lengths_written(chart: Floats) -> Ints:
    return np.asarray((~np.isnan(chart) * np.arange(1, chart.shape[1] + 1)).max(axis=1))


def columns_to_a_step(chart: Floats, starts: Ints) -> int:
    """Rows such as half-years may each begin several columns after the one before."""
    blanks, step = np.isnan(chart).argmin(axis=1), int(starts.max())
    step = int(np.ptp(blanks)) // step if step else 1
    return step if step > 1 and (blanks == blanks.min() + starts * step).all() else 1


def _before(chart: Floats, starts: Ints) -> Floats:
    return chart[np.arange(chart.shape[1]) < starts[:, None]]


def _beyond(chart: Floats, starts: Ints) -> Floats:
    return _before(chart[:, ::-1], starts)


def by_calendar(chart: Floats, starts: Ints, first: int, mapping: Mapping) -> Edges:
    """`first` is the period of the first column."""
    if not (_before(chart, starts - first) > 0).any() or not np.isnan(_beyond(chart, starts)).all():
        return _staircase(chart, starts - first, first, mapping)
    mapping.findings.add(say.LEFT_ALIGNED())
    return Edges(np.zeros_like(starts), starts + first, np.maximum(chart.shape[1] - starts, 0), first == 0)


def by_age(
    chart: Floats, starts: Ints, mapping: Mapping, *, is_placed: bool, may_be_calendar: bool, are_dates: bool = False
) -> Edges:
    """For columns that the rows' labels do not place."""
    if may_be_calendar and starts.any() and _is_staircase(_before(chart, starts), _beyond(chart, starts), are_dates):
        return replace(_staircase(chart, starts, 0, mapping), at_shipment=False)
    mapping.findings.add(say.LEFT_ALIGNED())
    width, written, padding = chart.shape[1], lengths_written(chart), _beyond(chart, starts)
    if not is_placed and (np.isnan(chart).sum(axis=1) == width - written).all():
        return aligned_left(written.max() - written, written)
    end = max(min(width, starts.max() + 1), (starts + written)[written > 0].max(initial=0))
    edges = aligned_left(starts, np.minimum(end - starts, min(width, max(written.max(), starts.max() + 1))))
    edges.question = say.ZEROS_IN_CORNER() if len(padding) > 2 and (padding == 0).all() else None
    return edges


def _is_staircase(before: Floats, beyond: Floats, are_dates: bool) -> bool:
    empty_before, empty_beyond = np.isnan(before).all(), np.isnan(beyond).all()
    if not empty_beyond and (are_dates or empty_before):
        return True
    if empty_beyond and not empty_before:
        return False
    if (before > 0).any() or (beyond > 0).any():
        return not (before > 0).any()
    raise FileRefused.of(bad.PERIODS_OR_AGES())


def _staircase(chart: Floats, own: Ints, first: int, mapping: Mapping) -> Edges:
    """`own` is the column of the period in which each row was shipped."""
    columns = np.arange(chart.shape[1])
    diagonal = chart[columns == own[:, None]]
    if own.min() < 0:
        # One return in a row's own period is more likely a slip, which is then named as a bad cell.
        lag = 0 if own.min() == -1 and (diagonal > 0).sum() > 1 else -int(own.min())
    else:
        lag = int(np.isnan(diagonal).all())
    if lag > 1 and (lag > _LONGEST_LAG or (~np.isnan(chart[columns == own[:, None] + lag])).sum() < 2):
        raise FileRefused.of(bad.RETURNS_BEGIN_LATE(periods=lag))
    if own.min() + lag < 0:
        mapping.findings.add(say.NO_FIRST_COLUMN())
    mapping.findings.add(say.STAIRCASE(start=f"{counted(lag, 'period')} after its own" if lag else "in its own period"))
    return Edges(own + lag, own + lag + first, np.maximum(len(columns) - own - lag, 0), lag == 0)
