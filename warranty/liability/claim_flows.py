"""The claims still to be booked on the units sold, and their cost, under draws of the rates and the costs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from warranty.data.book import Book
from warranty.inference.claims.ages import Ages
from warranty.inference.claims.costs import Costs
from warranty.inference.claims.rates import Rates
from warranty.numerics.arrays import TINY, Flags, Floats

# NumPy draws no Poisson count with a mean much above this.
_MOST_CLAIMS = 1e17


class Source(NamedTuple):
    """Units that may claim: a lot, or the excess of a bad month as so many more units."""

    cover: float
    # By month of sale: (months, 1 or draws).
    units: Floats
    groups: Flags


@dataclass(frozen=True)
class Timetable:
    """When each month's failures will be booked. Months are counted from the book's first."""

    book: Book
    # The months from now to the end of each coming period: what is left of this month, and then whole ones.
    ends: Floats
    # The share of each month's failures that is booked in each period: (periods, unsettled and coming months).
    booking: Floats
    # The number of periods whose claims get a range.
    ranged: int

    @classmethod
    def of(cls, book: Book, coming_months: int, ranged: int) -> Self:
        lag, now = book.reporting_lag, book.now - book.origin
        first = book.first_unsettled
        months = np.arange(first, book.months + coming_months)
        periods = int(now) + np.arange(max(coming_months + len(lag), ranged))
        by_end = np.append(0, np.cumsum(lag)).take(periods[:, None] - months + 1, mode="clip")
        by_now = np.append(book.booked_by_now[first:], np.zeros(coming_months))
        booking = np.maximum(np.diff(by_end, axis=0, prepend=by_now[None]), 0)
        return cls(book, np.asarray(periods + 1 - now), booking, ranged)

    @property
    def unbooked(self) -> Floats:
        """The share of each month's failures that have happened and are not booked."""
        happened = (self.book.passed - self.book.booked_by_now)[self.book.first_unsettled :]
        return np.pad(np.maximum(happened, 0), (0, self.booking.shape[1] - len(happened)))

    @property
    def years_ahead(self) -> Floats:
        return (
            self.book.origin + self.book.first_unsettled + np.arange(self.booking.shape[1]) + 0.5 - self.book.now
        ) / 12


@dataclass(frozen=True)
class Flows:
    """A product's, or the sum of several."""

    # Expected, in each coming period.
    claims: Floats
    cost: Floats
    unbooked: float
    # What might come, with the luck of single claims: in each ranged period (periods, draws), and in all (draws,).
    drawn_claims: Floats
    drawn_cost: Floats

    @classmethod
    def of_batches(cls, batches: Sequence[Self]) -> Self:
        """Each holds equally many of the draws."""
        return cls(
            np.mean([batch.claims for batch in batches], axis=0),
            np.mean([batch.cost for batch in batches], axis=0),
            float(np.mean([batch.unbooked for batch in batches])),
            np.hstack([batch.drawn_claims for batch in batches]),
            np.hstack([batch.drawn_cost for batch in batches]),
        )

    def __add__(self, other: Self) -> Self:
        return type(self)(*(own + more for own, more in zip(vars(self).values(), vars(other).values(), strict=True)))

    def dearer(self, times: float) -> Self:
        return replace(self, cost=times * self.cost, unbooked=times * self.unbooked, drawn_cost=times * self.drawn_cost)

    def none(self) -> Self:
        return type(self)(*(0 * each for each in vars(self).values()))


def cash_flows(
    sources: Iterable[Source],
    rates: Rates,
    costs: Costs,
    variation: float,
    ages: Ages,
    timetable: Timetable,
    rng: np.random.Generator,
) -> Flows:
    """`variation` is a claim's variance over its squared mean."""
    first, booking = timetable.book.first_unsettled, timetable.booking
    # Claims and their cost, by month of failure.
    failures = np.zeros((2, booking.shape[1], len(costs.inflation)))
    for cover, units, groups in sources:
        served = ages.served(cover, timetable.book.sales_lag)
        covered = slice(Ages.up_to(cover).slices)
        rate = rates.by_age[groups, covered]
        of_a_unit = served[:, covered] @ [rate.sum(axis=0), (rate * costs.by_age[groups, covered]).sum(axis=0)]
        for sold in np.flatnonzero(units.any(axis=1)).tolist():
            if (end := sold + len(served) - first) > 0:
                still = of_a_unit[:, max(first - sold, 0) :]
                failures[:, max(sold - first, 0) : end] += still * (units[sold] * rates.by_cohort[sold])
    failures *= rates.by_period
    failures[1] *= np.exp(np.outer(timetable.years_ahead, costs.inflation))

    claims, cost = booking.sum(axis=0) @ failures
    early = booking[: timetable.ranged] @ failures[0]
    means = np.clip(np.vstack([early, claims - early.sum(axis=0)]), 0, _MOST_CLAIMS)
    drawn = rng.poisson(rng.gamma(means / (rates.lump - 1), rates.lump - 1) if rates.lump > 1 else means)
    in_all, variation = drawn.sum(axis=0), max(variation, TINY**0.1)
    drawn_cost = rng.gamma(in_all / variation, variation) * cost / (claims + TINY)
    mean = failures.mean(axis=2)
    return Flows(booking @ mean[0], booking @ mean[1], float(timetable.unbooked @ mean[1]), drawn[:-1], drawn_cost)
