"""Bulk effective sample size and rank-normalised split R-hat (Vehtari et al., 2021)."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from scipy import fft, special

from warranty.numerics.arrays import Floats, run_starts, sorting_order

# Nearly independent draws need only a few lags, which are cheaper one by one than by FFT.
_DIRECT_LAGS = 16
_LARGEST_KEPT_TABLE = 100_000


def ess_and_r_hat(draws: Floats) -> tuple[float, float]:
    """For one parameter's draws, of shape (chains, steps) with an even number of steps."""
    shape = (2 * draws.shape[0], draws.shape[1] // 2)
    flat = draws.ravel()
    order = sorting_order(flat)
    ordered = flat.take(order)
    bulk = np.empty_like(flat)
    bulk[order] = _normal_scores(ordered)

    half = len(flat) // 2
    distance = np.abs(ordered - (ordered[half - 1] + ordered[half]) / 2)
    # With the lower half turned round, the distances are two rising runs, which a stable sort merges in one pass.
    distance[:half], order[:half] = distance[half - 1 :: -1], order[half - 1 :: -1]
    outward = np.argsort(distance, kind="stable")
    folded = np.empty_like(flat)
    folded[order.take(outward)] = _normal_scores(distance.take(outward))

    centred, within, pooled = _variances(bulk.reshape(shape))
    _, folded_within, folded_pooled = _variances(folded.reshape(shape))
    if not (within > 0 and folded_within > 0):
        return 1.0, float(len(flat))  # no chain has moved
    r_hat = math.sqrt(max(pooled / within, folded_pooled / folded_within))
    return len(flat) / _autocorrelation_time(centred, within, pooled), r_hat


def _score_of(rank: Floats, size: int) -> Floats:
    return special.ndtri((rank + 0.625) / (size + 0.25))


@lru_cache(maxsize=8)
def _untied_scores(size: int) -> Floats:
    return _score_of(np.arange(float(size)), size)


def _normal_scores(ordered: Floats) -> Floats:
    """Blom's scores of sorted values. Ties, which every rejection makes, share their mean rank."""
    size = len(ordered)
    scores = _untied_scores(size).copy() if size <= _LARGEST_KEPT_TABLE else _score_of(np.arange(float(size)), size)
    # Each of these places has the same value as the next.
    tied = np.flatnonzero(ordered[1:] == ordered[:-1])
    if len(tied):
        starts = run_starts(ordered.take(tied))
        lengths = np.concatenate([starts[1:], [len(tied)]]) - starts
        scores[tied] = scores[tied + 1] = _score_of(tied.take(starts) + lengths / 2, size).repeat(lengths)
    return scores


def _variances(chains: Floats) -> tuple[Floats, float, float]:
    """The chains about their own means, the variance within them, and the variance over all."""
    count, steps = chains.shape
    means = chains.sum(axis=1) / steps
    centred = chains - means[:, None]
    squares = float(np.vdot(centred, centred)) / count
    means -= means.sum() / count
    return centred, squares / (steps - 1), squares / steps + float(means @ means) / (count - 1)


def _autocovariances(centred: Floats) -> Iterator[float]:
    steps = centred.shape[1]
    for lag in range(min(_DIRECT_LAGS, steps)):
        yield float(np.vecdot(centred[:, lag:], centred[:, : steps - lag]).sum()) / centred.size
    length = fft.next_fast_len(2 * steps, real=True)
    power = sum((np.abs(fft.rfft(chain, length)) ** 2 for chain in centred), start=np.zeros(length // 2 + 1))
    yield from (fft.irfft(power, length)[_DIRECT_LAGS:steps] / centred.size).tolist()


def _autocorrelation_time(centred: Floats, within: float, pooled: float) -> float:
    """Geyer's initial monotone sequence, over pairs of lags."""
    correlations = (1 - (within - covariance) / pooled for covariance in _autocovariances(centred))
    next(correlations)
    even, odd = 1.0, next(correlations)
    total, ceiling = 0.0, math.inf
    for _ in range(1, centred.shape[1] - 3, 2):
        if even + odd <= 0:
            break
        ceiling = min(ceiling, even + odd)
        total += ceiling
        even, odd = next(correlations), next(correlations)
    last = even if even > 0 or even + odd >= 0 else 0.0
    return max(2 * total - 1 + last, 1 / math.log10(centred.size))
