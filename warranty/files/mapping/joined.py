"""Proposes how a table of sales and a table of claims fit together: by serial number, or by the period of sale."""

from itertools import chain, product

from warranty.files.cells.periods import CUMULATIVE_WORDS
from warranty.files.cells.words import key_of, vocabulary
from warranty.files.columns.days import find_date_order, shown_order
from warranty.files.columns.numbers import find_mark
from warranty.files.columns.periods import find_calendar, span_of
from warranty.files.errors import FileRefused, listed
from warranty.files.findings import Findings
from warranty.files.mapping.claim_date import claim_dates
from warranty.files.mapping.claim_rows import claim_counts, propose_lines
from warranty.files.mapping.count import find_count
from warranty.files.mapping.dated import ask_as_of, propose_watch
from warranty.files.mapping.key import find_key, overlap
from warranty.files.mapping.model import Mapping
from warranty.files.mapping.product import PARTS, product_columns
from warranty.files.mapping.signs import (
    COVER,
    INSTALLATIONS,
    MANUFACTURE,
    NUMBERED,
    PAPERWORK,
    SALES,
    SHIPMENTS,
    counts_claims,
    holds_days,
    is_entry,
    is_return,
    is_serial,
    is_takings,
    names_a_unit,
    starts_among,
    tells_when,
    without_copies,
)
from warranty.files.mapping.time import headed_as_time
from warranty.files.options import Role
from warranty.files.tables.headings import NUMBERS, SHIPPED, Heading
from warranty.files.tables.table import Column
from warranty.files.units import unit_in

_PLANS = vocabulary("forecast plan planned budget target")


def propose_joined(sales: Mapping, claims: Mapping, findings: Findings) -> None:
    sales.claims, sales.dated = claims, True
    _propose_products(sales, claims, findings)
    key = find_key(sales, claims, findings)
    start = _propose_start(sales, claims, findings)
    _choose(claims, "claim_date", claim_dates(claims, start, key, findings), "the day of the claim", findings)
    by_serial = key and holds_days(start) and all(map(holds_days, claims.all("claim_date")))
    sales.layout = findings.options.layout or ("units_and_claims" if by_serial else "sales_and_claims")
    if key:
        sales.assign("serial", key[0])
        claims.assign("claim_serial", key[1])
        sales.serial_within_product = bool(claims.get("claim_product")) and not is_serial(key[0])
        findings.notes.append(f"Matched each claim's {key[1]} to {key[0]} in the sales.")
    elif sales.layout == "units_and_claims":
        raise _unjoinable(sales, claims, findings)
    else:
        _propose_claim_start(sales, claims, findings)
        serials = [column for column in claims.free() if names_a_unit(column)]
        # A bare id that never repeats may be the claim's own.
        serials = [c for c in serials if c.words != {"id"}] or [c for c in serials if len(set(c.cells)) < len(c.cells)]
        claims.assign("claim_serial", *claims.named.choose("claim_serial", serials)[:1])
    if not claims.get("claim_date") or not (key or claims.get("claim_start")):
        _choose(claims, "claim_age", _ages_in_days(claims), "the unit's age in days", findings)
    if len(claims.all("claim_date", "claim_start", "claim_age")) + bool(key) < 2:
        raise _unjoinable(sales, claims, findings)
    if sales.layout == "units_and_claims":
        propose_watch(sales, findings)
    _propose_counts(sales, claims, findings)
    _propose_date_orders(sales, claims, findings)
    sales.calendar = find_calendar(start, sales.date_order) if sales.layout == "sales_and_claims" else None
    sales.time_unit = sales.calendar.unit if sales.calendar else "days"
    sales.returns_begin_at_shipment = bool(sales.calendar)
    when = claims.get("claim_date") or claims["claim_age"]
    findings.notes.append(f"Read {start} as when the units were sold, and {when} as when each claim came.")
    if not findings.options.as_of:
        columns = [(c, part.date_order) for part in (sales, claims) for c in part.all("start", "claim_date")]
        spans = (span_of(cell, order) for column, order in columns for cell in set(column.cells))
        ask_as_of((span and span[1] for span in spans), findings)


def _choose(mapping: Mapping, role: Role, candidates: list[Column], what: str, findings: Findings) -> None:
    candidates = mapping.named.choose(role, candidates)
    if len(candidates) > 1:
        findings.ask_which(f"{role}_column", candidates, what)
    mapping.assign(role, *candidates[:1])


def _unjoinable(sales: Mapping, claims: Mapping, findings: Findings) -> FileRefused:
    return FileRefused(
        "unknown_layout",
        "Each claim needs its date, and either a serial number that is in the sales or the date of its unit's sale. "
        f"Add what is missing, or name it with {findings.spelt('claim_date_column')}, "
        f"{findings.spelt('claim_serial_column')} or {findings.spelt('claim_start_column')}. "
        f"The sales have {listed(sales.table.columns, 20)}. The claims have {listed(claims.table.columns, 20)}.",
    )


def _propose_start(sales: Mapping, claims: Mapping, findings: Findings) -> Column:
    if given := sales.named["start"] or sales.named["time"]:
        sales.assign("start", given)
        return given
    days = [column for column in sales.free() if tells_when(column)]
    plain = [c for c in days if not (c.words & (COVER | PAPERWORK) or is_return(c) or is_entry(c))]
    found = starts_among([column for column in days if not is_entry(column)]) or plain
    if not found:
        raise FileRefused(
            "unknown_layout",
            f"The sales need a column of the day or period of sale, with its year, such as 2025-01. "
            f"The columns are {listed(sales.table.columns, 20)}.",
        )
    found = [column for column in found if holds_days(column)] or found
    if len(found) > 1:
        findings.ask_which("time_column", found, "the day service began")
    elif found[0].words & {"fiscal", "fy"} and all(key_of(cell).replace(" ", "").isdigit() for cell in found[0].sample):
        findings.doubt(
            f"The periods in {found[0]} were read as the calendar's, with 1 for January. "
            f"If they are, give it as {findings.spelt('time_column')}. If not, write the calendar's months."
        )
    elif found[0].words & MANUFACTURE:
        findings.doubt(
            f"Ages were counted from {found[0]}, so they include the time before the sale. "
            f"If that is meant, give it as {findings.spelt('time_column')}."
        )
    sales.assign("start", found[0])
    return found[0]


def _propose_claim_start(sales: Mapping, claims: Mapping, findings: Findings) -> None:
    what, starts = "the day or period of sale", _claim_starts(sales, claims)
    unknown = [c for c in claims.free() if tells_when(c) and not c.words & (COVER | PAPERWORK) and not is_return(c)]
    if unknown and not starts and not claims.named.settles("claim_start") and not _ages_in_days(claims):
        findings.ask_which("claim_start_column", unknown, what)
        starts = unknown
    _choose(claims, "claim_start", starts, what, findings)


def _ages_in_days(claims: Mapping) -> list[Column]:
    found = [column for column in headed_as_time(claims.free()) if unit_in(column.name) == "days"]
    return claims.named.choose("claim_age", found)


def _claim_starts(sales: Mapping, claims: Mapping) -> list[Column]:
    """Where the sales count shipments, a claim's cohort is that of its shipment, not of its purchase."""
    days = [column for column in claims.free() if tells_when(column)]
    start, kinds = sales["start"], (SHIPMENTS, SALES, INSTALLATIONS, MANUFACTURE)
    headers = set().union(*(column.words for column in sales.table.columns))
    for said, kind in product((start.words, headers), kinds):
        if kind & said and (alike := [c for c in days if c.words & kind and not is_return(c)]):
            return without_copies([column for column in alike if holds_days(column)] or alike)
    found = starts_among(days) or [column for column in days if column.words == start.words]
    return [column for column in found if holds_days(column)] or found


def _propose_products(sales: Mapping, claims: Mapping, findings: Findings) -> None:
    """The claims' column is the one that names the same products."""
    own = product_columns(sales.free())
    has_key = any(names_a_unit(c) or (c.words & SALES and c.words & NUMBERED) for c in sales.free())
    if not has_key and not starts_among(list(filter(tells_when, claims.free()))):
        # Nothing else can join the tables, so an id that never repeats is a unit's.
        own = [column for column in own if not ("id" in column.words and column.all_differ)]
    own = sales.named.choose("product", own)
    alike = [column for column in claims.free() if any(column.words == other.words for other in own)]
    theirs = claims.named.choose("claim_product", product_columns(claims.free(), one_row_each=True) + alike)
    pairs = [(a, b) for a in own for b in theirs if claims.named["claim_product"] or overlap(a, b)]
    sales.assign("product", *(pairs[0] if pairs else own)[:1])
    claims.assign("claim_product", pairs[0][1] if pairs else None)
    several = theirs and len(theirs[0].sample) > 1 and not theirs[0].words & PARTS
    if several and not own and not any(column.words == theirs[0].words for column in sales.table.columns):
        findings.warn(
            "products_pooled",
            f"The claims name several products in {theirs[0]}, but the sales do not, so all were read as one. "
            "To read one, add the product to the sales.",
        )


def _propose_counts(sales: Mapping, claims: Mapping, findings: Findings) -> None:
    numeric = [c for c in sales.free() if c.holds_numbers and not tells_when(c) and not counts_claims(c)]
    sizes = [c for c in numeric if not is_takings(c) and c.heading is not Heading.IDENTIFIER]
    sizes = [column for column in sizes if not column.words & (_PLANS | MANUFACTURE | CUMULATIVE_WORDS)] or sizes
    sold = [c for c in sizes if c.words & SHIPPED and c.heading is not Heading.PERIOD]
    counted = [column for column in sizes if column.heading is Heading.COUNT and not column.words <= NUMBERS]
    counted = counted or [column for column in sizes if column.words == {"n"} and not column.counts_the_rows]
    one_each = any(names_a_unit(column) for column in sales.table.columns if column.all_differ)
    if sales.layout == "units_and_claims" or one_each:
        _choose(sales, "count", counted, "the number of units", findings)
    elif found := [column for column in counted if column in sold] or counted or sold:
        _choose(sales, "count", found, "the units sold", findings)
    elif sales.named.settles("count") or sales.get("serial"):
        sales.assign("count", find_count(sizes, sales.named, findings))
    else:
        findings.ask(
            "count_column",
            f"Give {findings.spelt('count_column')}: the column of the units sold, or none if each row is one unit.",
            [*(column for column in sizes if not column.counts_the_rows), "none"],
        )
    _choose(claims, "returns", claim_counts(claims, findings), "the number of claims", findings)
    propose_lines(claims, findings)
    sales.decimal = find_mark(sales.table.delimiter, [], sales.all("count"), findings)
    claims.decimal = find_mark(claims.table.delimiter, claims.all("claim_age"), claims.all("returns"), findings)


def _propose_date_orders(sales: Mapping, claims: Mapping, findings: Findings) -> None:
    """The two tables may come from programs that write dates differently."""
    tables = (sales, claims)
    cells = [
        set(chain.from_iterable(c.cells for c in m.all("start", "suspension", "entry", "claim_start", "claim_date")))
        for m in tables
    ]
    shown = [shown_order(own) for own in cells]
    if set(shown) == {"dmy", "mdy"}:
        sales.date_order, claims.date_order = map(str, shown)
        findings.used_options.add("date_order")
        findings.notes.append(f"Read the dates of the sales as {shown[0]}, and those of the claims as {shown[1]}.")
        return
    evident = next((order for order in shown if order in ("dmy", "mdy")), None)
    given = findings.options.date_order
    if evident and None in shown and not given and sales.table.delimiter:
        findings.doubt(
            f"The dates in {tables[shown.index(None)].table.origin.name} do not show which part is the day, and were "
            f"read as {evident}, like the others. Give {findings.spelt('date_order')} to be sure."
        )
    deciding = cells[shown.index(evident)] if evident else chain(*cells)
    order = find_date_order(sorted(deciding, key=str), findings, may_be_months=True)
    sales.date_order, claims.date_order = (own if own in ("dmy", "mdy") and None in shown else order for own in shown)
