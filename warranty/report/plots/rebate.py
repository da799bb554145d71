"""What a buyer gets back, by the age at which the unit fails."""

import numpy as np

from warranty.pricing.rebate import Rebate
from warranty.report.plots.canvas import BLUE, INK, PALE_BLUE, PERCENT_TICKS, Key, Plot, inline_svg, new_axes
from warranty.schema.request import StudyRequest
from warranty.schema.result import StudyResult
from warranty.text.wording import Wording


def rebate_plot(request: StudyRequest, result: StudyResult) -> Plot:
    best, today, say = result.optimum, result.standard, Wording.of(request)
    end = 1.15 * max(best.w2, today.w2)
    # Crowded at both ends, where a nonlinear rebate is steep.
    through = np.sin(np.linspace(0, np.pi / 2, 81)[1:]) ** 2
    ages = np.concatenate([[0, best.w1], best.w1 + (best.w2 - best.w1) * through, [end]])
    shares = np.concatenate([[1, 1], Rebate(request.policy.rebate_shape).share(through), [0]]) * (best.w2 > 0)

    figure, axes = new_axes(2.4)
    axes.fill_between(ages, shares, color=PALE_BLUE, alpha=0.7, linewidth=0)
    axes.plot(ages, shares, color=BLUE, linewidth=2.5, clip_on=False, zorder=3)
    axes.plot([0, today.w2, today.w2], [1, 1, 0], color=INK, linewidth=1.3, linestyle="--", zorder=4)
    axes.set(xlim=(0, end), ylim=(0, 1.06), yticks=[0, 0.25, 0.5, 0.75, 1])
    axes.yaxis.set_major_formatter(PERCENT_TICKS)
    keys = [
        Key("line", BLUE, f"This offer: {say.offer(best)}"),
        Key("dashed", INK, f"{say.baseline_label}: {say.offer(today)}"),
    ]
    return Plot(
        inline_svg(figure, "rebate"), f"Age at failure ({say.time_unit})", "Share of a claim that is covered", keys
    )
