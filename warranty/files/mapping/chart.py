"""A shipments-and-returns (Nevada) chart: a row for each cohort, and a column for each period."""

from datetime import date

from warranty.files.cells.periods import AGE_WORDS, CUMULATIVE_WORDS, days_of, period_of
from warranty.files.columns.numbers import Numbers, find_mark
from warranty.files.columns.periods import find_calendar, span_of
from warranty.files.errors import FileRefused
from warranty.files.findings import Findings
from warranty.files.mapping.axes import Axes, find_axes, oldest_first
from warranty.files.mapping.cumulative import are_running_totals
from warranty.files.mapping.model import CohortPlan, Mapping
from warranty.files.mapping.named import Named
from warranty.files.mapping.product import product_names
from warranty.files.mapping.triangle import Returns, find_spans
from warranty.files.tables.headings import FAILED, SHIPPED, Heading
from warranty.files.tables.table import Column
from warranty.files.units import unit_in


def period_columns(mapping: Mapping) -> list[Column]:
    """Empty unless the table is a chart."""
    table, named = mapping.table, mapping.named
    periods = [c for c in mapping.free() if period_of(c.header) and not c.holds_dates]
    if not periods or table.columns[0].places:
        return periods
    first = period_of(periods[0].header)
    has_shipments = any(c.words & SHIPPED and c.holds_numbers for c in table.columns if c not in periods)
    if not has_shipments and any(not c.holds_numbers and c.sample for c in table.having(Heading.STATUS)):
        return []
    if len(periods) == 1:
        return periods if has_shipments and not named["time"] else []
    has_counts = named["count"] or any(column.index < periods[0].index for column in table.having(Heading.COUNT))
    is_calendar = first and first.unit != "period"
    return periods if has_shipments or is_calendar or len(periods) > 2 or (has_counts and not named["time"]) else []


def propose_chart(mapping: Mapping, findings: Findings) -> bool:
    if not (periods := oldest_first(period_columns(mapping))):
        return False
    table, named = mapping.table, mapping.named
    if named.settles("status"):
        findings.reject_option(
            "status_column", f"A shipments-and-returns chart has no status. Remove {findings.spelt('status_column')}."
        )
    mapping.assign("returns", *periods)
    shipped = _find_shipped(mapping.free(), named, findings)
    mapping.assign("count", shipped)
    labels = named["start"] or named["time"] or _find_labels(mapping.free())
    mapping.assign("start", labels)
    mapping.decimal = find_mark(table.delimiter, [], [shipped, *periods], findings)
    findings.stop_if_undecided()
    # One product's bad cells are named when its own rows are read.
    lenient = findings.options.by_product or findings.options.product
    numbers = Numbers(mapping.decimal, findings.fresh() if lenient else findings)
    rows = [row for row, size in enumerate(numbers.optional_counts(shipped)) if size is not None]
    cells = [list(row) for row in zip(*map(numbers.optional_counts, periods), strict=True)]
    findings.stop_if_refused()
    if not rows:
        raise FileRefused("no_data", "The chart has no units shipped.")

    product = mapping.get("product")
    products = product_names(product, headed_blocks=True) if product else [""] * len(cells)
    axes = find_axes(labels, {row: products[row] for row in rows}, periods, findings)
    chart = [cells[row] for row in rows]
    width = _observed_width(chart, periods, axes, findings)
    words = table.title.union(*(column.words for column in periods))
    by_age = axes.first_header.unit == "period" and bool(
        words & AGE_WORDS - {"service"} or "service" in periods[0].words
    )
    spans, mapping.returns_begin_at_shipment = find_spans(
        [row[:width] for row in chart], axes, by_age=by_age, findings=findings
    )
    totals = next((column for column in mapping.free() if column.words & ({"total", "sum"} | FAILED)), None)
    running_totals = are_running_totals(
        [row[max(span.start, 0) : span.stop] for row, span in zip(chart, spans, strict=True)],
        [totals.cells[row] for row in rows] if totals else None,
        said_cumulative=bool(words & CUMULATIVE_WORDS),
        findings=findings,
    )
    mapping.cohorts = CohortPlan(
        axes.step, running_totals, {table.rows[r]: s for r, s in zip(rows, spans, strict=True)}
    )
    mapping.time_unit = _time_unit(axes, periods[0], labels)
    mapping.dated = axes.unit != "period" or bool(labels and labels.holds_periods)
    findings.notes.append(
        f"Read a shipments-and-returns chart: {shipped} as the units shipped, and {periods[0]} to "
        f"{periods[width - 1]} as the returns, where a blank is 0. Ages are in {mapping.time_unit or 'periods'}."
    )
    return True


def _time_unit(axes: Axes, first: Column, labels: Column | None) -> str | None:
    if axes.first_header.unit != "period":
        return f"{axes.unit}s"
    if days_of(axes.first_header):
        return "years"
    if unit := unit_in(first.name):
        return unit
    if not labels or axes.step != 1:
        return f"{axes.unit}s" if axes.unit != "period" else None
    # Ages 1, 2, 3 count the rows' own periods.
    if labels.holds_periods:
        calendar = find_calendar(labels, "dmy")
        return calendar.unit if calendar.unit != "months" or axes.unit != "period" else None
    return f"{axes.unit}s" if axes.unit != "period" else unit_in(labels.name)


def _find_shipped(others: list[Column], named: Named, findings: Findings) -> Column:
    if named["count"]:
        return named["count"]
    if "count" in named.denied:
        findings.reject_option(
            "count_column", "A chart needs a column of the units shipped. Name it, or leave this out."
        )
    numeric = [column for column in others if column.holds_numbers]
    possible = [
        c for c in numeric if c.heading not in (Heading.PERIOD, Heading.FAILED) and "date" not in c.words
    ] or numeric
    if not possible:
        raise FileRefused("bad_chart", "The chart has no column of the units shipped in each period. Add one.")
    headed = [column for column in possible if column.words & SHIPPED and not column.words & CUMULATIVE_WORDS]
    headed = headed or [column for column in possible if column.heading is Heading.COUNT or column.words & SHIPPED]
    if len(headed) != 1:
        findings.ask_which("count_column", headed or possible, "the units shipped")
    return (headed or possible)[0]


def _find_labels(columns: list[Column]) -> Column | None:
    """Bare numbers place the rows only under a header that says so, or in sequence: lot numbers do not."""
    found = [column for column in columns if column.mostly(period_of)]
    dated = [c for c in found if c.mostly(lambda cell: (period := period_of(cell)) and period.unit != "period")]
    numbered = [c for c in found if c.heading is Heading.PERIOD or not c.holds_numbers or c.counts_the_rows]
    return next(iter(dated + numbered), None)


def _observed_width(chart: list[Returns], periods: list[Column], axes: Axes, findings: Findings) -> int:
    """A chart is often drawn up for the whole year. Months still to come are not months with no returns."""
    as_of, width = findings.options.as_of, len(periods)
    begun = axes.columns_up_to(as_of or date.min, width)
    if begun is None:
        return width
    if not as_of:
        last_shipment = max(axes.shipments) - (axes.first_column or 0)
        if all(row[-1] is None for row in chart) and last_shipment < width - 2:
            findings.ask(
                "as_of",
                f"The column {periods[-1]} is empty: either nothing came back, or it is still to come. "
                f"Give {findings.spelt('as_of')}, the last day that the chart covers.",
                _last_days(chart, periods),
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
    if begun < width:
        findings.notes.append(
            f"Left out the columns from {periods[begun]} on, which are after {findings.spelt('as_of')}."
        )
    return begun


def _last_days(chart: list[Returns], periods: list[Column]) -> list[str]:
    """Of the last period with a figure, and of those after it. None if the headers have no year."""
    last = max((index for row in chart for index, cell in enumerate(row) if cell is not None), default=0)
    return [str(span[1]) for column in periods[last:] if (span := span_of(column.header, "dmy"))]
