"""Writes a ledger as a close takes it: sales added up by product and period, and no unit's id."""

from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel

from warranty.files.keys import grouped, sums
from warranty.files.ledger.model import Ledger
from warranty.files.times import MONTHS, days_long, name_of
from warranty.numerics.arrays import Ints
from warranty.schema import ledger as schema

Row = TypeVar("Row", bound=BaseModel)


def exported(ledger: Ledger) -> schema.Ledger | None:
    """None where the file has no calendar, or has periods that a ledger cannot name, such as half-years."""
    if not ledger.has_calendar:
        return None
    sales, claims = ledger.sales, ledger.claims
    names = np.array([*ledger.products, None] if ledger.claims_name_products else [None], object)
    claims = claims[claims.product >= 0] if ledger.claims_name_products else claims
    product = np.minimum(sales.product, len(names) - 1)
    sold, built = _by_month(sales.sold), _by_month(sales.built)
    groups, firsts = grouped(product, sold, built, sales.cover)
    units = sums(groups, sales.units)
    firsts, units = firsts[units > 0], units[units > 0]
    # A sign such as $ says less than the request's own name for its currency.
    is_told = len(set(claims.currency) - {""}) > 1
    try:
        of_sales = {
            "product": names[product[firsts]],
            "family": [ledger.families.get(code) if len(names) > 1 else None for code in product[firsts].tolist()],
            "built": _names(built[firsts]),
            "sold": _names(sold[firsts]),
            "units": units,
            "cover": [months or None for months in sales.cover[firsts].tolist()],
        }
        of_claims = {
            "product": names.take(claims.product, mode="clip"),
            "built": _names(_by_month(claims.built)),
            **{name: _names(getattr(claims, name)) for name in ("sold", "failed", "booked")},
            "count": claims.count,
            "cost": np.where(np.isnan(claims.cost), None, np.round(claims.cost, 10).astype(object)),  # type: ignore[call-overload]
            "currency": [sign if sign and (is_told or len(sign) == 3) else None for sign in claims.currency],
            "mode": [mode or None for mode in claims.mode],
        }
    except LookupError:
        return None
    return schema.Ledger.model_construct(sales=_rows(schema.Sale, of_sales), claims=_rows(schema.Claim, of_claims))


def _by_month(times: Ints) -> Ints:
    groups, firsts = grouped(times)
    return np.where(days_long(times[firsts]) == 1, MONTHS.holding(times[firsts]), times[firsts])[groups]


def _names(times: Ints) -> Any:
    """A week that does not begin on a Monday goes to its month."""
    groups, firsts = grouped(times)
    names = [name_of(time if name_of(time) or days_long(time) > 31 else MONTHS.holding(time)) for time in times[firsts]]
    if any(time and not name for time, name in zip(times[firsts], names, strict=True)):
        raise LookupError
    return np.array(names, object)[groups]


def _rows(model: type[Row], columns: dict[str, Any]) -> list[Row]:
    """Made as if unpickled. They were checked as columns, and checking each would double a large file's time."""
    lists = (np.asarray(columns[name], object).tolist() for name in model.model_fields)
    rows, names = [], list(model.model_fields)
    state = {"__pydantic_fields_set__": set(names), "__pydantic_extra__": None, "__pydantic_private__": None}
    for values in zip(*lists, strict=True):
        rows.append(row := model.__new__(model))
        row.__setstate__(state | {"__dict__": dict(zip(names, values, strict=True))})
    return rows
