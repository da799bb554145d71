"""The shapes that a deviation can take, along age and along the calendar, as covariances with a scale of 1."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from warranty.numerics.arrays import Floats, Ints

# Curves spread out from this age, in months: infancy lies before it, and wear after it.
_SETTLED_AGE = 6.0
# A walk has a variance of 1 over this step in ln(age), which is about that between two knots.
_STEP = 0.5
# The share of the slope that goes on from one knot to the next.
_DAMPING = 0.9
# A rise that is gathering pace goes on doing so until this many times the oldest age seen.
_ONSET_ENDS = 1.3
# The size of a year's second harmonic, beside its first.
_SECOND_HARMONIC = 0.5


def in_each(groups: int, covariance: Floats) -> Floats:
    """Independently in each of so many groups of modes."""
    return np.asarray(np.kron(np.eye(groups), covariance))


def in_all(groups: int, covariance: Floats) -> Floats:
    return np.tile(covariance, (groups, groups))


@dataclass(frozen=True)
class AlongAge:
    knots: Floats
    # The number of knots on which there is evidence.
    seen: int

    @cached_property
    def _steps(self) -> Floats:
        """How far each knot lies along each step from the anchor, in ln(age): (knots, steps)."""
        logs = np.log(self.knots)
        anchor = min(np.log(_SETTLED_AGE), logs[self.seen - 1])
        return np.asarray(np.clip(logs[:, None], logs[:-1], logs[1:]) - np.clip(anchor, logs[:-1], logs[1:]))

    @property
    def level(self) -> Floats:
        return np.ones((len(self.knots),) * 2)

    @property
    def _early(self) -> Floats:
        return self._steps * (self.knots[1:] <= _SETTLED_AGE)

    @property
    def _late(self) -> Floats:
        return self._steps - self._early

    def _walk(self, steps: Floats) -> Floats:
        return np.asarray(steps / np.diff(np.log(self.knots)) @ steps.T / _STEP)

    @property
    def early_walk(self) -> Floats:
        return self._walk(self._early)

    @property
    def late_walk(self) -> Floats:
        return self._walk(self._late)

    @property
    def bumps(self) -> Floats:
        """Unlike a walk, they fade within a knot or two."""
        logs = np.log(self.knots)
        return np.asarray(np.exp(-np.abs(logs[:, None] - logs) / _STEP))

    @property
    def infancy(self) -> Floats:
        """One slope, through the early steps."""
        ramp = self._early.sum(axis=1)
        return np.outer(ramp, ramp)

    def _slopes(self, sizes: Floats | float) -> Floats:
        """Through the late steps. They fade and renew themselves from knot to knot."""
        places, steps = np.arange(len(self.knots) - 1), self._late * sizes
        return np.asarray(steps @ _DAMPING ** np.abs(places[:, None] - places) @ steps.T)

    @property
    def wear(self) -> Floats:
        """One slope, as under a Weibull law."""
        return self._slopes(1)

    def onset(self, oldest_age: float) -> Floats:
        """A slope that grows in line with age, as where wear is overtaking the other causes."""
        middles = np.sqrt(self.knots[1:] * self.knots[:-1])
        return self._slopes(np.minimum(middles / max(oldest_age, _SETTLED_AGE), _ONSET_ENDS))

    def unforeseen(self, covariance: Floats) -> Floats:
        """The variance at each knot that is left when the seen ones are known."""
        reach = covariance[:, : self.seen]
        explained = reach @ np.linalg.pinv(reach[: self.seen], hermitian=True) @ reach.T
        return np.asarray((covariance - explained).diagonal() * (np.arange(len(self.knots)) >= self.seen))


@dataclass(frozen=True)
class AlongCalendar:
    """A bin of several months has the mean of their effects."""

    bin_of_month: Ints

    @cached_property
    def _apart(self) -> Ints:
        months = np.arange(len(self.bin_of_month))
        return np.asarray(np.abs(months[:, None] - months))

    def _binned(self, covariance: Floats) -> Floats:
        within = self.bin_of_month == np.arange(self.bin_of_month[-1] + 1)[:, None]
        mean = within / within.sum(axis=1, keepdims=True)
        return np.asarray(mean @ covariance @ mean.T)

    @property
    def shocks(self) -> Floats:
        return np.diag(1 / np.bincount(self.bin_of_month))

    def spells(self, months: float) -> Floats:
        """Shocks that last about so long."""
        return self._binned(np.exp(-self._apart / months))

    @property
    def season(self) -> Floats:
        angle = self._apart * np.pi / 6
        return self._binned(np.cos(angle) + _SECOND_HARMONIC**2 * np.cos(2 * angle))
