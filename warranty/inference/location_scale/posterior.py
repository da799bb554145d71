"""The posterior of one law, with the cheapest likelihood that is shown to agree with the plain sum."""

import math
from dataclasses import dataclass, replace

import numpy as np

from warranty.data.table import LifeTable
from warranty.inference.likelihood import Likelihood
from warranty.inference.location_scale.laws import Law, LocationScale, LogDensity, Normal
from warranty.inference.location_scale.priors import NormalGamma, PriorDensity
from warranty.inference.location_scale.ridge import OFFSETS, Ridge, find_ridge
from warranty.inference.location_scale.surrogate import Surrogate
from warranty.numerics import moment_matching
from warranty.numerics.arrays import Floats

_PANELS = (48, 192, 768)
# A shortcut may bend the log density by this much between probes some 5 standard deviations apart.
# That moves the posterior by 0.002 of one, against a Monte Carlo error of 0.01 at the default ESS.
_TOLERANCE = 0.01
# A ridge found with a rougher shortcut is still this good, since the accept step corrects it.
_CLOSE_ENOUGH_TO_PROPOSE = 0.5
_FEW_PROBES = np.array([[-2.5, 2.5, 0.0, 0.0], [0.0, 0.0, -2.5, 2.5]])
_MANY_PROBES = np.mgrid[-4.4:4.4:6j, -4.4:4.4:6j].reshape(2, -1)
# With fewer rows, the plain sum is as quick as the polynomial.
_ROWS_FOR_SURROGATE = 30


@dataclass(frozen=True)
class LawLikelihood:
    """The likelihood as a function of μ and ln σ."""

    law: Law
    terms: Likelihood

    @classmethod
    def of(cls, table: LifeTable, law: Law) -> "LawLikelihood":
        terms = Likelihood.of(table)
        if isinstance(law, Normal):
            # The normal's log density is a quadratic, which one panel gives exactly.
            one_panel = terms.failed_at.condensed(lambda log_time: moment_matching.equal_panels(log_time, 1), 1)
            terms = replace(terms, failed_at=one_panel)
        return cls(law, terms)

    def __call__(self, mu: Floats, log_sigma: Floats) -> Floats:
        return self.terms(LocationScale.of(self.law, mu, log_sigma))


@dataclass(frozen=True)
class Posterior:
    law: Law
    prior: PriorDensity
    likelihood: LogDensity
    ridge: Ridge
    # What `likelihood` lacks of the plain sum. Only the evidence needs it.
    offset: float = 0.0

    def log_density(self, mu: Floats, log_sigma: Floats) -> Floats:
        return self.likelihood(mu, log_sigma) + self.prior(mu, log_sigma)

    def __call__(self, points: Floats) -> Floats:
        return self.log_density(points[0], points[1])

    def located(self) -> "Posterior":
        return replace(self, ridge=find_ridge(self.log_density, self.ridge))


def build_posterior(table: LifeTable, law: Law, prior: PriorDensity) -> Posterior:
    plain = LawLikelihood.of(table, law)
    posterior, bend = Posterior(law, prior, plain, _first_guess(table, law, prior)), math.inf
    for panels in (*_PANELS, None):
        short = LawLikelihood(law, plain.terms.condensed(panels)) if panels else plain
        posterior = replace(posterior, likelihood=short)
        if not bend <= _CLOSE_ENOUGH_TO_PROPOSE:
            posterior = posterior.located()
        offset, bend = (
            (0.0, 0.0) if short.terms.rows == plain.terms.rows else _gap(plain, short, posterior.ridge, _FEW_PROBES)
        )
        if bend <= _TOLERANCE:
            break
    if short.terms.rows >= _ROWS_FOR_SURROGATE:
        surrogate = Surrogate.of(short, posterior.ridge)
        if _gap(short, surrogate, posterior.ridge, _MANY_PROBES)[1] <= _TOLERANCE:
            return replace(posterior, likelihood=surrogate, offset=offset)
    return replace(posterior, offset=offset)


def _gap(plain: LogDensity, shortcut: LogDensity, ridge: Ridge, probes: Floats) -> tuple[float, float]:
    """What the shortcut lacks on average over the posterior, and how much that varies."""
    points = ridge.place(*probes)
    gaps = plain(*points) - shortcut(*points)
    return float(gaps.mean()), float(np.ptp(gaps))


def _first_guess(table: LifeTable, law: Law, prior: PriorDensity) -> Ridge:
    """A ridge through the share of units that failed, at their typical age. It only has to save rounds."""
    failures, failed = table.failures, ~table.survived
    units = float(table.count[failed | (table.low > 0)].sum())
    log_times, counts = np.log(table.high[failed]), table.count[failed]
    z, log_sigma, unit = law.quantile((failures + 0.5) / (2 * units + 1)), 0.0, 0.6
    if failures:
        log_age = float(counts @ log_times) / failures
        if failures >= 5:
            scatter = math.sqrt(counts @ (log_times - log_age) ** 2 / failures)
            log_sigma, unit = math.log(min(max(scatter, 0.05), 3)), 0.3
    else:
        log_age = math.log(table.oldest_age or 1)
    breadth = max(1 / math.sqrt(failures + 1), 0.15)
    if isinstance(prior, NormalGamma):
        given = prior.given
        if given.tau_shape > failures + 3:
            log_sigma, unit = math.log(given.tau_rate / given.tau_shape) / 2, 0.5 / math.sqrt(given.tau_shape)
        if given.mu_weight > units:
            log_age, z, breadth = given.mu_mean, 0.0, 1 / math.sqrt(given.mu_weight)
    else:
        if prior.log_sigma.sd < unit:
            log_sigma, unit = prior.log_sigma.mean, prior.log_sigma.sd
        if prior.log_life and not failures:
            log_age, z = prior.log_life.mean, prior.z
    nodes = np.log([law.fixed_sigma]) if law.fixed_sigma else log_sigma + unit * OFFSETS
    sigma, nothing = np.exp(nodes), np.zeros_like(nodes)
    return Ridge(nodes, nothing, log_age - z * sigma, breadth * sigma, nothing, known=nothing == 0)
