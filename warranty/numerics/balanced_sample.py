"""Chooses a few of many items, so that their means are nearer the whole's than chance would leave them."""

from collections.abc import Sequence

import numpy as np

from warranty.numerics.arrays import TINY, Floats, Ints

# The sample is built from this many systematic samples. Each is the best of so many, with different starts.
_PARTS, _STARTS = 50, 7


def balanced_sample(order: Ints, figures: Sequence[Floats], size: int) -> Ints:
    """One item from each of `size` equal runs of `order`. Each figure is (items,), and `size` a multiple of 50.

    Each part in turn takes the start that best offsets the errors of the parts before it.
    """
    runs = np.arange(size).reshape(-1, 1, _PARTS).T
    ranks = (runs + (np.arange(_STARTS)[:, None] + 0.5) / _STARTS) * (len(order) / size)
    # (parts, starts, items in a part)
    candidates = order[ranks.astype(np.intp)]
    misses = np.stack([row.take(candidates).mean(axis=2) - row.mean() for row in figures], axis=2)
    misses /= misses.std(axis=(0, 1)) + TINY**0.5
    chosen, error = [], np.zeros(len(figures))
    for items, miss in zip(candidates, misses, strict=True):
        best = np.square(error + miss).sum(axis=1).argmin()
        error += miss[best]
        chosen.append(items[best])
    return np.concatenate(chosen)
