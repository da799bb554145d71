"""A close's ledger as columns, as it stood at one date, with the claims that are not owed set apart."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from warranty.data.delays import NO_DELAY, booking_delay, given_delay, sales_delay
from warranty.data.months import Times, end_of
from warranty.numerics.arrays import Flags, Floats, Ints
from warranty.schema.close_request import CloseProduct, CloseRequest

# A claim is after cover once fewer than this share of the units can have waited long enough to explain it.
_LATE_SELLERS = 0.01


@dataclass(frozen=True)
class _Rows:
    product: Ints
    # The date of sale, or of build where the ledger has only that.
    cohort: Times
    built: Times

    def __getitem__(self, rows: Ints | Flags) -> Self:
        return type(self)(*(column[rows] for column in vars(self).values()))


@dataclass(frozen=True)
class Sales(_Rows):
    units: Floats
    cover: Floats


@dataclass(frozen=True)
class Claims(_Rows):
    sold: Times
    failed: Times
    booked: Times
    # 0 for a credit note.
    count: Floats
    # NaN where it was not given.
    cost: Floats
    # A place in the book's modes.
    mode: Ints

    @property
    def recorded(self) -> Times:
        return self.booked.otherwise(self.failed)


class Lot(NamedTuple):
    """A product's units under one cover."""

    cover: float
    # By month, from the book's first.
    units: Floats


@dataclass(frozen=True)
class Book:
    request: CloseRequest
    # In the order of their names, so that the order of the request changes no figure.
    products: list[CloseProduct]
    # None stands for claims that name no mode.
    modes: list[str | None]
    sales: Sales
    all_claims: Claims
    now: float

    @classmethod
    def of(cls, request: CloseRequest) -> Self:
        """All its rows, which `at` then cuts."""
        sales, claims, cohorts_by = request.sales, request.claims, request.cohorts_by
        families = {sale.product: sale.family for sale in sales if sale.family}
        products = [
            product if product.family else product.model_copy(update={"family": families.get(product.name)})
            for product in sorted(request.products, key=lambda product: product.name)
        ]
        place = {None: 0} | {product.name: place for place, product in enumerate(products)}
        modes = sorted({claim.mode or None for claim in claims}, key=lambda mode: mode or "")
        mode_place = {mode: place for place, mode in enumerate(modes)}
        cost = np.array([claim.cost for claim in claims], float)
        return cls(
            request,
            products,
            modes,
            Sales(
                product=np.array([place[sale.product] for sale in sales], np.intp),
                cohort=Times.of([getattr(sale, cohorts_by) for sale in sales]),
                built=Times.of([sale.built for sale in sales]),
                units=np.array([sale.units for sale in sales], float),
                cover=np.array([sale.cover or products[place[sale.product]].cover for sale in sales], float),
            ),
            Claims(
                product=np.array([place[claim.product] for claim in claims], np.intp),
                cohort=Times.of([getattr(claim, cohorts_by) for claim in claims]),
                built=Times.of([claim.built for claim in claims]),
                sold=Times.of([claim.sold for claim in claims]),
                failed=Times.of([claim.failed for claim in claims]),
                booked=Times.of([claim.booked for claim in claims]),
                count=np.where(cost < 0, 0.0, [claim.count for claim in claims]),
                cost=cost,
                mode=np.array([mode_place[claim.mode or None] for claim in claims], np.intp),
            ),
            end_of(request.as_of),
        )

    def at(self, now: float) -> Self:
        """What was known by then. A period that had begun counts whole, as a record of the part that had passed."""
        claims = self.all_claims
        later = (claims.recorded.start >= now) | (claims.failed.start >= now) | (claims.cohort.start >= now)
        return replace(self, sales=self.sales[self.sales.cohort.start < now], all_claims=claims[~later], now=now)

    @cached_property
    def origin(self) -> int:
        """The first month."""
        return int(self.sales.cohort.first.min(initial=math.ceil(self.now) - 1))

    @property
    def months(self) -> int:
        """Those that have begun."""
        return math.ceil(self.now) - self.origin

    @property
    def passed(self) -> Floats:
        """The share of each month that has."""
        return np.asarray(np.minimum(self.now - self.origin - np.arange(self.months), 1))

    def month_of(self, times: Times) -> Ints:
        return np.asarray(np.clip(times.first - self.origin, 0, self.months - 1))

    def by_month(self, sales: Sales) -> Floats:
        """Units sell evenly through their period."""
        units, first = np.zeros(self.months), self.month_of(sales.cohort)
        for months in np.unique(sales.cohort.months):
            own, window = sales.cohort.months == months, np.ones(months)
            length = np.convolve(self.passed, window)[months - 1 :]
            pace = np.bincount(first[own], sales.units[own], self.months) / length
            units += np.convolve(pace, window)[: self.months] * self.passed
        return units

    @cached_property
    def lots(self) -> list[list[Lot]]:
        """Of each product. Goods returned beyond a month's sales come off the months before it."""
        found: list[list[Lot]] = []
        for rows in self.rows_by_product(self.sales.product):
            sales = self.sales[rows]
            found.append([])
            for cover in np.unique(sales.cover).tolist():
                so_far = np.cumsum(self.by_month(sales[sales.cover == cover]))
                kept = np.maximum(np.minimum.accumulate(so_far[::-1])[::-1], 0)
                found[-1].append(Lot(cover, np.diff(kept, prepend=0)))
        return found

    def rows_by_product(self, product: Ints) -> list[Ints]:
        order = np.argsort(product, kind="stable")
        return np.split(order, np.searchsorted(product[order], np.arange(1, len(self.products))))

    def totals(self, product: Ints, values: Floats) -> Floats:
        return np.bincount(product, np.nan_to_num(values), len(self.products)).astype(float)

    @cached_property
    def units(self) -> Floats:
        return np.array([sum(lot.units.sum() for lot in lots) for lots in self.lots], float)

    @cached_property
    def oldest_age(self) -> float:
        """That any unit has reached within cover, counted from the start of its month."""
        sold = [lot for lots in self.lots for lot in lots if lot.units.any()]
        return max(min(cover, self.now - self.origin - int(np.flatnonzero(units)[0])) for cover, units in sold)

    @cached_property
    def sales_lag(self) -> Floats:
        if self.request.sales_lag:
            return given_delay(self.request.sales_lag)
        claims = self.all_claims[self.all_claims.sold.known & (self.all_claims.count > 0)]
        is_learnt = self.request.cohorts_by == "built" and len(claims.count)
        return sales_delay(claims.built, claims.sold, claims.count) if is_learnt else NO_DELAY

    @cached_property
    def reporting_lag(self) -> Floats:
        if self.request.reporting_lag:
            return given_delay(self.request.reporting_lag)
        claims = self.claims[self.claims.booked.known & (self.claims.count > 0)]
        return booking_delay(claims.failed, claims.booked, claims.count, self.now) if len(claims.count) else NO_DELAY

    @property
    def first_unsettled(self) -> int:
        """The first month that may have failures left to book."""
        return max(self.months - len(self.reporting_lag), 0)

    @property
    def booked_by_now(self) -> Floats:
        """The share of each whole month's failures."""
        at_most, since = np.append(0, np.cumsum(self.reporting_lag)), np.arange(self.months)[::-1]
        before, after = at_most.take(since, mode="clip"), at_most.take(since + 1, mode="clip")
        return np.asarray(before + self.passed[-1] * (after - before))

    @cached_property
    def _cover_of_claims(self) -> Floats:
        """The longest that any unit of the claim's period had; 0 if none was sold then."""
        covers, claims = np.zeros((len(self.products), self.months + 2)), self.all_claims
        for product, lots in enumerate(self.lots):
            for lot in lots:
                covers[product, 1:-1][lot.units > 1e-9] = lot.cover
        first = np.minimum(claims.cohort.first - self.origin, self.months - 1) + 1
        found = np.where(claims.cohort.known, 0, math.inf)
        for month in range(claims.cohort.months.max(initial=0)):
            cover = covers[claims.product, np.clip(first + month, 0, self.months + 1)]
            found = np.maximum(found, np.where(month < claims.cohort.months, cover, 0))
        return found

    @cached_property
    def _is_late(self) -> Flags:
        claims, cover = self.all_claims, self._cover_of_claims
        wait = np.count_nonzero(np.cumsum(self.sales_lag) < 1 - _LATE_SELLERS)
        began = claims.cohort.end + wait
        if self.request.cohorts_by == "built":
            began = np.where(claims.sold.known, claims.sold.end, began)
        return np.asarray((cover > 0) & (claims.failed.start - began > cover - 1e-9))

    @cached_property
    def claims(self) -> Claims:
        """Those that are covered, and the credit notes."""
        return self.all_claims[(self._cover_of_claims > 0) & ~self._is_late]

    @property
    def after_cover(self) -> Claims:
        return self.all_claims[self._is_late]

    @property
    def unsold(self) -> Claims:
        """Those on units from a period with no sales."""
        return self.all_claims[self._cover_of_claims == 0]
