"""The flexible law's proposal: a Student-t law for each s, at that s's mode, mixed by their evidence.

Each evidence is Laplace's approximation. A mixture that fits poorly is refitted by EM to its own importance-weighted
draws, as in Hoogerheide, Opschoor and van Dijk (2012), Journal of Econometrics 171, here shrunk toward the old fit.
"""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import linalg, special

from warranty.inference.flexible.posterior import FlexiblePosterior
from warranty.inference.metropolis import scores
from warranty.inference.proposal import Candidates, IndependenceProposal
from warranty.numerics.arrays import TINY, Floats, log_sum_exp
from warranty.numerics.laplace import Normals

_DEGREES = 12
# With n failures the level's posterior has the tail e^(n·level). Under this many, a chain would stick there unless
# the proposal's tails are heavier, and a short trial does not show it.
_FEW_FAILURES, _DEGREES_FOR_FEW = 10, 5
# A part with less of the evidence than this is left out, and the others keep at least the second share.
_NEGLIGIBLE_SHARE, _LEAST_SHARE = 1e-4, 0.01
# Trial draws for each parameter: to judge the proposal, and to refit it.
_TO_JUDGE, _TO_REFIT = 50, 300
# The effective share of the trial draws at which refitting gains less than it costs.
_GOOD_ENOUGH, _GOOD_ENOUGH_FOR_FEW = 0.55, 0.8
_MOST_REFITS = 3
# The slices that find the ridge are this many standard deviations of ln b apart, within these distances.
_SLICES, _SLICE_DISTANCES = 1.5, (1e-9, 1.2)
_RIDGE_ROUNDS = 2
# In a refit, a part's old shape counts for this many effective draws for each parameter.
_INERTIA = 2


@dataclass(frozen=True)
class _Part:
    """A Student-t law, bent to follow the posterior.

    The first slope b is skewed, so it is drawn in logs. The prior ties the levels to b itself, and failures below the
    first knot tie them to ln b, so their centre moves with both. That shear has a Jacobian of 1.
    """

    # The number of its s in BENDS.
    bend: int
    log_slope: float
    log_slope_scale: float
    # The levels' centre is path · (1, b, ln b): (knots, 3).
    path: Floats
    # Lower triangular, for the levels about that centre.
    factor: Floats

    @classmethod
    def of(cls, bend: int, mode: Floats, axes: Floats) -> Self:
        factor = _triangular(axes)
        gradient = factor[1:, 0] / factor[0, 0]
        path = np.column_stack([mode[1:] - gradient * mode[0], gradient, np.zeros_like(gradient)])
        return cls(bend, math.log(mode[0]), factor[0, 0] / mode[0], path, factor[1:, 1:])

    def centre(self, log_slope: Floats) -> Floats:
        return self.path @ _terms(log_slope)

    def place(self, standard: Floats) -> Floats:
        log_slope = self.log_slope + self.log_slope_scale * standard[0]
        return np.vstack([np.exp(log_slope), self.centre(log_slope) + self.factor @ standard[1:]])

    @cached_property
    def _inverse(self) -> Floats:
        return np.asarray(linalg.solve_triangular(self.factor, np.eye(len(self.factor)), lower=True), dtype=float)

    def _standardised(self, points: Floats, terms: Floats) -> tuple[Floats, Floats]:
        return (terms[2] - self.log_slope) / self.log_slope_scale, self._inverse @ (points[1:] - self.path @ terms)

    def log_density(self, points: Floats, terms: Floats, degrees: int) -> Floats:
        """Up to a constant that all parts share. `terms` are the points' 1, b and ln b."""
        slope, levels = self._standardised(points, terms)
        squares = slope * slope + np.einsum("ij,ij->j", levels, levels)
        volume = math.log(self.log_slope_scale) + float(np.log(np.diag(self.factor)).sum())
        density: Floats = -(degrees + len(points)) / 2 * np.log(1 + squares / degrees) - terms[2]
        return density - volume

    def along_ridge(self, log_slopes: Floats, slices: Normals) -> tuple[Self, float]:
        """Through the levels' normal laws at three evenly spaced values of ln b, and the log of its evidence.

        The parabola through the slices' log masses is that of a normal law of ln b.
        """
        signs, log_volumes = np.linalg.slogdet(slices.axes)
        if not signs.all():
            raise np.linalg.LinAlgError("A slice has no width.")
        before, here, after = slices.height + log_volumes
        step = float(log_slopes[1] - log_slopes[0])
        # The prior alone bends it by step², and so no wider scale is needed.
        bend = max(float(2 * here - before - after), step * step / 2)
        shift, scale = min(max(float(after - before) / (2 * bend), -2), 2), step / math.sqrt(bend)
        path = np.linalg.lstsq(_terms(log_slopes).T, slices.mode)[0].T.astype(float)
        part = type(self)(self.bend, float(log_slopes[1]) + shift * step, scale, path, _triangular(slices.axes[1]))
        return part, float(here) + math.log(scale)

    def refitted(self, points: Floats, weights: Floats) -> Self:
        """Toward the mean and covariance of weighted points, as far as their effective number bears out."""
        weights = weights / weights.sum()
        effective = 1 / float(weights @ weights)
        trust, trust_in_mean = effective / (effective + _INERTIA * len(points)), effective / (effective + _INERTIA)
        slope, levels = self._standardised(points, _terms(np.log(points[0])))
        slope_mean, levels_mean = float(weights @ slope), levels @ weights
        slope_variance = 1 + trust * (float(weights @ (slope - slope_mean) ** 2) - 1)
        levels -= levels_mean[:, None]
        covariance = trust * (levels * weights) @ levels.T + (1 - trust) * np.eye(len(levels))
        return type(self)(
            self.bend,
            self.log_slope + self.log_slope_scale * trust_in_mean * slope_mean,
            self.log_slope_scale * math.sqrt(slope_variance),
            self.path + np.outer(self.factor @ levels_mean, [trust_in_mean, 0, 0]),
            self.factor @ np.linalg.cholesky(covariance),
        )


def _terms(log_slope: Floats) -> Floats:
    return np.array([np.ones_like(log_slope), np.exp(log_slope), log_slope])


def _triangular(axes: Floats) -> Floats:
    """The Cholesky factor of axes · axesᵀ, without the loss of digits in forming that product."""
    factor = np.linalg.qr(axes.T).R.T
    return np.asarray(factor * np.sign(np.diag(factor)))


class Mixture(IndependenceProposal):
    def __init__(self, parts: list[_Part], shares: Floats, degrees: int) -> None:
        kept = np.flatnonzero(shares > _NEGLIGIBLE_SHARE * shares.sum())
        shares = np.maximum(shares[kept] / shares.sum(), _LEAST_SHARE)
        self._parts, self._shares = [parts[index] for index in kept], shares / shares.sum()
        self._size, self._degrees = len(parts[0].factor) + 1, degrees

    @classmethod
    def of(cls, normals: Normals, failures: int) -> Self:
        """Weighted by Laplace's estimate of each evidence: the height of the mode times its volume."""
        parts = [_Part.of(bend, mode, normals.axes[bend]) for bend, mode in enumerate(normals.mode)]
        volumes = np.linalg.slogdet(normals.axes)[1] - np.log(normals.mode[:, 0])
        return cls(
            parts, special.softmax(normals.height + volumes), _DEGREES_FOR_FEW if failures < _FEW_FAILURES else _DEGREES
        )

    def _log_densities(self, points: Floats) -> Floats:
        pairs, terms = zip(self._parts, self._shares.tolist(), strict=True), _terms(np.log(points[0]))
        return np.array([part.log_density(points, terms, self._degrees) + math.log(share) for part, share in pairs])

    def _candidates(self, level: Floats, standard: Floats) -> Candidates:
        """From uniform variates, which pick the part, and standard Student-t ones."""
        chosen, points = np.searchsorted(np.cumsum(self._shares)[:-1], level), np.empty_like(standard)
        for index, part in enumerate(self._parts):
            mine = np.flatnonzero(chosen == index)
            points[:, mine] = part.place(standard[:, mine])
        return Candidates(points, -log_sum_exp(self._log_densities(points)))

    def draw(self, count: int, rng: np.random.Generator) -> Candidates:
        standard = rng.standard_normal((self._size, count))
        standard *= np.sqrt(self._degrees / rng.chisquare(self._degrees, count))
        return self._candidates(rng.random(count), standard)

    def start(self, target_ess: int) -> Candidates:
        # Far out in the first slope and the first level, which move the whole law.
        angle = np.linspace(0, 2 * math.pi, self.chains, endpoint=False)
        standard = np.zeros((self._size, self.chains))
        standard[:2] = 2.5 * np.sin(angle), 2.5 * np.cos(angle)
        return self._candidates((np.arange(self.chains) + 0.5) / self.chains, standard)

    def _trial(self, posterior: FlexiblePosterior, each: int, rng: np.random.Generator) -> tuple[Floats, Floats, float]:
        """Draws, their importance weights, and the share of them that is effective."""
        trial = self.draw(each * self._size + 1000, rng)
        weights = special.softmax(scores(posterior, trial))
        return trial.points[:, weights > 0], weights[weights > 0], 1 / (len(weights) * float(weights @ weights))

    def _along_ridge(self, posterior: FlexiblePosterior) -> Self:
        parts = self._parts
        for _ in range(_RIDGE_ROUNDS):
            steps = np.clip([_SLICES * part.log_slope_scale for part in parts], *_SLICE_DISTANCES)
            nodes = np.array(
                [part.log_slope + step * np.arange(-1, 2) for part, step in zip(parts, steps, strict=True)]
            )
            slices = posterior.laplace_of_levels(
                np.repeat([part.bend for part in parts], 3),
                np.exp(nodes.ravel()),
                np.hstack([part.centre(own) for part, own in zip(parts, nodes, strict=True)]).T,
                np.repeat([part.factor for part in parts], 3, axis=0),
            )
            found = [
                part.along_ridge(nodes[index], Normals(*(column[3 * index : 3 * index + 3] for column in slices)))
                for index, part in enumerate(parts)
            ]
            parts = [part for part, _ in found]
        return type(self)(parts, special.softmax([evidence for _, evidence in found]), self._degrees)

    def _refitted(self, points: Floats, weights: Floats) -> Self:
        by_part = special.softmax(self._log_densities(points), axis=0) * weights + TINY
        return type(self)(
            [part.refitted(points, own) for part, own in zip(self._parts, by_part, strict=True)],
            by_part.sum(axis=1),
            self._degrees,
        )

    def adapted(self, posterior: FlexiblePosterior, rng: np.random.Generator) -> Self:
        """Where few failures leave the posterior skewed or curved, it is fitted to its ridge and then to trial draws.

        Those draws are thrown away, so the chains see one fixed proposal.
        """
        best, efficiency = self, self._trial(posterior, _TO_JUDGE, rng)[2]
        enough = _GOOD_ENOUGH if self._degrees == _DEGREES else _GOOD_ENOUGH_FOR_FEW
        if efficiency >= enough:
            return self
        # A density too steep for a double's digits gives a singular fit. The best so far is still a valid proposal.
        with suppress(np.linalg.LinAlgError):
            mixture = self._along_ridge(posterior)
            for _ in range(_MOST_REFITS + 1):
                points, weights, found = mixture._trial(posterior, _TO_REFIT, rng)
                if found > efficiency:
                    best, efficiency = mixture, found
                if found >= enough:
                    break
                mixture = mixture._refitted(points, weights)
        return best
