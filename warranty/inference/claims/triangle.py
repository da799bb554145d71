"""The actuary's triangle with exposure: cells of cohort by calendar period, for each product."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from warranty.data.book import Book
from warranty.data.months import Times, period_name
from warranty.inference.claims.ages import Ages
from warranty.inference.claims.modes import Groups
from warranty.numerics.arrays import Flags, Floats, Ints

# Months older than these are taken by quarter, by year, and all together. The work then stops growing with history.
_BY_QUARTER, _BY_YEAR, _AS_ONE = 36, 72, 192
# In unit-months.
_NO_EXPOSURE = 1e-9


class Cells(NamedTuple):
    """One product's."""

    cohort: Ints
    period: Ints
    # Unit-months in cover, times the share of their claims that is booked by now: (cells, slices).
    exposure: Floats
    # (cells, groups of modes)
    claims: Floats


@dataclass(frozen=True)
class Triangle:
    book: Book
    groups: Groups
    # The cohort and the period of each of the book's months. Each is as fine as the coarsest row in it allows.
    cohort_of: Ints
    period_of: Ints
    # The slices that any unit has reached.
    ages: Ages
    products: list[Cells]
    # Which of the book's claims are in a cell.
    is_fitted: Flags

    @classmethod
    def of(cls, book: Book, groups: Groups) -> Self:
        claims = book.claims
        counted = claims[claims.count > 0]
        cohort_of, period_of = _bins(book, book.sales.cohort, counted.cohort), _bins(book, counted.failed)
        periods = period_of[-1] + 1
        sold = book.month_of(claims.cohort)
        cell_of_claim = cohort_of[sold] * periods + period_of[np.maximum(book.month_of(claims.failed), sold)]
        is_exact = counted.cohort.are_days and counted.failed.are_days and len(book.sales_lag) == 1
        ages = Ages.up_to(book.oldest_age)
        products, is_fitted = [], np.zeros(len(sold), bool)
        for product, rows in enumerate(book.rows_by_product(claims.product)):
            cells, exposure = _exposure(book, product, ages, cohort_of, period_of, is_exact=is_exact)
            rows = rows[np.isin(cell_of_claim[rows], cells)]
            counts = np.zeros((len(cells), len(groups.names)))
            places = np.searchsorted(cells, cell_of_claim[rows]), groups.of_mode[claims.mode[rows]]
            np.add.at(counts, places, claims.count[rows])
            is_fitted[rows] = True
            products.append(Cells(*np.divmod(cells, periods), exposure, counts))
        return cls(book, groups, cohort_of, period_of, ages, products, is_fitted)

    @property
    def cohorts(self) -> int:
        return int(self.cohort_of[-1]) + 1

    @property
    def periods(self) -> int:
        return int(self.period_of[-1]) + 1

    def cohort_name(self, cohort: int) -> str:
        months = np.flatnonzero(self.cohort_of == cohort)
        return period_name(self.book.origin + int(months[0]), len(months))


def _bins(book: Book, *columns: Times) -> Ints:
    month, ago = book.origin + np.arange(book.months), np.arange(book.months)[::-1]
    length = np.select([ago >= _BY_YEAR, ago >= _BY_QUARTER], [12, 3], 1)
    for times in columns:
        for months in (3, 12):
            within = np.isin(month // months, times.first[times.months == months] // months)
            length[within] = np.maximum(length[within], months)
    begins = (month % length == 0) & (ago < _AS_ONE)
    begins[0] = False
    return np.cumsum(begins)


def _exposure(
    book: Book, product: int, ages: Ages, cohort_of: Ints, period_of: Ints, *, is_exact: bool
) -> tuple[Ints, Floats]:
    """The cells that say something of the rate, and their exposure."""
    periods, booked = period_of[-1] + 1, book.booked_by_now
    size = (cohort_of[-1] + 1) * periods
    exposure, at_end, at_start = np.zeros((size, ages.slices)), np.zeros(size, bool), np.zeros(size, bool)
    for cover, units in book.lots[product]:
        served = ages.served(cover, book.sales_lag)[: book.months]
        sold, since = np.nonzero(
            (units[:, None] > 0) & (np.arange(len(served)) < np.arange(book.months, 0, -1)[:, None])
        )
        cell = cohort_of[sold] * periods + period_of[sold + since]
        weights = np.bincount(cell * len(served) + since, units[sold] * booked[sold + since], size * len(served))
        exposure += weights.reshape(size, -1) @ served
        at_end[cell[since + 1 > cover]] = at_start[cell[since == 0]] = True
    # Where cover ends within a cell, only days tell goodwill from what is owed. A year is too much to do without.
    is_short = np.maximum.outer(np.bincount(cohort_of), np.bincount(period_of)).ravel() <= 3
    is_doubtful = at_end & ~at_start & is_short & (not is_exact)
    cells = np.flatnonzero((exposure.sum(axis=1) > _NO_EXPOSURE) & ~is_doubtful)
    return cells, exposure[cells]
