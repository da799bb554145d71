"""The fitted life curve with its band, over an estimate from the data alone."""

import numpy as np
from matplotlib.axes import Axes

from warranty.inference.predictive import Predictive
from warranty.numerics.arrays import Floats
from warranty.report.life_curve import life_curve
from warranty.report.plots.canvas import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PALE_BLUE,
    PERCENT_TICKS,
    Key,
    Plot,
    inline_svg,
    new_axes,
    use_log_scales,
)
from warranty.schema.request import StudyRequest
from warranty.schema.result import StudyResult
from warranty.schema.summary import CurvePoint
from warranty.text.wording import Wording

_MOST_DOTTED = 12


def life_plot(request: StudyRequest, result: StudyResult, predictive: Predictive) -> Plot:
    say, curve = Wording.of(request), life_curve(request, result, predictive)
    ages, fitted, low, high = np.array([(at.age, at.share, at.low, at.high) for at in curve.fitted]).T
    seen_ages, failed = _columns(curve.seen)
    highest = max(high.max(), failed.max(initial=0), 1e-12)

    figure, axes = new_axes()
    if curve.log_scale:
        lowest = min(fitted[0], failed[failed > 0].min(initial=1) / 2, highest / 100)
        use_log_scales(axes, (ages[0], ages[-1]), (max(lowest, highest / 1e6), 1.3 * highest))
    else:
        axes.set(xlim=(0, ages[-1]), ylim=(0, 1.04 * highest))
    axes.yaxis.set_major_formatter(PERCENT_TICKS)
    axes.fill_between(ages, low, high, color=PALE_BLUE, linewidth=0)
    axes.plot(ages, fitted, color=BLUE, linewidth=2)
    seen = _draw_data(axes, seen_ages, failed, curve.seen_as_steps)
    if request.curves:
        seen = seen._replace(label="The product's own claims")
    keys = [seen, Key("line", BLUE, "Predicted"), Key("area", PALE_BLUE, "95% range")]
    if curve.returned:
        axes.plot(*_columns(curve.returned), color=GREY, linewidth=1.5)
        keys[:2] = (
            keys[0],
            Key("line", GREY, "Predicted returns since shipment, after the lags"),
            Key("line", BLUE, "Predicted failures since sale"),
        )
    if result.optimum.w2:
        axes.axvline(result.optimum.w2, color=ORANGE, linestyle="--", linewidth=1.3)
        keys.append(Key("dashed", ORANGE, "End of this offer"))
    scale = ", on a log scale" * curve.log_scale
    titles = f"Age ({say.time_unit}){scale}", f"Share of units failed{scale}"
    return Plot(inline_svg(figure, "life"), *titles, keys, curve.text)


def _columns(points: list[CurvePoint]) -> Floats:
    return np.array([(at.age, at.share) for at in points]).reshape(-1, 2).T


def _draw_data(axes: Axes, ages: Floats, failed: Floats, as_steps: bool) -> Key:
    if as_steps:
        # Unclipped, so that a stretch at zero is not hidden by the axis.
        axes.step(ages, failed, where="post", color=INK, zorder=3, clip_on=axes.get_yscale() == "log")
        # The first and last points are the line's ends, not failures.
        if len(ages[1:-1]) <= _MOST_DOTTED:
            axes.plot(ages[1:-1], failed[1:-1], "o", color=INK, markersize=4.5, zorder=3)
        return Key("line", INK, "The data (Kaplan-Meier)")
    # Between inspections the data says nothing, so no line joins the dots.
    axes.plot(ages, failed, "o", color=INK, markersize=4.5, zorder=3)
    return Key("dot", INK, "The data (Turnbull)")
