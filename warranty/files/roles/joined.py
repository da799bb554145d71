"""How a table of sales and a table of claims fit together: by serial number, or by the period of sale."""

from itertools import chain, product

import numpy as np

from warranty.files.cells.headings import Heading
from warranty.files.columns.dates import find_date_order, rough_times, shown_order
from warranty.files.columns.numbers import find_mark
from warranty.files.errors import FileRefused
from warranty.files.keys import looked_up
from warranty.files.roles import rules
from warranty.files.roles import signs as s
from warranty.files.roles.dated import ask_as_of, propose_watch
from warranty.files.roles.details import product_columns, propose_booked
from warranty.files.roles.key import find_key, overlap
from warranty.files.roles.mapping import Mapping
from warranty.files.roles.signs import headed, says
from warranty.files.roles.status import propose_count
from warranty.files.table import Column
from warranty.files.times import first_day
from warranty.numerics.arrays import Flags, Ints
from warranty.text import bad_files as bad
from warranty.text import reading as say

# In days. What mostly comes later than this after the sale is no part of it.
_LONGEST_DELIVERY = 45
_TIMES = ("start", "suspension", "entry", "claim_start", "claim_date", "booked")


def propose_joined(sales: Mapping, claims: Mapping) -> None:
    _propose_products(sales, claims)
    key, start = find_key(sales, claims), _propose_start(sales)
    claims.settle(rules.CLAIM_DATE, _claim_dates(claims, start, key))
    if key:
        sales.assign("serial", key[0], rules.SERIAL.what)
        claims.assign("claim_serial", key[1], rules.CLAIM_SERIAL.what)
        sales.serial_within_product = bool(claims.get("claim_product")) and not s.serial(key[0])
    else:
        _propose_claim_start(sales, claims)
        claims.settle(rules.CLAIM_SERIAL)
    if not claims.get("claim_date") or not (key or claims.get("claim_start")):
        claims.settle(rules.CLAIM_AGE)
    in_days = not s.in_unit("weeks", "months", "quarters", "years").among(claims.all("claim_age"))
    by_serial = key and in_days and all(map(s.days, [start, *claims.all("claim_date")]))
    sales.layout = sales.options.layout or ("units_and_claims" if by_serial else "sales_and_claims")
    known = len(claims.all("claim_date", "claim_start", "claim_age")) + bool(key)
    if known < 2 or (sales.layout == "units_and_claims" and not key):
        raise FileRefused.of(bad.UNJOINABLE(sales=sales.headers, claims=claims.headers))
    if sales.layout == "units_and_claims":
        propose_watch(sales)
    if failed := claims.get("claim_date"):
        propose_booked(claims, failed)
    _propose_counts(sales, claims)
    _propose_date_orders(sales, claims)
    ask_as_of(sales, [(c, m.date_order) for m in (sales, claims) for c in m.all("start", "claim_date", "booked")])


def _propose_products(sales: Mapping, claims: Mapping) -> None:
    """The claims' column is the one that names the same products."""
    own = product_columns(sales)
    has_key = (s.unit_name | says(s.SALES) & says(s.NUMBERED)).among(sales.free())
    if not has_key and not rules.START.among(s.when.among(claims.free())):
        # Nothing else can join the tables, so an id that never repeats is a unit's.
        own = (~(says("id") & s.all_differ)).among(own)
    own = sales.choose("product", own)
    alike = [column for column in claims.free() if any(column.words == other.words for other in own)]
    theirs = claims.choose("claim_product", rules.CLAIM_PRODUCT.ranked(claims.free()) + alike)
    pair = next(((a, b) for a, b in product(own, theirs) if claims.named("claim_product") or overlap(a, b)), None)
    sales.settle(rules.PRODUCT, [pair[0]] if pair else own)
    claims.assign("claim_product", pair[1] if pair else None)
    several = theirs and len(theirs[0].sample) > 1 and not says(s.PARTS)(theirs[0])
    if several and not own and not any(column.words == theirs[0].words for column in sales.table.columns):
        sales.findings.add(say.PRODUCTS_IN_ONE_TABLE(table="claims", column=theirs[0], other="sales"))


def _propose_start(sales: Mapping) -> Column:
    time = sales.named("time")
    if not (start := sales.settle(rules.SOLD, [time] if time else rules.SOLD.among(sales.free()), asked_as="time")):
        raise FileRefused.of(
            bad.NO_COLUMN_FOR(what="the day or period of sale, such as 2025-01", columns=sales.headers)
        )
    if start not in sales.given.values():
        if says("fiscal fy")(start) and all(key.replace(" ", "").isdigit() for key in start.keys):
            sales.doubt(say.FISCAL_PERIODS, "time", start)
        elif says(s.MANUFACTURE)(start):
            sales.doubt(say.FROM_MANUFACTURE, "time", start)
    return start


def _claim_dates(claims: Mapping, start: Column, key: tuple[Column, Column] | None) -> list[Column]:
    """The day of the failure, or the nearest to it that the claims have."""
    times = (s.when & (s.came_back | ~says(s.COVER, s.MANUFACTURE))).among(claims.free())
    starts = (s.start | s.loose_start).among(times)
    found = rules.CLAIM_DATE.among(column for column in times if column not in starts)
    others = [column for column in (s.days & ~says(s.PAPERWORK)).among(times) if column not in found]
    if "claim_date" in claims.given or len(found) > 1 or (found and rules.names_the_failure(found[0])):
        return found
    sold = _days(starts[0]) if starts else np.zeros(len(claims.table), int)
    if key and others:
        sold = np.append(_days(start), 0)[looked_up(key[0].ids, key[1].ids_in(key[0]))]
    if not found:
        # An order or a dispatch may be the workshop's own.
        late = [c for c in (~s.start).among(others) if _most(_days(c) - sold > _LONGEST_DELIVERY, _days(c), sold)]
        return late if key else []
    rivals = [column for column in others if _shortly_precedes(_days(column), _days(found[0]), sold)]
    if says(s.PAPERWORK)(found[0]):
        if not rivals:
            claims.doubt(say.FROM_PAPERWORK, "claim_date", found[0])
        return rivals or found
    repairs = (s.came_back | says("service")).among(rivals)
    if len(repairs) == 1 or rules.of_the_claim(found[0]):
        return repairs[:1] or found
    return rivals if says(s.BOOKINGS)(found[0]) and rivals else rules.without_copies(rivals + found)


def _days(column: Column) -> Ints:
    return np.asarray(first_day(rough_times(column, periods=False)))


def _most(truths: Flags, *days: Ints) -> bool:
    """Of the rows that have all these days."""
    known = np.all(days, axis=0)
    return bool(2 * truths[known].sum() > known.sum())


def _shortly_precedes(days: Ints, claimed: Ints, sold: Ints) -> bool:
    """Whether the days lie nearer to the claims than to the sales, and so are the claims' own."""
    return _most((days < claimed) & (claimed - days < days - sold), days, claimed, sold)


def _propose_claim_start(sales: Mapping, claims: Mapping) -> None:
    """Where the sales count shipments, a claim's cohort is that of its shipment, not of its purchase."""
    times, start = s.when.among(claims.free()), sales["start"]
    headers = set().union(*(column.words for column in sales.table.columns))
    kinds = product((start.words, headers), (s.SHIPMENTS, s.SALES, s.INSTALLATIONS, s.MANUFACTURE))
    tiers = (*(says(kind) & ~s.came_back for said, kind in kinds if kind & said), *rules.CLAIM_START.tiers)
    found = rules.Rule("", "", (*tiers, s.named(" ".join(start.words))), rules.CLAIM_START.prefer).among(times)
    unsure = (~says(s.COVER, s.PAPERWORK, s.BOOKINGS) & ~s.came_back).among(times)
    if unsure and not found and "claim_start" not in claims.given and not claims.find(rules.CLAIM_AGE):
        # While it is open which is the claim's own date, that too may be the sale's.
        open_too = [] if claims.named("claim_date") else (~s.came_back).among(claims.all("claim_date"))
        claims.ask("claim_start", open_too + (found := unsure), rules.CLAIM_START.what)
    claims.settle(rules.CLAIM_START, found)


def _propose_counts(sales: Mapping, claims: Mapping) -> None:
    sizes = (s.numbers & ~(s.when | s.claim_count | s.revenue | headed(Heading.IDENTIFIER))).among(sales.free())
    sizes = (~(says("forecast plan planned budget target", s.MANUFACTURE) | s.cumulative)).among(sizes) or sizes
    if sales.layout == "units_and_claims" or (s.unit_name & s.all_differ).among(sales.table.columns):
        sales.settle(rules.UNITS_IN_A_SALE, rules.UNITS_IN_A_SALE.among(sizes))
    elif found := rules.UNITS_SOLD.among(sizes):
        sales.settle(rules.UNITS_SOLD, found)
    elif "count" in sales.given or sales.get("serial"):
        propose_count(sales, sizes)
    else:
        sales.ask("count", (~s.row_numbers).among(sizes), question=say.WHICH_UNITS_SOLD())
    # Beside one unit's serial number, or the name of a part, a quantity is of parts.
    found = [] if s.unit_name.among(claims.all("claim_serial")) else rules.CLAIMS_IN_A_ROW.among(claims.free())
    if found and (parts := says(s.PARTS).among(claims.free())) and not s.claim_count.among(found):
        if found[0].keys != {"1"} and "returns" not in claims.given:
            claims.doubt(say.QUANTITY_OF_PARTS, "returns", found[0], part=parts[0])
        found = []
    claims.settle(rules.CLAIMS_IN_A_ROW, found)
    sales.decimal = find_mark(sales.table.delimiter, [], sales.all("count"), sales.findings)
    claims.decimal = find_mark(claims.table.delimiter, claims.all("claim_age"), claims.all("returns"), sales.findings)


def _propose_date_orders(sales: Mapping, claims: Mapping) -> None:
    """The two tables may come from programs that write dates differently."""
    tables, findings = (sales, claims), sales.findings
    cells = [[cell for column in table.all(*_TIMES) for cell in column.values] for table in tables]
    # Units that were sold early in January would pass for the first days of several months.
    by_period = sales.layout == "sales_and_claims"
    shown = [shown_order(own, may_be_months=by_period) for own in cells]
    if set(shown) == {"dmy", "mdy"}:
        sales.date_order, claims.date_order = map(str, shown)
        findings.used_options.add("date_order")
        findings.add(say.TWO_DATE_ORDERS(sales=shown[0], claims=shown[1]))
        return
    evident = next((order for order in shown if order in ("dmy", "mdy")), None)
    if evident and None in shown and not sales.options.date_order and sales.table.delimiter:
        findings.add(say.BORROWED_ORDER(table=tables[shown.index(None)].table.origin.name, order=evident))
    telling = cells[shown.index(evident)] if evident else chain(*cells)
    order = find_date_order(telling, findings, may_be_months=by_period or not evident)
    sales.date_order, claims.date_order = (own if own in ("dmy", "mdy") and None in shown else order for own in shown)
