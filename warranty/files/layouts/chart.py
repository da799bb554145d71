"""A shipments-and-returns (Nevada) chart: a row for each cohort, and a column for each period."""

from datetime import date

from warranty.files.cells.periods import AGE_WORDS, CUMULATIVE_WORDS, period_of
from warranty.files.cells.words import DASHES
from warranty.files.columns.named import Named
from warranty.files.columns.numbers import Numbers
from warranty.files.errors import FileRefused, listed, quoted
from warranty.files.findings import Findings
from warranty.files.layouts.axes import Axes, find_axes, oldest_first
from warranty.files.layouts.cumulative import per_period
from warranty.files.layouts.tally import Block, note_ignored, summary
from warranty.files.layouts.triangle import Returns, find_spans
from warranty.files.tables.roles import FAILED, SHIPPED, Role
from warranty.files.tables.table import Column, Table


def period_columns(table: Table, named: Named) -> list[Column]:
    """Empty unless the table is a chart."""
    periods = [c for c in named.others(table) if period_of(c.header) and not c.holds_dates]
    if not periods:
        return []
    first = period_of(periods[0].header)
    has_shipments = any(c.words & SHIPPED and c.holds_numbers for c in table.columns if c not in periods)
    if not has_shipments and any(not c.holds_numbers and c.sample for c in table.having(Role.STATUS)):
        return []
    if len(periods) == 1:
        return periods if has_shipments and not named.time else []
    has_counts = named.count or any(column.index < periods[0].index for column in table.having(Role.COUNT))
    is_calendar = first and first.unit != "period"
    return periods if has_shipments or is_calendar or len(periods) > 2 or (has_counts and not named.time) else []


def read_chart(table: Table, periods: list[Column], named: Named, findings: Findings) -> Block:
    if named.status or named.no_status:
        findings.reject_option(
            "status_column", f"A shipments-and-returns chart has no status. Remove {findings.spelt('status_column')}."
        )
    others = [column for column in table.columns if column not in periods]
    periods = oldest_first(periods)
    shipped = _find_shipped(others, named, findings)
    labels = named.time or _find_labels([column for column in others if column is not shipped])
    numbers = Numbers(table, findings, [], [shipped, *periods])
    sizes = numbers.optional_counts(shipped)
    cells = [list(row) for row in zip(*map(numbers.optional_counts, periods), strict=True)]
    rows = _cohort_rows(shipped, sizes, cells, findings)
    axes = find_axes(labels, rows, periods, findings)
    chart = [cells[row] for row in rows]
    width = _observed_width(chart, periods, rows, axes, findings)
    words = table.title.union(*(column.words for column in periods))
    by_age = axes.first_header.unit == "period" and bool(
        words & AGE_WORDS - {"service"} or "service" in periods[0].words
    )
    spans = find_spans([row[:width] for row in chart], axes, by_age=by_age, findings=findings)
    findings.stop_if_refused()

    histories = [_history(cells[row], span, periods, row, findings) for row, span in zip(rows, spans, strict=True)]
    totals = next((c for c in others if c.words & ({"total", "sum"} | FAILED) and c is not shipped), None)
    returns = per_period(
        histories,
        [totals.cells[row] for row in rows] if totals else None,
        said_cumulative=bool(words & CUMULATIVE_WORDS),
        findings=findings,
    )
    cohorts = [{"shipped": sizes[row], "returns": own} for row, own in zip(rows, returns, strict=True)]
    for row, own in zip(rows, returns, strict=True):
        if sum(own) > (sizes[row] or 0):
            findings.reject_cell(shipped, row, f"the row's {sum(own):,} returns are more than were shipped.")
    units = sum(sizes[row] or 0 for row in rows)
    findings.notes.append(
        f"Read a shipments-and-returns chart: {shipped} as the units shipped, and {periods[0]} to "
        f"{periods[width - 1]} as the returns, where a blank is 0. Ages are in {axes.unit}s."
    )
    note_ignored(table, findings, shipped, labels, *periods)
    findings.notes.append(summary(len(rows), units, units - sum(map(sum, returns))))
    return {"cohorts": cohorts, "period_length": axes.step}


def _find_shipped(others: list[Column], named: Named, findings: Findings) -> Column:
    if named.count:
        return named.count
    if named.no_count:
        findings.reject_option(
            "count_column", "A chart needs a column of the units shipped. Name it, or leave this out."
        )
    numeric = [column for column in others if column.holds_numbers and column is not named.time]
    possible = [c for c in numeric if c.role not in (Role.PERIOD, Role.FAILED) and "date" not in c.words] or numeric
    if not possible:
        raise FileRefused("bad_chart", "The chart has no column of the units shipped in each period. Add one.")
    headed = [column for column in possible if column.words & SHIPPED and not column.words & CUMULATIVE_WORDS]
    headed = headed or [column for column in possible if column.role is Role.COUNT]
    if len(headed) != 1:
        findings.ask(
            "count_column",
            f"Give {findings.spelt('count_column')}: which of {listed(headed or possible)} has the units shipped.",
        )
    return (headed or possible)[0]


def _find_labels(columns: list[Column]) -> Column | None:
    """Bare numbers place the rows only under a header that says so, or in sequence: lot numbers do not."""
    found = [column for column in columns if column.mostly(period_of)]
    dated = [c for c in found if c.mostly(lambda cell: (period := period_of(cell)) and period.unit != "period")]
    numbered = [c for c in found if c.role is Role.PERIOD or not c.holds_numbers or c.counts_the_rows]
    return next(iter(dated + numbered), None)


def _cohort_rows(shipped: Column, sizes: list[int | None], cells: list[Returns], findings: Findings) -> list[int]:
    findings.stop_if_refused()
    for row, size in enumerate(sizes):
        if size is None and any(cells[row]):
            findings.reject_cell(shipped, row, "the row has returns, but not the number of units shipped.")
    if unshipped := [shipped.rows[row] for row, size in enumerate(sizes) if size is None]:
        findings.notes.append(f"Left out the rows with no shipments and no returns: {listed(unshipped)}.")
    if not any(sizes):
        raise FileRefused("no_data", "The chart has no units shipped.")
    return [row for row, size in enumerate(sizes) if size is not None]


def _observed_width(
    chart: list[Returns], periods: list[Column], rows: list[int], axes: Axes, findings: Findings
) -> int:
    """A chart is often drawn up for the whole year. Months still to come are not months with no returns."""
    as_of, width = findings.options.as_of, len(periods)
    begun = axes.columns_up_to(as_of or date.min, width)
    if begun is None:
        return width
    if not as_of:
        last_shipment = max(axes.shipments or [len(chart) - 1]) - (axes.first_column or 0)
        if all(row[-1] is None for row in chart) and last_shipment < width - 2:
            findings.ask(
                "as_of",
                f"The column {periods[-1]} is empty: either nothing came back, or it is still to come. "
                f"Give {findings.spelt('as_of')}, the last day that the chart covers.",
            )
        elif all(row[-1] is None for row in chart):
            findings.notes.append(
                f"Read the empty {periods[-1]} as no returns. If it is still to come, give {findings.spelt('as_of')}."
            )
        return width
    findings.used_options.add("as_of")
    if not 0 < begun <= width:
        findings.reject_option(
            "as_of", f"{findings.spelt('as_of')} is outside the chart, which runs from {periods[0]} to {periods[-1]}."
        )
        findings.stop_if_refused()
    for row, cells in zip(rows, chart, strict=True):
        for column in (column for column in range(begun, width) if cells[column]):
            findings.reject_cell(periods[column], row, f"these returns are after {findings.spelt('as_of')}, {as_of}.")
    if begun < width:
        findings.notes.append(
            f"Left out the columns from {periods[begun]} on, which are after {findings.spelt('as_of')}."
        )
    return begun


def _history(cells: Returns, span: range, periods: list[Column], row: int, findings: Findings) -> Returns:
    for index, (cell, column) in enumerate(zip(cells, periods, strict=True)):
        if cell and index not in span:
            problem = "the returns are before the row's first period. Check the cell, or add the missing columns."
            findings.reject_cell(column, row, problem)
        elif cell is None and index in span and column.cells[row] not in DASHES:
            findings.reject_cell(column, row, f"{quoted(column.cells[row])} is not a number. Write 0 for no returns.")
    return [cells[index] if index >= 0 else None for index in span]
