"""What rows of any shape may tell: their product, their number, and the details of a sale or a claim."""

from dataclasses import replace

import numpy as np

from warranty.files.cells.money import CODES_OF_SIGNS, CURRENCY_CODES, currency_of
from warranty.files.cells.text import Cell, excerpt
from warranty.files.cells.values import rough_number, split_unit
from warranty.files.cells.words import identity_of, is_absent
from warranty.files.columns.dates import rough_times, shown_order
from warranty.files.columns.numbers import read_amounts, read_counts, whole
from warranty.files.keys import grouped
from warranty.files.ledger.model import Claims, Ledger, Sales
from warranty.files.roles import signs as s
from warranty.files.roles.details import are_rejected
from warranty.files.roles.mapping import Mapping
from warranty.files.roles.propose import OF_COHORTS
from warranty.files.table import Column
from warranty.files.times import first_day, last_day, middle_day
from warranty.files.units import MONTH, days_in, unit_in
from warranty.numerics.arrays import Flags, Floats, Ints
from warranty.schema.ledger import LONGEST_COVER
from warranty.text import reading as say

_UNNAMED = "(blank)"
# A warranty with no unit that is always shorter than this is as likely in years.
_SURELY_MONTHS = 11


def new_ledger(mapping: Mapping) -> Ledger:
    """With a sale for each row, and its product. The caller adds the rest."""
    rows, column = np.arange(len(mapping.table)), mapping.get("product")
    names, products = _products(column, mapping.layout in OF_COHORTS) if column else ([], np.zeros_like(rows))
    families = {}
    if family := mapping.get("family"):
        named = np.flatnonzero(~family.absent)
        pairs = named[grouped(products[named], family.ids[named])[1]]
        families = {int(products[row]): excerpt(family.cell(row), 199) for row in pairs}
        if len(families) < len(pairs):
            families = {}
            mapping.findings.add(say.NO_FAMILY(column=family))
    pointed_at = mapping.get("start") or mapping.get("time") or mapping["count"]
    sales = Sales(rows, products, rows, built=optional_times(mapping, "built"))
    return Ledger(sales, Claims(rows[:0]), pointed_at, pointed_at, names, {pointed_at.origin: products}, families)


def _products(column: Column, in_blocks: bool) -> tuple[list[str], Ints]:
    """In blocks, a name that is given once holds until the next."""
    ids, named = column.ids, column.ids >= 0
    if in_blocks and named[0] and len(np.unique(ids[named])) == named.sum():
        ids = ids[last_filled(named)]
    groups, firsts = grouped(ids)
    spellings = [excerpt(column.cell(row), 199) if named[row] else _UNNAMED for row in firsts]
    places = {name: place for place, name in enumerate(sorted(set(spellings)))}
    return list(places), np.array([places[name] for name in spellings], np.intp)[groups]


def last_filled(filled: Flags) -> Ints:
    """For each row, the nearest at or above it that is filled."""
    return np.maximum.accumulate(np.where(filled, np.arange(len(filled)), 0))


def counts_of(mapping: Mapping, role: str, *, signed: bool = False) -> Ints:
    if not (column := mapping.get(role)):
        return np.ones(len(mapping.table), np.intp)
    counts = read_counts(column, mapping.decimal, mapping.findings, needed=True, signed=signed)
    mapping.findings.tell(say.COUNT_OF_0, column, counts == 0)
    return whole(counts)


def optional_times(mapping: Mapping, role: str) -> Ints:
    """Of a column that the ages do not depend on, so that a bad cell is only left out."""
    if not (column := mapping.get(role)):
        return np.array(0)
    order = shown if (shown := shown_order(column.values)) in ("dmy", "mdy") else mapping.date_order
    times = rough_times(column, order)
    mapping.findings.tell(say.UNREADABLE, column, (times == 0) & ~column.absent, what="a date")
    return times


def with_cover(sales: Sales, mapping: Mapping) -> Sales:
    """From its length, or from its last day."""
    if not (column := mapping.get("cover")):
        return sales
    if s.days(column):
        days = last_day(ends := optional_times(mapping, "cover")[sales.row]) - middle_day(sales.sold)
        months: Floats = np.where(ends > 0, np.round(days / MONTH), 0)
    else:

        def in_months(cell: Cell) -> float:
            number, own = split_unit(cell)
            return (rough_number(number) or 0) * (days_in(unit_in(own) or unit_in(column.name)) or MONTH) / MONTH

        months = np.round(column.map(in_months, float)[sales.row], 1)
        has_unit = unit_in(column.name) or any(split_unit(cell)[1] for cell in column.sample) or mapping.named("cover")
        if not has_unit and not _SURELY_MONTHS <= months.max(initial=0) <= LONGEST_COVER:
            mapping.findings.add(say.COVER_WITHOUT_UNIT(column=column))
            return sales
    return replace(sales, cover=np.where((months > 0) & (months <= LONGEST_COVER), months, 0))


def claims_of(mapping: Mapping, counts: Ints, may_be_credit: Flags | bool = True) -> Claims:
    """A claim for each row, with its details. One with no count and no cost below 0 is none: see `real`."""
    findings, mode, status = mapping.findings, mapping.get("mode"), mapping.get("claim_status")
    cost, currency = _costs(mapping, counts)
    is_credit = (cost < 0) & may_be_credit
    cost, counts = np.where((counts > 0) | is_credit, cost, np.nan), np.where(is_credit, 0, counts)
    if status and findings.options.rejected_claims == "omit":
        rejected = are_rejected(status)
        findings.tell(say.REJECTED_LEFT_OUT, status, rejected & (counts > 0))
        cost, counts = np.where(rejected, np.nan, cost), np.where(rejected, 0, counts)
    for column in mapping.all("cost")[:1] if not np.isnan(cost).all() else ():
        findings.tell(say.CREDIT_NOTES, column, is_credit & (cost < 0))
        findings.tell(say.NO_COST, column, np.isnan(cost) & (counts > 0))
    claims = Claims(np.arange(len(counts)), count=counts, cost=cost, currency=currency)
    if number := next(iter(s.claim_number.among(mapping.free())), None):
        claims = replace(claims, number=number.ids)
    if mode:
        spellings: dict[str, str] = {}
        names = mode.map(
            lambda c: "" if is_absent(c) else spellings.setdefault(identity_of(c), excerpt(c, 199)), object
        )
        claims = replace(claims, mode=names)
    return replace(claims, booked=optional_times(mapping, "booked"))


def real(claims: Claims) -> Flags:
    return (claims.count > 0) | (claims.cost < 0)


def booked_after(claims: Claims, failed: Ints, mapping: Mapping) -> Claims:
    """With one of its two dates, a claim has only `failed`."""
    early = (claims.booked > 0) & (last_day(claims.booked) < first_day(failed))
    for column in mapping.all("booked"):
        mapping.findings.tell(say.BOOKED_EARLY, column, early & real(claims))
    booked = np.where(early | (failed == 0), 0, claims.booked)
    return replace(claims, failed=np.where(failed > 0, failed, claims.booked), booked=booked)


def _costs(mapping: Mapping, counts: Ints) -> tuple[Floats, np.ndarray]:
    """Each row's whole cost, and its currency."""
    costs, currency = np.full(len(counts), np.nan), np.full(len(counts), "", object)
    if not mapping.cost_decimal:
        return costs, currency
    for column in mapping.all("cost"):
        amounts = read_amounts(column, mapping.cost_decimal, mapping.findings)
        amounts *= np.maximum(counts, 1) if s.says("per each average avg mean")(column) else 1
        costs = np.where(np.isnan(costs), amounts, costs + np.nan_to_num(amounts))
        in_header = min((word.upper() for word in column.words & CURRENCY_CODES - {"try"}), default="")
        signs = column.map(currency_of, object)
        signs = np.where(np.isnan(amounts), "", np.where(signs == "", in_header, signs))
        mixed = (signs != "") & (currency != "") & (signs != currency)
        currency = np.where(mixed, currency + " and " + signs, np.where(signs != "", signs, currency))
    if own := mapping.get("currency"):
        named = own.map(lambda cell: CODES_OF_SIGNS.get(str(cell), identity_of(cell)[:60]), object)
        currency = np.where(own.absent, currency, named)
    if "USD" in currency:
        currency = np.where(currency == "$", "USD", currency)
    if (costs < 0).sum() > (costs > 0).sum() and np.nansum(costs) < 0:
        mapping.doubt(say.COSTS_BELOW_0, "cost", mapping["cost"])
        costs = -costs
    return costs, currency
