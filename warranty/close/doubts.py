"""A close's warnings, the most money first, and what it assumed."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from warranty.close.estimate import Estimate
from warranty.close.money import cents, ranges
from warranty.close.roll_forward import Movement
from warranty.data.book import Book, Claims
from warranty.data.months import period_name
from warranty.inference.claims.outlying_costs import times_the_usual
from warranty.numerics.arrays import TINY, Flags, Floats
from warranty.schema.close_result import Basis, CloseWarning
from warranty.text import close as said
from warranty.text import numbers
from warranty.text.doors import for_people
from warranty.text.findings import Found
from warranty.text.wording import Wording

_FEW_CLAIMS = 10
# Shares of the claims, and of the provision, that are too large to pass over.
_MANY_LATE, _MANY_WITHOUT_COST, _MUCH_UNSEEN = 0.05, 0.1, 0.2
# As the ratio of the ends of the total's range.
_WIDEST = 10
# No claim where this many were to be expected is no accident.
_TELLING_SILENCE = 15
# A month's discount above this is 27 % a year.
_HIGH_DISCOUNT = 0.02
# A claim cost within this share of the claims' own agrees with them.
_SAME_COST = 0.05
# Costs that are out of line matter from this share of all that was paid.
_MUCH_OF_THE_COST = 0.03


class _Doubt(NamedTuple):
    found: Found
    at_stake: float
    products: Sequence[str] = ()


def warnings(estimate: Estimate, movements: Sequence[Movement]) -> list[CloseWarning]:
    owed = np.array([flows.cost.sum() for flows in estimate.flows])
    doubts = (
        *_left_out(estimate),
        *_silences(estimate, owed.sum()),
        *_thin_evidence(estimate, owed),
        *_outlying_costs(estimate, owed),
        *_given_costs(estimate, owed),
        *_about_terms(estimate, owed.sum(), movements),
    )
    return [
        CloseWarning.of(found, at_stake=cents(at_stake), products=list(products))
        for found, at_stake, products in sorted(doubts, key=lambda doubt: -doubt.at_stake)
    ]


def _say(book: Book) -> Wording:
    return Wording.named(None, book.request.the_currency)


def _names(book: Book, chosen: Flags) -> list[str]:
    return [book.products[product].name for product in np.flatnonzero(chosen)]


def _tally(estimate: Estimate, claims: Claims) -> tuple[Floats, Floats]:
    book, cost = estimate.book, estimate.cost_of(claims.product, claims.count, claims.cost)
    return book.totals(claims.product, claims.count), book.totals(claims.product, cost)


def _left_out(estimate: Estimate) -> Iterator[_Doubt]:
    book = estimate.book
    covered = book.totals(book.claims.product, book.claims.count)
    count, cost = _tally(estimate, book.after_cover)
    is_many = count > _MANY_LATE * (count + covered)
    if count[is_many].sum() >= _FEW_CLAIMS / 2:
        names, amount = _names(book, is_many), cost[is_many].sum()
        claims = numbers.counted(round(count[is_many].sum()), "claim")
        yield _Doubt(
            said.AFTER_COVER(claims=claims, cost=_say(book).money(amount), products=said.some(names)), amount, names
        )
    count, cost = _tally(estimate, book.unsold)
    if count.any():
        names, claims = _names(book, count > 0), numbers.counted(round(count.sum()), "claim")
        first = period_name(int(book.unsold.cohort.first[0]))
        found = said.UNSOLD(claims=claims, cost=_say(book).money(cost.sum()), products=said.some(names), month=first)
        yield _Doubt(found, cost.sum(), names)
    if not (book.request.reporting_lag or book.claims.booked.known.any()):
        a_month = sum(flows.cost[:3].sum() for flows in estimate.flows) / estimate.timetable.ends[2]
        yield _Doubt(said.NO_BOOKING_DATES(cost=_say(book).rough_money(a_month)), a_month)


def _silences(estimate: Estimate, owed: float) -> Iterator[_Doubt]:
    """The model would read the end of an export, or of a shorter cover, as units that no longer fail."""
    book, triangle = estimate.book, estimate.triangle
    claims = book.claims[book.claims.count > 0]
    last = claims.recorded.end.max()
    pace = claims.count[claims.recorded.end > last - 12].sum() / min(12, last - book.origin)
    silent = book.now - last - (0 if claims.booked.known.any() else _mean(book.reporting_lag))
    if silent >= 0.5 and pace * silent >= _TELLING_SILENCE:
        yield _Doubt(said.RECORDS_END_EARLY(month=period_name(math.ceil(last) - 1), as_of=book.request.as_of), owed)
    oldest = (claims.failed.end - claims.cohort.start).max()
    exposure = sum(cells.exposure.sum(axis=0) for cells in triangle.products)
    later, lately = triangle.ages.edges[:-1] >= oldest, triangle.ages.middles >= oldest / 2
    older = claims.count[claims.failed.middle(book.now) - claims.cohort.middle(book.now) >= oldest / 2].sum()
    if older * (exposure @ later) / (exposure @ (lately & ~later) + TINY) >= _TELLING_SILENCE and older:
        yield _Doubt(said.CLAIMS_STOP_EARLY(age=numbers.number(oldest, 2)), owed)


def _thin_evidence(estimate: Estimate, owed: Floats) -> Iterator[_Doubt]:
    book, claims, oldest = estimate.book, estimate.book.claims, estimate.book.oldest_age
    low, high = ranges(np.sum([flows.drawn_cost for flows in estimate.flows], axis=0))
    if max(high, owed.sum()) > _WIDEST * low and owed.sum() >= 0.01:
        yield _Doubt(said.TOO_WIDE(low=_say(book).money(low), high=_say(book).money(max(high, owed.sum()))), owed.sum())
    count = book.totals(claims.product, claims.count)
    if names := _names(book, count < _FEW_CLAIMS):
        kind = said.FEW_CLAIMS if count.sum() >= _FEW_CLAIMS else said.FEW_CLAIMS_IN_ALL
        yield _Doubt(kind(products=said.some(names), fewest=_FEW_CLAIMS), owed[count < _FEW_CLAIMS].sum(), names)
    unseen = np.array(
        [
            sum(units.sum() * max(unit.under(cover)[1] - unit.under(oldest)[1], 0) for cover, units in lots)
            for lots, unit in zip(book.lots, estimate.next_units, strict=True)
        ]
    )
    if unseen.sum() > _MUCH_UNSEEN * owed.sum():
        share = numbers.percent(round(min(unseen.sum() / owed.sum(), 1), 1))
        names = _names(book, unseen > _MUCH_UNSEEN * owed)
        yield _Doubt(said.BEYOND_DATA(age=numbers.number(oldest, 2), share=share), min(unseen.sum(), owed.sum()), names)
    without = count - book.totals(claims.product, claims.count * ~np.isnan(claims.cost))
    is_free = (book.totals(claims.product, np.abs(claims.cost)) == 0) & (count > 0)
    is_lacking = (is_free | (without > _MANY_WITHOUT_COST * count)) & [own.claim_cost is None for own in book.products]
    if names := _names(book, is_lacking):
        kind = said.COSTS_MISSING if np.any(claims.cost > 0) else said.COSTS_ASSUMED
        yield _Doubt(kind(products=said.some(names)), owed[is_lacking].sum(), names)


def _outlying_costs(estimate: Estimate, owed: Floats) -> Iterator[_Doubt]:
    """Products share their costs' rise with age, so one claim can move every product's figures."""
    book = estimate.book
    claims = book.claims[np.abs(book.claims.cost) > 0]
    times, amounts = times_the_usual(claims, estimate.triangle.groups), np.abs(claims.cost)
    outlying, paid = amounts * (times > 0), book.totals(claims.product, amounts) + TINY
    share = np.maximum(book.totals(claims.product, outlying) / paid, outlying.sum() / paid.sum())
    if names := _names(book, share > _MUCH_OF_THE_COST):
        worst, others = outlying.argmax(), int(np.count_nonzero(outlying)) - 1
        found = said.OUTLYING_COST(
            what="claim" if claims.count[worst] else "credit note" if claims.cost[worst] < 0 else "further cost",
            name=said.some([book.products[claims.product[worst]].name]),
            month=period_name(math.floor(claims.failed.start[worst])),
            cost=_say(book).money(amounts[worst] / max(claims.count[worst], 1)),
            times=numbers.rough(times[worst]),
            more=f", and {others:,} more {'is' if others == 1 else 'are'} far out of line" * (others > 0),
        )
        yield _Doubt(found, owed @ share, names)


def _given_costs(estimate: Estimate, owed: Floats) -> Iterator[_Doubt]:
    book, (own, owed_on_own) = estimate.book, np.array(estimate.unscaled).T
    given = np.array([unit.claim_cost for unit in estimate.next_units])
    differs = (np.abs(given - own) > _SAME_COST * own) & (
        book.totals(book.claims.product, np.abs(book.claims.cost)) > 0
    )
    if names := _names(book, differs):
        change = (owed - owed_on_own) * differs
        worst = np.where(differs, np.abs(change), -1).argmax()
        found = said.CLAIM_COST_DIFFERS(
            products=said.some(names),
            worst=f"for {said.some([book.products[worst].name])}, " * (len(names) > 1),
            given=_say(book).money(given[worst]),
            own=_say(book).money(own[worst]),
            cost=_say(book).rough_money(abs(change.sum())),
            way="higher" if change.sum() > 0 else "lower",
        )
        yield _Doubt(found, np.abs(change).sum(), names)


def _about_terms(estimate: Estimate, owed: float, movements: Sequence[Movement]) -> Iterator[_Doubt]:
    book, request = estimate.book, estimate.book.request
    if not estimate.converged:
        yield _Doubt(said.NOT_CONVERGED(), owed)
    if request.discount_rate > _HIGH_DISCOUNT:
        yearly = (1 + request.discount_rate) ** 12 - 1
        found = said.HIGH_DISCOUNT(monthly=numbers.percent(request.discount_rate), yearly=numbers.percent(yearly))
        yield _Doubt(found, owed * yearly / (1 + yearly))
    if not request.previous:
        return
    here = {product.name for product in book.products}
    if gone := [product for product in request.previous.products if product.name not in here and product.provision]:
        names, released = [product.name for product in gone], sum(product.provision for product in gone)
        yield _Doubt(said.PRODUCTS_GONE(products=said.some(names), cost=_say(book).money(released)), released, names)
    restated = np.array([movement.restated for movement in movements])
    mean_cost = np.array([unit.claim_cost for unit in estimate.next_units])
    for kind, chosen in ((said.ENTERED_LATE, restated > 0), (said.HISTORY_SHRANK, restated < 0)):
        if names := _names(book, chosen):
            claims = numbers.counted(abs(int(restated[chosen].sum())), "claim")
            yield _Doubt(kind(claims=claims, products=said.some(names)), abs(restated * chosen @ mean_cost), names)


def basis(estimate: Estimate, whole: Book) -> Basis:
    """`whole` is the book before it was cut at the balance date."""
    book = estimate.book
    return Basis(
        inflation=estimate.inflation,
        reporting_lag=_mean(book.reporting_lag),
        oldest_age=estimate.book.oldest_age,
        modes=[name for name in estimate.triangle.groups.names if name],
        assumed=[found.words(for_people) for found in _assumed(estimate, whole)],
    )


def _mean(shares: Floats) -> float:
    return float(shares @ np.arange(len(shares)))


def _assumed(estimate: Estimate, whole: Book) -> Iterator[Found]:
    book, request = estimate.book, estimate.book.request
    yield said.SCOPE()
    units, claims = (
        whole.sales.units.sum() - book.sales.units.sum(),
        whole.all_claims.count.sum() - book.all_claims.count.sum(),
    )
    if units or claims:
        yield said.LATER_ROWS(
            units=numbers.counted(round(units), "unit"), claims=numbers.counted(round(claims), "claim")
        )
    if request.cohorts_by == "built" or len(book.sales_lag) > 1:
        event = "built" if request.cohorts_by == "built" else "shipped"
        yield said.SALES_LAG(event=event, months=numbers.number(_mean(book.sales_lag), 2))
    if request.reporting_lag or book.claims.booked.known.any():
        why = "as was given" if request.reporting_lag else "as the claims' dates show"
        yield said.REPORTING_LAG(months=numbers.number(_mean(book.reporting_lag), 2), why=why)
    is_learnt = np.any(book.claims.cost > 0)
    why = (
        "as was given"
        if request.inflation is not None
        else "as learnt from the claims"
        if is_learnt
        else "since no claim has a cost"
    )
    yield said.INFLATION(rate=numbers.percent(round(estimate.inflation, 3)), why=why)
