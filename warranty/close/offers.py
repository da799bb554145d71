"""From a close's product and a person's figures to a study, with the defaults for people that every door uses.

The request's own defaults reproduce the paper, and suit no firm. Figures go by their names in text/inputs/figures.py,
and those that do not bear on an offer are passed over.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from pydantic import ValidationError

from warranty.data.reach import FAR_BEYOND_DATA
from warranty.errors import StudyError
from warranty.inference.predictive import CurvePredictive
from warranty.pricing.decision import decide
from warranty.schema.close_request import CloseProduct, CloseRequest
from warranty.schema.close_result import CloseResult, ProductClose, ProductOffer
from warranty.schema.curves import Curves
from warranty.schema.explain import explain
from warranty.schema.finding import ASSUMED, Finding
from warranty.schema.limits import UNLIMITED
from warranty.schema.request import StudyRequest
from warranty.schema.result import Failure
from warranty.schema.terms import LIFT_AT_TWICE_TODAY, Economics, Policy, is_lift_assumed
from warranty.study.warnings import doubts_about_curves, warnings_of
from warranty.text import numbers
from warranty.text import offers as said
from warranty.text.findings import Found, joined
from warranty.text.wording import Wording

Block = dict[str, Any]

_GOODWILL = ("dissatisfaction_free", "dissatisfaction_pro_rata")
_STEPS_IN_TODAY = 12
_ROUND_FIGURES = (1, 2, 2.5, 3, 5)
# Each product's request repeats the close's doubts, which must not swell its result.
_MOST_DOUBTS = 12
# The study has its own warning of this.
_FEW_CLAIMS = "few_claims"


class Drafted(NamedTuple):
    # Blocks of a study's request, yet to be validated.
    blocks: Block
    # The defaults in them, each about its figure.
    assumed: list[Found]


def people_terms(figures: Mapping[str, Any], oldest_age: float, natural_steps: Sequence[float]) -> Drafted:
    """The economics, policy and objective, whatever the model. Needs price, unit_cost and today.

    The step is the first of `natural_steps` that divides today's warranty, which must stay a candidate.
    """
    given = {name: value for name, value in figures.items() if value is not None}
    say, today, assumed = Wording.named(given.get("time_unit"), given.get("currency")), given["today"], []
    if not given.keys() & {"sales_lift", "benefit_ratio"}:
        assumed.append(said.LIFT(about="sales_lift", lift=numbers.percent(LIFT_AT_TWICE_TODAY)))
    if not given.keys() & _GOODWILL:
        assumed.append(said.NO_GOODWILL(about=_GOODWILL[0], value=0))
    if not (objective := given.get("objective")):
        objective = "full_cost"
        assumed.append(said.FULL_COST(about="objective"))
    if not (step := given.get("step")):
        step = next((each for each in natural_steps if _divides(each, today)), None) or _round_step(today)
        assumed.append(said.STEP(about="step", value=step, step=say.length(step)))
    if not (most := given.get("max_length")):
        most, why = max(
            (FAR_BEYOND_DATA * oldest_age, "three times the oldest age seen"),
            (today, "today's warranty, since the data is young"),
            (math.ceil(given.get("min_free", 0) / step) * step, "the shortest allowed, since the data is young"),
        )
        assumed.append(said.LONGEST_OFFER(about="max_length", value=most, most=say.length(most), why=why))
    economics = dict.fromkeys(_GOODWILL, 0) | {"standard_warranty": today, "scale_with_sales": objective == "full_cost"}
    policy = {"step": step, "max_length": most, "rebate": "nonlinear" if "rebate_shape" in given else "linear"}
    blocks = {
        "economics": economics | _picked(given, *Economics.model_fields),
        "policy": policy | _picked(given, *Policy.model_fields),
        "objective": objective,
    }
    return Drafted(blocks, assumed)


def study_on_curves(curves: Curves, figures: Mapping[str, Any], months_in_unit: float = 1) -> Drafted:
    """The whole request but for its findings. The figures' lengths are in a `time_unit` of so many months.

    The close sets the forecast's periods and discount, but `periods` of 0 leaves it out.
    """
    curves = _in_unit(curves, months_in_unit)
    given: Block = {"time_unit": "months", "claim_cost": float(f"{curves.claim_cost:.6g}")} | _picked(figures, *figures)
    terms, assumed = people_terms(given, curves.oldest_age, [1 / months_in_unit])
    if figures.get("claim_cost") is None:
        cost = Wording.named(None, given.get("currency")).money(given["claim_cost"])
        assumed.insert(0, said.CLAIM_COST(about="claim_cost", value=given["claim_cost"], cost=cost))
    blocks = _picked(given, "name", "reference", "time_unit", "currency", "as_of") | terms
    blocks |= {"curves": curves, "model": {"distribution": "flexible"}, "sampler": _picked(given, "seed")}
    if (owed := curves.owed) and given.get("periods") != 0:
        blocks["forecast"] = _picked(given, "shipments") | {
            "periods": len(owed.forecast),
            "period_length": owed.period_length,
            "warranty_length": curves.cover,
            "discount_rate": owed.discount_rate,
        }
    return Drafted(blocks, assumed)


def findings_about(product: str, result: CloseResult) -> list[Finding]:
    """The close's warnings and bad months that concern it, the most money first."""
    warnings = [
        warning.stored()
        for warning in result.warnings
        if warning.code != _FEW_CLAIMS and (product in warning.products or not warning.products)
    ]
    alerts = [Finding(code="bad_month", message=each.message) for each in result.alerts if product in each.products]
    return warnings + alerts


def with_offers(
    request: CloseRequest, result: CloseResult, curves: Mapping[str, Curves], progress: Callable[[float], None]
) -> list[ProductClose]:
    """The result's products, each priced one with its offer and study, or with why it has none."""
    products = list(result.products)
    for place, product in enumerate(request.products):
        if product.price is not None:
            progress(place / len(products))
            try:
                found = _offer(product, request, result, curves[product.name])
            except StudyError as error:
                found = {"no_offer": Failure.of(error)}
            products[place] = products[place].model_copy(update=found)
    return products


def _offer(product: CloseProduct, request: CloseRequest, result: CloseResult, curves: Curves) -> Block:
    if product.unit_cost is None:
        raise StudyError.of(said.NO_UNIT_COST())
    figures = dict(request.offer or ()) | _picked(dict(product), "name", "price", "unit_cost")
    figures |= {"today": product.cover, "currency": result.currency, "as_of": result.as_of}
    blocks, assumed = study_on_curves(curves, figures)
    doubts = [each for each in request.findings if each.code != ASSUMED and each.product in (None, product.name)]
    findings = [*(findings_about(product.name, result) + doubts)[:_MOST_DOUBTS], *map(Finding.of, assumed)]
    try:
        study = StudyRequest.model_validate(blocks | {"findings": findings}, context=UNLIMITED)
    except ValidationError as error:
        code, causes = explain(error, StudyRequest)
        raise StudyError(code, joined(cause.said for cause in causes)) from None
    decision = decide(study, CurvePredictive.of(curves), lambda done: None)
    offer = ProductOffer(
        optimum=decision.optimum,
        lift_is_assumed=is_lift_assumed(study.economics),
        usual_lengths=decision.usual_lengths,
        warnings=warnings_of(study, curves.oldest_age, decision, doubts_about_curves(curves, decision)),
    )
    return {"offer": offer, "study": study}


def _picked(figures: Mapping[str, Any], *names: str) -> Block:
    return {name: value for name in names if (value := figures.get(name)) is not None}


def _in_unit(curves: Curves, months: float) -> Curves:
    owed = curves.owed and curves.owed.model_copy(update={"period_length": curves.owed.period_length / months})
    return curves.model_copy(
        update={
            "ages": [age / months for age in curves.ages],
            "oldest_age": curves.oldest_age / months,
            "cover": curves.cover and curves.cover / months,
            "owed": owed,
        }
    )


def _round_step(today: float) -> float:
    wanted = today / _STEPS_IN_TODAY
    power = math.floor(math.log10(wanted))
    figures = [float(f"{figure}e{power + shift}") for shift in (-1, 0, 1) for figure in _ROUND_FIGURES]
    near = [figure for figure in figures if wanted / 2 <= figure <= 2 * wanted]
    return min(near, key=lambda figure: (not _divides(figure, today), abs(math.log(figure / wanted))))


def _divides(part: float, whole: float) -> bool:
    return math.isclose(whole / part, round(whole / part), rel_tol=1e-14)
