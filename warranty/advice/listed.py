"""A product's own figures, from its row of a price list."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from warranty.advice import defaults
from warranty.advice.schema import Figures, FileData
from warranty.files.cells.words import identity_of
from warranty.files.errors import quoted
from warranty.files.units import days_in, unit_named
from warranty.schema.explain import InputError
from warranty.schema.price import Price
from warranty.text import advice, catalogue
from warranty.text.findings import joined

_AMOUNTS = {"price", "unit_cost", "claim_cost"}


def rows_of(reading: FileData, prices: Sequence[Price]) -> list[Price]:
    """Several products that are read as one have none. A product with no name has the row of a list of one."""
    sales = reading.ledger.sales if reading.ledger and not reading.product else []
    name, *others = {sale.product for sale in sales} or {reading.product}
    if others:
        return []
    return [price for price in prices if (identity_of(price.product) == identity_of(name) if name else not prices[1:])]


def sole_price(rows: Sequence[Price]) -> Price:
    if error := next((price.error for price in rows if price.error), None):
        raise InputError.of(catalogue.PRICE_UNREAD(error=error))
    if len({price.model_copy(update={"product": ""}) for price in rows}) > 1:
        raise InputError.of(catalogue.PRICES_DIFFER(rows=len(rows)))
    return rows[0]


def figures_of(price: Price, unit: str | None, without: Collection[str] = ()) -> dict[str, Any]:
    """With its warranty in `unit`. Where the data has no unit, the row's is taken."""
    figures = price.model_dump(include=set(Figures.model_fields), exclude=set(without), exclude_none=True)
    own = "today" in figures and (unit_named(price.today_unit) or price.today_unit)
    if own and not unit:
        figures["time_unit"] = own
    elif own and own != unit:
        length, wanted = days_in(own), days_in(unit)
        if not (length and wanted):
            raise InputError.of(catalogue.WARRANTY_IN_OTHER_UNIT(own=own, unit=unit))
        figures["today"] *= length / wanted
    return figures


def not_given(given: Mapping[str, Any], reading: FileData, prices: Sequence[Price]) -> dict[str, Any]:
    """The figures that the product's row adds to those given. Raises `InputError` if the row cannot be used."""
    if not (rows := rows_of(reading, prices)):
        return {}
    typed = [name for name, figure in given.items() if figure is not None]
    unit = defaults.time_unit(reading, given.get("time_unit"))
    try:
        price = sole_price(rows)
        added = figures_of(price, unit, without=typed)
    except InputError as error:
        raise InputError.of(joined([quoted(rows[0].product), error.said], ": ", "invalid_request"), "/prices") from None
    currency, own = given.get("currency"), price.currency
    if added.keys() & _AMOUNTS and currency and own and currency.casefold() != own.casefold():
        raise InputError.of(advice.ROW_IN_OTHER_CURRENCY(own=quoted(own), given=quoted(currency)), "/prices")
    return added
