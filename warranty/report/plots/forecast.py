"""The returns to expect in each coming period."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from warranty.report.plots.canvas import BLUE, INK, PALE_BLUE, Key, Plot, inline_svg, new_axes, round_ticks
from warranty.schema.request import StudyRequest, forecast_period
from warranty.schema.result import ForecastPeriod, ForecastTotal, StudyResult
from warranty.text.wording import Wording

_MOST_BARS = 36
_BAR = "#7fabd9"


def forecast_plot(request: StudyRequest, result: StudyResult) -> Plot:
    figure, axes = new_axes(2.7)
    keys = draw_forecast(axes, result.forecast)
    x_title = f"Periods from the end of the data, each of {Wording.of(request).length(forecast_period(request))}"
    return Plot(inline_svg(figure, "forecast"), x_title, "Claims", keys)


def draw_forecast(axes: Axes, forecast: Sequence[ForecastPeriod | ForecastTotal]) -> list[Key]:
    """The periods stand at 1, 2, 3 and so on."""
    expected, low, high = np.array([(each.expected, each.low, each.high) for each in forecast]).T
    period = np.arange(len(forecast)) + 1
    if len(period) <= _MOST_BARS:
        axes.bar(period, expected, color=_BAR, width=0.7)
        axes.vlines(period, low, high, color=INK, linewidth=1.3)
        keys = [Key("area", _BAR, "Expected"), Key("line", INK, "95% range")]
    else:
        axes.fill_between(period, low, high, color=PALE_BLUE, linewidth=0)
        axes.plot(period, expected, color=BLUE, linewidth=2)
        keys = [Key("line", BLUE, "Expected"), Key("area", PALE_BLUE, "95% range")]
    axes.set(xlim=(0.4, len(period) + 0.6), ylim=(0, 1.05 * max(high.max(), expected.max(), 1)))
    axes.xaxis.set_major_locator(round_ticks(12 if len(period) <= 12 else 6, whole=True))
    axes.yaxis.set_major_locator(round_ticks(whole=True))
    axes.grid(visible=False, axis="x")
    return keys
