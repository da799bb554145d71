"""The commercial side of a request: prices, the form of the warranty and its constraints."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from warranty.schema.base import (
    NUMERIC,
    BenefitRatio,
    Double,
    Input,
    NonNegative,
    Positive,
    PositiveCount,
    Share,
    invalid,
)
from warranty.text import refusals
from warranty.text.findings import Found, Named

Objective = Literal["published", "full_cost"]
OBJECTIVE_DESCRIPTION = (
    "published: the utility of Sen et al., which weights each cost by the chance of failure twice. "
    "full_cost: counts each failure once, at its cash cost."
)
_DEFAULT_BENEFIT_RATIO = 0.75
# What that comes to: e^(−A·today), where e^(−A·today / 2) = 1 / ratio − 1.
LIFT_AT_TWICE_TODAY = (1 / _DEFAULT_BENEFIT_RATIO - 1) ** 2
# A lift this near to an end of its range cannot be told from it.
_NEAR_A_BOUND = 1e-9
# Costs within this share of each other agree to the six digits that a drafted request gives.
_SAME_COST = 1e-5
Finite = Annotated[Double, NUMERIC]


class SalesLift(Input):
    """A free warranty of this length would sell this much more than today's."""

    length: Positive = Field(description="A free warranty other than today's, in time units.")
    lift: Finite = Field(
        description="How much more it would sell, as a share: 0.06 is 6 %. Below 0 for a shorter warranty."
    )


class Economics(Input):
    """What a unit earns, and what buyers expect of it."""

    price: Positive = Field(description="Sales price of one unit, in currency.")
    unit_cost: NonNegative = Field(description="Cost of making one unit, in currency; below the price.")
    claim_cost: NonNegative | None = Field(
        None,
        description="What a free repair or replacement costs the maker, in currency. A pro-rata claim costs the "
        "rebate's share of it. If absent, the price. With curves it is the mean within their cover, and scales their "
        "cost at every age; if absent, they stay as they are.",
    )
    handling_cost: NonNegative = Field(0, description="Added to every claim, free or pro-rata, in currency.")
    units_sold: PositiveCount | None = Field(
        None, description="Number of units to be sold under the warranty. Adds totals and the reserve."
    )
    standard_warranty: Positive | None = Field(
        None,
        description="Today's free-replacement warranty, in time units. If absent, the age by which 10 % have failed.",
    )
    expected_life: Positive | None = Field(
        None,
        description="The life that buyers expect, in time units. If absent, the median life, or the curves' last age.",
    )
    benefit_ratio: BenefitRatio = Field(
        _DEFAULT_BENEFIT_RATIO,
        description="Share of the standard warranty's benefit that is kept if it is made pro-rata.",
    )
    benefit_rate: Positive | None = Field(
        None, description="How fast the benefit grows with the warranty, per time unit. Replaces benefit_ratio."
    )
    sales_lift: SalesLift | None = Field(
        None, description="What another warranty would do to sales. Needs standard_warranty, and sets benefit_rate."
    )
    scale_with_sales: bool = Field(
        False,
        description="Whether claims and lost goodwill fall on the units that the warranty sells, as its margin does. "
        "Utility is then the profit for each of today's sales. Needs the objective full_cost.",
    )
    dissatisfaction_free: Share = Field(
        0.09, description="Goodwill lost by a failure in the free period, as a share of the price."
    )
    dissatisfaction_pro_rata: Share = Field(
        0.04, description="Goodwill lost by a failure at the end of the pro-rata period, as a share of the price."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.unit_cost >= self.price:
            raise invalid(refusals.NO_MARGIN(cost=self.unit_cost, price=self.price), "unit_cost")
        if self.benefit_rate and self.benefit_ratio != _DEFAULT_BENEFIT_RATIO:
            raise invalid("Give benefit_ratio or benefit_rate, not both: each sets the other.", "benefit_rate")
        if self.sales_lift:
            self._check_lift(self.sales_lift)
        return self

    def _check_lift(self, given: SalesLift) -> None:
        if self.benefit_rate or self.benefit_ratio != _DEFAULT_BENEFIT_RATIO:
            other = "benefit_rate" if self.benefit_rate else "benefit_ratio"
            raise invalid(refusals.NOT_BOTH(one=Named("sales_lift"), other=Named(other)), "sales_lift")
        if not self.standard_warranty:
            raise invalid("sales_lift is measured against today's warranty. Add standard_warranty.", "sales_lift")
        limit = given.length / self.standard_warranty - 1
        if abs(limit) < _NEAR_A_BOUND:
            raise invalid(
                f"Give a length above or below today's {self.standard_warranty:g}, which has no lift over itself.",
                "sales_lift",
                "length",
            )
        if not _NEAR_A_BOUND * min(1, 1 / abs(limit)) < given.lift / limit < 1 - _NEAR_A_BOUND:
            raise invalid(
                refusals.LIFT_OUT_OF_REACH(
                    length=given.length,
                    today=self.standard_warranty,
                    lift=given.lift,
                    low=min(limit, 0),
                    high=max(limit, 0),
                ),
                "sales_lift",
                "lift",
            )


def claim_cost_of(economics: Economics, own: float | None) -> float:
    """`own` is that of the study's curves, if any. A cost that is theirs but for rounding leaves them as they are."""
    if own and economics.claim_cost and math.isclose(economics.claim_cost, own, rel_tol=_SAME_COST):
        return own
    return next(cost for cost in (economics.claim_cost, own, economics.price) if cost is not None)


def is_lift_assumed(economics: Economics) -> bool:
    """A stored request has its defaults filled in, so a ratio that equals the default counts as assumed."""
    return economics.benefit_ratio == _DEFAULT_BENEFIT_RATIO and not (economics.benefit_rate or economics.sales_lift)


class Policy(Input):
    """The shape of the rebate, and the constraints on the offer."""

    rebate: Literal["linear", "nonlinear"] = Field(
        "linear", description="How the rebate falls from the whole claim cost at w1 to nothing at w2."
    )
    rebate_shape: Positive | None = Field(
        None, description="With the nonlinear rebate: its shape a; no unit. Smaller is stingier."
    )
    form: Literal["combined", "free", "pro_rata"] = Field(
        "combined", description="combined: any w1 up to w2. free: w1 = w2. pro_rata: w1 = 0."
    )
    min_free: NonNegative | None = Field(None, description="The least w1, such as a legal minimum, in time units.")
    max_length: Positive | None = Field(None, description="The greatest w2, in time units.")
    step: Positive | None = Field(None, description="w1 and w2 are multiples of this, in time units.")
    max_payout_per_unit: NonNegative | None = Field(
        None, description="The greatest expected payout per unit sold, in currency."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.rebate == "nonlinear" and self.rebate_shape is None:
            raise invalid("The nonlinear rebate needs a rebate_shape above 0, such as 0.2.", "rebate_shape")
        if self.rebate == "linear" and self.rebate_shape is not None:
            raise invalid(
                "rebate_shape goes with the nonlinear rebate. Set rebate to nonlinear, or remove the shape.",
                "rebate_shape",
            )
        return self


def steps_within(low: float, high: float, step: float) -> tuple[int, int]:
    """The first and last multiple of `step` in [low, high], forgiving the rounding that makes 0.3 / 0.1 < 3."""

    def whole(steps: float) -> float:
        return round(steps) if math.isclose(steps, round(steps), rel_tol=1e-14) else steps

    return math.ceil(whole(low / step)), math.floor(whole(high / step))


def clash_in(policy: Policy, expected_life: float | None) -> Found | None:
    """The constraints on length that no warranty meets together; None if some warranty does."""
    least = policy.min_free
    if not least:
        return None
    if policy.form == "pro_rata":
        return refusals.NO_FREE_PERIOD(least=least)
    for name, most in (("max_length", policy.max_length), ("expected_life", expected_life)):
        if most is None:
            continue
        if least > most:
            return refusals.LIMITS_CROSS(least=least, limit=Named(name), most=most)
        if policy.step:
            first, last = steps_within(least, most, policy.step)
            if first > last:
                return refusals.NO_STEP_BETWEEN(step=policy.step, least=least, limit=Named(name), most=most)
    return None
