"""The sentences that open a report or a summary: what to offer, what it gains, and what it pays out."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from warranty.report import numbers
from warranty.report.comparison import Comparison
from warranty.report.wording import OBJECTIVE_NAMES, Wording, is_free_only
from warranty.schema.request import StudyRequest
from warranty.schema.result import Outcome, StudyResult
from warranty.schema.terms import steps_within


@dataclass(frozen=True)
class Verdict:
    recommendation: str
    gain: str
    payout: str
    other_objective: str

    @classmethod
    def of(cls, request: StudyRequest, result: StudyResult, comparison: Comparison) -> Self:
        say = Wording.of(request)
        return cls(
            _recommendation(result.optimum, say),
            _gain(request, result, say),
            _payout(request, result, say),
            _other_objective(result, comparison, say),
        )


def gain_over(offer: Outcome, other: Outcome) -> float:
    """Per unit; 0 where the difference is only rounding."""
    gain = offer.utility_per_unit - other.utility_per_unit
    return gain if abs(gain) > 1e-9 * abs(other.utility_per_unit) else 0.0


def _recommendation(best: Outcome, say: Wording) -> str:
    if not best.w2:
        return "Offer no warranty."
    if not best.w1:
        return f"Offer a refund that falls from the full price at the sale to nothing at {say.length(best.w2)}."
    if is_free_only(best):
        return f"Offer free replacement up to {say.length(best.w2)}, and no refund after that."
    return f"Offer free replacement up to {say.length(best.w1)}, then a falling refund up to {say.length(best.w2)}."


def _against(gain: float, say: Wording) -> str:
    return f"{say.money(abs(gain))} {'more' if gain > 0 else 'less'} than" if gain else "the same as"


def _gain(request: StudyRequest, result: StudyResult, say: Wording) -> str:
    best, today = result.optimum, result.standard
    gain = gain_over(best, today)
    text = (
        f"By the {OBJECTIVE_NAMES[best.objective]} this is worth {say.money(best.utility_per_unit)} a unit, "
        f"{_against(gain, say)} today's warranty ({say.offer(today)})."
    )
    if gain < 0 and (breaches := " and ".join(_breaches(request, result, say))):
        text += f" But today's is not allowed: it {breaches}."
    if request.economics.standard_warranty is None:
        text += " Today's warranty was not given, so it is taken as the age by which 10% of units fail."
    return text


def _breaches(request: StudyRequest, result: StudyResult, say: Wording) -> Iterator[str]:
    policy, today, life = request.policy, result.standard, result.calibration.expected_life
    if policy.form == "pro_rata":
        yield "has a free period where only pro-rata is wanted"
    if policy.min_free and today.w1 < policy.min_free:
        yield f"is shorter than the minimum of {say.length(policy.min_free)}"
    if policy.max_length and today.w2 > policy.max_length:
        yield f"is longer than the maximum of {say.length(policy.max_length)}"
    elif today.w2 > life:
        yield f"is longer than the {say.length(life)} that buyers expect a unit to last"
    if policy.step:
        first, last = steps_within(today.w2, today.w2, policy.step)
        if first > last:
            yield f"is not a multiple of {say.length(policy.step)}"
    if policy.max_payout_per_unit is not None and today.payout_per_unit > policy.max_payout_per_unit:
        yield f"pays out more than the cap of {say.money(policy.max_payout_per_unit)} a unit"


def _payout(request: StudyRequest, result: StudyResult, say: Wording) -> str:
    best, today, units = result.optimum, say.money(result.standard.payout_per_unit), request.economics.units_sold
    if not best.w2:
        return f"Nothing is paid out, against {today} a unit today."
    text = (
        f"Expect claims on {numbers.percent(best.claim_probability)} of units, and to pay out "
        f"{say.money(best.payout_per_unit)} for each unit sold, against {today} today."
    )
    if units and best.total_payout is not None and best.reserve is not None:
        text += (
            f" On {numbers.counted(units, 'unit')} that is {say.money(best.total_payout)}; "
            f"a reserve of {say.money(best.reserve)} has a 95% chance of covering the claims."
        )
    return text


def _other_objective(result: StudyResult, comparison: Comparison, say: Wording) -> str:
    other = say.offer(result.alternative)
    agrees = other == say.offer(result.optimum)
    if result.optimum.objective == "full_cost":
        choice = "makes the same choice" if agrees else f"would choose otherwise ({other})"
        return f"These figures count every claim in full. The published method, which counts only a part, {choice}."
    in_full = comparison.optimum.full_cost
    text = (
        "The published method counts only a part of the cost of claims. With every claim counted in full, this is "
        f"worth {say.money(in_full.utility_per_unit)} a unit, "
        f"{_against(gain_over(in_full, comparison.standard.full_cost), say)} today's"
    )
    if agrees:
        return text + ", and is still the best offer."
    return text + f"; the best offer ({other}) is worth {say.money(result.alternative.utility_per_unit)}."
