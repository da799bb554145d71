"""The 95 % intervals of draws, and of a posterior's weighted points."""

import numpy as np
from scipy import special

from warranty.numerics.arrays import TINY, Floats, bounded_exp, index_of_quantile
from warranty.schema.result import Parameter

_LEVELS = np.array([0.025, 0.5, 0.975])
_ENDS = _LEVELS[::2]
# Evenly likely values of a normal law, scaled to a variance of 1.
_SPREAD = special.ndtri(np.arange(1, 12, 2) / 12)
_SPREAD /= _SPREAD.std()


def interval(draws: Floats) -> Floats:
    """The low end, the median and the high end. NumPy sorts faster than it partitions at several ranks."""
    ranks = (_LEVELS * len(draws)).astype(int)
    found: Floats = np.sort(draws)[ranks]
    return found


def _ends(draws: Floats) -> Floats:
    """The ends of `interval`, found among the outer tenth of the draws alone."""
    thinned = np.sort(draws[:: max(len(draws) // 500, 1)])
    low, high = thinned[len(thinned) // 20], thinned[-len(thinned) // 20]
    outer = np.sort(draws.compress((draws <= low) | (draws >= high)))
    first, last = (_ENDS * len(draws)).astype(int) - [0, len(draws) - len(outer)]
    return outer[[first, last]] if first < outer.searchsorted(low, "right") <= last else interval(draws)[::2]


def ends_of_mixture(draws: list[Floats], weights: list[float]) -> Floats:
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


def intervals_over(values: Floats, weights: Floats) -> Floats:
    """From figures under each point (figures, points) to their ends (figures, 2).

    Since a cell's points are few, a figure is taken as normal within each cell: in logs, if it keeps to one side of 0.
    """
    ends = np.array([values.min(axis=1), values.max(axis=1)]).T
    if not (varies := ends[:, 0] < ends[:, 1]).any():
        return ends
    values, (least, most) = values[varies], ends[varies].T[..., None]
    sign, in_logs = np.where(least >= 0, 1.0, -1.0), (least >= 0) | (most <= 0)
    spread, weight = np.where(in_logs, sign * np.log(np.abs(values) + TINY), values), weights[0]
    if len(weights) > 1:
        cells = spread.reshape(-1, *weights.shape)
        mean = cells.sum(axis=1, keepdims=True) / len(weights)
        cells -= mean
        sd = np.sqrt((cells * cells).sum(axis=1, keepdims=True) / len(weights))
        spread, weight = (mean + sd * _SPREAD[:, None]).reshape(len(values), -1), np.tile(weight, len(_SPREAD))
    order = spread.argsort(axis=1)
    ordered = weight.take(order)
    levels, below = _ENDS * weight.sum(), ordered.cumsum(axis=1) - ordered / 2
    found = np.array([np.interp(levels, own, row.take(at)) for own, row, at in zip(below, spread, order, strict=True)])
    ends[varies] = np.clip(np.where(in_logs, sign * bounded_exp(sign * found), found), least, most)
    return ends


def parameter(name: str, found: Floats, draws: Floats | None = None, age: float | None = None) -> Parameter:
    """`found` is its interval, in either order. With draws, it also gets their mean and sd."""
    low, median, high = sorted(found.tolist())
    if draws is None:
        return Parameter(name=name, median=median, low=low, high=high)
    mean = float(draws.mean())
    offset = draws - mean
    sd = (offset @ offset / len(draws)) ** 0.5
    return Parameter(name=name, age=age, median=median, low=low, high=high, mean=mean, sd=sd)
