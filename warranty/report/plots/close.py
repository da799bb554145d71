"""A close's plots: claims by age, the map of cohorts, the forecast and the track record."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from scipy.special import pdtr, pdtrc

from warranty.report.plots.canvas import BLUE, GREY, INK, ORANGE, RED, Key, Plot, inline_svg, new_axes
from warranty.report.plots.forecast import draw_forecast
from warranty.schema.calendar import span_of
from warranty.schema.close_result import Alert, ClosePart, CohortPoint, PastClose

_UNITS = 1000
_DAYS_IN_MONTH = 365.25 / 12
# Four names of periods fit side by side.
_MOST_LABELS = 4
# A cell's shade, by the chance of so few claims or of so many. Both ends are dark, and differ without red or green.
_RARE, _UNUSUAL = 0.001, 0.025
_SHADES = {
    "Far fewer": BLUE,
    "Fewer": "#9cc0e4",
    "As fitted": "#e6e9ed",
    "More": "#f2b179",
    "Far more": RED,
}


def by_age_plot(part: ClosePart, name: str, height: float = 2.9) -> Plot:
    seen = [(each.age, each.exposure, each.claims, each.expected) for each in part.by_age if each.exposure > 0]
    ages, exposure, claims, expected = np.array(seen).reshape(-1, 4).T
    rate, fitted = _UNITS * claims / exposure, _UNITS * expected / exposure
    # Byar's approximation to the exact range of a Poisson count.
    low, high = (
        _UNITS * np.maximum(n * (1 - 1 / (9 * n) + z / (3 * np.sqrt(n))) ** 3, 0) / exposure
        for n, z in ((np.maximum(claims, 1e-9), -1.96), (claims + 1, 1.96))
    )
    figure, axes = new_axes(height)
    axes.vlines(ages, low, high, color=GREY, linewidth=1)
    axes.plot(ages, fitted, color=BLUE, linewidth=2)
    axes.plot(ages, rate, "o", color=INK, markersize=3.5)
    # An age that few units have reached would otherwise set the scale.
    top = min(high.max(initial=0), 2.5 * fitted.max(initial=0))
    axes.set(xlim=(0, None), ylim=(0, 1.05 * max(top, rate.max(initial=0)) or 1))
    keys = [Key("dot", INK, "Seen"), Key("line", GREY, "Its 95% range"), Key("line", BLUE, "Fitted")]
    return Plot(inline_svg(figure, name), "Age (months)", f"Claims in a month, for each {_UNITS:,} units", keys)


def cohort_map(cohorts: Sequence[CohortPoint], alerts: Sequence[Alert], dated_by: str) -> Plot:
    """`dated_by` is sold or built."""
    alerted = {getattr(alert, dated_by) for alert in alerts}
    by_period: dict[str, list[CohortPoint]] = defaultdict(list)
    for cell in sorted(cohorts, key=lambda cell: (span_of(cell.sold), cell.age)):
        by_period[cell.sold].append(cell)
    boxes, outlines = defaultdict(list), []
    for sold, cells in by_period.items():
        left, right = (day / _DAYS_IN_MONTH for day in span_of(sold))
        ages = np.array([cell.age for cell in cells])
        middles = (ages[1:] + ages[:-1]) / 2
        edges = [0, *middles, 2 * ages[-1] - (middles[-1] if middles.size else 0)]
        for cell, young, old in zip(cells, edges, edges[1:], strict=False):
            boxes[shade_of(cell.claims, cell.expected)].append(_box(left, right, young, old))
        if sold in alerted:
            outlines.append(_box(left, right, 0, edges[-1]))

    figure, axes = new_axes()
    for label, paths in boxes.items():
        axes.add_patch(PathPatch(Path.make_compound_path(*paths), facecolor=_SHADES[label], linewidth=0))
    for outline in outlines:
        axes.add_patch(PathPatch(outline, fill=False, edgecolor=INK, linewidth=1))
    axes.margins(0)
    axes.autoscale_view()
    axes.grid(visible=False)
    _name_periods(axes, {sum(span_of(sold)) / 2 / _DAYS_IN_MONTH: sold for sold in by_period})
    keys = [Key("area", colour, label) for label, colour in _SHADES.items()]
    keys += [Key("line", INK, "An alert")] * bool(outlines)
    return Plot(
        inline_svg(figure, "cohorts"),
        "Period of sale" if dated_by == "sold" else "Period of build",
        "Age (months)",
        keys,
    )


def _box(left: float, right: float, low: float, high: float) -> Path:
    return Path([(left, low), (right, low), (right, high), (left, high), (left, low)], closed=True)


def shade_of(claims: float, expected: float) -> str:
    count = round(claims)
    so_few, so_many = pdtr(count, expected), pdtrc(count - 1, expected) if count else 1
    if min(so_few, so_many) >= _UNUSUAL:
        return "As fitted"
    side = "fewer" if so_few < so_many else "more"
    return f"Far {side}" if min(so_few, so_many) < _RARE else side.capitalize()


def close_forecast_plot(part: ClosePart) -> Plot:
    figure, axes = new_axes(2.7)
    keys = draw_forecast(axes, part.forecast)
    _name_periods(axes, dict(enumerate((each.month for each in part.forecast), 1)))
    return Plot(inline_svg(figure, "forecast"), "Month of booking", "Claims", keys)


def track_record_plot(past: Sequence[PastClose]) -> Plot:
    figure, axes = new_axes(2.7)
    keys = draw_forecast(axes, [each.expected for each in past])
    places = np.arange(len(past)) + 1
    came, flat = [each.actual_claims for each in past], [each.flat_rate_claims for each in past]
    axes.plot(places + 0.15, came, "o", color=INK, markersize=7)
    axes.plot(places - 0.15, flat, "D", color=ORANGE, markersize=6)
    axes.set_ylim(top=max(axes.get_ylim()[1], 1.08 * max(came + flat)))
    _name_periods(axes, dict(enumerate((each.as_of[:7] for each in past), 1)))
    keys += [Key("dot", INK, "What came"), Key("diamond", ORANGE, "A flat rate")]
    return Plot(inline_svg(figure, "record"), "Closed in", "Claims from then to the balance date", keys)


def _name_periods(axes: Axes, names: dict[float, str]) -> None:
    places = list(names)[:: -(-len(names) // _MOST_LABELS)]
    axes.set_xticks(places, [names[place] for place in places])
