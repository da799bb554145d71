"""The posterior of a hierarchy under a likelihood that is not normal, with its scales learnt and then mixed over.

It is the Gaussian variational approximation (Opper and Archambeau, 2009): Newton's method, with the gradient and the
curvature averaged over the current posterior. Unlike a fit at the mode, it keeps the means of skewed rates right.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Generic, Protocol, Self, TypeVar

import numpy as np
from scipy import special

from warranty.inference.claims.hierarchy import Evidence, Hierarchy, Normal, Posterior
from warranty.numerics.arrays import Floats

_MOST_ROUNDS = 60
# In a log rate: the longest step, and one that is short enough to be the last. The error left is about its square.
_LONGEST_STEP, _SETTLED = 1.5, 0.05
# The same for the log of a scale.
_LONGEST_SCALE_STEP, _SCALE_SETTLED = 0.7, 0.03
# Variances this large overshoot, since more doubt raises the expected count, which in turn lowers the doubt.
_WIDE = 4.0


class Data(Protocol):
    """One product's."""

    def first_guess(self) -> Floats: ...

    def evidence(self, belief: Normal) -> Evidence: ...


Own = TypeVar("Own", bound=Data)


@dataclass(frozen=True)
class Fit(Generic[Own]):
    hierarchy: Hierarchy
    data: Sequence[Own]
    scales: Floats
    # Of each product's seen effects.
    beliefs: list[Normal]
    # Called in each round. It may raise to stop the fit.
    tick: Callable[[], None]
    converged: bool = False

    @classmethod
    def of(cls, hierarchy: Hierarchy, data: Sequence[Own], tick: Callable[[], None]) -> Self:
        sure = np.zeros((len(hierarchy.seen),) * 2)
        beliefs = [Normal(own.first_guess(), sure) for own in data]
        return cls(hierarchy, data, np.array([term.median for term in hierarchy.terms]), beliefs, tick).learnt()

    def given(self, data: Sequence[Own]) -> Self:
        """On other data, with the same scales."""
        return replace(self, data=data)._settled()[0]

    def learnt(self) -> Self:
        """With the scales at their posterior's mode."""
        fit = self
        for _ in range(_MOST_ROUNDS):
            fit, posterior = fit._round()
            if fit.converged or fit._moved(posterior) < _LONGEST_STEP / 3:
                gradient, information = fit._score(posterior)
                step = np.clip(np.linalg.solve(information, gradient), -_LONGEST_SCALE_STEP, _LONGEST_SCALE_STEP)
                if fit.converged and np.abs(step).max(initial=0) < _SCALE_SETTLED:
                    return fit
                fit = fit._rescaled(step)
        return replace(fit, converged=False)

    def mixture(self, points: int) -> Iterator[Posterior]:
        """At so many values of the scales, of equal weight, that together have their posterior's spread."""
        _, information = self._score(self._round()[1])
        for step in (np.linalg.cholesky(np.linalg.inv(information)) @ _normal_points(len(information), points)).T:
            yield self._rescaled(step)._settled()[1]

    def scale_of(self, name: str, level: int) -> float:
        pairs = zip(self.hierarchy.terms, self.scales, strict=True)
        return next((float(scale) for term, scale in pairs if (term.name, term.level) == (name, level)), 0.0)

    @property
    def _free(self) -> list[int]:
        return [place for place, term in enumerate(self.hierarchy.terms) if term.log_sd]

    def _rescaled(self, step: Floats) -> Self:
        scales = self.scales.copy()
        scales[self._free] *= np.exp(step)
        return replace(self, scales=scales)

    def _score(self, posterior: Posterior) -> tuple[Floats, Floats]:
        """Of the free scales' log posterior."""
        free, (gradient, information) = self._free, posterior.score()
        medians, log_sds = np.array([self.hierarchy.terms[place][-2:] for place in free]).T
        pull = np.log(self.scales[free] / medians) / log_sds**2
        # Where the data asks for a smaller scale, the evidence bends more than its average information says.
        bend = np.maximum(-2 * gradient[free], 0)
        return gradient[free] - pull, information[np.ix_(free, free)] + np.diag(bend + log_sds**-2)

    def _settled(self) -> tuple[Self, Posterior]:
        fit = self
        for _ in range(_MOST_ROUNDS):
            fit, posterior = fit._round()
            if fit.converged:
                break
        return fit, posterior

    def _round(self) -> tuple[Self, Posterior]:
        self.tick()
        evidence = [own.evidence(belief) for own, belief in zip(self.data, self.beliefs, strict=True)]
        posterior = Posterior.of(self.hierarchy, self.scales, evidence)
        beliefs = [_towards(*pair) for pair in zip(self.beliefs, posterior.products, strict=True)]
        return replace(self, beliefs=beliefs, converged=self._moved(posterior) < _SETTLED), posterior

    def _moved(self, posterior: Posterior) -> float:
        return max(_distance(*pair) for pair in zip(self.beliefs, posterior.products, strict=True))


def _distance(old: Normal, new: Normal) -> float:
    """The largest change in the log of an expected rate."""
    return float(np.abs(new.mean - old.mean + (new.covariance.diagonal() - old.covariance.diagonal()) / 2).max())


def _towards(old: Normal, new: Normal) -> Normal:
    share = _LONGEST_STEP / max(_distance(old, new), _LONGEST_STEP)
    share *= min(max(_WIDE / new.covariance.diagonal().max(), 0.4), 1)
    return new if share == 1 else Normal(*(was + share * (now - was) for was, now in zip(old, new, strict=True)))


def _normal_points(dimensions: int, points: int) -> Floats:
    """A Latin hypercube in mirrored pairs, with a variance of 1. It is the same for every seed."""
    half = special.ndtri(0.5 + (np.arange(points // 2) + 0.5) / points)
    rng = np.random.default_rng(0)
    tried = rng.permuted(np.tile(half / np.sqrt(np.mean(half**2)), (200, dimensions, 1)), axis=2)
    tried *= rng.choice([-1, 1], tried.shape)
    least_correlated = tried[((tried @ tried.transpose(0, 2, 1)) ** 4).sum(axis=(1, 2)).argmin()]
    return np.hstack([least_correlated, -least_correlated])
