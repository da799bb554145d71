"""A request's inputs in words, for a reader who checks what the answer rests on."""

import math
from collections.abc import Iterator

from warranty.schema.curves import Curves
from warranty.schema.life_model import Prior
from warranty.schema.request import StudyRequest
from warranty.schema.result import StudyResult
from warranty.schema.terms import Economics, Policy, claim_cost_of, is_lift_assumed
from warranty.text import numbers
from warranty.text.wording import OBJECTIVE_NAMES, Wording, law_name

Tables = dict[str, dict[str, str]]

_AMOUNTS = {
    "price": "Price",
    "unit_cost": "Unit cost",
    "claim_cost": "Cost of a claim",
    "handling_cost": "Handling of each claim",
    "max_payout_per_unit": "Payout cap per unit",
}
_LENGTHS = {
    "standard_warranty": "Today's warranty",
    "expected_life": "Life that buyers expect",
    "min_free": "Shortest free period",
    "max_length": "Longest warranty",
    "step": "In steps of",
}
_SHARES = {
    "benefit_ratio": "Benefit kept if that warranty were pro-rata",
    "dissatisfaction_free": "Goodwill lost by a free replacement, of the price",
    "dissatisfaction_pro_rata": "Goodwill lost at the warranty's end, of the price",
}
_GOODWILL = ("dissatisfaction_pro_rata", "dissatisfaction_free")
_TODAYS = "today's"
_FORMS = {"combined": "free, then pro-rata", "free": "free only", "pro_rata": "pro-rata only"}
_RETURNS_AT = {"interval": "at some time in its period", "period_end": "exactly at the end of its period"}


def labelled_fields(block: Economics | Policy, say: Wording) -> dict[str, str]:
    given = block.model_dump(exclude_none=True)
    if given.keys() & {"benefit_rate", "sales_lift"}:
        del given["benefit_ratio"]
    lift = given.pop("sales_lift", None)
    fields = dict(_labelled(name, value, say) for name, value in given.items())
    if lift:
        fields["Sales lift"] = f"{numbers.percent(lift['lift'])} for {say.length(lift['length'])} free"
    return fields


def assumptions(request: StudyRequest, result: StudyResult) -> Iterator[str]:
    """The inputs that move the answer most, where they were left to their defaults."""
    money, say = request.economics, Wording.of(request)
    if money.claim_cost is None and not request.curves:
        yield f"that each claim costs the whole price of {say.money(money.price)}"
    if say.is_assumed:
        yield f"that buyers are used to a free warranty of {say.length(result.standard.w2)}"
    if is_lift_assumed(money):
        yield (
            f"that a warranty of twice {'that' if say.is_assumed else _TODAYS} length would sell "
            f"{numbers.percent(lift_at_twice_today(result))} more"
        )
    if shares := [numbers.percent(getattr(money, name)) for name in _GOODWILL if _is_default(money, name)]:
        yield f"that a failure loses {' to '.join(shares)} of the price in goodwill"


def lift_at_twice_today(result: StudyResult) -> float:
    return math.exp(-result.calibration.benefit_rate * result.standard.w2)


def _is_default(money: Economics, name: str) -> bool:
    """A stored request has its defaults filled in, so a value that equals one counts as assumed."""
    return bool(getattr(money, name) == Economics.model_fields[name].default)


def _labelled(name: str, value: float | str, say: Wording) -> tuple[str, str]:
    label = name.replace("_", " ").capitalize()
    if name == "scale_with_sales":
        return "Claims are counted on", "the units sold" if value else "the whole market"
    if isinstance(value, str):
        return label, _FORMS.get(value, value)
    if name in _AMOUNTS:
        return _AMOUNTS[name], say.money(value)
    if name == "standard_warranty" and say.is_assumed:
        return "Warranty that buyers are used to", say.length(value)
    if name in _LENGTHS:
        return _LENGTHS[name], say.length(value)
    if name in _SHARES:
        return _SHARES[name], numbers.percent(value)
    return label, numbers.number(value, 6)


def terms_tables(request: StudyRequest, result: StudyResult) -> Tables:
    """Those that need none of the data's rows."""
    say = Wording.of(request)
    economics = labelled_fields(request.economics, say)
    claim_cost = claim_cost_of(request.economics, request.curves.claim_cost if request.curves else None)
    for name, value in (*request.economics, ("claim_cost", claim_cost), *result.calibration):
        if value is not None and _is_default(request.economics, name):
            label, shown = _labelled(name, value, say)
            if label in economics or getattr(request.economics, name) is None:
                economics[label] = f"{shown} ({'derived' if name == 'benefit_rate' else 'assumed'})"
    return {
        "Economics": economics,
        "Policy": labelled_fields(request.policy, say) | {"Objective": OBJECTIVE_NAMES[request.objective]},
        "Data": {"Records up to": request.as_of} if request.as_of else {},
    }


def input_tables(request: StudyRequest, result: StudyResult) -> Tables:
    say, terms = Wording.of(request), terms_tables(request, result)
    if request.curves:
        return terms | {"Data": terms["Data"] | dict(_behind_curves(request.curves, say))}
    return terms | {
        "Data": terms["Data"] | dict(_data(request, result, say)),
        "Model": {
            "Lifetime law": law_name(request.model.distribution),
            "Prior": "; ".join(_beliefs(request.model.prior, say)) or "the default, which assumes little",
            "Sampler": request.sampler.proposal.replace("_", " "),
            "Effective draws asked for": f"{request.sampler.target_ess:,}",
        },
    }


def _behind_curves(curves: Curves, say: Wording) -> Iterator[tuple[str, str]]:
    yield "Model", "claims and their cost by age, fitted to all the products together"
    if curves.claims_seen is not None:
        yield "Units sold", f"{curves.units:,}"
        yield "Their claims so far", f"{curves.claims_seen:,}"
    if curves.cover:
        yield "Their cover", say.length(curves.cover)
    yield "Oldest age seen", say.length(curves.oldest_age)


def _data(request: StudyRequest, result: StudyResult, say: Wording) -> Iterator[tuple[str, str]]:
    summary = result.data_summary
    yield "Units", f"{summary.units:,}"
    yield "Failed", f"{summary.failures:,}"
    yield "Still working when last seen", f"{summary.suspensions:,}"
    yield "Oldest age seen", say.length(summary.oldest_age)
    if request.data.covered_until:
        yield "Failures come back until", say.length(request.data.covered_until)
    if late := sum(seen.count for seen in request.data.observations if seen.entered):
        yield "Came under watch late", f"{late:,}"
    for label, lag in (
        ("Wait for the sale", request.data.sales_lag),
        ("Wait for a claim's record", request.data.reporting_lag),
    ):
        if lag:
            periods = sum(late * share for late, share in enumerate(lag.shares)) / (sum(lag.shares) or 1)
            yield label, f"{say.length(lag.mean or periods * request.data.period_length)} on average"
    if plan := request.data.test_plan:
        terms = plan.model_dump(exclude_none=True).items()
        yield "Test plan", ", ".join(f"{name.replace('_', ' ')} {numbers.length(value)}" for name, value in terms)
    if summary.stop_time is not None:
        yield (
            "Test stopped at",
            say.length(summary.stop_time) + f" (case {summary.stop_case})" * bool(summary.stop_case),
        )
    if summary.returns_at:
        yield "Cohorts", f"{len(request.data.cohorts):,}, in periods of {say.length(request.data.period_length)}"
        yield "A returned unit failed", _RETURNS_AT[summary.returns_at]


def _beliefs(prior: Prior, say: Wording) -> Iterator[str]:
    if paper := prior.normal_gamma:
        yield "normal-gamma: " + ", ".join(f"{name} {numbers.number(value, 6)}" for name, value in paper)
    if life := prior.life:
        yield (
            f"95% sure that {numbers.percent(life.fraction)} of units fail by an age "
            f"between {numbers.length(life.low)} and {say.length(life.high)}"
        )
    if shape := prior.shape:
        yield f"95% sure that the shape is between {numbers.length(shape.low)} and {numbers.length(shape.high)}"
