"""Joins a table of claims to a table of sales: to each one's unit, or to its period of sale."""

from dataclasses import replace

import numpy as np

from warranty.files.columns.dates import as_months_if_labels, find_calendar, read_times
from warranty.files.columns.numbers import read_ages
from warranty.files.keys import grouped, looked_up, sums
from warranty.files.ledger.cut import DAYS_APART, TELLING_CLAIMS
from warranty.files.ledger.model import Claims, Ledger, Sales
from warranty.files.reshape.lives import OLDEST, days_of, service_of
from warranty.files.reshape.rows import booked_after, claims_of, counts_of, new_ledger, optional_times, real, with_cover
from warranty.files.roles import signs as s
from warranty.files.roles.mapping import Mapping
from warranty.files.times import (
    CALENDARS,
    LONGEST,
    MONTHS,
    Calendar,
    as_date,
    calendar_like,
    days_long,
    first_day,
    last_day,
    middle_day,
    share_passed,
)
from warranty.files.units import unit_in
from warranty.numerics.arrays import Flags, Ints
from warranty.text import bad_files as bad
from warranty.text import reading as say


def joined_ledger(mapping: Mapping) -> Ledger:
    theirs, findings, ledger = mapping.claims, mapping.findings, new_ledger(mapping)
    assert theirs
    assert mapping.options.as_of
    when, by_period = theirs.get("claim_date") or theirs["claim_age"], mapping.layout == "sales_and_claims"
    as_of, units = mapping.options.as_of.toordinal(), counts_of(mapping, "count", signed=True)
    ledger = replace(ledger, claims_column=when, as_of=as_of, is_dated=True, has_calendar=True, has_repeats=True)
    if by_period:
        sold = read_times(mapping["start"], mapping.date_order, findings, needed=True, periods=True)
        ledger.sales = replace(ledger.sales, sold=sold, units=units)
    else:
        starts, entered = service_of(mapping)
        ends = np.where((looks := days_of(mapping, "suspension")) > 0, np.minimum(looks, as_of), as_of)
        ledger.sales = replace(ledger.sales, sold=starts * LONGEST, units=units, entered=entered, watched=ends - starts)
    ledger.claims = _read_claims(theirs, by_period)
    findings.end_stage()
    calendar = _in_own_periods(ledger, mapping) if by_period else None
    _match(ledger, mapping, theirs)
    ledger.claims = claims = _with_both_times(ledger.claims, theirs, as_of)
    findings.end_stage()
    early = (claims.count > 0) & (claims.sold > 0) & (last_day(claims.failed) < first_day(claims.sold))
    days_sold = dict(zip(claims.row[early], map(as_date, first_day(claims.sold[early])), strict=True))
    findings.tell(bad.BEFORE_SALE, when, claims.row[early], sold=days_sold.get)
    ledger.claims = claims[~early]
    ledger = _by_period(ledger, calendar, mapping, theirs) if calendar else _by_unit(ledger, mapping, theirs)
    ledger.owners[when.origin][ledger.claims.row] = ledger.claims.product
    return replace(ledger, sales=with_cover(ledger.sales, mapping))


def _read_claims(mapping: Mapping, by_period: bool) -> Claims:
    findings, counts = mapping.findings, counts_of(mapping, "returns", signed=True)
    claims = claims_of(mapping, abs(counts))
    for column in mapping.all("returns"):
        findings.tell(bad.BELOW_0, column, (counts < 0) & (claims.count > 0))

    def times(role: str, needed: Flags) -> Ints:
        column = mapping.get(role)
        found = (
            read_times(column, mapping.date_order, findings, needed=needed, periods=by_period) if column else 0 * counts
        )
        return as_months_if_labels(found) if by_period else found

    claims = replace(claims, sold=times("claim_start", claims.count > 0), built=optional_times(mapping, "claim_built"))
    claims = booked_after(claims, times("claim_date", real(claims) & (claims.booked == 0)), mapping)
    for column in mapping.all("claim_age"):
        ages = read_ages(column, mapping.decimal, findings, needed=True)
        findings.tell(bad.NO_AGE, column, is_too_old := ages * _calendar_of_ages(mapping).days > OLDEST)
        claims = replace(claims, low=np.nan_to_num(ages) * ~is_too_old)
    return _with_lines_merged(claims, mapping)


def _calendar_of_ages(mapping: Mapping) -> Calendar:
    return CALENDARS.get(unit_in(mapping["claim_age"].name) or "", CALENDARS["days"])


def _with_lines_merged(claims: Claims, mapping: Mapping) -> Claims:
    """A claim may have a row for each part and for the labour, all with its number, its unit and its day."""
    if (claims.number < 0).all() or mapping.get("returns") or "returns" in mapping.given:
        return claims
    alike = mapping.all("claim_serial", "claim_product", "claim_start", "claim_date", "claim_age")
    numbers = np.where((claims.number >= 0) & (claims.count > 0), claims.number, -1 - claims.row)
    groups, firsts = grouped(numbers, *(column.codes for column in alike))
    if not (further := firsts[groups] != claims.row).any():
        return claims
    copies, originals = grouped(*(column.codes for column in mapping.table.columns))
    priced = ~np.isnan(claims.cost) & ~(further & (originals[copies] != claims.row))
    totals = np.bincount(groups[priced], claims.cost[priced], len(firsts))
    cost = np.where(further | (sums(groups, priced) == 0)[groups], np.nan, totals[groups])
    kind = say.LINES_OF_A_CLAIM if s.unit_name.among(mapping.all("claim_serial")) else say.MAYBE_LINES_OF_A_CLAIM
    mapping.findings.tell(kind, s.claim_number.among(mapping.free())[0], further)
    return replace(claims, count=claims.count * ~further, cost=cost)


def _in_own_periods(ledger: Ledger, mapping: Mapping) -> Calendar:
    """A date that labels a period of sales, such as its last day, stands for that period, in the claims too."""
    sold, claims = ledger.sales.sold, ledger.claims
    calendar, labels = find_calendar(mapping["start"], sold), np.unique(sold[sold > 0])
    if len(np.unique(calendar.holding(labels))) == len(labels) or calendar.unit == "weeks":
        is_label = np.isin(claims.sold, labels) | ((days_long(claims.sold) == 1) & (calendar.origin % 7 > 1))
        ledger.sales = replace(ledger.sales, sold=calendar.holding(sold))
        ledger.claims = replace(claims, sold=np.where(is_label, calendar.holding(claims.sold), claims.sold))
    return calendar


def _match(ledger: Ledger, mapping: Mapping, theirs: Mapping) -> None:
    """Gives each claim its product and, by a key, its sale. Leaves out those that name neither rightly."""
    sales, claims, findings = ledger.sales, ledger.claims, mapping.findings
    own, named, serial = mapping.get("product"), theirs.get("claim_product"), mapping.get("serial")
    product, unknown = np.full(len(claims.row), -(len(ledger.products) > 1)), np.zeros(len(claims.row), bool)
    if own and named:
        by_id = np.full(own.ids.max() + 2, -(len(ledger.products) > 1))
        by_id[own.ids], ids = sales.product, named.ids_in(own)
        unknown = (ids < 0) & ~named.absent
        product = np.where(unknown, -1, by_id[ids])
    ledger.claims_name_products = bool(serial or named or len(ledger.products) <= 1)
    keys = serial.ids if serial else np.full(len(sales.row), -1)
    if serial and mapping.serial_within_product:
        keys = np.where(keys < 0, -1, keys * len(ledger.products) + sales.product)
    ledger.sales = sales = _less_goods_returned(sales, keys, ledger.as_of, mapping)
    if serial:
        named = theirs["claim_serial"]
        wanted = named.ids_in(serial)
        if mapping.serial_within_product:
            wanted = np.where((wanted < 0) | (product < 0), -1, wanted * len(ledger.products) + product)
        lot = looked_up(_sold_once(np.where(sales.units > 0, keys, -1), sales, mapping), wanted)
        found, unknown = lot >= 0, (lot < 0) & ~(named.absent & (claims.count == 0))
        product = np.where(found, sales.product[lot], np.where(unknown, -1, product))
        built = np.where(found & (sales.built[lot] > 0), sales.built[lot], claims.built)
        claims = replace(claims, lot=lot, sold=sales.sold[lot] * found, built=built)
    if named:
        findings.tell(say.UNMATCHED if serial else say.UNKNOWN_PRODUCT, named, unknown & real(claims))
    ledger.owners[theirs.table.origin] = product.copy()
    ledger.claims = replace(claims, product=product)[real(claims) & ~unknown]


def _sold_once(keys: Ints, sales: Sales, mapping: Mapping) -> Ints:
    serial, (groups, firsts) = mapping["serial"], grouped(keys)
    first = firsts[groups]
    again = (first != sales.row) & (keys >= 0)
    mapping.findings.tell(bad.SOLD_TWICE, serial, again, other=lambda row: serial.rows[first[row]])
    if mapping.options.product or mapping.options.by_product:
        mapping.findings.tell(bad.SOLD_AS_TWO_PRODUCTS, serial, first[again & (sales.product != sales.product[first])])
    mapping.findings.tell(say.SALES_WITHOUT_KEY, serial, serial.absent & (sales.units > 0))
    return keys


def _less_goods_returned(sales: Sales, keys: Ints, as_of: int, mapping: Mapping) -> Sales:
    """They come off the latest sale with their key, or else off their product's sales in their period or before."""
    if not (returned := sales.units < 0).any():
        return sales
    units, days = np.array(sales.units), first_day(sales.sold)
    is_due, names_unit = returned & (days <= as_of), bool(s.serial.among(mapping.all("serial")))
    ends = np.minimum(
        np.maximum(last_day(sales.sold), last_day(MONTHS.holding(sales.sold)) * (days_long(sales.sold) == 1)), as_of
    )
    for groups, limits, may_take in ((keys, days, keys >= 0), (sales.product, ends, (keys < 0) | (not names_unit))):
        order = np.flatnonzero(sales.units > 0)
        order = order[np.lexsort((days[order], groups[order]))]
        places = groups[order] * DAYS_APART + days[order]
        for row in np.flatnonzero(is_due & may_take & (units < 0)):
            place = np.searchsorted(places, groups[row] * DAYS_APART + limits[row], "right") - 1
            while units[row] and place >= 0 and groups[order[place]] == groups[row]:
                taken = min(-units[row], units[order[place]])
                units[row], units[order[place]], place = units[row] + taken, units[order[place]] - taken, place - 1
    mapping.findings.tell(say.GOODS_RETURNED, mapping["count"], is_due & (units == 0))
    mapping.findings.tell(say.RETURNED_UNSOLD, mapping["count"], is_due & (units < 0))
    return replace(sales, units=np.maximum(units, 0))


def _with_both_times(claims: Claims, mapping: Mapping, as_of: int) -> Claims:
    """Any two of a claim's sale, date and age give the third. From a period, the age is counted from its middle."""
    if not mapping.get("claim_age"):
        return claims
    calendar, forward = _calendar_of_ages(mapping), not mapping.get("claim_date")
    if _counts_from_1(claims, calendar, as_of):
        mapping.findings.add(say.AGES_FROM_1(column=mapping["claim_age"]))
        claims = replace(claims, low=np.maximum(claims.low - 1, 0))
    known, span = (claims.sold, claims.low * calendar.days) if forward else (claims.failed, -claims.low * calendar.days)
    # Whole months are counted from month to month, whatever the day.
    by_month = (days_long(known) == 1) & (claims.low % 1 == 0) & bool(calendar.months)
    days = middle_day(np.where(by_month, MONTHS.holding(known), known)) + np.trunc(span).astype(np.intp)
    days = np.where(first_day(known) + span <= as_of, np.minimum(days, as_of), days)
    other = (calendar_like(known) if calendar.unit == "days" else calendar).holding(days * LONGEST) * (known > 0)
    if forward:
        return replace(claims, failed=np.where(known > 0, other, as_of * LONGEST))
    return replace(claims, sold=other)


def _counts_from_1(claims: Claims, calendar: Calendar, as_of: int) -> bool:
    """Of whole periods with no 0: if many claims have a 1, or the latest would be in the period after the records."""
    claims = claims[claims.count > 0]
    if calendar.unit == "days" or (claims.low % 1).any() or not claims.low.all():
        return False
    periods = (calendar.index(first_day(claims.sold)) + claims.low)[claims.sold > 0]
    ones = claims.count[claims.low == 1].sum()
    return bool(ones >= TELLING_CLAIMS or (ones and periods.max(initial=0) == calendar.index(as_of) + 1))


def _by_unit(ledger: Ledger, mapping: Mapping, theirs: Mapping) -> Ledger:
    sales, claims, findings = ledger.sales, ledger.claims, mapping.findings
    ages, is_claim = (first_day(claims.failed) - first_day(claims.sold)).astype(float), claims.count > 0
    findings.tell(bad.BEFORE_ENTRY, ledger.claims_column, claims.row[is_claim & (ages < sales.entered[claims.lot])])
    if ended := mapping.get("suspension") or mapping.get("entry"):
        is_short = (sales.watched < sales.entered) & (first_day(sales.sold) <= ledger.as_of)
        findings.tell(bad.ENDS_BEFORE_BEGINNING, ended, is_short & ~np.isin(sales.row, claims.lot))
    findings.add(say.AGES_IN_DAYS(day=as_date(ledger.as_of)))
    of_lots = (s.says(s.LOTS) & ~s.serial)(mapping["serial"])
    ledger = replace(ledger, claims=replace(claims, low=ages, high=np.maximum(ages, 1)), time_unit="days")
    return replace(
        ledger, has_calendar=not sales.entered.any(), outnumbering=theirs["claim_serial"] if of_lots else None
    )


def _by_period(ledger: Ledger, calendar: Calendar, mapping: Mapping, theirs: Mapping) -> Ledger:
    """The cohorts are in the longest of the periods that the sales and the claims go by."""
    sales, claims, findings, as_of = ledger.sales, ledger.claims, mapping.findings, ledger.as_of
    sold_column = theirs.get("claim_start") or ledger.claims_column
    for times in (claims.sold, claims.failed):
        usual = calendar_like(np.sort(times % LONGEST)[len(times) // 2 :][:1])
        calendar = usual if usual.days > calendar.days else calendar
    for column, times in ((sold_column, claims.sold), (ledger.claims_column, claims.failed)):
        findings.tell(bad.LONGER_PERIOD, column, claims.row[days_long(times) > calendar.days + 1], unit=calendar.unit)
    now, cohort = int(calendar.index(as_of)), calendar.index(middle_day(sales.sold)).clip(0)
    cohort = np.where(first_day(sales.sold) <= as_of, np.minimum(cohort, now), cohort)
    lot = np.where(claims.sold > 0, np.minimum(calendar.index(middle_day(claims.sold)), now), -1)
    ages = np.maximum(np.minimum(calendar.index(middle_day(claims.failed)), now) - lot, 0).astype(float)
    has_units, is_exempt = first_day(sales.sold) <= as_of, (claims.count == 0) | (first_day(claims.failed) > as_of)
    unmatched = ~np.isin(lot, cohort[has_units]) & ~is_exempt
    findings.tell(say.UNMATCHED, sold_column, claims.row[unmatched])
    lots, own = sales.product * DAYS_APART + cohort, claims.product * DAYS_APART + lot
    claims = replace(claims, product=np.where(np.isin(own, lots[has_units]) | is_exempt, claims.product, -1))
    # A key that names a sale or a lot is shared by the claims of different units.
    if (serial := theirs.get("claim_serial")) and not (mapping.get("serial") and (sales.units > 1).any()):
        ids = serial.ids[claims.row]
        claims = replace(claims, unit=np.where(ids < 0, -1, grouped(ids, claims.product, lot)[0]))
    claims, last = replace(claims, lot=lot, low=ages, high=ages + 1)[~unmatched], calendar.time(now)
    # Claims that are counted up, or listed by what broke, may be the many repairs of the same units.
    may_repeat = bool(theirs.all("returns", "mode"))
    if (claims.unit < 0).all():
        groups, _ = grouped(np.append(lots, own[~unmatched]))
        spare = sums(groups, np.append(sales.units, -claims.count))[groups[len(lots) :]]
        findings.tell(say.MORE_CLAIMS_THAN_UNITS, sold_column, claims.row[(spare < 0) & (claims.product >= 0)])
    if (passed := share_passed(last, as_of)) < 1:
        findings.add(say.LAST_PERIOD(day=as_date(as_of)))
    findings.add(say.SOLD_THROUGHOUT(unit=calendar.unit))
    ledger = replace(ledger, sales=replace(sales, lot=cohort, watched=now + 1.0 - cohort, passed=passed), claims=claims)
    ledger = replace(ledger, time_unit=calendar.unit, period_length=1, sells_throughout=True, begins_at_shipment=True)
    return replace(ledger, outnumbering=None if may_repeat else sold_column)
