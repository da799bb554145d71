"""Grouping and matching rows by whole columns."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import compress, count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from warranty.numerics.arrays import Ints, run_starts

# A dictionary of more values than this outgrows the processor's cache.
_FEW = 100_000


def coded(cells: Sequence[Any]) -> tuple[list[Any], Ints]:
    """The different cells in the order of their first use, and each cell's place among them."""
    if len(cells) > _FEW:
        # Sorting their hashes takes a third of the time. Should two different cells share one, it is not used.
        hashes = np.fromiter(map(hash, cells), np.intp, len(cells))
        order, firsts = np.argsort(hashes), np.empty_like(hashes)
        starts = run_starts(hashes[order])
        firsts[order] = np.repeat(np.minimum.reduceat(order, starts), np.diff(starts, append=len(order)))
        is_first = firsts == np.arange(len(cells))
        pairs = zip(np.flatnonzero(~is_first).tolist(), firsts[~is_first].tolist(), strict=True)
        if all(cells[again] == cells[first] for again, first in pairs):
            return list(compress(cells, is_first.tolist())), (np.cumsum(is_first) - 1)[firsts]
    known: dict[Any, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(known.__getitem__, cells), np.intp, len(cells))
    return list(known), codes


def places_among(many: list[Any], wanted: list[Any]) -> Ints:
    """Of each wanted value, or -1. Only those of the many whose hash ends like a wanted one's are looked at."""
    ends, wanted_ends = (np.fromiter(map(hash, own), np.intp, len(own)) % 2**21 for own in (many, wanted))
    places = {many[place]: place for place in np.flatnonzero(np.isin(ends, wanted_ends)).tolist()}
    return np.array([places.get(value, -1) for value in wanted], np.intp)


def grouped(*keys: NDArray[Any]) -> tuple[Ints, Ints]:
    """Each row's group, numbered in the order of the keys, and a row of each group: its first."""
    size = len(keys[0])
    groups, span = np.zeros(size, np.intp), 1
    for key in (key for key in keys if size and (key != key[0]).any()):
        values, ranks = _ranked(key)
        groups, span = groups * values + ranks, span * values
        if span > 2**31:
            span, groups = _ranked(groups)
    span, groups = _ranked(groups)
    firsts = np.zeros(span, np.intp)
    firsts[groups[::-1]] = np.arange(size)[::-1]
    return groups, firsts


def _ranked(key: NDArray[Any]) -> tuple[int, Ints]:
    """The number of different values, and each one's place among them. Whole numbers that lie close need no sort."""
    if len(key) and key.dtype.kind == "i" and np.ptp(key) < 8 * len(key):
        offsets = key - key.min()
        places = np.cumsum(np.bincount(offsets) > 0)
        return int(places[-1]), places[offsets] - 1
    values = np.unique(key)
    return len(values), np.searchsorted(values, key)


def sums(groups: Ints, values: NDArray[Any], size: int = 0) -> Ints:
    return np.bincount(groups, values, size).astype(np.intp)


def looked_up(keys: Ints, wanted: Ints) -> Ints:
    """The first place of each wanted key among the keys, or -1. A key below 0 matches nothing."""
    if not len(keys):
        return np.full(len(wanted), -1)
    order = np.argsort(keys, kind="stable")
    found = order.take(np.searchsorted(keys[order], wanted), mode="clip")
    return np.where((keys[found] == wanted) & (wanted >= 0), found, -1)
