"""A finished study as it would have ended under other terms, with no new sampling and none of the data's rows."""

import math

from warranty.inference.predictive import CurvePredictive, Predictive
from warranty.liability.carried import carried
from warranty.pricing.decision import decide
from warranty.pricing.payment import Cover
from warranty.schema.request import StudyRequest, Terms, Variation, forecast_cover
from warranty.schema.result import StudyResult
from warranty.study.warnings import renew_warnings


def without_rows(request: StudyRequest) -> StudyRequest:
    """Small however large the data. It is no longer a valid request."""
    rows: dict[str, list[object]] = {"failures": [], "suspensions": [], "observations": [], "cohorts": []}
    return request.model_copy(update={"data": request.data.model_copy(update=rows), "scenarios": []})


def vary(
    request: StudyRequest, result: StudyResult, predictive: Predictive, change: Variation
) -> tuple[StudyRequest, StudyResult]:
    """Raises StudyError if no warranty meets the constraints."""
    terms = Terms.of(request).varied(change)
    if terms == Terms.of(request):
        return request, result
    varied = request.model_copy(update=dict(terms))
    decision = decide(varied, predictive, lambda done: None)
    answer = {name: value for name, value in vars(decision).items() if name in StudyResult.model_fields}
    answer["warnings"] = renew_warnings(varied, result, decision)
    if isinstance(predictive, CurvePredictive):
        return varied, result.model_copy(update=answer | carried(varied, predictive)._asdict())
    return varied, _with_costs(result, _payments_ratio(request, varied, predictive)).model_copy(update=answer)


def _payments_ratio(before: StudyRequest, after: StudyRequest, predictive: Predictive) -> float | None:
    """By how much every claim on the units in the field costs more, if that is the same at all ages."""
    old, new = (
        Cover.of(each.economics, each.policy, *forecast_cover(each), predictive.table) for each in (before, after)
    )
    if not old.in_full:
        return None if new.in_full else 1
    is_alike = before.policy.rebate_shape == after.policy.rebate_shape and math.isclose(
        old.claim_cost * new.handling_cost, new.claim_cost * old.handling_cost
    )
    return new.in_full / old.in_full if is_alike or (old.is_flat and new.is_flat) else None


def _with_costs(result: StudyResult, times: float | None) -> StudyResult:
    """The provision and the forecast's total cost, so many times as large; without them if that is not known."""
    owed, total = result.provision, result.forecast_total
    if times is None or total is None:
        return result.model_copy(update={"provision": None, "forecast_total": None})
    if owed:
        amounts = ("cost", "present_value", "low", "high")
        owed = owed.model_copy(update={name: times * getattr(owed, name) for name in amounts})
    total = total.model_copy(update={"cost": times * total.cost})
    return result.model_copy(update={"provision": owed, "forecast_total": total})
