"""Finds which cells of a shipments-and-returns chart each cohort has lived through."""

from collections.abc import Iterator

from warranty.files.cells.periods import Period
from warranty.files.errors import FileRefused, counted
from warranty.files.findings import Findings
from warranty.files.mapping.axes import Axes

# A row's returns, with None for a blank.
Returns = list[int | None]

# Units may spend a few periods in transit. A longer gap is more likely records that begin late.
_LONGEST_LAG = 3
_AGE_ZERO = Period("period", 0)


def find_spans(chart: list[Returns], axes: Axes, *, by_age: bool, findings: Findings) -> tuple[list[range], bool]:
    """Each row's columns, from its first period to its last, and whether the first is that of its shipment.

    One that starts below 0 begins before the chart does.
    """
    width = len(chart[0])
    starts = axes.shipments
    if axes.first_column is not None:
        own = [start - axes.first_column for start in starts]
        if not _pushed_left(chart, starts, own):
            return _staircase(chart, own, findings)
        findings.notes.append("The rows are left-aligned, so each row's first cell was read as its first period.")
        return [range(max(width - start, 0)) for start in starts], axes.first_column == 0
    if axes.first_header.unit == "period" and axes.first_header.index > axes.step:
        raise FileRefused(
            "bad_chart",
            "The chart's columns do not begin with the first period, and its rows' labels do not place them. "
            "Number the columns from 1, or label rows and columns by month.",
        )
    if not by_age and _is_staircase(chart, starts, axes):
        return _staircase(chart, starts, findings)[0], axes.first_header == _AGE_ZERO
    findings.notes.append("Read the columns as ages: each row's first cell is its first period.")
    return _left_aligned(chart, starts, placed=axes.placed), axes.first_header == _AGE_ZERO


def _before(chart: list[Returns], starts: list[int]) -> Iterator[int | None]:
    return (cell for row, start in zip(chart, starts, strict=True) for cell in row[: max(start, 0)])


def _beyond(chart: list[Returns], starts: list[int]) -> Iterator[int | None]:
    return (cell for row, start in zip(chart, starts, strict=True) for cell in row[max(len(row) - start, 0) :])


def _all_blank(cells: Iterator[int | None]) -> bool:
    return all(cell is None for cell in cells)


def _pushed_left(chart: list[Returns], starts: list[int], own: list[int]) -> bool:
    return any(_before(chart, own)) and _all_blank(_beyond(chart, starts))


def _is_staircase(chart: list[Returns], starts: list[int], axes: Axes) -> bool:
    if not any(starts):
        return False
    if axes.first_header.unit != "period" and not _all_blank(_beyond(chart, starts)):
        return True
    empty_before, empty_beyond = _all_blank(_before(chart, starts)), _all_blank(_beyond(chart, starts))
    if empty_before != empty_beyond:
        return empty_before
    if any(_before(chart, starts)):
        return False
    if any(_beyond(chart, starts)):
        return True
    raise FileRefused(
        "ambiguous_file",
        "The chart's columns may be calendar periods or ages. Write 0 for a period with no returns, "
        "and leave empty only the cells of periods that a row has not lived through.",
    )


def _staircase(chart: list[Returns], own: list[int], findings: Findings) -> tuple[list[range], bool]:
    """`own` is the column of the period in which each row was shipped."""
    width = len(chart[0])
    diagonal = [row[column] for row, column in zip(chart, own, strict=True) if 0 <= column < width]
    if min(own) < 0:
        # One return in a row's own period is more likely a slip, which is then named as a bad cell.
        lag = 0 if min(own) == -1 and sum(map(bool, diagonal)) > 1 else -min(own)
    else:
        lag = 1 if _all_blank(iter(diagonal)) else 0
    edge = [row[column + lag] for row, column in zip(chart, own, strict=True) if 0 <= column + lag < width]
    if lag > 1 and (lag > _LONGEST_LAG or sum(cell is not None for cell in edge) < 2):
        raise FileRefused(
            "bad_chart",
            f"The chart's returns begin {lag} periods after its first shipment. "
            "Check the labels, or add the missing columns.",
        )
    if min(own) + lag < 0:
        findings.notes.append("The chart has no column for the first period of shipment, so it was read as no returns.")
    if lag == 0:
        findings.notes.append(
            "Each row's returns start in its own period, which was read as a whole period of service."
        )
    else:
        findings.notes.append(
            f"Each row's returns start {counted(lag, 'period')} after its own, and its age is counted from there."
        )
    return [range(column + lag, max(width, column + lag)) for column in own], lag == 0


def _left_aligned(chart: list[Returns], starts: list[int], *, placed: bool) -> list[range]:
    width = len(chart[0])
    filled = [max((index + 1 for index, cell in enumerate(row) if cell is not None), default=0) for row in chart]
    has_gaps = any(None in row[:length] for row, length in zip(chart, filled, strict=True))
    if not placed and not has_gaps:
        return [range(length) for length in filled]
    padding = list(_beyond(chart, starts))
    if len(padding) > 2 and set(padding) == {0}:
        raise FileRefused(
            "ambiguous_file",
            "The zeros at the lower right of the chart may be periods with no returns, or periods still to come. "
            "Empty the cells of periods that a row has not lived through.",
        )
    end = max(min(width, max(starts) + 1), *(start + n for start, n in zip(starts, filled, strict=True) if n), 0)
    return [range(min(max(end - start, 0), width, max(*filled, max(starts) + 1))) for start in starts]
