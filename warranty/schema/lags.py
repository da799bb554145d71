"""The whole periods that pass before a shipped unit is sold, and before its claim is recorded."""

import math
from typing import Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from warranty.schema.base import Input, NonNegative, Share, invalid

MOST_SHARES = 1_000
MOST_MEAN_PERIODS = 400
# The likelihood under lags takes time and memory in the square of this.
MOST_LAGGED_PERIODS = 2_000
# Each share may have been rounded to two decimals, but the sum may not be off by more than the second figure.
_ROUNDING, _MOST_ROUNDING = 0.005001, 0.03
# The shares that a mean stands for end where less than this is left.
_TAIL = 1e-12
# An age this near to the end of cover, as a share of it, is at that end: 12 periods of 0.1 are 1.2.
SAME_AGE = 1e-9


class Lag(Input):
    """A delay of whole periods. Give shares or mean."""

    shares: list[Share] = Field(
        default_factory=list,
        max_length=MOST_SHARES,
        description="The shares of units that are 0, 1, 2, … periods late. They add up to 1.",
    )
    mean: NonNegative | None = Field(
        None, description="The mean delay, in time units, where the same share of those waiting ends it each period."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if bool(self.shares) == (self.mean is not None):
            raise invalid('Give either shares or mean, such as {"shares": [0.2, 0.5, 0.3]} or {"mean": 2}.')
        total = sum(self.shares)
        if self.shares and abs(total - 1) > min(_ROUNDING * len(self.shares), _MOST_ROUNDING):
            raise invalid(
                f"The shares add up to {total:g}. Make them add up to 1, starting with the share that is not late.",
                "shares",
            )
        return self


def _shares_of(lag: Lag | None, period: float) -> NDArray[np.float64]:
    if lag and lag.shares:
        shares = np.trim_zeros(np.array(lag.shares), "b")
    elif lag and lag.mean:
        waiting = lag.mean / (lag.mean + period)
        shares = waiting ** np.arange(math.ceil(math.log(_TAIL) / math.log(waiting)))
    else:
        shares = np.ones(1)
    return np.asarray(shares / shares.sum())


def delay_of(first: Lag | None, second: Lag | None, period: float) -> NDArray[np.float64]:
    """The shares of claims that are 0, 1, 2, … periods late through both lags. The last is above 0."""
    return np.trim_zeros(np.convolve(_shares_of(first, period), _shares_of(second, period)), "b")


def periods_of_cover(covered_until: float | None, period: float, most: int) -> int:
    """The periods of a unit's life, whole or not, in which a failure comes back; `most` if there are more."""
    return math.ceil(min((covered_until or math.inf) / period * (1 - SAME_AGE), most))


def lags_explain_all(delay: NDArray[np.float64], returns: NDArray[np.float64], survivors: NDArray[np.float64]) -> bool:
    """Whether a chart could be one of units that all fail at once, and come back only as their lags end.

    The data then sets no lower limit on life. returns[i] came back in period i, and survivors[n] have not in n.
    It is the likelihood ratio of that story against a free chance of return in each period.
    """
    late = np.append(np.cumsum(delay[::-1])[::-1], np.zeros(len(survivors)))
    at_risk = np.cumsum((returns + survivors[1:])[::-1])[::-1]
    seen, kept = returns > 0, at_risk > returns
    with np.errstate(divide="ignore"):
        by_lags = returns[seen] @ np.log(np.append(delay, 0 * returns)[: len(returns)][seen])
        by_lags += survivors[survivors > 0] @ np.log(late[: len(survivors)][survivors > 0])
    free = returns[seen] @ np.log(returns[seen] / at_risk[seen])
    free += (at_risk - returns)[kept] @ np.log1p(-returns[kept] / at_risk[kept])
    # Chance alone gains half a unit a period. Twelve more leave that story under a 100,000th of the posterior's peak.
    return bool(free - by_lags < np.count_nonzero(seen) / 2 + 12)
