"""Value and payout against the warranty's whole length, with every claim counted in full."""

import math

import numpy as np

from warranty.inference.predictive import Predictive
from warranty.numerics.arrays import Floats
from warranty.pricing.region import Region
from warranty.pricing.utility import UtilityModel
from warranty.schema.request import Terms
from warranty.schema.result import Outcome
from warranty.schema.summary import LengthPoint

_MOST_LENGTHS = 48
# The free periods that are tried for each length: enough to meet every one of the lengths below it.
_FREE_SHARES = np.linspace(0, 1, _MOST_LENGTHS + 1)
# As a multiple of the longer of the best warranty and today's: far enough to show the value falling again.
_REACH = 1.6
_ROUNDING = 1e-9


def by_length(terms: Terms, predictive: Predictive, best: Outcome, today: Outcome) -> list[LengthPoint]:
    """The terms and both outcomes are at full cost."""
    policy, model = terms.policy, UtilityModel.of([terms], predictive.table)
    region, lengths = Region.of([policy], model)[:1], _lengths(best, today, policy.step)
    w2 = lengths[:, None] * np.ones_like(_FREE_SHARES)
    w1 = w2 * _FREE_SHARES
    if policy.step:
        w1 = np.round(w1 / policy.step) * policy.step
    w1 = np.minimum(np.maximum(w1, region.least), w2 * (policy.form != "pro_rata")) if policy.form != "free" else w2
    # The best warranty itself lies on the curve. The last column is free throughout, whatever the policy allows.
    w1 = np.column_stack([np.where(lengths == best.w2, best.w1, w1[:, 0]), w1, lengths])

    rows = model[np.zeros(len(lengths), dtype=np.intp)].outlasting(lengths[:, None])
    worth = rows.worth(w1, lengths[:, None], np.zeros(w1.shape[1], dtype=np.intp))
    gain, payout = rows.utility(worth) - today.utility_per_unit, rows.price * worth.payout

    is_in_bounds = (lengths >= region.least * (1 - _ROUNDING)) & (lengths <= region.most * (1 + _ROUNDING))
    allowed = (payout[:, :-1] <= region.cap * (1 + _ROUNDING)) & is_in_bounds[:, None]
    ranked = np.where(allowed | ~allowed.any(axis=1, keepdims=True), gain[:, :-1], -np.inf)
    return [
        LengthPoint(
            w2=lengths[row],
            w1=w1[row, column],
            gain=gain[row, column],
            payout=payout[row, column],
            free_gain=gain[row, -1],
            free_payout=payout[row, -1],
            allowed=bool(allowed[row, column]),
        )
        for row, column in enumerate(ranked.argmax(axis=1))
    ]


def _lengths(best: Outcome, today: Outcome, step: float | None) -> Floats:
    """Round ones, in whole steps if there are any, and the best warranty's own."""
    longest = _REACH * max(best.w2, today.w2)
    least_gap = longest / _MOST_LENGTHS
    if step:
        gap = step * math.ceil(least_gap / step)
    else:
        power = 10 ** math.floor(math.log10(least_gap))
        gap = next(power * times for times in (1, 2, 5, 10) if power * times >= least_gap)
    even = gap * np.arange(math.ceil(longest / gap) + 1.0)
    return np.sort(np.append(even[np.abs(even - best.w2) > _ROUNDING * gap], best.w2))
