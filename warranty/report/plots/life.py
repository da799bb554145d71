"""The fitted life curve with its band, over an estimate from the data alone."""

import numpy as np
from matplotlib.axes import Axes

from warranty.data.table import LifeTable, tabulate
from warranty.inference.predictive import Predictive
from warranty.numerics.arrays import Floats
from warranty.report import numbers
from warranty.report.life_curve import band, returned_by, seen_in
from warranty.report.nonparametric import Estimate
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
from warranty.report.wording import Wording
from warranty.schema.request import StudyRequest
from warranty.schema.result import StudyResult

# Where the data and the warranty differ in length by more than this, a plain axis would hide one of them.
_PLAIN_RATIO = 25
_FEW_WATCHED = 5
_MOST_DOTTED = 12


def life_plot(request: StudyRequest, result: StudyResult, predictive: Predictive) -> Plot:
    say, table = Wording.of(request), tabulate(request.data)
    seen, warranty = seen_in(table, predictive), result.optimum.w2 or result.standard.w2
    shorter, longer = sorted((table.last_seen or warranty, warranty))
    is_log = longer > _PLAIN_RATIO * shorter
    if is_log:
        ages = np.geomspace(
            max(min(shorter / 4, seen.ages.min(initial=np.inf) / 1.5), shorter / 1e3), longer * 1.5, 150
        )
    else:
        ages = 1.12 * longer * np.linspace(0.01, 1, 150) ** 2
    fitted, (low, high) = predictive.cdf_table.cdf(ages), band(predictive, ages)
    highest = max(high.max(), seen.failed.max(initial=0), 1e-12)

    figure, axes = new_axes()
    if is_log:
        lowest = min(fitted[0], seen.failed[seen.failed > 0].min(initial=1) / 2, highest / 100)
        use_log_scales(axes, (ages[0], ages[-1]), (max(lowest, highest / 1e6), 1.3 * highest))
    else:
        axes.set(xlim=(0, ages[-1]), ylim=(0, 1.04 * highest))
    axes.yaxis.set_major_formatter(PERCENT_TICKS)
    axes.fill_between(ages, low, high, color=PALE_BLUE, linewidth=0)
    axes.plot(ages, fitted, color=BLUE, linewidth=2)
    keys = [_draw_data(axes, table, seen, ages), Key("line", BLUE, "Predicted"), Key("area", PALE_BLUE, "95% range")]
    if table.lags:
        axes.plot(*returned_by(table, table.lags, predictive), color=GREY, linewidth=1.5)
        keys[:2] = (
            keys[0],
            Key("line", GREY, "Predicted returns since shipment, after the lags"),
            Key("line", BLUE, "Predicted failures since sale"),
        )
    if result.optimum.w2:
        axes.axvline(warranty, color=ORANGE, linestyle="--", linewidth=1.3)
        keys.append(Key("dashed", ORANGE, "End of this offer"))
    scale = ", on a log scale" * is_log
    titles = f"Age ({say.time_unit}){scale}", f"Share of units failed{scale}"
    return Plot(inline_svg(figure, "life"), *titles, keys, _note(table, seen))


def _draw_data(axes: Axes, table: LifeTable, seen: Estimate, grid: Floats) -> Key:
    if np.all(table.exact | table.survived):
        ages, failed, _ = _thinned(seen, grid)
        corners, heights = [seen.start[0], *ages, table.oldest_age], [seen.start[1], *failed, failed.max(initial=0)]
        # Unclipped, so that a stretch at zero is not hidden by the axis.
        axes.step(corners, heights, where="post", color=INK, zorder=3, clip_on=axes.get_yscale() == "log")
        if len(ages) <= _MOST_DOTTED:
            axes.plot(ages, failed, "o", color=INK, markersize=4.5, zorder=3)
        return Key("line", INK, "The data (Kaplan-Meier)")
    # Between inspections the data says nothing, so no line joins the dots.
    axes.plot(*_thinned(seen, grid[::3])[:2], "o", color=INK, markersize=4.5, zorder=3)
    return Key("dot", INK, "The data (Turnbull)")


def _thinned(seen: Estimate, grid: Floats) -> Estimate:
    """Where the points are more than the grid's, the last one before each of its ages."""
    if len(seen.ages) <= len(grid):
        return seen
    kept = np.unique(np.searchsorted(seen.ages, np.append(grid, np.inf), side="right").clip(1) - 1)
    return Estimate(seen.ages[kept], seen.failed[kept])


def _note(table: LifeTable, seen: Estimate) -> str:
    if not table.failures:
        return "No unit has failed, so the data stays at zero, and the curve comes mostly from the prior."
    if table.lags:
        return "The data is of claims on record, which come later than the failures. Compare it with the grey line."
    if len(table.entered):
        return "Some units came under watch late. Each counts only from then, and the data starts from the curve."
    if not np.all(table.exact | table.survived):
        return ""
    watched = int(table.count[table.low >= seen.ages[-1]].sum())
    last_step = np.diff(seen.failed, prepend=0)[-1]
    if watched < _FEW_WATCHED and last_step > 0.2:
        return (
            f"The data's last step is tall because only {numbers.counted(watched, 'unit')} had reached that age. "
            "The curve is not expected to follow it."
        )
    return ""
