"""The study's offer, the alternative and today's warranty, each valued under both objectives."""

from dataclasses import dataclass
from typing import Self

from warranty.inference.predictive import Predictive
from warranty.schema.request import StudyRequest, Terms
from warranty.schema.result import Outcome, StudyResult
from warranty.schema.terms import Objective, steps_within
from warranty.study.quotes import price_offers


@dataclass(frozen=True)
class Valued:
    published: Outcome
    full_cost: Outcome


@dataclass(frozen=True)
class Comparison:
    """They are priced afresh, since a result from an earlier release lacks the payout's range and the lift."""

    optimum: Valued
    alternative: Valued
    standard: Valued

    @classmethod
    def of(cls, request: StudyRequest, result: StudyResult, predictive: Predictive) -> Self:
        offers = [(known.w1, known.w2) for known in (result.optimum, result.alternative, result.standard)]
        published, in_full = (
            price_offers(predictive, per_unit(request, name), offers) for name in ("published", "full_cost")
        )
        return cls(*map(Valued, published, in_full))


def nearest_free(request: StudyRequest, best: Outcome, predictive: Predictive) -> Outcome | None:
    """The allowed free warranty that buyers value about as they do this one, at full cost."""
    policy, middle = request.policy, (best.w1 + best.w2) / 2
    if policy.form != "combined":
        return None
    lengths = [steps * policy.step for steps in steps_within(middle, middle, policy.step)] if policy.step else [middle]
    priced = price_offers(predictive, per_unit(request, "full_cost"), [(length, length) for length in lengths])
    cap = policy.max_payout_per_unit
    allowed = [each for each in priced if each.w2 and (cap is None or each.payout_per_unit <= cap)]
    return max(allowed, key=lambda each: each.utility_per_unit, default=None)


def per_unit(request: StudyRequest, objective: Objective) -> Terms:
    """The study's terms without the reserve, which is costly and is in the result already."""
    economics = request.economics.model_copy(update={"units_sold": None})
    return Terms.of(request).model_copy(update={"economics": economics, "objective": objective})


def gain_over(offer: Outcome, other: Outcome) -> float:
    """Per unit; 0 where the difference is only rounding."""
    gain = offer.utility_per_unit - other.utility_per_unit
    return gain if abs(gain) > 1e-9 * abs(other.utility_per_unit) else 0.0
