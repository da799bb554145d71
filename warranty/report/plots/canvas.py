"""What all plots share: one style, one size, and the way into the page.

Matplotlib draws only shapes and numbers. Titles and keys are set by the page, so they wrap on a phone, and a
user's text never meets mathtext or a font that lacks its letters.
"""

import io
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal, NamedTuple

import matplotlib.style
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from warranty.text import numbers

BLUE, PALE_BLUE, ORANGE, RED, INK, GREY = "#17599c", "#c9dcf0", "#c25e00", "#b3261e", "#1c2430", "#79828f"
# At this width in inches, 11-point text is 12 pixels high on a phone.
_WIDTH = 4.5
_STYLE = {
    "axes.axisbelow": True,
    "axes.edgecolor": GREY,
    "axes.grid": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.size": 11,
    "grid.color": "#e6e9ed",
    "hatch.color": GREY,
    "hatch.linewidth": 0.5,
    "svg.fonttype": "none",
    "svg.hashsalt": "warranty",
    "xtick.color": "#4c5665",
    "ytick.color": "#4c5665",
}
_STYLE_IN_USE = threading.Lock()

TICKS = FuncFormatter(lambda value, _: numbers.tick(value))
PERCENT_TICKS = FuncFormatter(lambda share, _: numbers.tick(100 * share) + "%")


class Key(NamedTuple):
    mark: Literal["line", "dashed", "dotted", "area", "hatched", "dot", "star", "diamond"]
    colour: str
    label: str


@dataclass(frozen=True)
class Plot:
    svg: Markup
    x_title: str
    y_title: str
    keys: list[Key]
    note: str = ""


@contextmanager
def house_style() -> Iterator[None]:
    """Matplotlib's settings are global, so one thread draws at a time, and the caller's own are put back."""
    with _STYLE_IN_USE, matplotlib.style.context(["default", _STYLE]):
        yield


def new_axes(height: float = 2.9) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(_WIDTH, height), layout="constrained")
    axes = figure.add_subplot()
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(round_ticks())
        axis.set_major_formatter(TICKS)
    return figure, axes


def use_log_scales(axes: Axes, x_range: tuple[float, float], y_range: tuple[float, float]) -> None:
    axes.set(xscale="log", yscale="log", xlim=x_range, ylim=y_range)
    for axis, (low, high) in ((axes.xaxis, x_range), (axes.yaxis, y_range)):
        # Powers of ten alone would leave a short axis with one tick, or none.
        axis.set_major_locator(LogLocator(numticks=7, subs=(1, 2, 5) if high < 100 * low else (1,)))
        axis.set_minor_locator(NullLocator())
        axis.set_major_formatter(TICKS)


def round_ticks(most: int = 6, *, whole: bool = False) -> MaxNLocator:
    return MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1 if whole else 3)


def inline_svg(figure: Figure, name: str) -> Markup:
    """`name` keeps the ids of one plot apart from those of the others on the page."""
    written = io.StringIO()
    figure.savefig(written, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    svg = written.getvalue()
    svg = re.sub(r' xmlns(:\w+)?="[^"]*"|(?<=<g) id="[^"]*"', "", svg[svg.index("<svg") :])
    svg = re.sub(r'( id="|href="#|url\(#)', rf"\1{name}-", svg)
    # A hundredth of a point is finer than any printer.
    svg = re.sub(r' d="[^"]*"', lambda path: re.sub(r"(?<=\.\d\d)\d+", "", path[0]), svg)
    return Markup(re.sub(r"\s+", " ", svg))
