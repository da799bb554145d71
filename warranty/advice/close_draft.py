"""Writes a close's request. Every door comes through here, so that one export has one answer."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from pydantic import ValidationError

from warranty.advice import lags
from warranty.advice.close_schema import CloseDraft, CloseFigures, CloseReading
from warranty.advice.defaults import months_in
from warranty.files.cells.words import identity_of
from warranty.files.errors import listed, quoted
from warranty.files.result import FileWarning
from warranty.files.units import MONTH, unit_named
from warranty.schema.calendar import span_of
from warranty.schema.close_request import CloseProduct, CloseRequest, CloseTerms
from warranty.schema.explain import FieldError, InputError, explain
from warranty.schema.finding import ASSUMED, MOST_FINDINGS, Finding
from warranty.schema.ledger import LONGEST_COVER, Claim, Ledger
from warranty.schema.limits import Limits
from warranty.schema.price import Price
from warranty.text import close_draft as said
from warranty.text.close import TWO_CURRENCIES
from warranty.text.findings import Found
from warranty.text.reading import AFTER_AS_OF

# What a finding is about if it is the reader's note on how it read the files.
READING = "reading"
# What the rows of a file are called where they name no product, or are read as one.
SOLE_PRODUCT = "The product"
# The reader's warnings about life data, in which a unit has one claim and all products are one.
_NOT_OF_THE_LEDGER = ("repeat_claims", "products_pooled", "products_refused")
# A greater share of claims after cover than this is hardly goodwill, unless they are only a few.
_MOST_GOODWILL, _FEW_CLAIMS = 0.25, 3
_MONEY = ("price", "unit_cost", "claim_cost")


def draft_close(
    reading: CloseReading, figures: CloseFigures, prices: Sequence[Price] = (), limits: Limits | None = None
) -> CloseDraft:
    """Every product that has sales is in the close, priced or not. Raises `InputError`."""
    if not (ledger := reading.ledger):
        raise InputError.of(said.NO_LEDGER(), "/reading")
    if not reading.as_of:
        raise InputError.of(said.NO_BALANCE_DATE(), "/reading/as_of")
    found: list[Found] = []
    names = _names(ledger, reading.product or (prices[0].product if len(prices) == 1 else SOLE_PRODUCT))
    names = sorted(names + _new_products(names, prices)) if any(row.product for row in ledger.sales) else names
    own = _own_prices(names, prices, found)
    _check_currencies(own, figures.currency or next((row.currency for row in ledger.claims if row.currency), None))
    covers = _covers(names, ledger, own, figures.today, found)
    products = [_product(name, covers[name], own.get(name), figures, is_alone=len(names) == 1) for name in names]
    found += _about_costs(products, ledger.claims)
    found += () if figures.sales_lag else _short_covers(covers, ledger)
    period, sales_lag = lags.period_of(ledger), figures.sales_lag
    if _begins_a_period_late(reading, ledger) and lags.mean_of(sales_lag, period) <= period:
        sales_lag = lags.ONE_PERIOD
        found.append(said.SERVICE_BEGINS_LATER(about="sales_lag"))

    findings = [
        *(_kept(warning) for warning in reading.warnings if warning.code not in _NOT_OF_THE_LEDGER),
        *map(Finding.of, found),
        *(Finding.of(said.READ_AS(about=READING, note=note)) for note in reading.notes),
    ]
    body = {name: getattr(figures, name) for name in CloseTerms.model_fields} | dict(ledger)
    body["sales_lag"] = lags.wait_after_shipment(sales_lag, period)
    body["reporting_lag"] = lags.by_month(figures.reporting_lag, period)
    body |= {"as_of": reading.as_of, "products": products, "findings": findings[:MOST_FINDINGS]}
    try:
        request = CloseRequest.model_validate(body, context=limits)
    except ValidationError as error:
        code, causes = explain(error, CloseRequest)
        raise InputError(code, causes[0].said, list(map(_in_question, causes))) from None
    return CloseDraft(request=request, warnings=[FileWarning.of(each) for each in found if each.code != ASSUMED])


def _begins_a_period_late(reading: CloseReading, ledger: Ledger) -> bool:
    """Whether it is a chart that has no place for a claim in the period of shipment."""
    if reading.returns_begin_at_shipment or reading.layout not in ("chart", "cohort_table"):
        return False
    return all(span_of(claim.failed).start >= span_of(claim.sold).end for claim in ledger.claims if claim.sold)


def _kept(warning: FileWarning) -> Finding:
    """An export is usually made after the balance date, so that later rows were left out is no doubt."""
    finding = warning.stored()
    return finding.model_copy(update={"code": ASSUMED}) if warning.code == AFTER_AS_OF.code else finding


def _names(ledger: Ledger, fallback: str) -> list[str]:
    """Sorted, so that the order of the files' rows moves no figure."""
    sold = {row.product for row in ledger.sales if row.product}
    return sorted(sold) or [next((row.product for row in ledger.claims if row.product), fallback)]


def _new_products(sold: list[str], prices: Sequence[Price]) -> list[str]:
    """A price with no sales is a slip in a name, unless its family says what the product is like."""
    known = set(map(identity_of, sold))
    new = {identity_of(price.product): price.product for price in prices if price.family}
    return [name for key, name in new.items() if key not in known]


def _some(names: Iterable[str]) -> str:
    return listed(map(quoted, names))


def _own_prices(names: list[str], prices: Sequence[Price], found: list[Found]) -> dict[str, Price]:
    """A provision needs no price, so a row that cannot be used is a doubt and no refusal."""
    rows: dict[str, list[Price]] = defaultdict(list)
    for price in prices:
        rows[identity_of(price.product)].append(price)
    own = {}
    for name in names:
        its = rows.pop(identity_of(name), [])
        if why := next((price.error for price in its if price.error), None):
            found.append(said.PRICE_UNREAD(about="prices", product=name, name=quoted(name), why=why))
        elif len({price.model_copy(update={"product": ""}) for price in its}) > 1:
            found.append(said.PRICES_DIFFER(about="prices", product=name, name=quoted(name), count=len(its)))
        elif its:
            own[name] = its[0]
    # A row with no price is a footnote or a heading.
    if unsold := [its[0].product for its in rows.values() if its[0].price is not None]:
        found.append(said.PRICE_WITHOUT_SALES(about="prices", names=_some(unsold)))
    return own


def _check_currencies(own: dict[str, Price], first: str | None) -> None:
    for name, price in own.items():
        first = first or price.currency
        if price.currency and first and price.currency.casefold() != first.casefold():
            where = f"the price of {quoted(name)}"
            raise InputError.of(
                TWO_CURRENCIES(first=quoted(first), second=quoted(price.currency), where=where), "/prices"
            )


def _covers(
    names: list[str], ledger: Ledger, own: dict[str, Price], today: float | None, found: list[Found]
) -> dict[str, float]:
    listed_covers = {name: _months(name, price) for name, price in own.items() if price.today is not None}
    dated = [(span_of(day).start, row) for row in ledger.sales if row.cover and (day := row.sold or row.built)]
    latest = {row.product or names[0]: row.cover for _, row in sorted(dated, key=lambda pair: pair[0]) if row.cover}
    if today and len(set(latest.values())) < 2:
        # One figure for all is then a change of warranty. Where the sales tell products apart, they know better.
        latest = {}
    if from_sales := [name for name in names if name in latest and name not in listed_covers]:
        found.append(said.COVER_FROM_SALES(about="today", names=_some(from_sales)))
    covers = (dict.fromkeys(names, today) if today else {}) | latest | listed_covers
    if unknown := [name for name in names if name not in covers]:
        if not covers:
            raise InputError.of(said.NO_COVER(about="today", names=_some(unknown)))
        [(usual, _)] = Counter(covers.values()).most_common(1)
        found.append(said.COVER_FROM_OTHERS(about="today", names=_some(unknown), months=usual))
        covers |= dict.fromkeys(unknown, usual)
    return covers


def _months(name: str, price: Price) -> float:
    unit = unit_named(price.today_unit) or price.today_unit or "months"
    months = (price.today or 0) * months_in(unit)
    if not 0 < months <= LONGEST_COVER:
        refusal = said.COVER_NOT_MONTHS(name=quoted(name), length=price.today, unit=unit, most=LONGEST_COVER)
        raise InputError.of(refusal, "/prices")
    return months


def _product(name: str, cover: float, price: Price | None, figures: CloseFigures, *, is_alone: bool) -> CloseProduct:
    """A claim cost that is the product's own outranks its claims, as in a study. One for all only stands in."""
    given = figures.model_dump(include={*_MONEY}, exclude_none=True)
    own = price.model_dump(include={*_MONEY, "currency", "family"}, exclude_none=True) if price else {}
    own["scale_to_claim_cost"] = "claim_cost" in (given | own if is_alone else own)
    try:
        return CloseProduct.model_validate({"name": name, "cover": cover} | given | own)
    except ValidationError as error:
        why = explain(error, CloseProduct)[1][0].detail
        raise InputError.of(said.PRICE_REFUSED(name=quoted(name), why=why), "/prices") from None


def _about_costs(products: list[CloseProduct], claims: list[Claim]) -> Iterator[Found]:
    counts: dict[str, int] = defaultdict(int)
    costs: dict[str, float] = defaultdict(float)
    uncosted = set()
    for claim in claims:
        name = claim.product or products[0].name
        if claim.cost is None:
            uncosted.add(name)
        else:
            counts[name] += claim.count
            costs[name] += claim.cost
    if dear := [each.name for each in products if each.price and costs[each.name] > each.price * counts[each.name] > 0]:
        yield said.CLAIMS_DEARER_THAN_PRICE(about="prices", names=_some(dear))
    given = [each.name for each in products if each.claim_cost is not None and not each.scale_to_claim_cost]
    if unused := [name for name in given if costs[name] > 0 and name not in uncosted]:
        yield said.CLAIM_COST_UNUSED(about="claim_cost", names=_some(unused))


def _short_covers(covers: dict[str, float], ledger: Ledger) -> Iterator[Found]:
    """Years that were typed as months, say. Sales that name their own cover do not depend on today's."""
    [only, *_] = covers
    doubtful = {sale.product or only for sale in ledger.sales if not sale.cover}
    late: Counter[str] = Counter()
    made: Counter[str] = Counter()
    for claim in ledger.claims:
        if (name := claim.product or only) in doubtful and (began := claim.sold or claim.built):
            made[name] += claim.count
            late[name] += claim.count * (span_of(claim.failed).start - span_of(began).end > covers[name] * MONTH)
    if short := [name for name in covers if late[name] > max(_MOST_GOODWILL * made[name], _FEW_CLAIMS)]:
        counts = {"late": sum(map(late.__getitem__, short)), "claims": sum(map(made.__getitem__, short))}
        yield said.COVER_TOO_SHORT(about="today", product=None, names=_some(short), months=covers[short[0]], **counts)


def _in_question(cause: FieldError) -> FieldError:
    table = cause.pointer.split("/")[1:2]
    within = "/reading/ledger" if table in (["sales"], ["claims"]) else ""
    return cause.model_copy(update={"pointer": "/reading" if table == ["products"] else within + cause.pointer})
