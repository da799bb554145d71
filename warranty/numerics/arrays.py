"""Array types and the few numerical helpers that several packages share."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]

# exp() of anything within this is a finite, normal double.
LOG_RANGE = 690.0
# Added to a divisor, or to the argument of a log, that may be 0. It changes no figure that matters.
TINY = 1e-300
# The same for a divisor whose quotient is squared, or multiplied by something large.
NEGLIGIBLE = 1e-100
# Stands for the log of 0, and for NaN: unlike -inf, it can be subtracted from itself.
IMPOSSIBLE = -1e300
# Temporaries of this many doubles stay in the processor's cache.
_BLOCK = 20_000

# Once it has freed a block this large, glibc stops handing the top of the heap back to the system after every small
# study. Faulting those pages in again took a fifteenth of the study. See M_MMAP_THRESHOLD in mallopt(3).
np.empty(2**19)


def blocks(length: int, width: int) -> Iterator[slice]:
    """Slices of range(length), each small enough that `width` doubles an item fit in the cache."""
    size = max(1, _BLOCK // max(width, 1))
    return (slice(start, start + size) for start in range(0, length, size))


def bounded_exp(log_values: Floats) -> Floats:
    return np.exp(np.minimum(np.maximum(log_values, -LOG_RANGE), LOG_RANGE))


def log_of(values: Floats) -> Floats:
    """With no warning for the log of 0."""
    with np.errstate(divide="ignore"):
        return np.log(values)


def log_sum_exp(rows: Floats) -> Floats:
    """Over the first axis. SciPy's takes several times as long."""
    top: Floats = rows.max(axis=0)
    top += np.log(np.exp(rows - top).sum(axis=0))
    return top


def run_starts(ordered: NDArray[np.generic]) -> Ints:
    """Where each run of equal values begins."""
    is_start = np.ones(len(ordered), dtype=bool)
    is_start[1:] = ordered[1:] != ordered[:-1]
    return np.flatnonzero(is_start)


def sorting_order(values: Floats) -> Ints:
    """A stable argsort, in half the time: a plain sort, with each value's place in its last bits."""
    bits, last_bits = values.view(np.int64), (1 << len(values).bit_length()) - 1
    # As integers, negative doubles run backwards.
    order: Ints = bits ^ (bits >> 63 & np.iinfo(np.int64).max)
    order &= ~last_bits
    order |= np.arange(len(values))
    order.sort()
    order &= last_bits
    ordered = values.take(order)
    # Values that differ only in those bits may still be out of order.
    return order.take(ordered.argsort(kind="stable")) if (ordered[1:] < ordered[:-1]).any() else order


def index_of_quantile(values: Floats, weights: Floats, levels: Floats | float) -> Ints:
    """Which of the values are their weighted quantiles."""
    # The values often come in order already, which a stable sort notices.
    order = np.argsort(values, kind="stable")
    below = np.cumsum(weights[order])
    index: Ints = np.take(order, np.searchsorted(below, levels * below[-1]), mode="clip")
    return index
