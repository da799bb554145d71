"""What a study answers."""

from typing import Literal, Self

from pydantic import Field

from warranty.errors import Refusal
from warranty.schema.base import Double, Long, Output
from warranty.schema.finding import PLAIN, Finding, Remark, Worded
from warranty.schema.life_data import ReturnsAt, StopCase
from warranty.schema.life_model import LawName
from warranty.schema.terms import OBJECTIVE_DESCRIPTION, Objective

Factor = Literal["benefit_rate", "claim_cost", "life"]
Direction = Literal["low", "high"]

_EXTRA = "Its expected payout per unit sold less the standard warranty's, in currency."
_EXTRA_LOW = "Low end of the 95 % interval of that extra payout, in currency."
_EXTRA_HIGH = "High end of the 95 % interval of that extra payout, in currency."
_BREAK_EVEN = (
    "By how much sales must rise for it to earn as much cash as the standard warranty, as a share: "
    "0.03 is 3 %. Absent where either payout takes the whole margin."
)
_BREAK_EVEN_LOW = "Low end of the 95 % interval of that rise, as a share."
_BREAK_EVEN_HIGH = "Its high end, as a share. Absent where the payout may take the whole margin."


class UsualLength(Output):
    """A free warranty of a length that firms offer, against today's. It rests on no guess about buyers."""

    length: Double = Field(description="Its length, in time units.")
    payout_per_unit: Double = Field(description="Expected cash paid on claims per unit sold, in currency.")
    extra_payout: Double = Field(description=_EXTRA)
    extra_payout_low: Double = Field(description=_EXTRA_LOW)
    extra_payout_high: Double = Field(description=_EXTRA_HIGH)
    break_even_lift: Double | None = Field(None, description=_BREAK_EVEN)
    break_even_low: Double | None = Field(None, description=_BREAK_EVEN_LOW)
    break_even_high: Double | None = Field(None, description=_BREAK_EVEN_HIGH)


class Outcome(Output):
    """A warranty and what it is worth. Utility is benefit less warranty cost less dissatisfaction."""

    objective: Objective = Field(description=OBJECTIVE_DESCRIPTION)
    w1: Double = Field(description="End of the free-replacement period, in time units.")
    w2: Double = Field(description="End of the pro-rata period, counted from the sale, in time units.")
    utility_per_unit: Double = Field(description="Expected utility per unit sold, in currency.")
    payout_per_unit: Double = Field(description="Expected cash paid on claims per unit sold, in currency.")
    payout_low: Double | None = Field(None, description="Low end of the 95 % interval of that payout, in currency.")
    payout_high: Double | None = Field(None, description="High end of the 95 % interval of that payout, in currency.")
    extra_payout: Double | None = Field(None, description=_EXTRA)
    extra_payout_low: Double | None = Field(None, description=_EXTRA_LOW)
    extra_payout_high: Double | None = Field(None, description=_EXTRA_HIGH)
    break_even_lift: Double | None = Field(None, description=_BREAK_EVEN)
    break_even_low: Double | None = Field(None, description=_BREAK_EVEN_LOW)
    break_even_high: Double | None = Field(None, description=_BREAK_EVEN_HIGH)
    lift: Double | None = Field(
        None, description="How much more it is taken to sell than the standard warranty, as a share."
    )
    benefit_per_unit: Double = Field(description="Margin that the warranty wins per unit, in currency.")
    warranty_cost_per_unit: Double = Field(
        description="What the objective charges for claims per unit, in currency. Under full_cost, the payout; "
        "with scale_with_sales, that times 1 + lift."
    )
    dissatisfaction_per_unit: Double = Field(description="Goodwill lost to failures per unit, in currency.")
    claim_probability: Double = Field(description="Chance that a unit fails before w2, from 0 to 1.")
    claims_per_unit: Double | None = Field(
        None, description="Expected number of claims before w2 for each unit sold. With curves, repeats are included."
    )
    w1_error: Double = Field(description="Monte Carlo standard error of w1, in time units.")
    w2_error: Double = Field(description="Monte Carlo standard error of w2, in time units.")
    utility_error: Double = Field(description="Monte Carlo standard error of utility_per_unit, in currency.")
    total_utility: Double | None = Field(None, description="Expected utility over units_sold, in currency.")
    total_payout: Double | None = Field(None, description="Expected payout over units_sold, in currency.")
    reserve: Double | None = Field(
        None, description="The sum that covers the payout over units_sold with a chance of 95 %, in currency."
    )


class Failure(Worded):
    """Why there is no answer."""

    code: str = Field(description="A stable name for the cause, such as infeasible or timeout.")
    detail: str = Field(description="The cause and the cure, in words.")
    plain: str | None = Field(None, description=PLAIN)

    @classmethod
    def of(cls, error: Refusal) -> Self:
        return cls._saying(error.said, "detail", code=error.code)


class ScenarioResult(Output):
    """A scenario's optimum, or why it has none."""

    name: str | None = Field(None, description="The scenario's label.")
    optimum: Outcome | None = Field(None, description="The best warranty under the scenario's terms.")
    error: Failure | None = Field(None, description="In place of the optimum, if the constraints clash.")


class Calibration(Output):
    """The market's figures, as given or as derived from the predicted life."""

    standard_warranty: Double = Field(description="Today's free-replacement warranty, in time units.")
    expected_life: Double = Field(description="The life that buyers expect, in time units.")
    benefit_rate: Double = Field(description="How fast the benefit grows with the warranty, per time unit.")


class DataSummary(Output):
    """The data as it was understood."""

    units: Long = Field(description="Number of units.")
    failures: Long = Field(description="Number of units that failed, at a known age or within an interval.")
    suspensions: Long = Field(description="Number of units that still worked when last seen.")
    oldest_age: Double = Field(description="The greatest age at which a unit was seen within cover, in time units.")
    stop_time: Double | None = Field(None, description="With a test plan: when the test stopped, in time units.")
    stop_case: StopCase | None = Field(None, description="With a whole test plan: which of its six cases held.")
    returns_at: ReturnsAt | None = Field(None, description="With cohorts: how a return's time was read.")


class Parameter(Output):
    """The posterior of one parameter. scale is in time units, mu in their log; the others have no unit."""

    name: str = Field(description="mu, sigma, tau, scale or shape.")
    age: Double | None = Field(
        None, description="With the flexible law: the age around which this is the Weibull shape, in time units."
    )
    median: Double = Field(description="Posterior median, in the parameter's unit.")
    low: Double = Field(description="Low end of the 95 % interval, in the parameter's unit.")
    high: Double = Field(description="High end of the 95 % interval, in the parameter's unit.")
    mean: Double | None = Field(None, description="Posterior mean, in the parameter's unit. Not for scale.")
    sd: Double | None = Field(None, description="Standard deviation, in the parameter's unit. Not for scale.")


class Diagnostics(Output):
    """How well the sampler did."""

    ess: Double = Field(
        description=(
            "Number of effective draws: "
            "the smallest bulk ESS over the parameters, or over three ages of the flexible law."
        )
    )
    r_hat: Double = Field(description="The largest rank-normalised split R-hat; at most 1.01 when converged.")
    acceptance: Double = Field(description="Share of the proposals that were accepted, from 0 to 1.")
    draws: Long = Field(description="Number of draws kept, over all chains.")
    chains: Long = Field(description="Number of chains.")


class Fit(Output):
    """One lifetime law, fitted."""

    distribution: LawName = Field(description="The law.")
    weight: Double = Field(description="Its posterior probability among the laws tried, from 0 to 1.")
    parameters: list[Parameter] = Field(description="Its parameters.")
    diagnostics: Diagnostics = Field(description="How well the sampler did.")


class LifeQuantile(Output):
    """The age by which a fraction of the units have failed."""

    fraction: Double = Field(description="The fraction, from 0 to 1.")
    time: Double = Field(description="The predicted age, in time units.")
    low: Double = Field(description="Low end of the 95 % interval of the true age, in time units.")
    high: Double = Field(description="High end of the 95 % interval of the true age, in time units.")


class ForecastPeriod(Output):
    """The returns to expect in one coming period."""

    period: Long = Field(description="The period's number, from 1.")
    expected: Double = Field(description="Expected number of returns.")
    low: Long = Field(description="Low end of the 95 % prediction interval, as a number of returns.")
    high: Long = Field(description="High end of the 95 % prediction interval, as a number of returns.")
    cost: Double | None = Field(None, description="Expected payments in the period, in currency.")


class ForecastTotal(Output):
    """The claims over all the forecast's periods. The periods' own intervals do not add up to this one."""

    expected: Double = Field(description="Expected number of claims.")
    low: Long = Field(description="Low end of the 95 % prediction interval, as a number of claims.")
    high: Long = Field(description="High end of the 95 % prediction interval, as a number of claims.")
    cost: Double = Field(description="Expected payments, in currency.")


class Provision(Output):
    """What is still to be paid on the data's survivors, to the end of their cover and of the lags."""

    claims: Double = Field(description="Expected number of claims.")
    cost: Double = Field(description="Expected payments, in currency.")
    present_value: Double = Field(description="The same, discounted at forecast.discount_rate, in currency.")
    low: Double = Field(description="Low end of the 95 % prediction interval of the cost, in currency.")
    high: Double = Field(description="High end of the 95 % prediction interval of the cost, in currency.")


class StudyWarning(Remark):
    """A reason to take the answer with care."""

    code: str = Field(
        description="A stable name: few_failures, prior_dominates, poor_fit, extrapolation, cost_understated, "
        "at_bound, not_converged, failures_after_stop, cover_ended, claims_after_cover, cohorts_differ, "
        "far_beyond_data or market_assumed. More may be added."
    )
    at_stake: Double | None = Field(
        None, description="Roughly how much money it puts in doubt for each unit sold, in currency."
    )
    message: str = Field(description="What is wrong and what to do, in words.")
    plain: str | None = Field(None, description=PLAIN)


class Provenance(Output):
    """What made the result."""

    version: str = Field(description="The version of the software.")
    seed: Long = Field(description="The seed of the random numbers.")
    seconds: Double = Field(description="Time spent computing, in seconds.")


class StudyResult(Output):
    """The best warranty, what it rests on, and how far to trust it."""

    optimum: Outcome = Field(description="The best warranty under the request's objective.")
    alternative: Outcome = Field(description="The best under the other objective, with the same constraints.")
    standard: Outcome = Field(description="Today's free warranty, under the request's objective.")
    usual_lengths: list[UsualLength] = Field(
        default_factory=list,
        description="Free warranties from half today's length to three times it, shortest first. "
        "Empty without economics.standard_warranty.",
    )
    scenarios: list[ScenarioResult] = Field(description="One entry for each scenario, in the request's order.")
    quotes: list[Outcome] = Field(default_factory=list, description="One entry for each of the request's quotes.")
    calibration: Calibration = Field(description="The market's figures, as given or as derived.")
    data_summary: DataSummary = Field(description="The data as it was understood.")
    fits: list[Fit] = Field(
        description="The fitted law; three of them with auto. Curves are described as the flexible law."
    )
    life_quantiles: list[LifeQuantile] = Field(description="Ages by which 1, 5, 10, 50 and 90 % have failed.")
    forecast: list[ForecastPeriod] = Field(description="Returns by period; empty unless asked for.")
    forecast_total: ForecastTotal | None = Field(None, description="With a forecast: the sum over its periods.")
    provision: Provision | None = Field(
        None, description="With a forecast, where the end of cover is known: what is owed on units already sold."
    )
    warnings: list[StudyWarning] = Field(
        description="Reasons to take the answer with care, the most money at stake first."
    )
    findings: list[Finding] = Field(default_factory=list, description="The request's findings.")
    provenance: Provenance = Field(description="What made the result.")


class Quotes(Output):
    """The worth of each warranty that was named."""

    quotes: list[Outcome] = Field(description="One entry for each warranty, in the request's order.")


class Sensitivity(Output):
    """The best warranty if one input were otherwise."""

    factor: Factor = Field(description="The input.")
    direction: Direction = Field(
        description="benefit_rate: half or double. claim_cost: 0.75 or 1.25 times. life: the tenth of the posterior "
        "in which the recommended offer pays most (low) or least (high)."
    )
    optimum: Outcome | None = Field(None, description="The best warranty in that case.")
    regret_per_unit: Double | None = Field(
        None, description="The utility that keeping the recommended offer would then lose per unit, in currency."
    )
    error: Failure | None = Field(None, description="In place of both, if the constraints then clash.")


class WhatIf(Output):
    """The best warranty under other terms, and how sure it is."""

    optimum: Outcome = Field(description="The best warranty under these terms.")
    standard: Outcome = Field(description="Today's free warranty, under these terms.")
    sensitivity: list[Sensitivity] = Field(description="One entry for each factor and direction.")
