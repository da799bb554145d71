"""The posterior of a hierarchy under a likelihood that is not normal, with its scales learnt and then mixed over.

It is the Gaussian variational approximation (Opper and Archambeau, 2009): Newton's method, with the gradient and the
curvature averaged over the current posterior. Unlike a fit at the mode, it keeps the means of skewed rates right.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Generic, Protocol, Self, TypeVar

import numpy as np

from warranty.inference.claims.hierarchy import Evidence, Hierarchy, Normal, Posterior
from warranty.inference.claims.scales import Scales
from warranty.numerics.arrays import Floats

# With the scales being learnt, and with them held.
_MOST_ROUNDS, _MOST_SETTLING = 60, 12
# In a log rate: the longest step, and one that is short enough to be the last. The error left is about its square.
_LONGEST_STEP, _SETTLED = 1.5, 0.05
# The last step in the log of a scale.
_SCALE_SETTLED = 0.03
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
            before, (fit, posterior) = fit, fit._round()
            # A score is worth following only near the fit that it is for.
            if before._moved(posterior) < _LONGEST_STEP:
                scales = Scales.of(posterior)
                step = scales.step()
                if fit.converged and np.abs(step).max() < _SCALE_SETTLED:
                    return fit
                fit = replace(fit, scales=scales.moved(step))
        return replace(fit, converged=False)

    def mixture(self, points: int) -> Iterator[Posterior]:
        """At so many values of the scales, of equal weight, that together have their posterior's spread."""
        for scales in Scales.of(self._round()[1]).points(points):
            yield replace(self, scales=scales)._settled()[1]

    def scale_of(self, name: str, level: int) -> float:
        pairs = zip(self.hierarchy.terms, self.scales, strict=True)
        return next((float(scale) for term, scale in pairs if (term.name, term.level) == (name, level)), 0.0)

    def _settled(self) -> tuple[Self, Posterior]:
        fit = self
        for _ in range(_MOST_SETTLING):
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
