"""Normal effects on three levels, where a product varies about its family, and a family about the firm.

Every node has one vector of effects: its parent's plus a deviation. Given the parent the children are independent, so
one pass up the tree and one down give the exact posterior, in time that grows in line with the products. These are
the recursions of a Kalman smoother (Chou, Willsky and Benveniste, 1994).
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from warranty.numerics.arrays import NEGLIGIBLE, Floats, Ints

FIRM, FAMILY, PRODUCT = LEVELS = range(3)
# Added to a variance, for the directions that have none. It moves a rate by a ten-thousandth.
_JITTER = 1e-8


class Term(NamedTuple):
    """One kind of deviation. With a scale σ, its covariance is σ²·covariance and its mean is −σ²·drift."""

    name: str
    level: int
    covariance: Floats
    drift: Floats
    # σ has a lognormal prior, with this median and this standard deviation of its log. With 0 it is fixed.
    median: float
    log_sd: float


class Normal(NamedTuple):
    mean: Floats
    covariance: Floats


class Evidence(NamedTuple):
    """A likelihood of the form exp(shiftᵀu − uᵀ·precision·u / 2)."""

    precision: Floats
    shift: Floats


class Score(NamedTuple):
    """Of the log evidence, in the logs of the scales."""

    gradient: Floats
    # The effective number of effects that each term spends, and the share of one that the data decides.
    freedom: Floats
    signal: Floats
    information: Floats


@dataclass(frozen=True)
class Hierarchy:
    # What the firm varies about.
    centre: Floats
    terms: list[Term]
    # Each product's family, numbered from 0.
    family: Ints
    # The effects on which there is evidence. The others, such as those of coming months, are only drawn.
    seen: Ints

    @cached_property
    def parents(self) -> list[Ints]:
        return [np.zeros(1, np.intp), np.zeros(self.family.max() + 1, np.intp), self.family]

    def deviations(self, scales: Floats) -> list[Normal]:
        """The prior at each level."""
        size = len(self.centre)
        means, covariances = np.zeros((len(LEVELS), size)), np.zeros((len(LEVELS), size, size))
        for term, scale in zip(self.terms, scales, strict=True):
            means[term.level] -= scale**2 * term.drift
            covariances[term.level] += scale**2 * term.covariance
        return [Normal(*pair) for pair in zip(means, covariances, strict=True)]

    def where_seen(self, mean: Floats, covariance: Floats) -> Normal:
        return Normal(mean[self.seen], covariance[np.ix_(self.seen, self.seen)])


@dataclass(frozen=True)
class Posterior:
    hierarchy: Hierarchy
    scales: Floats
    deviations: list[Normal]
    # By level and node: what all the data below it says of its parent's effects.
    messages: list[list[Evidence]]
    # By level and node: its parent's seen effects, given all the data.
    above: list[list[Normal]]
    products: list[Normal]

    @classmethod
    def of(cls, hierarchy: Hierarchy, scales: Floats, evidence: Sequence[Evidence]) -> Self:
        deviations = hierarchy.deviations(scales)
        priors = [hierarchy.where_seen(*deviation) for deviation in deviations]
        messages: list[list[Evidence]] = []
        for level in reversed(LEVELS):
            messages.insert(0, [_upward(priors[level], below) for below in evidence])
            evidence = _summed(messages[0], hierarchy.parents[level])
        size = len(hierarchy.seen)
        nodes, above = [Normal(hierarchy.centre[hierarchy.seen], np.zeros((size, size)))], []
        for level in LEVELS:
            above.append([nodes[parent] for parent in hierarchy.parents[level]])
            nodes = [_downward(priors[level], *pair) for pair in zip(messages[level], above[-1], strict=True)]
        return cls(hierarchy, scales, deviations, messages, above, nodes)

    def score(self) -> Score:
        """Terms of different levels are taken to share no information (Gilmour, Thompson and Cullis, 1995)."""
        terms, size = self.hierarchy.terms, len(self.scales)
        score = Score(np.zeros(size), np.zeros(size), np.zeros(size), np.zeros((size, size)))
        for level in LEVELS:
            if not (own := [place for place, term in enumerate(terms) if term.level == level]):
                continue
            seen = [self.hierarchy.where_seen(terms[place].drift, terms[place].covariance) for place in own]
            variances = self.scales[own, None] ** 2
            drifts = variances * np.array([term.mean for term in seen])
            covariances = variances[..., None] * np.array([term.covariance for term in seen])
            unexplained = np.zeros_like(covariances[0])
            for (precision, shift), parent in zip(self.messages[level], self.above[level], strict=True):
                residual = shift - precision @ parent.mean
                weight = precision - precision @ parent.covariance @ precision
                pulls = covariances @ residual
                score.gradient[own] += (pulls - 2 * drifts) @ residual
                score.information[np.ix_(own, own)] += 2 * (pulls - drifts) @ weight @ (pulls - drifts).T
                unexplained += weight
            decided = covariances @ unexplained
            score.freedom[own] = np.einsum("tii->t", decided)
            squared = np.einsum("tij,tji->t", decided, decided) / len(self.messages[level])
            score.signal[own] = squared / (score.freedom[own] + NEGLIGIBLE)
        return score._replace(gradient=score.gradient - score.freedom)

    def draws(self, pairs: int, rng: np.random.Generator) -> Iterator[Floats]:
        """All the effects of each product in turn, jointly, in antithetic pairs: (effects, 2·pairs)."""
        parents = self.hierarchy.parents
        firm = self._drawn(FIRM, 0, self.hierarchy.centre[:, None], pairs, rng)
        families = [self._drawn(FAMILY, node, firm, pairs, rng) for node in range(len(parents[FAMILY]))]
        for node, family in enumerate(parents[PRODUCT]):
            yield self._drawn(PRODUCT, node, families[family], pairs, rng)

    def _drawn(self, level: int, node: int, parent: Floats, pairs: int, rng: np.random.Generator) -> Floats:
        (mean, covariance), (precision, shift) = self.deviations[level], self.messages[level][node]
        reach = covariance[:, self.hierarchy.seen]
        gain = reach @ precision
        noise = _root(covariance - gain @ reach.T) @ rng.standard_normal((len(mean), pairs))
        centre = parent + (mean + reach @ shift)[:, None] - gain @ parent[self.hierarchy.seen]
        return np.asarray(centre + np.hstack([noise, -noise]))


def _upward(prior: Normal, below: Evidence) -> Evidence:
    size = len(prior.mean)
    kept = np.linalg.inv(np.eye(size) + below.precision @ prior.covariance)
    precision = kept @ below.precision
    return Evidence((precision + precision.T) / 2, kept @ (below.shift - below.precision @ prior.mean))


def _summed(messages: list[Evidence], parents: Ints) -> list[Evidence]:
    sums = [Evidence(*map(np.zeros_like, messages[0])) for _ in range(parents.max() + 1)]
    for message, parent in zip(messages, parents, strict=True):
        for total, part in zip(sums[parent], message, strict=True):
            total += part
    return sums


def _downward(prior: Normal, message: Evidence, parent: Normal) -> Normal:
    inherited = np.eye(len(prior.mean)) - prior.covariance @ message.precision
    mean = inherited @ parent.mean + prior.mean + prior.covariance @ message.shift
    return Normal(mean, (inherited @ parent.covariance + prior.covariance) @ inherited.T)


def _root(covariance: Floats) -> Floats:
    try:
        return np.asarray(np.linalg.cholesky(covariance + _JITTER * np.eye(len(covariance))))
    except np.linalg.LinAlgError:
        # Millions of claims leave variances that are smaller than their rounding.
        variances, axes = np.linalg.eigh(covariance)
        return np.asarray(axes * np.sqrt(np.maximum(variances, 0)))
