"""One request for each product of an export: the same that the product would get alone."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from pydantic import ValidationError

from warranty.advice.draft import draft_request, time_unit_for
from warranty.advice.schema import Draft, Figures, FileData, SharedFigures
from warranty.catalogue.rows import make_row
from warranty.catalogue.schema import CatalogueDraft, ExportData, Price, ProductGroup
from warranty.files.cells.words import identity_of
from warranty.files.errors import counted, listed, quoted
from warranty.files.result import FileWarning
from warranty.files.units import days_in, unit_named
from warranty.schema.explain import InputError, explain
from warranty.schema.limits import Limits
from warranty.schema.result import Failure

_NEEDED = {"price": "price", "unit_cost": "unit cost", "today": "length of today's warranty"}


def draft_catalogue(
    reading: ExportData, prices: Sequence[Price], shared: SharedFigures, limits: Limits | None = None
) -> CatalogueDraft:
    """Raises `InputError` only where a shared figure does not fit the export."""
    unit = time_unit_for(reading, shared.time_unit)
    unsold: dict[str, list[Price]] = defaultdict(list)
    for price in prices:
        unsold[identity_of(price.product)].append(price)
    drafts, refused, warnings = [], [], []
    said_of_all = {warning.code for warning in reading.warnings}
    for group in reading.groups:
        try:
            price = _sole_price(unsold.pop(identity_of(group.product), []))
            drafts.append(draft := draft_request(_reading(reading, group), _figures(price, shared, unit), limits))
        except InputError as error:
            refused.append((group.product, Failure(code=error.code, detail=error.detail)))
        else:
            own = [warning for warning in group.warnings if warning.code not in said_of_all] + draft.warnings
            warnings += [FileWarning(code=w.code, message=f"{quoted(group.product)}: {w.message}") for w in own]
    no_sales = Failure(code="no_data", detail="It has a price, but no sales. Check that both files name it alike.")
    # A row with no figure is a footnote or a heading.
    refused += [(own[0].product, no_sales) for own in unsold.values() if own[0].price is not None or own[0].error]
    return CatalogueDraft(
        studies=[draft.request for draft in drafts],
        refused=[make_row(name=name, status="failed", error=error) for name, error in refused],
        notes=list(_notes(drafts)),
        warnings=[*_mixed_currencies(drafts), *warnings],
    )


def _takes_cost_from_claims(draft: Draft) -> bool:
    money = draft.request.economics
    return money.claim_cost != money.unit_cost and any(default.figure == "claim_cost" for default in draft.defaults)


def _mixed_currencies(drafts: list[Draft]) -> Iterator[FileWarning]:
    currencies = sorted({draft.request.currency or "none" for draft in drafts if _takes_cost_from_claims(draft)})
    if len(currencies) > 1:
        yield FileWarning(
            code="check_figure",
            message=f"The prices are in several currencies ({listed(currencies)}), and each product's claims were "
            "taken to be in its own. If they are not, give the prices a column claim_cost.",
        )


def _sole_price(prices: list[Price]) -> Price:
    if not prices:
        raise InputError("no_price", "It has no price. Add it to the prices, under the name that the sales give it.")
    if error := next((price.error for price in prices if price.error), None):
        raise InputError("bad_price", f"Its price cannot be read. {error}")
    if len({price.model_copy(update={"product": ""}) for price in prices}) > 1:
        raise InputError("bad_price", f"It has {len(prices)} rows of prices, which differ. Keep the one that holds.")
    if missing := [what for name, what in _NEEDED.items() if getattr(prices[0], name) is None]:
        raise InputError("no_price", f"It has no {' and no '.join(missing)}. Fill in its row of the prices.")
    return prices[0]


def _reading(export: ExportData, group: ProductGroup) -> FileData:
    if not group.data:
        raise InputError(group.error_code or "no_data", group.error or "It has no life data.")
    return FileData.model_validate(dict(export) | dict(group))


def _figures(price: Price, shared: SharedFigures, unit: str | None) -> Figures:
    given = {name: getattr(shared, name) for name in SharedFigures.model_fields}
    given |= price.model_dump(exclude={"product", "today_unit", "error"}, exclude_none=True)
    own = unit_named(price.today_unit) or price.today_unit
    if own and not unit:
        given["time_unit"] = own
    elif own and own != unit:
        length, wanted = days_in(own), days_in(unit)
        if not (length and wanted):
            raise InputError("bad_price", f"Its warranty is in {own}, and the ages are in {unit}. Give it in {unit}.")
        given["today"] *= length / wanted
    try:
        return Figures.model_validate(given)
    except ValidationError as error:
        causes = (f"{cause.pointer[1:]}: {cause.detail}" for cause in explain(error, Figures)[1])
        raise InputError("bad_price", f"Its row of the prices cannot be used. {' '.join(causes)}") from None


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
        yield f"For {counted(len(names), 'product')}, a claim's cost is {source}: {listed(names)}."
