"""The flexible life, for many parameter vectors at once.

With x = ln t and h the hazard, g(x) = ln(t·h(t)) is linear between knots. For a Weibull it is one line, whose slope
is the shape. The cumulative hazard is H = ∫ e^g dx, so a piece that starts at the level g with the slope b adds
e^g (e^(b·d) − 1) / b over the distance d. All that lies below the first knot adds e^g / b, for which b must be above 0.

Lives can be so alike that all fail between two knots. Then x is a multiple of ln t, the zoom, and the same holds in it.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from warranty.inference.lives import LifeLaws
from warranty.numerics.arrays import TINY, Floats, Ints

# In log age. Each knot is 1.65 times the one before.
SPACING = 0.5
# Knots past the oldest age seen. After the last, the hazard is constant, so that every unit fails in the end.
KNOTS_BEYOND = 8
# Levels, and the distance past the last knot, are held within this, so that H cannot overflow.
_BOUND = 300.0
# A smaller rise from one knot to the next is taken as this one. So H keeps eight digits with exp in place of expm1,
# which takes three times as long on most processors.
_LEAST_RISE = 1e-8
# F has no feature wider than this, in log age, since it may bend at every knot.
_WIDEST_FEATURE = 0.5


class _Pieces(NamedTuple):
    """Each is (knots + 1, laws). Piece 0 lies below the first knot, and is measured from it."""

    level: Floats
    slope: Floats
    # e^level / slope
    scale: Floats
    # H less scale · e^(the rise of g within the piece).
    offset: Floats


@dataclass(frozen=True)
class FlexibleLives(LifeLaws):
    # Its log age.
    first_knot: float
    # (laws,)
    log_first_slope: Floats
    # g at each knot: (knots, laws).
    levels: Floats
    zoom: float = 1.0

    def __len__(self) -> int:
        return len(self.log_first_slope)

    def __getitem__(self, laws: slice | Ints) -> Self:
        return type(self)(self.first_knot, self.log_first_slope[laws], self.levels[:, laws], self.zoom)

    @property
    def knots(self) -> Floats:
        return self.first_knot + SPACING / self.zoom * np.arange(len(self.levels))

    @property
    def slopes(self) -> Floats:
        """The local Weibull shape just below each knot: (knots, laws)."""
        return self.zoom * self._pieces.slope[:-1]

    @cached_property
    def _pieces(self) -> _Pieces:
        level, slope, scale, offset = np.empty((4, len(self.levels) + 1, len(self)))
        np.clip(self.levels, -_BOUND, _BOUND, out=level[1:])
        for knot in range(2, len(level)):
            np.putmask(level[knot], np.abs(level[knot] - level[knot - 1]) < _LEAST_RISE, level[knot - 1] + _LEAST_RISE)
        level[0], slope[0], slope[-1] = level[1], np.exp(self.log_first_slope), 1
        np.multiply(level[2:] - level[1:-1], 1 / SPACING, out=slope[1:-1])
        rate = np.exp(level)
        np.divide(rate, slope, out=scale)
        # H is the same from either side of each knot.
        offset[0], offset[1:] = 0, rate[1:] / slope[:-1] - scale[1:]
        for piece in range(2, len(offset)):
            offset[piece] += offset[piece - 1]
        return _Pieces(level, slope, scale, offset)

    @cached_property
    def _at_knots(self) -> Floats:
        """H."""
        return self._pieces.offset[1:] + self._pieces.scale[1:]

    def _place(self, log_time: Floats) -> tuple[Ints, Floats]:
        """Each age's piece, and how far g has risen there from the piece's own level."""
        along = (log_time - self.first_knot) * (self.zoom / SPACING)
        piece = np.ceil(np.clip(along, 0, len(self.levels))).astype(np.intp)
        rise = self._pieces.slope[piece]
        rise *= np.minimum(SPACING * (along - np.maximum(piece - 1, 0)), _BOUND)[:, None]
        return piece, rise

    def _log_survival(self, piece: Ints, rise: Floats) -> Floats:
        hazard = np.exp(rise)
        hazard *= self._pieces.scale[piece]
        hazard += self._pieces.offset[piece]
        return np.negative(hazard, out=hazard)

    def log_survival(self, log_time: Floats) -> Floats:
        return self._log_survival(*self._place(log_time))

    def log_density(self, log_time: Floats) -> Floats:
        piece, rise = self._place(log_time)
        return self._log_survival(piece, rise) + rise + (self._pieces.level[piece] + math.log(self.zoom))

    def log_quantile(self, fraction: float) -> Floats:
        hazard = -math.log1p(-fraction)
        piece = np.count_nonzero(self._at_knots < hazard, axis=0)
        places = piece * len(self) + np.arange(len(self))
        slope, scale, offset = (rows.take(places) for rows in self._pieces[1:])
        rise = np.log(np.maximum((hazard - offset) / scale, TINY))
        return np.asarray(self.first_knot + (SPACING * np.maximum(piece - 1, 0) + rise / slope) / self.zoom)

    def features(self) -> tuple[Floats, Floats]:
        """At the oldest age seen, unless most units fail sooner. The width is the σ of a Weibull of the same shape."""
        centre = np.minimum(self.log_quantile(0.5), self.knots[-1 - KNOTS_BEYOND])
        piece = np.searchsorted(self.knots, centre)
        return centre, 1 / self.zoom / np.maximum(self._pieces.slope[piece, np.arange(len(self))], 1 / _WIDEST_FEATURE)
