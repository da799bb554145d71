"""Cuts a ledger at the last day of its records, and sets each credit note against what it lowers."""

from dataclasses import replace
from datetime import date

import numpy as np

from warranty.files.findings import Findings
from warranty.files.keys import looked_up
from warranty.files.ledger.model import Claims, Ledger, Sales
from warranty.files.times import as_date, first_day, last_day, share_passed
from warranty.numerics.arrays import Ints
from warranty.text import reading as say

# In days. A workshop may shut for a fortnight.
_LONGEST_LULL = 21
_RECENT = 91
# So many claims do not stay away by chance.
TELLING_CLAIMS = 10
# A key and a day are sorted as one number.
DAYS_APART = 2**22


def cut(ledger: Ledger, findings: Findings) -> Ledger:
    """A claim is known from when it is booked."""
    sales, claims, as_of = ledger.sales, ledger.claims, ledger.as_of
    if as_of:
        unsold, unknown = first_day(sales.sold) > as_of, first_day(np.maximum(claims.failed, claims.booked)) > as_of
        day = f", {as_date(as_of)}" if findings.options.as_of or ledger.has_calendar else ""
        findings.tell(say.AFTER_AS_OF, ledger.claims_column, np.unique(claims.row[unknown]), what="claims", day=day)
        findings.tell(say.AFTER_AS_OF, ledger.sales_column, sales.row[unsold], what="sales", day=day)
        if findings.options.as_of:
            _check_records_reach(sales, claims, as_of, findings)
        if ledger.sells_throughout:
            sales = _sold_by_then(ledger, findings)
        sales, claims = sales[~unsold] if unsold.any() else sales, claims[~unknown]
    for key in ("number", "unit" if ledger.period_length else "lot"):
        claims = _netted(claims, getattr(claims, key))
    unplaced = (claims.product < 0) & ledger.claims_name_products
    findings.tell(say.OF_NO_PRODUCT, ledger.claims_column, claims.row[unplaced])
    return replace(ledger, sales=sales, claims=claims)


def _sold_by_then(ledger: Ledger, findings: Findings) -> Sales:
    """Where the sales run on past a period that is not over, its figure is the whole period's."""
    sales, as_of = ledger.sales, ledger.as_of
    begun = (first_day(sales.sold) <= as_of) & (as_of < last_day(sales.sold))
    if not (begun := begun & (last_day(sales.sold) < first_day(sales.sold).max())).any():
        return sales
    findings.tell(say.SOLD_BY_THEN, ledger.sales_column, sales.row[begun])
    passed = np.where(begun, share_passed(sales.sold, as_of), 1)
    return replace(sales, units=np.ceil(sales.units * passed).astype(np.intp))


def _check_records_reach(sales: Sales, claims: Claims, as_of: int, findings: Findings) -> None:
    """Time without records is read as time without claims."""
    days = last_day(np.maximum(claims.failed, claims.booked))
    last_claim, last = days.max(initial=0), max(days.max(initial=0), last_day(sales.sold).max(initial=0))
    missing = claims.count[days > last_claim - _RECENT].sum() * (as_of - last_claim) / _RECENT
    if as_of - last_claim > _LONGEST_LULL and missing >= TELLING_CLAIMS:
        findings.add(say.RECORDS_END_EARLY(what="claim", last=as_date(last_claim), as_of=as_date(as_of)))
    elif as_of - last > max(365, last - first_day(sales.sold).min(initial=last)) or as_of > max(
        last, date.today().toordinal() + _RECENT
    ):
        findings.add(say.RECORDS_END_EARLY(what="record", last=as_date(last), as_of=as_date(as_of)))


def _netted(claims: Claims, keys: Ints) -> Claims:
    """A credit goes to the latest claim before it that shares its key, or else the first. It takes none below 0."""
    credits = np.flatnonzero((claims.count == 0) & (keys >= 0))
    paid = np.flatnonzero((claims.count > 0) & (claims.cost > 0))
    if not len(credits) or not len(paid):
        return claims
    places = keys * DAYS_APART + first_day(claims.failed)
    paid = paid[np.argsort(places[paid], kind="stable")]
    first = looked_up(keys[paid], keys[credits])
    targets = paid[np.maximum(np.searchsorted(places[paid], places[credits], "right") - 1, first)]
    credits, targets = credits[first >= 0], targets[first >= 0]
    net = claims.cost + np.bincount(targets, claims.cost[credits], len(keys))
    fits = np.round(net, 6) >= 0
    return replace(claims, cost=np.where(fits, np.maximum(net, 0), claims.cost))[
        np.delete(np.arange(len(keys)), credits[fits[targets]])
    ]
