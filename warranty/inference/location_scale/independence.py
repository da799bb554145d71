"""The default proposal: draws that follow the posterior's ridge, whatever the chain's state."""

import math

import numpy as np
from scipy import special

from warranty.inference.location_scale.posterior import Posterior
from warranty.inference.location_scale.ridge import OFFSETS, Ridge
from warranty.inference.proposal import Candidates, IndependenceProposal
from warranty.numerics.arrays import Floats, blocks

# ln σ is a piecewise-linear function of a logistic variate, so its tails are heavier than a normal's.
_KNOT_SPACING = 0.25
_KNOTS = np.arange(-48, 49) * _KNOT_SPACING
# Knots past this many from the middle lie beyond what the ridge's grid can tell.
_TRUSTED = 24
_TAIL_WIDENING = 1.3
# A share of the grid's spacing, added to each knot's distance from the next so that no two coincide.
_KNOT_GAP = 1e-3
# The Student-t's degrees of freedom are 3 / skew, within these bounds.
_FEWEST_DEGREES, _MOST_DEGREES = 4.0, 30.0
_NO_SKEW = 1e-9


def _cubic_upsampling(nodes: int, factor: int) -> Floats:
    """The matrix that interpolates evenly spaced values, by a cubic through the four nearest."""
    at = (np.arange((nodes - 1) * factor) + 0.5) / factor
    first = np.clip(at.astype(int) - 1, 0, nodes - 4)
    weights = np.vander(at - first, 4) @ np.linalg.inv(np.vander(np.arange(4.0)))
    matrix = np.zeros((len(at), nodes))
    np.put_along_axis(matrix, first[:, None] + np.arange(4), weights, axis=1)
    return matrix


_UPSAMPLING = _cubic_upsampling(len(OFFSETS), 12)


def _log_sigma_at_knots(ridge: Ridge) -> Floats:
    """The marginal quantiles of ln σ at the logistic knots."""
    log_mass = _UPSAMPLING @ np.maximum(ridge.log_mass - ridge.log_mass.max(), -2.5 * len(OFFSETS))
    below = np.cumsum(np.exp(log_mass))
    edges = np.linspace(ridge.log_sigma[0], ridge.log_sigma[-1], len(below) + 1)[1:]
    middle = len(_KNOTS) // 2
    inner = _KNOTS[middle - _TRUSTED : middle + _TRUSTED + 1]
    known = np.interp(special.expit(inner), below / below[-1], edges)
    known += (edges[1] - edges[0]) * _KNOT_GAP * inner
    outward = np.arange(1, middle - _TRUSTED + 1) * (_TAIL_WIDENING / 4)
    lower, upper = known[0] - (known[4] - known[0]) * outward, known[-1] + (known[-1] - known[-5]) * outward
    return np.concatenate([lower[::-1], known, upper])


class Independence(IndependenceProposal):
    """ln σ from its marginal law, then μ from a Student-t about the ridge at that σ."""

    def __init__(self, posterior: Posterior) -> None:
        ridge = posterior.ridge
        # The more a slice leans, the heavier the tails that must cover it.
        skew = float(ridge.shares @ np.minimum(np.abs(ridge.skew), 2))
        self._freedom = min(max(3 / (skew + _NO_SKEW), _FEWEST_DEGREES), _MOST_DEGREES)
        if len(ridge.log_sigma) == 1:
            knots = np.full(len(_KNOTS), ridge.log_sigma[0])
            self._width = self._slope = np.zeros(len(_KNOTS) - 1)
            centre, spread = ridge.at(knots)
        else:
            knots = _log_sigma_at_knots(ridge)
            centre, spread = ridge.at(knots)
            sigma = np.exp(knots)
            self._width = knots[1:] - knots[:-1]
            self._slope = (centre[1:] - centre[:-1]) / (sigma[1:] - sigma[:-1])
        self._first = knots[:-1]
        self._intercept = centre[:-1] - self._slope * np.exp(self._first)
        self._scale = np.sqrt(spread[1:] * spread[:-1] * (1 - 1 / self._freedom))
        half = self._freedom / 2
        log_t_constant = math.lgamma(half + 0.5) - math.lgamma(half) - math.log(2 * math.pi * half) / 2
        self._log_volume = np.log(self._scale) - log_t_constant
        if self._width.any():
            self._log_volume += np.log(self._width / _KNOT_SPACING)

    def _candidates(self, level: Floats, student: Floats) -> Floats:
        """Rows of μ, ln σ and the correction, from uniform and Student-t variates."""
        rest = 1 - level
        position = (np.log(level / rest) - _KNOTS[0]) * (1 / _KNOT_SPACING)
        cell = np.clip(position.astype(np.intp), 0, len(self._first) - 1)
        log_sigma = self._first.take(cell) + self._width.take(cell) * (position - cell)
        mu = self._intercept.take(cell) + self._slope.take(cell) * np.exp(log_sigma) + self._scale.take(cell) * student
        correction = self._log_volume.take(cell)
        correction += (self._freedom + 1) / 2 * np.log1p(student * student * (1 / self._freedom))
        if self._width.any():
            correction -= np.log(level * rest)
        return np.stack([mu, log_sigma, correction])

    def draw(self, count: int, rng: np.random.Generator) -> Candidates:
        sizes = [len(range(count)[part]) for part in blocks(count, 1)]
        rows = np.hstack([self._candidates(rng.random(size), self._student(size, rng)) for size in sizes])
        return Candidates(rows[:2], rows[2])

    def _student(self, count: int, rng: np.random.Generator) -> Floats:
        """Bailey's polar form, which needs only functions that NumPy vectorises."""
        radius = np.sqrt(self._freedom * (np.exp(np.log(1 - rng.random(count)) * (-2 / self._freedom)) - 1))
        student: Floats = radius * np.cos(rng.random(count, dtype=np.float32) * np.float32(math.pi))
        return student

    def start(self, target_ess: int) -> Candidates:
        rows = self._candidates(special.expit(np.linspace(-5, 5, self.chains)), np.resize([-2.5, 2.5], self.chains))
        return Candidates(rows[:2], rows[2])
