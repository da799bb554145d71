"""The posterior in a reliability engineer's figures: parameters and life quantiles, with 95 % intervals."""

import numpy as np

from warranty.inference.fit import FittedLaw
from warranty.inference.laws import Normal
from warranty.inference.predictive import Predictive
from warranty.numerics.arrays import TINY, Floats, bounded_exp, index_of_quantile
from warranty.schema.result import Fit, LifeQuantile, Parameter

_LEVELS = np.array([0.025, 0.5, 0.975])
_ENDS = _LEVELS[::2]


def _interval(draws: Floats) -> Floats:
    """The low end, the median and the high end."""
    ranks = (_LEVELS * len(draws)).astype(int)
    interval: Floats = np.partition(draws, ranks)[ranks]
    return interval


def _ends(draws: Floats) -> Floats:
    """The ends of `_interval`, found among the outer tenth of the draws alone."""
    thinned = np.sort(draws[:: max(len(draws) // 500, 1)])
    low, high = draws[draws <= thinned[len(thinned) // 20]], draws[draws >= thinned[-len(thinned) // 20]]
    first, last = (_ENDS * len(draws)).astype(int)
    last -= len(draws) - len(high)
    if first >= len(low) or last < 0:
        return _interval(draws)[::2]
    return np.array([np.partition(low, first)[first], np.partition(high, last)[last]])


def _ends_of_mixture(draws: list[Floats], weights: list[float]) -> Floats:
    """A mixture's quantile lies between those of its parts, so only the draws there need sorting."""
    own = np.array([_ends(part) for part in draws])
    if len(draws) == 1:
        return own.ravel()
    each = [weight / len(part) for part, weight in zip(draws, weights, strict=True)]
    ends = np.empty(len(_ENDS))
    for end in range(len(_ENDS)):
        low, high = own[:, end].min(), own[:, end].max()
        below = sum(share * np.count_nonzero(part < low) for part, share in zip(draws, each, strict=True))
        between = [part[(low <= part) & (part <= high)] for part in draws]
        values, shares = np.concatenate(between), np.repeat(each, [len(part) for part in between])
        ends[end] = values[index_of_quantile(values, shares, (_ENDS[end] - below) / (shares.sum() + TINY))]
    return ends


def _parameter(name: str, interval: Floats, draws: Floats | None = None) -> Parameter:
    low, median, high = sorted(interval.tolist())
    if draws is None:
        return Parameter(name=name, median=median, low=low, high=high)
    mean = float(draws.mean())
    offset = draws - mean
    return Parameter(name=name, median=median, low=low, high=high, mean=mean, sd=(offset @ offset / len(draws)) ** 0.5)


def describe_fit(fit: FittedLaw) -> Fit:
    mu, sigma = fit.sample.mu, np.exp(fit.sample.log_sigma)
    if isinstance(fit.law, Normal):
        sigmas = _interval(sigma)
        parameters = [
            _parameter("mu", _interval(mu), mu),
            _parameter("sigma", sigmas, sigma),
            _parameter("tau", 1 / sigmas**2, 1 / sigma**2),
        ]
    else:
        # The scale has no mean or sd: on thin data they are ruled by a few absurd draws.
        parameters = [_parameter("scale", bounded_exp(_interval(mu)))]
        if not fit.law.fixed_sigma:
            parameters.append(_parameter("shape", 1 / _interval(sigma), 1 / sigma))
    return Fit(distribution=fit.law.name, weight=fit.weight, parameters=parameters, diagnostics=fit.sample.diagnostics)


def life_quantiles(fits: list[FittedLaw], predictive: Predictive) -> list[LifeQuantile]:
    sigmas = [np.exp(fit.sample.log_sigma) for fit in fits]
    found = []
    for fraction, ages in predictive.quantiles.items():
        log_ages = [fit.sample.mu + fit.law.quantile(fraction) * sigma for fit, sigma in zip(fits, sigmas, strict=True)]
        low, high = bounded_exp(_ends_of_mixture(log_ages, [fit.weight for fit in fits]))
        found.append(LifeQuantile(fraction=fraction, time=ages[0], low=low, high=high))
    return found
