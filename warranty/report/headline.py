"""The words that open a report. They are advice only where the data, the inputs and the full cost bear them out."""

from collections.abc import Iterator

from warranty.data.reach import FAR_BEYOND_DATA, is_far_beyond_data
from warranty.report.comparison import Comparison, gain_over
from warranty.report.inputs import lift_at_twice_today
from warranty.schema.request import StudyRequest
from warranty.schema.result import Outcome, StudyResult
from warranty.schema.terms import is_lift_assumed, steps_within
from warranty.text import numbers
from warranty.text.wording import Wording, is_free_only


def headline(request: StudyRequest, result: StudyResult, comparison: Comparison, fact: str) -> tuple[str, bool]:
    """The sentence, and whether it is advice. Where the lift is only a guess, the fact comes first."""
    say, best, oldest = Wording.of(request), result.optimum, result.data_summary.oldest_age
    if is_far_beyond_data(best.w2, oldest):
        can = f"at most about {say.length(FAR_BEYOND_DATA * oldest)}" if oldest else "no length yet"
        return f"The data cannot support a warranty as long as {say.length(best.w2)}. It can speak for {can}.", False
    loss = -gain_over(comparison.optimum.full_cost, comparison.standard.full_cost)
    if loss > 0 and (breaches := " and ".join(_breaches(request, result, say))):
        return (
            f"The best that the limits allow ({say.offer(best)}) is worth {say.money(loss)} a unit less than "
            f"{say.baseline}, which {breaches}."
        ), False
    if loss > 0:
        return (
            f"The published method's choice ({say.offer(best)}) is worth {say.money(loss)} a unit less than "
            f"{say.baseline}, once every claim is counted in full."
        ), False
    if say.is_assumed:
        return (
            f"If buyers are used to {say.length(result.standard.w2)}, as is only assumed, the best offer is "
            f"{say.offer(best)}.",
            False,
        )
    if is_lift_assumed(request.economics):
        guess = f"{say.length(2 * result.standard.w2)} would sell {numbers.percent(lift_at_twice_today(result))} more"
        return f"{fact} If {guess}, which is only a guess, the best offer is {say.offer(best)}.".lstrip(), False
    return _advice(best, say), True


def _advice(best: Outcome, say: Wording) -> str:
    if not best.w2:
        return "Offer no warranty."
    if not best.w1:
        return f"Offer cover that falls from the whole cost at the sale to nothing at {say.length(best.w2)}."
    if is_free_only(best):
        return f"Offer free {say.remedy} up to {say.length(best.w2)}, and no cover after that."
    return f"Offer free {say.remedy} up to {say.length(best.w1)}, then falling cover up to {say.length(best.w2)}."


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
