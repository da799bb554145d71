"""The chance of failing per unit of time, by age, among units that still work."""

import numpy as np

from warranty.inference.predictive import Predictive
from warranty.numerics.arrays import TINY, Floats
from warranty.report.plots.canvas import (
    BLUE,
    GREY,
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
from warranty.text.wording import Wording

# The axis of the hazard spans at most this factor above and below its median within the data.
_REACH = 30
# The hazard is averaged over this share of the age to either side.
_STEP = 1e-4


def hazard_band(predictive: Predictive, ages: Floats) -> Floats:
    """The low end, median and high end of the posterior of the hazard: (3, ages)."""
    gained = predictive.point_log_survival(ages * (1 - _STEP)) - predictive.point_log_survival(ages * (1 + _STEP))
    by_point, weights = gained / (2 * _STEP * ages[:, None]), predictive.weights.ravel()
    return np.quantile(np.maximum(by_point, TINY), [0.025, 0.5, 0.975], axis=1, weights=weights, method="inverted_cdf")


def hazard_plot(request: StudyRequest, result: StudyResult, predictive: Predictive) -> Plot:
    say, oldest = Wording.of(request), result.data_summary.oldest_age or result.standard.w2
    youngest = min(parameter.age or oldest for parameter in result.fits[0].parameters)
    ages = np.geomspace(youngest / 1.5, min(max(result.optimum.w2, 2 * oldest), 5 * oldest), 120)
    low, median, high = hazard_band(predictive, ages)
    seen = median[ages <= oldest]

    figure, axes = new_axes(2.7)
    use_log_scales(
        axes,
        (ages[0], ages[-1]),
        (max(low.min(), seen.min() / _REACH) / 1.2, min(high.max(), seen.max() * _REACH) * 1.2),
    )
    axes.yaxis.set_major_formatter(PERCENT_TICKS)
    axes.fill_between(ages, low, high, color=PALE_BLUE, linewidth=0)
    axes.plot(ages, median, color=BLUE, linewidth=2)
    axes.axvline(oldest, color=GREY, linestyle=":", linewidth=1.5)
    keys = [Key("line", BLUE, "Median"), Key("area", PALE_BLUE, "95% range"), Key("dotted", GREY, "End of the data")]
    titles = (
        f"Age ({say.time_unit}), on a log scale",
        f"Share of working units that fail in {say.length(1)}, on a log scale",
    )
    return Plot(inline_svg(figure, "hazard"), *titles, keys)
