"""The flexible law's proposal: a Student-t law for each s, at that s's mode, mixed by their evidence."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import linalg, special

from warranty.inference.metropolis import LogPosterior, scores
from warranty.inference.proposal import Candidates, IndependenceProposal
from warranty.numerics.arrays import Floats, log_sum_exp
from warranty.numerics.laplace import Normals

_DEGREES = 12
# A part with less of the evidence than this is left out, and the others keep at least the second share.
_NEGLIGIBLE_SHARE, _LEAST_SHARE = 1e-4, 0.01
# Trial draws for each parameter: to judge the proposal, and to refit it.
_TO_JUDGE, _TO_REFIT = 50, 300
# The effective share of the trial draws at which refitting gains less than it costs.
_GOOD_ENOUGH = 0.55
_MOST_REFITS = 4
# In a refit, a part's old shape counts for this many effective draws for each parameter.
_INERTIA = 2


@dataclass(frozen=True)
class _Part:
    """A Student-t law, bent to follow the posterior.

    The first slope is skewed, so it is drawn in logs. But the prior ties the levels to the slope itself, so their
    centre moves along a straight line in the slope. That shear has a Jacobian of 1.
    """

    log_slope: float
    log_slope_scale: float
    # The levels' centre is intercept + gradient · slope. Each is (knots, 1).
    intercept: Floats
    gradient: Floats
    # Lower triangular, for the levels about that centre.
    factor: Floats

    @classmethod
    def of(cls, mode: Floats, axes: Floats) -> Self:
        # The triangular factor of axes · axesᵀ, without the loss of digits in forming that product.
        factor = np.linalg.qr(axes.T).R.T
        factor *= np.sign(np.diag(factor))
        gradient = factor[1:, :1] / factor[0, 0]
        return cls(
            math.log(mode[0]), factor[0, 0] / mode[0], mode[1:, None] - gradient * mode[0], gradient, factor[1:, 1:]
        )

    def place(self, standard: Floats) -> Floats:
        slope = np.exp(self.log_slope + self.log_slope_scale * standard[0])
        return np.vstack([slope, self.intercept + self.gradient * slope + self.factor @ standard[1:]])

    @cached_property
    def _inverse(self) -> Floats:
        return np.asarray(linalg.solve_triangular(self.factor, np.eye(len(self.factor)), lower=True), dtype=float)

    def _standardised(self, points: Floats) -> tuple[Floats, Floats]:
        levels = self._inverse @ (points[1:] - self.intercept - self.gradient * points[0])
        return (np.log(points[0]) - self.log_slope) / self.log_slope_scale, levels

    def log_density(self, points: Floats) -> Floats:
        """Up to a constant that all parts share."""
        slope, levels = self._standardised(points)
        squares = slope * slope + np.einsum("ij,ij->j", levels, levels)
        volume = math.log(self.log_slope_scale) + self.log_slope + np.log(np.diag(self.factor)).sum()
        density: Floats = -(_DEGREES + len(points)) / 2 * np.log1p(squares / _DEGREES) - self.log_slope_scale * slope
        return density - float(volume)

    def refitted(self, points: Floats, weights: Floats) -> Self:
        """Toward the mean and covariance of weighted points, as far as their effective number bears out."""
        weights = weights / weights.sum()
        effective = 1 / float(weights @ weights)
        trust, trust_in_mean = effective / (effective + _INERTIA * len(points)), effective / (effective + _INERTIA)
        slope, levels = self._standardised(points)
        slope_mean, levels_mean = float(weights @ slope), levels @ weights
        slope_variance = 1 + trust * (float(weights @ (slope - slope_mean) ** 2) - 1)
        centre = float(weights @ points[0])
        offset, levels = points[0] - centre, levels - levels_mean[:, None]
        drift = trust * (levels @ (weights * offset))[:, None] / (float(weights @ offset**2) or 1.0)
        levels -= drift * offset
        covariance = trust * (levels * weights) @ levels.T + (1 - trust) * np.eye(len(levels))
        return type(self)(
            self.log_slope + self.log_slope_scale * trust_in_mean * slope_mean,
            self.log_slope_scale * math.sqrt(slope_variance),
            self.intercept + self.factor @ (trust_in_mean * levels_mean[:, None] - drift * centre),
            self.gradient + self.factor @ drift,
            self.factor @ np.linalg.cholesky(covariance),
        )


class Mixture(IndependenceProposal):
    def __init__(self, parts: list[_Part], shares: Floats) -> None:
        kept = np.flatnonzero(shares > _NEGLIGIBLE_SHARE * shares.sum())
        shares = np.maximum(shares[kept] / shares.sum(), _LEAST_SHARE)
        self._parts, self._shares = [parts[index] for index in kept], shares / shares.sum()
        self._size = len(parts[0].factor) + 1

    @classmethod
    def of(cls, normals: Normals) -> Self:
        """Weighted by Laplace's estimate of each evidence: the height of the mode times its volume."""
        parts = [_Part.of(mode, axes) for mode, axes in zip(normals.mode, normals.axes, strict=True)]
        volumes = np.linalg.slogdet(normals.axes)[1] - np.log(normals.mode[:, 0])
        return cls(parts, special.softmax(normals.height + volumes))

    def _log_densities(self, points: Floats) -> Floats:
        pairs = zip(self._parts, self._shares.tolist(), strict=True)
        return np.array([part.log_density(points) + math.log(share) for part, share in pairs])

    def _candidates(self, level: Floats, standard: Floats) -> Candidates:
        """From uniform variates, which pick the part, and standard Student-t ones."""
        chosen, points = np.searchsorted(np.cumsum(self._shares)[:-1], level), np.empty_like(standard)
        for index, part in enumerate(self._parts):
            mine = np.flatnonzero(chosen == index)
            points[:, mine] = part.place(standard[:, mine])
        return Candidates(points, -log_sum_exp(self._log_densities(points)))

    def draw(self, count: int, rng: np.random.Generator) -> Candidates:
        standard = rng.standard_normal((self._size, count))
        standard *= np.sqrt(_DEGREES / rng.chisquare(_DEGREES, count))
        return self._candidates(rng.random(count), standard)

    def start(self, target_ess: int) -> Candidates:
        # Far out in the first slope and the first level, which move the whole law.
        angle = np.linspace(0, 2 * math.pi, self.chains, endpoint=False)
        standard = np.zeros((self._size, self.chains))
        standard[:2] = 2.5 * np.sin(angle), 2.5 * np.cos(angle)
        return self._candidates((np.arange(self.chains) + 0.5) / self.chains, standard)

    def adapted(self, log_posterior: LogPosterior, rng: np.random.Generator) -> Self:
        """Refitted to importance-weighted trial draws, where few failures skew the posterior away from its modes.

        The trial draws are then thrown away, so the chains see one fixed proposal.
        """
        mixture = self
        for refit in range(_MOST_REFITS + 1):
            trial = mixture.draw((_TO_REFIT if refit else _TO_JUDGE) * self._size + 1000, rng)
            weights = special.softmax(scores(log_posterior, trial))
            if 1 / (len(weights) * float(weights @ weights)) >= _GOOD_ENOUGH:
                break
            if refit:
                points, weights = trial.points[:, weights > 0], weights[weights > 0]
                by_part = special.softmax(mixture._log_densities(points), axis=0) * weights
                parts = [part.refitted(points, own) for part, own in zip(mixture._parts, by_part, strict=True)]
                mixture = type(self)(parts, by_part.sum(axis=1))
        return mixture
