"""The recommended warranty, the alternative and today's, each valued under both objectives."""

from dataclasses import dataclass
from typing import Self

from warranty.inference.predictive import Predictive
from warranty.quotes import quote
from warranty.schema.request import Offer, QuoteRequest, StudyRequest, Terms
from warranty.schema.result import Outcome, StudyResult


@dataclass(frozen=True)
class Valued:
    published: Outcome
    full_cost: Outcome


@dataclass(frozen=True)
class Comparison:
    optimum: Valued
    alternative: Valued
    standard: Valued

    @classmethod
    def of(cls, request: StudyRequest, result: StudyResult, predictive: Predictive) -> Self:
        # The reserve does not depend on the objective, so it is not computed again.
        per_unit = request.economics.model_copy(update={"units_sold": None})

        def valued(known: Outcome) -> Valued:
            is_published = known.objective == "published"
            # Not validated: a derived length may lie outside the range that a caller can ask for.
            asked = QuoteRequest.model_construct(
                policies=[Offer.model_construct(w1=known.w1, w2=known.w2)],
                economics=per_unit,
                objective="full_cost" if is_published else "published",
            )
            [other] = quote(predictive, Terms.of(request), asked).quotes
            return Valued(known, other) if is_published else Valued(other, known)

        return cls(valued(result.optimum), valued(result.alternative), valued(result.standard))
