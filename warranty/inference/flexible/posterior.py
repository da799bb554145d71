"""The flexible law's posterior. A point is its first slope, and then its level at each knot up to the oldest age."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from warranty.data.table import LifeTable
from warranty.inference.flexible.law import SPACING, FlexibleLives
from warranty.inference.flexible.prior import BENDS, log_prior_by_bend
from warranty.inference.likelihood import Likelihood
from warranty.numerics.arrays import Floats, Ints, blocks, log_sum_exp
from warranty.numerics.laplace import Normals, fit_normals

# So the first slope holds below a 100,000th of the oldest age, however early the first failure.
_MOST_KNOTS = 24
# Keeps rounding from adding a knot in one unit of time and not in another.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class FlexiblePosterior:
    first_knot: float
    knots: int
    likelihood: Likelihood
    # The slope, along each parameter, of what a condensed `likelihood` lacks of the plain sum.
    tilt: Floats
    zoom: float = 1.0

    @classmethod
    def of(cls, table: LifeTable, zoom: float = 1.0) -> Self:
        """The knots run down from the oldest age. The lowest is the first above the first failure.

        Nothing before that failure could show a bend, so the first slope holds all the way down.
        """
        top, spacing = math.log(table.oldest_age), SPACING / zoom
        knots = min(max(math.ceil((top - math.log(table.first_failure)) / spacing - _ROUNDING), 1), _MOST_KNOTS)
        return cls(top - spacing * (knots - 1), knots, Likelihood.of(table), np.zeros(knots + 1), zoom)

    def lives(self, points: Floats) -> FlexibleLives:
        return FlexibleLives(self.first_knot, np.log(points[0]), points[1:], self.zoom)

    def log_likelihood(self, points: Floats) -> Floats:
        parts = [self.likelihood(self.lives(points[:, part])) for part in blocks(points.shape[1], self.knots)]
        total: Floats = np.concatenate(parts) + self.tilt @ points
        return total

    def __call__(self, points: Floats) -> Floats:
        return self.log_likelihood(points) + log_sum_exp(log_prior_by_bend(points))

    def condensed(self, parts: int) -> Self:
        """With so many panels between each knot and the next."""

        def panel_of(log_time: Floats) -> Ints:
            return np.ceil((log_time - self.first_knot) * (parts * self.zoom / SPACING) - _ROUNDING).astype(np.intp)

        return replace(self, likelihood=self.likelihood.condensed(24 * parts, panel_of))

    def _given_bend(self, points: Floats, bend: Ints) -> Floats:
        """The density in the log of the first slope, in which the proposal draws it, each point under its own s."""
        prior: Floats = log_prior_by_bend(points)[bend, np.arange(len(bend))] + np.log(points[0])
        return self.log_likelihood(points) + prior

    def laplace(self, guess: tuple[Floats, Floats]) -> Normals:
        """For each s."""
        return fit_normals(self._given_bend, *guess)

    def laplace_of_levels(self, bends: Ints, first_slopes: Floats, start: Floats, axes: Floats) -> Normals:
        """For each of these values of s and of the first slope."""
        return fit_normals(
            lambda levels, of: self._given_bend(np.vstack([first_slopes[of], levels]), bends[of]), start, axes
        )

    def first_guess(self, table: LifeTable) -> tuple[Floats, Floats]:
        """A constant hazard in the zoomed age, with as many failures as there were, and axes of a likely size."""
        top = table.last_seen
        ages = np.where(table.survived, table.low, (table.low + table.high) / 2)
        watched = table.count @ (ages / top) ** self.zoom
        watched = max(watched - table.entered @ (table.entered_at / top) ** self.zoom, _ROUNDING * watched)
        knots = self.zoom * (self.first_knot - math.log(top)) + SPACING * np.arange(self.knots)
        line = np.append(1, knots + math.log(max(table.failures, 1) / watched))
        # A change of slope at a knot raises each later level by its distance from there.
        changes = np.maximum(knots[:, None] - knots[:-1], 0)
        axes = np.zeros((self.knots + 1, self.knots + 1))
        axes[0, 0], axes[1:, 0], axes[1:, 1], axes[1:, 2:] = 1, knots - knots[-1], 1, changes
        return np.tile(line, (len(BENDS), 1)), np.tile(axes / math.sqrt(table.failures + 1), (len(BENDS), 1, 1))
