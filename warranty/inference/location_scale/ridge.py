"""Finds the ridge of the posterior: on a grid of ln σ, the mass there and the mean and spread of μ.

With few failures the posterior is a curved funnel, which no single normal law describes. Given σ it is
log-concave in μ, so each slice can be found by widening and narrowing a grid, with no derivatives.

On a slice's grid the weights exp(log density) give the trapezoid rule for its mass and its first three moments. For
a smooth peak that spans a few nodes and dies out before the ends, that rule is exact to many digits. The slices'
masses are then the marginal density of ln σ, to whose grid the same rule is applied.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from warranty.errors import StudyError
from warranty.inference.location_scale.laws import LogDensity
from warranty.numerics.arrays import IMPOSSIBLE, Flags, Floats
from warranty.text import refusals

# Where a grid's nodes lie, in spreads from its centre.
OFFSETS = np.linspace(-6, 6, 17)
_SPACING = OFFSETS[1] - OFFSETS[0]
_POWERS = OFFSETS[:, None] ** np.arange(4)
_MOST_ROUNDS = 60
# A slice this far below the best one, in log mass, holds nothing.
_NEGLIGIBLE = 20.0
# Floors on a peak's variance and on its second difference, for one that falls on a single node or is flat.
_LEAST_VARIANCE, _LEAST_BEND = 1e-4, 1e-9
# In units of OFFSETS: a peak is resolved if its sd is above the first, and lies between two nodes if below the second.
_RESOLVED_SD, _UNRESOLVED_SD = 0.5, 0.3
# Past these, σ is below the precision of a log time or above the range of one.
_LOG_SIGMA_RANGE = (-27.0, 20.0)


@dataclass(frozen=True)
class Ridge:
    """Slices of the posterior at evenly spaced ln σ; a single slice where σ is fixed. Each array is (slices,)."""

    log_sigma: Floats
    log_mass: Floats
    # The mean, standard deviation and skewness of μ within the slice.
    centre: Floats
    spread: Floats
    skew: Floats
    # Whether a slice's centre and spread were measured, and not only guessed.
    known: Flags

    def at(self, log_sigma: Floats) -> tuple[Floats, Floats]:
        """The centre and spread of μ elsewhere. A log quantile μ + σz is steady, so μ is straight in σ."""
        nodes, centre = self.log_sigma[self.known], self.centre[self.known]
        spread = np.exp(np.interp(log_sigma, nodes, np.log(self.spread[self.known]) - nodes) + log_sigma)
        if len(nodes) == 1:
            return np.full_like(log_sigma, centre[0]), spread
        sigma = np.exp(nodes)
        left = np.searchsorted(nodes[1:-1], log_sigma)
        slope = (centre[1:] - centre[:-1]) / (sigma[1:] - sigma[:-1])
        return centre[left] + slope[left] * (np.exp(log_sigma) - sigma[left]), spread

    @property
    def shares(self) -> Floats:
        mass: Floats = np.exp(self.log_mass - self.log_mass.max())
        return mass / float(mass.sum())

    def log_sigma_moments(self) -> tuple[float, float]:
        shares = self.shares
        mean = float(shares @ self.log_sigma)
        return mean, float(np.sqrt(shares @ (self.log_sigma - mean) ** 2))

    def place(self, along: Floats, across: Floats) -> tuple[Floats, Floats]:
        """μ and ln σ at so many standard deviations along the ridge and across it."""
        mean, sd = self.log_sigma_moments()
        log_sigma = mean + sd * along
        centre, spread = self.at(log_sigma)
        return centre + spread * across, log_sigma


class _Peak(NamedTuple):
    """What each row of a grid shows of its peak, in units of OFFSETS. An unresolved one says where to look next."""

    log_mass: Floats
    shift: Floats
    scale: Floats
    skew: Floats
    is_resolved: Flags


def _peak_of(values: Floats, depth: float) -> _Peak:
    """A peak is resolved if it spans several nodes, and both ends lie `depth` below it."""
    top = values.max(axis=1)
    values = values - top[:, None]
    mass, first, second, third = (np.exp(values) @ _POWERS).T
    mean = first / mass
    variance = np.maximum(second / mass - mean * mean, _LEAST_VARIANCE)
    sd = np.sqrt(variance)
    skew = (third / mass - mean * (3 * variance + mean * mean)) / (sd * variance)
    highest_end = np.maximum(values[:, 0], values[:, -1])
    cut_off = highest_end > -depth
    is_resolved = (sd > _RESOLVED_SD) & ~cut_off
    if not is_resolved.all():
        best = np.clip(values.argmax(axis=1), 1, len(OFFSETS) - 2)
        rows = np.arange(len(values))
        before, after = values[rows, best - 1], values[rows, best + 1]
        bend = np.maximum(-(before + after), _LEAST_BEND)
        narrow = (sd < _UNRESOLVED_SD) & ~cut_off
        # A peak between two nodes has no moments to speak of. The parabola through the top three log densities has
        # its vertex (after − before) / 2·bend nodes from the best, and is that of a normal with variance 1 / bend.
        mean = np.where(narrow, OFFSETS[best] + _SPACING * (after - before) / (2 * np.maximum(bend, 1)), mean)
        sd = np.where(narrow, np.maximum(_SPACING / np.sqrt(bend), 0.01), sd)
        # A peak that runs off the grid gets a wider one, and a much wider one if its top is not in sight.
        sd = np.where(cut_off, np.where(highest_end == 0, 3.0, np.maximum(sd, 1.5)), sd)
    return _Peak(top + np.log(mass), mean, sd, skew, is_resolved)


def _slices(density: LogDensity, log_sigma: Floats, centre: Floats, spread: Floats) -> Ridge:
    every_log_sigma = np.repeat(log_sigma, len(OFFSETS))
    for _ in range(_MOST_ROUNDS):
        mu = centre[:, None] + spread[:, None] * OFFSETS
        values = np.fmax(density(mu.ravel(), every_log_sigma), IMPOSSIBLE)
        peak = _peak_of(values.reshape(mu.shape), depth=5)
        log_mass = peak.log_mass + np.log(spread)
        centre, spread = centre + spread * peak.shift, spread * peak.scale
        matters = log_mass >= log_mass.max() - _NEGLIGIBLE
        # The neighbours too, since an unresolved slice may hold more than it shows.
        matters[1:], matters[:-1] = matters[1:] | matters[:-1], matters[:-1] | matters[1:]
        best = log_mass.argmax()
        matters[max(best - 1, 0) : best + 2] = True
        if peak.is_resolved[matters].all():
            break
    return Ridge(log_sigma, log_mass, centre, spread, peak.skew, peak.is_resolved | matters)


def find_ridge(density: LogDensity, guess: Ridge) -> Ridge:
    """Starts from the nodes, centres and spreads of `guess`."""
    log_sigma, centre, spread = guess.log_sigma, guess.centre, guess.spread
    for _ in range(_MOST_ROUNDS):
        ridge = _slices(density, log_sigma, centre, spread)
        if len(log_sigma) == 1:
            return ridge
        peak = _peak_of(ridge.log_mass[None], depth=9)
        if peak.is_resolved[0]:
            return ridge
        middle, unit = (log_sigma[0] + log_sigma[-1]) / 2, (log_sigma[1] - log_sigma[0]) / _SPACING
        middle += unit * peak.shift[0]
        if not _LOG_SIGMA_RANGE[0] < middle < _LOG_SIGMA_RANGE[1] or unit > 20:
            raise StudyError.of(refusals.UNBOUNDED_SPREAD())
        log_sigma = middle + unit * peak.scale[0] * OFFSETS
        centre, spread = ridge.at(log_sigma)
    return ridge
