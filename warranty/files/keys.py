"""Grouping and matching rows by whole columns."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from warranty.numerics.arrays import Ints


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
