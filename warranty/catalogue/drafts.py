"""One request for each product of an export, from one close of them all: the same that it would get alone."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from pydantic import ValidationError

from warranty.advice import defaults
from warranty.advice.closing import Closed, ClosedProduct, close_export
from warranty.advice.draft import draft_product
from warranty.advice.listed import figures_of, sole_price
from warranty.advice.schema import Draft, Figures, FileData, SharedFigures
from warranty.catalogue.rows import TableRow, make_row
from warranty.catalogue.schema import CatalogueDraft, ExportData, ProductGroup
from warranty.files.cells.words import identity_of
from warranty.files.errors import listed, quoted
from warranty.files.result import FileWarning
from warranty.schema.explain import InputError, explain
from warranty.schema.finding import ASSUMED, doubts_in
from warranty.schema.life_data import NO_DATA
from warranty.schema.limits import Limits
from warranty.schema.price import Price
from warranty.schema.result import Failure
from warranty.text import catalogue
from warranty.text.findings import Named, joined
from warranty.text.numbers import counted

# Of a reading by product, each row tells what these would.
OF_THE_POOL = ("products_pooled", "products_refused")
_NEEDED = {"price": "price", "unit_cost": "unit cost", "today": "length of today's warranty"}
_NO_BELIEF = {"life": None, "shape": None}


def draft_catalogue(
    reading: ExportData, prices: Sequence[Price], shared: SharedFigures, limits: Limits | None = None
) -> CatalogueDraft:
    """Raises `InputError` only where a shared figure does not fit the export."""
    unit, of_file = defaults.time_unit(reading, shared.time_unit), _of_the_file(reading)
    # A belief about life is a rescue for the products that need one, unless a law is named too.
    usual = shared.model_copy(update=_NO_BELIEF) if shared.life and not shared.distribution else shared
    closed = Closed() if usual.names_a_law else _close(reading, prices, usual, limits)
    rows: dict[str, list[Price]] = defaultdict(list)
    for price in prices:
        rows[identity_of(price.product)].append(price)
    sold = {identity_of(group.product) for group in reading.groups}
    # A row with no figure is a footnote or a heading.
    unsold = [own[0] for key, own in rows.items() if key not in sold and (own[0].price is not None or own[0].error)]
    drafts, refused, warnings, rescued = [], [], [], []
    said_of_all = {warning.code for warning in reading.warnings}
    for group in [*reading.groups, *(ProductGroup(product=price.product) for price in unsold)]:
        product = closed.of(group.product)
        try:
            own = _reading(reading, group, of_file, is_closed=bool(product))
            figures = _figures(_whole_price(rows[identity_of(group.product)]), usual, unit)
            if usual is not shared and _needs_belief(own, figures, limits):
                figures = figures.model_copy(update={name: getattr(shared, name) for name in _NO_BELIEF})
                rescued.append(group.product)
            drafts.append(draft := draft_product(own, figures, closed, limits))
        except InputError as error:
            refused.append(_refused(group.product, error, product))
        else:
            doubts = [warning for warning in group.warnings if warning.code not in said_of_all] + draft.warnings
            warnings += [FileWarning.of(joined([quoted(group.product), w.said], ": ", w.code)) for w in doubts]
    notes = [*_shared_defaults([draft for draft in drafts if draft.request.name not in rescued]), *_claim_costs(drafts)]
    if usual is not shared:
        notes.append(
            (catalogue.RESCUED if rescued else catalogue.NONE_RESCUED)(names=listed(map(quoted, rescued))).words()
        )
    return CatalogueDraft(
        studies=[draft.request for draft in drafts],
        refused=refused,
        notes=notes,
        warnings=[*_mixed_currencies(drafts), *warnings],
    )


def _close(reading: ExportData, prices: Sequence[Price], shared: SharedFigures, limits: Limits | None) -> Closed:
    """A close has one currency, so each of several gets its own."""
    currencies = {identity_of(price.product): price.currency or shared.currency for price in prices if not price.error}
    named = sorted(set(filter(None, currencies.values())))
    if len(named) < 2 or not reading.ledger:
        return close_export(
            reading, shared.model_copy(update={"currency": next(iter(named), shared.currency)}), prices, None, limits
        )
    closes = []
    for currency in named:
        own = {key for key, its in currencies.items() if its == currency}
        tables = {name: [row for row in rows if identity_of(row.product or "") in own] for name, rows in reading.ledger}
        part = reading.model_copy(update={"ledger": reading.ledger.model_copy(update=tables)})
        closes.append(_close(part, [price for price in prices if identity_of(price.product) in own], shared, limits))
    products = {key: product for closed in closes for key, product in closed.products.items()}
    return Closed(products, next((closed.hindrance for closed in closes if closed.hindrance), None))


def _needs_belief(reading: FileData, figures: Figures, limits: Limits | None) -> bool:
    """Whether its own data sets no limit on its life."""
    try:
        draft_product(reading, figures, Closed(), limits)
    except InputError as error:
        return error.code == "undecidable"
    return False


def _refused(name: str, error: InputError, product: ClosedProduct | None) -> TableRow:
    """What is owed needs no price."""
    row = make_row(name=name, status="failed", error=Failure.of(error))
    if not product:
        return row
    own, owed = product.figures, product.figures.provision
    return row.model_copy(
        update={
            "currency": product.currency,
            "provision": owed.cost,
            "provision_low": owed.low,
            "provision_high": owed.high,
            "provision_present_value": owed.present_value,
            "units": own.units,
            "doubts": " ".join(doubts_in(product.findings)) or None,
        }
    )


def _of_the_file(reading: ExportData) -> list[FileWarning]:
    """The warnings that bear on every product, and not those that sum up what single products' own say."""
    own = [warning for group in reading.groups for warning in group.warnings]
    summed = {warning.code for warning in own} - {"check_reading"} | set(OF_THE_POOL)
    repeated = {warning.message for warning in own}
    return [warning for warning in reading.warnings if warning.code not in summed and warning.message not in repeated]


def _reading(export: ExportData, group: ProductGroup, of_file: list[FileWarning], *, is_closed: bool) -> FileData:
    """A product that has no sales yet needs no data of its own if the close knows it."""
    if not (group.data or (is_closed and group.error_code in (None, "no_data"))):
        raise (
            InputError(group.error_code, group.error or "") if group.error_code else InputError.of(catalogue.NO_SALES())
        )
    own = dict(group) | {"data": group.data or NO_DATA, "time_unit": group.time_unit or export.time_unit}
    return export.model_copy(update=own | {"warnings": of_file + group.warnings})


def _takes_cost_from_claims(draft: Draft) -> bool:
    money = draft.request.economics
    return money.claim_cost != money.unit_cost and any(default.figure == "claim_cost" for default in draft.defaults)


def _mixed_currencies(drafts: list[Draft]) -> Iterator[FileWarning]:
    currencies = sorted({draft.request.currency or "none" for draft in drafts if _takes_cost_from_claims(draft)})
    if len(currencies) > 1:
        yield FileWarning.of(catalogue.MIXED_CURRENCIES(currencies=listed(currencies)))


def _whole_price(prices: list[Price]) -> Price:
    if not prices:
        raise InputError.of(catalogue.NO_PRICE())
    price = sole_price(prices)
    if missing := [what for name, what in _NEEDED.items() if getattr(price, name) is None]:
        raise InputError.of(catalogue.FIGURES_MISSING(missing=" and no ".join(missing)))
    return price


def _figures(price: Price, shared: SharedFigures, unit: str | None) -> Figures:
    given = {name: getattr(shared, name) for name in SharedFigures.model_fields} | figures_of(price, unit)
    try:
        return Figures.model_validate(given)
    except ValidationError as error:
        causes = (joined([Named(cause.pointer[1:]), cause.said], ": ") for cause in explain(error, Figures)[1])
        raise InputError.of(catalogue.PRICE_UNUSABLE(causes=joined(causes))) from None


def _shared_defaults(drafts: list[Draft]) -> Iterator[str]:
    """The requests hold the rest."""
    assumed = (each for draft in drafts for each in draft.request.findings if each.code == ASSUMED)
    said = Counter(finding.message for finding in assumed if finding.about != "claim_cost")
    yield from (message for message, products in said.items() if products == len(drafts))


def _claim_costs(drafts: list[Draft]) -> Iterator[str]:
    sources = defaultdict(list)
    for draft in drafts:
        if any(default.figure == "claim_cost" for default in draft.defaults):
            source = "taken from the file's claims" if _takes_cost_from_claims(draft) else "the unit cost"
            sources[source].append(quoted(draft.request.name))
    for source, names in sources.items():
        yield catalogue.CLAIM_COSTS(products=counted(len(names), "product"), source=source, names=listed(names)).words()
