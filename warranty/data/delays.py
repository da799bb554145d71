"""The shares of units that wait 0, 1, 2, … calendar months to be sold, and of claims that wait so long to be booked."""

import math

import numpy as np

from warranty.data.months import Times
from warranty.numerics.arrays import Floats
from warranty.schema.lags import Lag

NO_DELAY = np.ones(1)
# A mean's shares end where less than this is left.
_TAIL = 1e-3
# A longer wait is a slip of the pen, and is counted as this long.
_LONGEST = 60


def given_delay(lag: Lag) -> Floats:
    """A mean is that of an exponential wait, which begins at any time of its month."""
    if lag.shares:
        shares = np.trim_zeros(np.array(lag.shares), "b")
    elif mean := lag.mean:
        ending = -math.expm1(-1 / mean)
        later = np.exp(-np.arange(math.ceil(-mean * math.log(_TAIL))) / mean)
        shares = np.append(1 - mean * ending, mean * ending**2 * later)
    else:
        shares = NO_DELAY
    return np.asarray(shares / shares.sum())


def booking_delay(failed: Times, booked: Times, count: Floats, now: float) -> Floats:
    """By the reverse hazard, since the slow claims of recent months are not seen yet (Lagakos and others, 1988).

    Of the claims that had time to wait j periods, and waited at most that, a share waited exactly that.
    """
    step = int(np.median(np.maximum(failed.months, booked.months)))
    last = math.floor(now) // step - 1
    whole = booked.first // step <= last
    began, count = failed.first[whole] // step, count[whole]
    waited = np.clip(booked.first[whole] // step - began, 0, _LONGEST // step)
    if not waited.any():
        return NO_DELAY
    size = waited.max() + 1
    exactly = np.bincount(waited, count, size)
    out_of_time = np.bincount(np.minimum(last - began + 1, size), count, size + 1)[:size]
    # The half keeps a wait that nobody has shown yet from being impossible.
    quicker = 1 - exactly / (np.cumsum(exactly - out_of_time) + 0.5)
    at_most = np.append(np.cumprod(quicker[:0:-1])[::-1], 1)
    shares = np.zeros((size - 1) * step + 1)
    shares[::step] = np.diff(at_most, prepend=0)
    return shares


def sales_delay(built: Times, sold: Times, count: Floats) -> Floats:
    """From the older half of the claims. Among the young, the units that sold quickly have had longer to fail."""
    older = built.first <= np.median(built.first)
    waited = np.clip(np.rint(sold.first - built.first + (sold.months - built.months) / 2), 0, _LONGEST)
    shares = np.bincount(waited[older].astype(np.intp), count[older])
    return np.asarray(shares / shares.sum())
