"""Closes the books of every product in the files, so that each one's offer rests on its curves from that close."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np

from warranty.advice import defaults
from warranty.advice.close_draft import READING, SOLE_PRODUCT, draft_close
from warranty.advice.close_schema import CloseDraft, CloseFigures, CloseReading
from warranty.advice.schema import FileData, SharedFigures
from warranty.close.offers import findings_about
from warranty.close.run import CloseAnalysis, analyse_close
from warranty.errors import Refusal
from warranty.files.cells.words import identity_of
from warranty.files.units import unit_named
from warranty.schema.close_result import ProductClose
from warranty.schema.curves import Curves
from warranty.schema.explain import checked
from warranty.schema.finding import ASSUMED, Finding
from warranty.schema.lags import Lag
from warranty.schema.ledger import LONGEST_COVER, Ledger
from warranty.schema.limits import Limits
from warranty.schema.price import Price
from warranty.text import advice
from warranty.text.close_draft import COVER_FROM_OTHERS, COVER_TOO_SHORT
from warranty.text.findings import Found


@dataclass(frozen=True)
class ClosedProduct:
    figures: ProductClose
    curves: Curves
    currency: str | None
    # What the close doubted and assumed, as far as it concerns this product.
    findings: list[Finding]


@dataclass(frozen=True)
class Closed:
    # By the identity of their names.
    products: dict[str, ClosedProduct] = field(default_factory=dict)
    # Why there are none, though the files have a ledger.
    hindrance: Found | None = None

    def of(self, name: str) -> ClosedProduct | None:
        return self.products.get(identity_of(name))


def close_export(
    reading: FileData,
    shared: SharedFigures,
    prices: Sequence[Price],
    for_the_rest: Price | None,
    limits: Limits | None,
    shipments: int = 0,
) -> Closed:
    """`for_the_rest` is for the products that have no price. The forecast has room for so many periods' shipments."""
    ledger, months = reading.ledger, defaults.months_in(defaults.time_unit(reading, shared.time_unit))
    if not (ledger and months and defaults.suits_a_close(reading)) or shared.no_cover_limit:
        return Closed()
    own = [_for_a_close(price, shared, months) for price in prices]
    rest = _for_a_close(for_the_rest, shared, months) if for_the_rest else Price(product="")
    if shared.covered_until and any(price.today != shared.covered_until for price in prices):
        ledger = ledger.model_copy(update={"sales": [row.model_copy(update={"cover": None}) for row in ledger.sales]})
    period = defaults.months_in_period(reading)
    periods = shared.periods and math.ceil(round(shared.periods * period, 6))
    given = shared.model_dump(include={"currency", "inflation", "seed"}) | {
        "periods": periods or max(defaults.FORECAST_PERIODS, math.ceil(round(shipments * period, 6))),
        "discount_rate": _monthly(shared.discount_rate or 0, period),
        "sales_lag": _in_months(shared.sales_lag, months),
        "reporting_lag": _in_months(shared.reporting_lag, months),
    }
    try:
        figures = checked(CloseFigures, given | rest.model_dump(include={"today", "unit_cost", "claim_cost"}))
        changes = {"ledger": ledger, "product": reading.product or SOLE_PRODUCT, "warnings": []}
        read = CloseReading.model_validate(dict(reading) | changes)
        draft = draft_close(read, figures, own, limits)
        return _by_product(draft, analyse_close(draft.request), {identity_of(p.product) for p in own if p.today})
    except Refusal as refusal:
        return Closed(hindrance=advice.NO_CLOSE(about="distribution", why=refusal.said))


def _by_product(draft: CloseDraft, analysis: CloseAnalysis, with_cover: set[str]) -> Closed:
    result, products = analysis.result, {}
    assumed = [each for each in draft.request.findings if each.code == ASSUMED and each.about != READING]
    assumed += [Finding(code=ASSUMED, message=text) for text in result.basis.assumed]
    doubts = [warning.said for warning in draft.warnings if isinstance(warning.said, Found)]
    guessed = [Finding.of(found) for found in doubts if found.kind == COVER_FROM_OTHERS]
    # Of a sole product, its own draft says this.
    too_short = [Finding.of(found) for found in doubts if found.kind == COVER_TOO_SHORT and result.products[1:]]
    for product in result.products:
        key = identity_of(product.name)
        # A guess at a product's cover is a doubt for that product, and only an assumption for the others.
        covers = [each.model_copy(update={"code": ASSUMED}) for each in guessed] if key in with_cover else guessed
        findings = findings_about(product.name, result) + too_short + covers + assumed
        products[key] = ClosedProduct(product, analysis.curves[product.name], result.currency, findings)
    return Closed(products)


def _for_a_close(price: Price, shared: SharedFigures, months_in_unit: float) -> Price:
    """With no sales price, the close makes no offers of its own. A length that is wrong spoils only its own offer."""
    unit = defaults.months_in(unit_named(price.today_unit)) if price.today_unit else months_in_unit
    cover = shared.covered_until * months_in_unit if shared.covered_until else (price.today or 0) * unit
    today = cover if 0 < cover <= LONGEST_COVER else None
    return price.model_copy(update={"price": None, "today": today, "today_unit": None})


def _monthly(rate: float, months: float) -> float:
    return rate if months == 1 else math.expm1(math.log1p(rate) / months)


def _in_months(lag: Lag | None, months_in_unit: float) -> Lag | None:
    return Lag(mean=lag.mean * months_in_unit) if lag and lag.mean else lag


def monthly_shipments(shipments: Sequence[int], months_in_period: float) -> list[int]:
    """Units ship evenly through their period."""
    ends = np.arange(len(shipments) + 1) * months_in_period
    so_far = np.interp(np.arange(math.ceil(round(ends[-1], 6)) + 1), ends, [0, *accumulate(shipments)])
    return [int(units) for units in np.diff(so_far.round())]


def as_one_product(ledger: Ledger) -> Ledger:
    return ledger.model_copy(
        update={
            "sales": [row.model_copy(update={"product": None, "family": None}) for row in ledger.sales],
            "claims": [row.model_copy(update={"product": None}) for row in ledger.claims],
        }
    )
