"""How the provision moved since an earlier close, and what that close expected against what came."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from warranty.close.estimate import Estimate
from warranty.close.money import cents
from warranty.data.months import end_of
from warranty.numerics.arrays import TINY
from warranty.schema.close_result import RollForward
from warranty.schema.result import ForecastTotal
from warranty.schema.statement import Outlook, Statement


class Movement(NamedTuple):
    """A product's. The amounts are in whole cents."""

    opening: float
    issued: float = 0
    paid: float = 0
    # On the units that had been sold by the earlier close.
    actual_claims: int = 0
    actual_cost: float = 0
    # Number of claims that the ledger now dates before that close, less those that it knew.
    restated: int = 0


def movements(estimate: Estimate, previous: Statement) -> list[Movement]:
    """What is new since is the ledger's total less the statement's, so that a record entered late is not lost.

    Where the ledger no longer holds all that the statement did, the dates decide.
    """
    book, then = estimate.book, end_of(previous.as_of)
    known = {product.name: product for product in previous.products}
    costs = estimate.cost_of(book.claims.product, book.claims.count, book.claims.cost)
    found = []
    rows = zip(book.rows_by_product(book.sales.product), book.rows_by_product(book.claims.product), strict=True)
    for place, (sales_rows, claims_rows) in enumerate(rows):
        sales, claims, cost = book.sales[sales_rows], book.claims[claims_rows], costs[claims_rows]
        product, unit = book.products[place], estimate.next_units[place]
        new_units = sales.units * sales.cohort.share_after(then, book.now)
        since = claims.recorded.share_after(then, book.now)
        units, count, paid, restated = new_units.sum(), claims.count @ since, cost @ since, 0.0
        rate = unit.under(sales.cover)[1] @ np.abs(new_units) / (np.abs(new_units).sum() + TINY)
        rate = rate or unit.under(product.cover)[1]
        if earlier := known.get(product.name):
            rate *= earlier.payout_per_unit / (unit.under(earlier.cover)[1] + TINY)
            if sales.units[sales.cohort.start < then].sum() >= earlier.units:
                units = book.units[place] - earlier.units
            restated = min(claims.count[since < 1].sum() - earlier.claims, 0)
            if not restated:
                late = claims.count.sum() - earlier.claims - count
                count, restated = count + late, max(claims.count[since == 0].sum() - earlier.claims, 0)
                by_number = paid + late * cost.sum() / (claims.count.sum() + TINY)
                paid = by_number if np.isnan(claims.cost).any() else cost.sum() - earlier.paid
        on_new = np.nan_to_num(claims.cohort.share_after(then, book.now)) * (since > 0)
        found.append(
            Movement(
                earlier.provision if earlier else 0,
                cents(units * rate),
                cents(paid),
                max(round(float(count - claims.count @ on_new)), 0),
                cents(paid - cost @ on_new),
                round(restated),
            )
        )
    return found


def roll_forward(
    parts: Sequence[Movement], closing: float, since: str, now: float, outlook: Outlook | None
) -> RollForward:
    opening, issued, paid, claims, cost, _ = (
        cents(math.fsum(column)) for column in zip(Movement(0), *parts, strict=True)
    )
    return RollForward(
        since=since,
        opening=opening,
        issued=issued,
        paid=paid,
        change_in_estimate=cents(closing - opening - issued + paid),
        closing=closing,
        expected=outlook and _expected_by(now, outlook, end_of(since)),
        actual_claims=round(claims),
        actual_cost=cost,
    )


def _expected_by(now: float, outlook: Outlook, then: float) -> ForecastTotal | None:
    ends = [then, *(math.floor(then) + 1 + np.arange(len(outlook.expected)))]
    if now > ends[-1]:
        return None
    expected, low, high, cost = (float(np.interp(now, ends, [0, *figures])) for _, figures in outlook)
    return ForecastTotal(expected=expected, low=math.floor(low), high=math.ceil(high), cost=cents(cost))
