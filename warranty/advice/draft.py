"""Writes one product's request, and says in words each doubt and default that went into it."""

from collections.abc import Sequence

from pydantic import ValidationError

from warranty.advice import defaults
from warranty.advice.close_draft import SOLE_PRODUCT
from warranty.advice.closing import Closed, ClosedProduct, as_one_product, close_export, monthly_shipments
from warranty.advice.doubts import doubtful, doubts_about
from warranty.advice.life_law import life_data, study_on_a_law
from warranty.advice.listed import not_given, rows_of
from warranty.advice.refusals import at_figures, refused_figure
from warranty.advice.schema import AppliedDefault, Draft, Figures, FileData
from warranty.close.offers import Drafted, study_on_curves
from warranty.files.result import FileWarning
from warranty.schema.finding import MOST_FINDINGS, Finding
from warranty.schema.life_data import NO_DATA, LifeData, is_empty
from warranty.schema.limits import Limits
from warranty.schema.price import Price
from warranty.schema.request import StudyRequest
from warranty.text import advice, numbers
from warranty.text.findings import Found
from warranty.text.wording import Wording


def draft_request(
    reading: FileData, figures: Figures, limits: Limits | None = None, prices: Sequence[Price] = ()
) -> Draft:
    """`prices` tell of the other products, and of this one where the figures do not. Raises `InputError`."""
    figures = figures.model_copy(update=not_given(dict(figures), reading, prices))
    if figures.names_a_law or not reading.ledger:
        return draft_product(reading, figures, Closed(), limits)
    listed = rows_of(reading, prices)
    others = [price for price in prices if price not in listed and reading.product]
    if not reading.product:
        reading = reading.model_copy(update={"ledger": as_one_product(reading.ledger)})
    own = Price(
        product=reading.product or SOLE_PRODUCT,
        family=listed[0].family if listed else None,
        **figures.model_dump(include={"today", "unit_cost", "claim_cost"}),
    )
    closed = close_export(reading, figures, [own, *others], None if others else own, limits, len(figures.shipments))
    return draft_product(
        reading, figures, closed, limits, [] if others else _about_the_others(reading, figures, closed)
    )


def _about_the_others(reading: FileData, figures: Figures, closed: Closed) -> list[Found]:
    sales = reading.ledger.sales if reading.ledger and closed.products else []
    if not (others := {sale.product for sale in sales if not sale.cover} - {reading.product, None}):
        return []
    cover = Wording.named(defaults.time_unit(reading, figures.time_unit), None).length(
        figures.covered_until or figures.today
    )
    return [advice.COVER_OF_OTHERS(about="prices", others=numbers.counted(len(others), "other product"), cover=cover)]


def draft_product(
    reading: FileData, figures: Figures, closed: Closed, limits: Limits | None, also_assumed: Sequence[Found] = ()
) -> Draft:
    """On its curves if the close has any and no law is named, and else on a life law."""
    product = None if figures.names_a_law else closed.of(reading.product or SOLE_PRODUCT)
    _refuse_unused(figures, on_curves=bool(product))
    settled = figures.model_copy(
        update={
            "time_unit": defaults.time_unit(reading, figures.time_unit),
            "name": figures.name or (reading.product or "")[:200] or None,
            "currency": figures.currency or (product.currency if product else None),
        }
    )
    try:
        data, of_data = _beside_curves(reading, settled) if product else life_data(reading, settled)
        blocks, assumed = _on_curves(reading, settled, product) if product else study_on_a_law(reading, settled, data)
        request = StudyRequest.model_validate(blocks | {"data": data}, context=limits)
    except ValidationError as error:
        raise at_figures(error, figures) from None
    assumed = [*_about_unit(reading, figures, Wording.of(request)), *assumed, *of_data, *also_assumed]
    doubts = [*doubts_about(reading, figures, request), *filter(None, [None if product else closed.hindrance])]
    findings = [
        *(warning.stored() for warning in doubtful(reading.warnings)),
        *map(Finding.of, doubts + assumed),
        *(_of_the_close(reading, product) if product else ()),
    ]
    return Draft(
        request=request.model_copy(update={"findings": findings[-MOST_FINDINGS:]}),
        defaults=list(map(AppliedDefault.of, assumed)),
        warnings=list(map(FileWarning.of, doubts)),
    )


def _of_the_close(reading: FileData, product: ClosedProduct) -> list[Finding]:
    """Where no claim has a cost, a default has said what stands in."""
    return [each for each in product.findings if each.code != "costs_missing" or defaults.has_costs(reading)]


def _refuse_unused(figures: Figures, *, on_curves: bool) -> None:
    if figures.periods == 0 and (figures.discount_rate is not None or figures.shipments):
        raise refused_figure(
            advice.NO_FORECAST(about="shipments" if figures.discount_rate is None else "discount_rate")
        )
    if figures.inflation and not on_curves:
        raise refused_figure(advice.INFLATION_NEEDS_A_CLOSE(about="inflation"))


def _beside_curves(reading: FileData, figures: Figures) -> tuple[LifeData, list[Found]]:
    """The close has taken the lags, which life data can hold only with cohorts."""
    if is_empty(reading.data):
        return NO_DATA, []
    no_lags = {} if reading.data.cohorts else {"sales_lag": None, "reporting_lag": None}
    return life_data(reading, figures.model_copy(update=no_lags))


def _on_curves(reading: FileData, figures: Figures, product: ClosedProduct) -> Drafted:
    given = dict(figures) | {"as_of": reading.as_of}
    given["shipments"] = monthly_shipments(figures.shipments, defaults.months_in_period(reading))
    blocks, assumed = study_on_curves(product.curves, given, defaults.months_in(figures.time_unit))
    if figures.claim_cost is None and not defaults.has_costs(reading):
        cost = figures.unit_cost
        as_new = advice.CLAIM_COSTS_A_UNIT(
            about="claim_cost", value=cost, cost=Wording.named(None, figures.currency).money(cost)
        )
        assumed = [as_new if found.about == "claim_cost" else found for found in assumed]
    assumed.insert(0, advice.ON_CURVES(about="distribution", as_of=reading.as_of))
    if figures.periods is None:
        assumed.append(advice.MONTHLY_FORECAST(about="periods", value=blocks["forecast"]["periods"]))
    return Drafted(blocks, assumed)


def _about_unit(reading: FileData, figures: Figures, say: Wording) -> list[Found]:
    if not reading.time_unit:
        unit = say.time_unit if figures.time_unit else "the same unit as today's warranty"
        return [advice.UNIT_NOT_NAMED(about="time_unit", unit=unit)]
    why = "since the file has dates" if reading.dated else "as in the file"
    found = advice.UNIT(about="time_unit", unit=say.time_unit, why=why, today=say.length(figures.today))
    return [] if figures.time_unit else [found]
