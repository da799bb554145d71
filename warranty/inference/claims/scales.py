"""The posterior of a hierarchy's scales, from the score at one value: a step to its mode, or points that span it."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from warranty.inference.claims.hierarchy import Posterior
from warranty.numerics.arrays import NEGLIGIBLE, Floats, Ints

# A prior's tail past this is gathered here. A factor of e⁴ either way is wide enough, and it keeps means finite.
LARGEST = 2.0
# In the log of a scale.
_LONGEST_STEP = 0.7
# In standard deviations.
_GRID = np.linspace(-7, 7, 281)
_DESIGNS_TRIED = 200


@dataclass(frozen=True)
class Scales:
    values: Floats
    # Those that are learnt. The other fields are of these alone, and of their logs.
    free: Ints
    from_median: Floats
    prior_precision: Floats
    gradient: Floats
    freedom: Floats
    signal: Floats
    information: Floats

    @classmethod
    def of(cls, posterior: Posterior) -> Self:
        medians, log_sds = np.array([(term.median, term.log_sd) for term in posterior.hierarchy.terms]).T
        free, (gradient, freedom, signal, information) = np.flatnonzero(log_sds), posterior.score()
        return cls(
            posterior.scales,
            free,
            np.log(posterior.scales / medians)[free],
            log_sds[free] ** -2,
            gradient[free],
            freedom[free],
            signal[free],
            information[np.ix_(free, free)],
        )

    @property
    def _precision(self) -> Floats:
        # Where the data asks for a smaller scale, the evidence bends more than its information says.
        return self.information + np.diag(np.maximum(-2 * self.gradient, 0) + self.prior_precision)

    def step(self) -> Floats:
        """Newton's."""
        slope = self.gradient - self.prior_precision * self.from_median
        step, own = np.zeros(len(slope)), (self.values[self.free] < LARGEST) | (slope < 0)
        step[own] = np.linalg.solve(self._precision[np.ix_(own, own)], slope[own])
        return np.asarray(np.clip(step, -_LONGEST_STEP, _LONGEST_STEP))

    def moved(self, step: Floats) -> Floats:
        values = self.values.copy()
        values[self.free] = np.minimum(values[self.free] * np.exp(step), LARGEST)
        return values

    def points(self, count: int) -> list[Floats]:
        """Of equal weight, from the mode: a normal copula, over margins that are as lopsided as the evidence is."""
        covariance = np.linalg.inv(self._precision)
        sds = np.sqrt(covariance.diagonal())
        scores = np.linalg.cholesky(covariance) @ _normal_points(len(sds), count) / sds[:, None]
        alone = self._precision.diagonal() ** -0.5
        steps = [
            np.interp(special.ndtr(own), below, _GRID * sd)
            for own, below, sd in zip(scores, self._distributions(np.outer(alone, _GRID)), sds, strict=True)
        ]
        return [self.moved(step) for step in np.array(steps).T]

    def _distributions(self, steps: Floats) -> Floats:
        """Each scale's, with the others held. Its evidence is that of like effects with the same score.

        Data that shows no such effect rules out a large scale, but cannot tell a small one from none.
        """
        spent = np.maximum(self.freedom, NEGLIGIBLE)[:, None]
        squares = np.maximum(self.gradient[:, None] + spent, NEGLIGIBLE)
        signal = np.clip(self.signal[:, None], 1e-6, 1)
        spread = signal * np.expm1(2 * steps)
        evidence = (squares * spread / (1 + spread) - spent * np.log1p(spread)) / (2 * signal)
        prior = self.prior_precision[:, None] * (steps + self.from_median[:, None]) ** 2 / 2
        chances = special.softmax(evidence - prior, axis=1)
        return np.asarray(np.cumsum(chances, axis=1) - chances / 2)


def _normal_points(dimensions: int, count: int) -> Floats:
    """A Latin hypercube in mirrored pairs, with a variance of 1. It is the same for every seed."""
    half = special.ndtri(0.5 + (np.arange(count // 2) + 0.5) / count)
    rng = np.random.default_rng(0)
    tried = rng.permuted(np.tile(half / np.sqrt(np.mean(half**2)), (_DESIGNS_TRIED, dimensions, 1)), axis=2)
    tried *= rng.choice([-1, 1], tried.shape)
    least_correlated = tried[((tried @ tried.transpose(0, 2, 1)) ** 4).sum(axis=(1, 2)).argmin()]
    return np.hstack([least_correlated, -least_correlated])
