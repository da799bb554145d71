"""Tests a fitted law against a nonparametric estimate, under any censoring.

The ages are cut into bands with equal shares of the failures. The estimate gives the hazard a free factor in
each band, and the likelihood ratio between it and the fitted law is referred to χ². Each band counts as a
degree of freedom although the law was fitted to the same data, which errs toward silence.

Those bands cannot see a long quiet span after the last failure, so that has a test of its own. Under lags both are of
G, the law of the recorded claims.
"""

import math
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from scipy import special

from warranty.data.table import LifeTable
from warranty.inference.lives import LifeLaws, log_not_returned
from warranty.numerics import moment_matching
from warranty.numerics.arrays import TINY, Flags, Floats, index_of_quantile

# Together under the 5 % of false alarms that is promised, since χ² is only approximate for few failures.
_LEVEL_FOR_BANDS, _LEVEL_FOR_QUIET = 0.03, 0.005
_FAILURES_PER_BAND = 4
_MOST_BANDS = 12
# The bands grow as 2 n^0.3 with the failures: slower than the usual 2 n^0.4 of a χ² test, since wide bands are
# better at finding the smooth departures that a wrong law makes.
_BANDS_FACTOR, _BANDS_POWER = 2, 0.3
# EM stops at a gain in log-likelihood that cannot move a p-value.
_SETTLED = 2e-3
# A factor of exactly 0 could never grow again.
_LEAST_FACTOR = 1e-9
# Fewer failures than this in a band are none.
_NO_FAILURES = 1e-6
# Intervals of cumulative hazard that are narrower than this are pooled as equally narrow.
_NARROWEST = 1e-12
_MOST_ROUNDS = 200
_MOST_INTERVALS = 5_000


@dataclass(frozen=True)
class Misfit:
    """The band of ages in which the data strays most."""

    start: float
    end: float
    observed: float
    expected: float


class _Hazards(NamedTuple):
    """Cumulative: at each row's low age and each age of entry, and at the ends of intervals, bands and failures."""

    reached: Floats
    entered: Floats
    ended: Floats
    edges: Floats
    by_last_failure: Floats


def _band_edges(table: LifeTable) -> Floats:
    failed = ~table.survived
    ages, counts, exact = table.high[failed], table.count[failed], table.exact[failed]
    bands = int(min(table.failures / _FAILURES_PER_BAND, _BANDS_FACTOR * table.failures**_BANDS_POWER, _MOST_BANDS))
    cuts = index_of_quantile(ages, counts, np.arange(1, max(bands, 1)) / max(bands, 1))
    # An exact time is often rounded, so its band ends halfway to the next. An interval ends where it ends.
    known = ages[exact]
    following = np.append(known, np.inf)[np.searchsorted(known, ages[cuts], side="right")]
    edges = np.where(exact[cuts], np.sqrt(ages[cuts] * following), ages[cuts])
    return np.concatenate([[0], np.unique(edges[edges < ages.max()]), [np.inf]])


def _exposure(hazard: Floats, counts: Floats, edges: Floats) -> Floats:
    """The cumulative hazard that units which reached `hazard` have lived through in each band."""
    band = np.searchsorted(edges[1:-1], hazard)
    ended = np.bincount(band, counts, len(edges) - 1)
    passed = counts.sum() - np.cumsum(ended)
    exposure: Floats = np.bincount(band, counts * (hazard - edges[band]), len(ended)) + passed * np.diff(edges)
    return exposure


def misfit(table: LifeTable, law: LifeLaws) -> Misfit | None:
    """For one law. None if it strays no more than chance allows, or there are too few failures to tell."""
    if table.failures < _FAILURES_PER_BAND:
        return None

    bounds, last = _band_edges(table), table.high[~table.survived].max(keepdims=True)
    ages = table.low, table.entered_at, table.high[_is_interval(table)], np.minimum(bounds, table.last_seen), last
    hazard = -log_not_returned(law, table.lags, np.concatenate(ages))[:, 0]
    hazards = _Hazards(*np.split(hazard, list(accumulate(map(len, ages[:-1])))))
    return _in_bands(table, bounds, hazards) or _after_last_failure(table, float(last[0]), hazards)


def _is_interval(table: LifeTable) -> Flags:
    return ~(table.exact | table.survived)


def _after_last_failure(table: LifeTable, last: float, hazards: _Hazards) -> Misfit | None:
    """Failures fall evenly over the hazard lived through, so n miss its last share q with the chance (1 − q)ⁿ."""
    reached, entered, ended, _, by_then = hazards
    expected = table.count @ np.maximum(reached - by_then, 0) - table.entered @ np.maximum(entered - by_then, 0)
    # A unit that failed in an interval is counted to its end, which errs toward silence.
    between = _is_interval(table)
    in_all = table.count @ reached - table.entered @ entered
    in_all += table.count[between] @ (ended - reached[between])
    if (1 - min(float(expected / (in_all + TINY)), 1)) ** table.failures >= _LEVEL_FOR_QUIET:
        return None
    return Misfit(last, table.last_seen, 0, float(expected))


def _in_bands(table: LifeTable, ages: Floats, hazards: _Hazards) -> Misfit | None:
    reached, entered, ended, edges, _ = hazards
    bands = len(ages) - 1
    exact = np.bincount(np.searchsorted(ages[1:-1], table.high[table.exact]), table.count[table.exact], bands)
    between = _is_interval(table)
    exposure = np.maximum(_exposure(reached, table.count, edges) - _exposure(entered, table.entered, edges), 0) + TINY
    low, high, counts = _fewer(reached[between], ended, table.count[between])
    overlap = np.diff(np.clip(edges, low[:, None], high[:, None]), axis=1) + TINY

    def gain(factor: Floats) -> float:
        within = counts @ np.log(-np.expm1(-(overlap @ factor)))
        return float(special.xlogy(exact, factor).sum() - exposure @ factor + within)

    def by_band(events: Floats, factor: Floats) -> Floats:
        """The exact failures, and the intervals' as the hazard shares them out."""
        return np.asarray(exact + events @ (overlap * factor / (overlap @ factor)[:, None]))

    # EM, in which an interval holds a Poisson number of failures that is known only to be above 0.
    factor, at_risk = np.ones(bands), exposure + counts @ overlap
    fitted = best = gain(factor)
    for _ in range(_MOST_ROUNDS):
        events = by_band(counts / special.exprel(-(overlap @ factor)), factor)
        factor = np.maximum(events / at_risk, _LEAST_FACTOR)
        before, best = best, gain(factor)
        if not len(counts) or best - before < _SETTLED:
            break
    observed = by_band(counts, factor)
    expected = np.where(observed > _NO_FAILURES, observed / factor, at_risk)
    worst = int(np.argmax(np.abs(np.sqrt(observed) - np.sqrt(expected))))
    p_value = float(special.chdtrc(bands, max(2 * (best - fitted), 0))) if math.isfinite(best - fitted) else 0.0
    band = Misfit(ages[worst], min(ages[worst + 1], table.last_seen), observed[worst], expected[worst])
    return band if p_value < _LEVEL_FOR_BANDS else None


def _fewer(low: Floats, high: Floats, counts: Floats) -> tuple[Floats, Floats, Floats]:
    """Intervals of cumulative hazard, with near neighbours averaged where there are very many."""
    if len(counts) <= _MOST_INTERVALS:
        return low, high, counts
    place = moment_matching.equal_panels(np.log1p(low / (high.mean() + TINY)), 256)
    cell = moment_matching.renumbered(place * 32 + moment_matching.equal_panels(np.log(high - low + _NARROWEST), 32))
    total = np.bincount(cell, counts).astype(float)
    return np.bincount(cell, counts * low) / total, np.bincount(cell, counts * high) / total, total
