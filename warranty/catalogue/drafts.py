"""One request for each product of an export: the same that the product would get alone."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from pydantic import ValidationError

from warranty.advice import defaults
from warranty.advice.draft import draft_request
from warranty.advice.schema import Draft, Figures, FileData, SharedFigures
from warranty.catalogue.rows import make_row
from warranty.catalogue.schema import CatalogueDraft, ExportData, ProductGroup
from warranty.files.cells.words import identity_of
from warranty.files.errors import counted, listed, quoted
from warranty.files.result import FileWarning
from warranty.files.units import days_in, unit_named
from warranty.schema.explain import InputError, explain
from warranty.schema.limits import Limits
from warranty.schema.price import Price
from warranty.schema.result import Failure
from warranty.text import catalogue
from warranty.text.findings import Named, joined

# Of a reading by product, each row tells what these would.
OF_THE_POOL = ("products_pooled", "products_refused")
_NEEDED = {"price": "price", "unit_cost": "unit cost", "today": "length of today's warranty"}


def draft_catalogue(
    reading: ExportData, prices: Sequence[Price], shared: SharedFigures, limits: Limits | None = None
) -> CatalogueDraft:
    """Raises `InputError` only where a shared figure does not fit the export."""
    unit = defaults.time_unit(reading, shared.time_unit)
    unsold: dict[str, list[Price]] = defaultdict(list)
    for price in prices:
        unsold[identity_of(price.product)].append(price)
    drafts, refused, warnings = [], [], []
    said_of_all = {warning.code for warning in reading.warnings}
    of_file = _of_the_file(reading)
    for group in reading.groups:
        try:
            price = _sole_price(unsold.pop(identity_of(group.product), []))
            drafts.append(
                draft := draft_request(_reading(reading, group, of_file), _figures(price, shared, unit), limits)
            )
        except InputError as error:
            refused.append((group.product, Failure.of(error)))
        else:
            own = [warning for warning in group.warnings if warning.code not in said_of_all] + draft.warnings
            warnings += [_of_product(group.product, warning) for warning in own]
    no_sales = Failure.of(InputError.of(catalogue.NO_SALES()))
    # A row with no figure is a footnote or a heading.
    refused += [(own[0].product, no_sales) for own in unsold.values() if own[0].price is not None or own[0].error]
    return CatalogueDraft(
        studies=[draft.request for draft in drafts],
        refused=[make_row(name=name, status="failed", error=error) for name, error in refused],
        notes=list(_notes(drafts)),
        warnings=[*_mixed_currencies(drafts), *warnings],
    )


def _of_the_file(reading: ExportData) -> list[FileWarning]:
    """The warnings that bear on every product, and not those that sum up what single products' own say."""
    own = [warning for group in reading.groups for warning in group.warnings]
    summed = {warning.code for warning in own} - {"check_reading"} | set(OF_THE_POOL)
    repeated = {warning.message for warning in own}
    return [warning for warning in reading.warnings if warning.code not in summed and warning.message not in repeated]


def _of_product(name: str, warning: FileWarning) -> FileWarning:
    return FileWarning.of(joined([quoted(name), warning.said], ": ", warning.code))


def _takes_cost_from_claims(draft: Draft) -> bool:
    money = draft.request.economics
    return money.claim_cost != money.unit_cost and any(default.figure == "claim_cost" for default in draft.defaults)


def _mixed_currencies(drafts: list[Draft]) -> Iterator[FileWarning]:
    currencies = sorted({draft.request.currency or "none" for draft in drafts if _takes_cost_from_claims(draft)})
    if len(currencies) > 1:
        yield FileWarning.of(catalogue.MIXED_CURRENCIES(currencies=listed(currencies)))


def _sole_price(prices: list[Price]) -> Price:
    if not prices:
        raise InputError.of(catalogue.NO_PRICE())
    if error := next((price.error for price in prices if price.error), None):
        raise InputError.of(catalogue.PRICE_UNREAD(error=error))
    if len({price.model_copy(update={"product": ""}) for price in prices}) > 1:
        raise InputError.of(catalogue.PRICES_DIFFER(rows=len(prices)))
    if missing := [what for name, what in _NEEDED.items() if getattr(prices[0], name) is None]:
        raise InputError.of(catalogue.FIGURES_MISSING(missing=" and no ".join(missing)))
    return prices[0]


def _reading(export: ExportData, group: ProductGroup, of_file: list[FileWarning]) -> FileData:
    if not group.data:
        raise InputError(group.error_code or "no_data", group.error or "It has no life data.")
    return FileData.model_validate(dict(export) | dict(group) | {"warnings": of_file + group.warnings})


def _figures(price: Price, shared: SharedFigures, unit: str | None) -> Figures:
    given = {name: getattr(shared, name) for name in SharedFigures.model_fields}
    given |= price.model_dump(exclude={"product", "today_unit", "error"}, exclude_none=True)
    own = unit_named(price.today_unit) or price.today_unit
    if own and not unit:
        given["time_unit"] = own
    elif own and own != unit:
        length, wanted = days_in(own), days_in(unit)
        if not (length and wanted):
            raise InputError.of(catalogue.WARRANTY_IN_OTHER_UNIT(own=own, unit=unit))
        given["today"] *= length / wanted
    try:
        return Figures.model_validate(given)
    except ValidationError as error:
        causes = (joined([Named(cause.pointer[1:]), cause.said], ": ") for cause in explain(error, Figures)[1])
        raise InputError.of(catalogue.PRICE_UNUSABLE(causes=joined(causes))) from None


def _notes(drafts: list[Draft]) -> Iterator[str]:
    """The defaults that all products share, and where the claim costs came from. The requests hold the rest."""
    said = Counter(default.message for draft in drafts for default in draft.defaults if default.figure != "claim_cost")
    yield from (message for message, products in said.items() if products == len(drafts))
    sources = defaultdict(list)
    for draft in drafts:
        if any(default.figure == "claim_cost" for default in draft.defaults):
            source = "taken from the file's claims" if _takes_cost_from_claims(draft) else "the unit cost"
            sources[source].append(quoted(draft.request.name))
    for source, names in sources.items():
        yield catalogue.CLAIM_COSTS(products=counted(len(names), "product"), source=source, names=listed(names)).words()
