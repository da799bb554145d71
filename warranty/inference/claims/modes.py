"""Which failure modes get curves and costs of their own."""

from typing import NamedTuple

import numpy as np

from warranty.data.book import Book
from warranty.numerics.arrays import TINY, Floats, Ints

# A mode stands alone with this share of the claims or of their cost, and this many claims.
_LEAST_SHARE, _FEWEST_CLAIMS = 0.1, 30
_MOST_ALONE = 5


class Groups(NamedTuple):
    # Of each of the book's modes.
    of_mode: Ints
    # None for the pool of all the others.
    names: list[str | None]
    # Each mode's share of its group's cost so far, or else of its claims.
    shares: Floats


def group_modes(book: Book) -> Groups:
    claims, size = book.claims, len(book.modes)
    count = np.bincount(claims.mode, claims.count, size)
    cost = np.bincount(claims.mode, np.fmax(claims.cost, 0), size)
    weight = np.maximum(count / count.sum(), cost / (cost.sum() + TINY))
    alone = [
        mode
        for mode in np.argsort(-weight, kind="stable").tolist()
        if book.modes[mode] and weight[mode] >= _LEAST_SHARE and count[mode] >= _FEWEST_CLAIMS
    ][:_MOST_ALONE]
    has_pool = count.sum() > count[alone].sum()
    of_mode = np.full(size, len(alone) - (not has_pool))
    of_mode[alone] = range(len(alone))
    so_far = cost + TINY * count if cost.any() else count
    shares = so_far / np.bincount(of_mode, so_far)[of_mode]
    return Groups(of_mode, [book.modes[mode] for mode in alone] + [None] * bool(has_pool), shares)
