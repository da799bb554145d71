"""A map of the utility over (w1, w2), with the optimum and the constraints."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

from warranty.inference.predictive import Predictive
from warranty.numerics.arrays import Floats
from warranty.pricing.utility import UtilityModel
from warranty.report.plots.canvas import GREY, INK, ORANGE, RED, TICKS, Key, Plot, inline_svg, new_axes, round_ticks
from warranty.schema.request import StudyRequest, Terms
from warranty.schema.result import Outcome, StudyResult
from warranty.text.wording import OBJECTIVE_NAMES, Wording

_SHADES = LinearSegmentedColormap.from_list("value", ["#f4f8fc", "#a9c8e8", "#3b7dc0"])
_GOLD = "#f0a800"
# Paler and hatched, since darker would read as better.
_VEIL, _STRIPES = "#ffffff8c", "///"
# Another warranty that is this many times longer would squeeze the optimum into a corner.
_TOO_FAR = 10


class Surface(NamedTuple):
    """Per unit sold, on a triangle: each row has one w2, and w1 from 0 up to it."""

    w1: Floats
    w2: Floats
    utility: Floats
    payout: Floats


def surface(terms: Terms, predictive: Predictive, longest: float) -> Surface:
    lengths = np.linspace(0, longest, 61)[:, None]
    w1, w2 = lengths * np.linspace(0, 1, 41), lengths * np.ones(41)
    model = UtilityModel.of([terms], predictive.table)[np.zeros(len(lengths), dtype=np.intp)].outlasting(lengths)
    worth = model.worth(w1, w2)
    return Surface(w1, w2, model.utility(worth), model.price * worth.payout)


def value_plot(request: StudyRequest, result: StudyResult, predictive: Predictive) -> Plot:
    say, longest = Wording.of(request), _longest(request, result)
    found = surface(Terms.of(request), predictive, longest)
    figure, axes = new_axes(3.6)
    filled = axes.contourf(found.w1, found.w2, found.utility, _levels(found.utility), cmap=_SHADES, extend="min")
    scale = figure.colorbar(filled, format=TICKS)
    scale.ax.set_frame_on(False)
    keys = [*_mark_warranties(axes, result, longest, say), *_mark_limits(axes, request, result, found)]
    axes.set(xlim=(0, longest), ylim=(0, longest))
    axes.grid(visible=False)
    return Plot(
        inline_svg(figure, "value"),
        f"Free replacement ends ({say.time_unit})",
        f"Whole warranty ends ({say.time_unit})",
        keys,
        f"Only multiples of {say.length(request.policy.step)} are allowed." if request.policy.step else "",
    )


def _longest(request: StudyRequest, result: StudyResult) -> float:
    own = result.optimum.w2 or result.standard.w2
    shown = max(w2 for w2 in (own, result.alternative.w2, result.standard.w2) if w2 <= _TOO_FAR * own)
    allowed = min(result.calibration.expected_life, 1.2 * (request.policy.max_length or np.inf))
    return max(min(1.7 * shown, allowed), 1.1 * shown)


def _levels(utility: Floats) -> Floats:
    """Spent on the better warranties: the worst can be so bad that all others would share one shade."""
    high = float(utility.max())
    low = min(float(np.quantile(utility, 0.3)), high - 1e-4 * abs(high) - 1e-12)
    return np.asarray(round_ticks(12).tick_values(low, high), dtype=float)


def _mark_warranties(axes: Axes, result: StudyResult, longest: float, say: Wording) -> Iterator[Key]:
    def mark(at: Outcome, marker: str, size: float, colour: str, layer: int) -> str:
        if at.w2 > longest:
            return " (beyond the map)"
        axes.plot(at.w1, at.w2, marker, ms=size, mfc=colour, mec="white", mew=0.9, clip_on=False, zorder=layer)
        return ""

    other = f"Best by the {OBJECTIVE_NAMES[result.alternative.objective]}"
    yield Key("star", _GOLD, "This offer" + mark(result.optimum, "*", 20, _GOLD, 5))
    yield Key("dot", INK, say.baseline_label + mark(result.standard, "o", 7, INK, 7))
    yield Key("diamond", ORANGE, other + mark(result.alternative, "D", 7, ORANGE, 6))


def _mark_limits(axes: Axes, request: StudyRequest, result: StudyResult, found: Surface) -> Iterator[Key]:
    policy, say, longest = request.policy, Wording.of(request), float(found.w2.max())
    least, life = policy.min_free or 0, result.calibration.expected_life
    most = min(policy.max_length or life, life, longest)
    veil = partial(axes.fill, facecolor=_VEIL, hatch=_STRIPES, linewidth=0)
    if least:
        veil([0, least, least, 0], [0, least, most, most])
        axes.plot([least, least], [least, most], color=RED, linestyle="--")
        yield Key("dashed", RED, f"Free for at least {say.length(least)}")
    if most < longest:
        veil([0, most, longest, 0], [most, most, longest, longest])
        axes.plot([least, most], [most, most], color=RED)
        yield Key("line", RED, f"At most {say.length(most)}" + ", the life that buyers expect" * (most == life))
    cap, dearest = policy.max_payout_per_unit, float(found.payout.max())
    is_capped = cap is not None and cap < dearest
    if cap is not None and is_capped:
        axes.contourf(found.w1, found.w2, found.payout, [cap, 2 * dearest], colors=_VEIL, hatches=[_STRIPES])
        axes.contour(found.w1, found.w2, found.payout, [cap], colors=RED, linestyles=":", linewidths=2)
        yield Key("dotted", RED, f"Payout of at most {say.money(cap)} a unit")
    if least or most < longest or is_capped:
        yield Key("hatched", GREY, "Ruled out")
    if policy.form != "combined":
        is_free = policy.form == "free"
        axes.plot([least, most * is_free], [least, most], color=INK, linewidth=2.5, clip_on=False, zorder=4)
        yield Key("line", INK, f"{'Free' if is_free else 'Pro-rata'} only: the offer must lie on this line")
