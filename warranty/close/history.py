"""The claims so far against the fit: by age, by cohort, and in the bad months."""

from collections.abc import Sequence

import numpy as np

from warranty.close.estimate import Estimate
from warranty.close.money import cents
from warranty.inference.claims.bad_months import BadMonth
from warranty.numerics.arrays import TINY, Floats, Ints
from warranty.schema.close_result import AgePoint, Alert, CohortPoint, ModeShare
from warranty.text import close as said
from warranty.text import numbers
from warranty.text.doors import for_people
from warranty.text.wording import Wording, printable

# A mode is named in an alert if it has this share of the claims, and listed if it has this share of the payout.
_STANDS_OUT, _WORTH_LISTING = 0.6, 0.01
# The products that an alert names have this share of its excess.
_NAMED_EXCESS = 0.9


def _summed(estimate: Estimate, products: Sequence[int], *, by_cohort: bool) -> tuple[Ints, Floats]:
    """The cohort, and the mean age, exposure, claims and expected claims, of cells added up by whole month of age."""
    triangle, keys, columns = estimate.triangle, [np.zeros((0, 2), np.intp)], [np.zeros((0, 4))]
    for product in products:
        cells = triangle.products[product]
        exposure, aged = cells.exposure.sum(axis=1), cells.exposure @ triangle.ages.middles
        keys.append(np.column_stack([cells.cohort * by_cohort, np.rint(aged / exposure).astype(np.intp)]))
        columns.append(np.column_stack([aged, exposure, cells.claims.sum(axis=1), estimate.ordinary[product]]))
    (cohort, age), width = np.vstack(keys).T, int(triangle.ages.edges[-1]) + 1
    distinct, place = np.unique(cohort * width + age, return_inverse=True)
    sums = np.array([np.bincount(place, column) for column in np.vstack(columns).T], float)
    sums[0] /= sums[1]
    return distinct // width, sums.T.round(4)


def by_age(estimate: Estimate, products: Sequence[int]) -> list[AgePoint]:
    _, rows = _summed(estimate, products, by_cohort=False)
    return [AgePoint(age=age, exposure=served, claims=seen, expected=fit) for age, served, seen, fit in rows.tolist()]


def by_cohort(estimate: Estimate) -> list[CohortPoint]:
    cohorts, rows = _summed(estimate, range(len(estimate.flows)), by_cohort=True)
    names = [estimate.triangle.cohort_name(cohort) for cohort in range(estimate.triangle.cohorts)]
    return [
        CohortPoint(sold=names[cohort], age=age, exposure=served, claims=seen, expected=fit)
        for cohort, (age, served, seen, fit) in zip(cohorts, rows.tolist(), strict=True)
    ]


def mode_shares(estimate: Estimate, products: Sequence[int]) -> list[ModeShare]:
    """Several products count by their units. Modes that share a curve divide its payout as they have so far."""
    book, groups = estimate.book, estimate.triangle.groups
    payouts = [(book.units[product] + TINY**0.5) * estimate.next_units[product].by_group for product in products]
    if not (any(book.modes) and np.any(payouts)):
        return []
    shares = (np.sum(payouts, axis=0) / np.sum(payouts))[groups.of_mode] * groups.shares
    named = [mode for mode in np.argsort(-shares, kind="stable") if book.modes[mode] and shares[mode] >= _WORTH_LISTING]
    rest = np.delete(shares, named).sum()
    return [ModeShare(mode=book.modes[mode], share=shares[mode]) for mode in named] + [ModeShare(share=rest)] * bool(
        rest > 1e-9
    )


def alerts(estimate: Estimate) -> list[Alert]:
    return sorted((_alert(estimate, month) for month in estimate.bad_months), key=lambda alert: -alert.extra_cost)


def _alert(estimate: Estimate, month: BadMonth) -> Alert:
    book, claims = estimate.book, estimate.book.claims[month.rows]
    by_mode = np.bincount(claims.mode, claims.count, len(book.modes))
    mode = book.modes[by_mode.argmax()] if by_mode.max() >= _STANDS_OUT * by_mode.sum() else None
    excess = np.maximum(month.claims - month.expected, 0)
    order = np.argsort(-excess, kind="stable")
    worst = order[: np.searchsorted(np.cumsum(excess[order]), _NAMED_EXCESS * excess.sum()) + 1]
    payouts = np.array([unit.by_group[month.groups].sum() for unit in estimate.next_units])
    names, extra_cost = (
        [book.products[product].name for product in worst],
        cents(month.units * (month.ratio - 1) @ payouts),
    )
    units, seen, expected = round(month.units.sum()), round(month.claims.sum()), float(month.expected.sum())
    message = said.BAD_MONTH(
        units=units,
        event="built" if month.is_of_build else "sold",
        month=month.name,
        claims=seen,
        mode=f", mostly for {printable(mode)}" if mode else "",
        expected=numbers.number(expected, 2),
        products=said.some(names),
        cost=Wording.named(None, book.request.the_currency).rough_money(extra_cost),
    )
    return Alert(
        built=month.name if month.is_of_build else None,
        sold=None if month.is_of_build else month.name,
        mode=mode,
        products=names,
        units=units,
        claims=seen,
        expected=expected,
        extra_cost=extra_cost,
        message=message.words(for_people),
    )
