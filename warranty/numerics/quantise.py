"""Rounds rows of values to 16 bits each."""

import numpy as np

from warranty.numerics.arrays import TINY, Floats

# One short of what 16 bits hold at each end, since rounding may widen the range.
_MOST_STEPS = 2**16 - 3


def quantise(rows: Floats) -> tuple[Floats, Floats, Floats]:
    """For each row a least value and a step, as columns, and each value's number of steps.

    The step is a power of 2 and the values become its multiples, so that rounding them again changes nothing.
    """
    step = 2 ** np.ceil(np.log2(np.ptp(rows, axis=1, keepdims=True) / _MOST_STEPS + TINY**0.5))
    steps = np.rint(rows / step)
    least = steps.min(axis=1, keepdims=True)
    return least * step, step, steps - least


def rounded(rows: Floats) -> Floats:
    least, step, steps = quantise(rows)
    return least + step * steps
