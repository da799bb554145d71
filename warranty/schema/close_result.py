"""What a close answers. Every range is a 95 % one."""

from pydantic import Field

from warranty.schema.base import Double, Long, Output
from warranty.schema.finding import PLAIN, Finding, Remark
from warranty.schema.request import StudyRequest
from warranty.schema.result import Failure, ForecastTotal, Outcome, Provenance, StudyWarning, UsualLength
from warranty.schema.statement import Statement


class CloseProvision(Output):
    """The cost of covered claims that are not yet booked, on the units sold."""

    claims: Double = Field(description="Expected number of claims.")
    cost: Double = Field(description="Expected payments, at the prices of their day, in currency. This is booked.")
    present_value: Double = Field(description="The same, discounted at discount_rate, in currency.")
    low: Double = Field(description="Low end of the 95 % prediction interval of the cost, in currency.")
    high: Double = Field(description="High end of the 95 % prediction interval of the cost, in currency.")
    unbooked: Double = Field(description="The part of the cost for failures that have already happened, in currency.")
    within_year: Double = Field(description="The part of the cost that is due within a year, in currency.")


class ForecastMonth(ForecastTotal):
    """The claims that will be booked in one calendar month, or in what is left of the balance date's own."""

    period: Long = Field(description="The month's number, from 1.")
    month: str = Field(description="The month, such as 2026-01.")


class RollForward(Output):
    """opening + issued − paid + change_in_estimate = closing, to the cent. Beside it, expected against actual."""

    since: str = Field(description="The earlier close's balance date.")
    opening: Double = Field(description="The earlier close's provision, in currency.")
    issued: Double = Field(
        description="Warranties on the units sold since, at the earlier close's rates where it had any, in currency."
    )
    paid: Double = Field(description="Covered claims booked since, less credit notes, in currency.")
    change_in_estimate: Double = Field(description="All else that moved the provision, in currency.")
    closing: Double = Field(description="This close's provision, in currency.")
    expected: ForecastTotal | None = Field(
        None,
        description="The claims that the earlier close expected by now, on the units sold by then. Absent if it did "
        "not know the product, or is over 13 months old.",
    )
    actual_claims: Long = Field(description="Number of claims that came on those units.")
    actual_cost: Double = Field(description="What they cost, in currency.")


class ModeShare(Output):
    """A failure mode's part of the next unit's payout, which is what curing it would save."""

    mode: str | None = Field(None, description="The mode. Absent for rare modes and claims with none, taken together.")
    share: Double = Field(description="Its share of the payout, from 0 to 1.")


class AgePoint(Output):
    """The claims at one age, against the fit."""

    age: Double = Field(description="The mean age, in months.")
    exposure: Double = Field(description="Months in service at that age, as far as their claims are booked by now.")
    claims: Double = Field(description="Number of claims.")
    expected: Double = Field(description="Number of claims that the fit expects of ordinary months of sale.")


class CohortPoint(AgePoint):
    """The claims of one period's sales at one age, against the fit."""

    sold: str = Field(description="The period of sale: a month, or a quarter or year.")


class ClosePart(Output):
    """What is owed on the whole firm's units, or a family's."""

    name: str | None = Field(None, description="The family's name. Absent for the total.")
    units: Long = Field(description="Number of units sold by the balance date.")
    claims: Long = Field(description="Number of covered claims booked by then.")
    paid: Double = Field(description="What they cost, less credit notes, in currency.")
    claims_after_cover: Long = Field(description="Number of claims that came after cover ended. They are not owed.")
    cost_after_cover: Double = Field(description="What those cost, in currency.")
    provision: CloseProvision = Field(description="What is still owed. Ranges do not add up to a total's.")
    forecast: list[ForecastMonth] = Field(description="The claims to be booked on those units, by month.")
    forecast_total: ForecastTotal = Field(description="The sum over those months.")
    roll_forward: RollForward | None = Field(None, description="With previous: how the provision moved.")
    modes: list[ModeShare] = Field(description="The dearest first. Empty where claims name no mode.")
    by_age: list[AgePoint] = Field(description="The claims so far by age, against the fit.")


class ProductOffer(Output):
    """The best warranty for a product's next units, as its study gives it. Lengths are in months."""

    optimum: Outcome = Field(description="The best warranty, against today's.")
    lift_is_assumed: bool = Field(description="Whether no lift was given, so that it is best only if the guess holds.")
    usual_lengths: list[UsualLength] = Field(description="Free warranties of the usual lengths, against today's.")
    warnings: list[StudyWarning] = Field(description="Reasons to take it with care, the most money at stake first.")


class ProductClose(ClosePart):
    """What is owed on one product, and what its next unit will cost."""

    name: str = Field(description="The product's name.")
    family: str | None = Field(None, description="Its family.")
    cover: Double = Field(description="Its free warranty, in months.")
    payout_per_unit: Double = Field(
        description="Expected cost of the next unit's claims, at the prices of the balance date, in currency."
    )
    payout_low: Double = Field(description="Low end of the 95 % interval of that payout, in currency.")
    payout_high: Double = Field(description="High end of the 95 % interval of that payout, in currency.")
    accrual_rate: Double | None = Field(None, description="With a price: the payout over the price, as a share.")
    accrual_low: Double | None = Field(None, description="Low end of its 95 % interval, as a share.")
    accrual_high: Double | None = Field(None, description="High end of its 95 % interval, as a share.")
    offer: ProductOffer | None = Field(None, description="With a price and a unit cost: its best warranty.")
    study: StudyRequest | None = Field(
        None, description="With an offer: the body for POST /v1/studies, which adds quotes, what-ifs and a report."
    )
    no_offer: Failure | None = Field(None, description="With a price but no offer: why, such as a cost above it.")


class Alert(Output):
    """A month whose units claim more than chance allows. The provision allows for it."""

    built: str | None = Field(None, description="The period of build, where the ledger has it.")
    sold: str | None = Field(None, description="Otherwise the period of sale.")
    mode: str | None = Field(None, description="The failure mode. Absent if no one mode stands out.")
    products: list[str] = Field(description="The products that show it, the worst first.")
    units: Long = Field(description="Number of those products' units from that period.")
    claims: Long = Field(description="Number of their claims so far, in that mode.")
    expected: Double = Field(description="Number of claims that an ordinary period would have had.")
    extra_cost: Double = Field(description="What the excess costs over the whole cover, paid and to come, in currency.")
    message: str = Field(description="The same in words.")


class PastClose(Output):
    """This close, made on what was known at an earlier date, against the claims that then came on those units."""

    as_of: str = Field(description="The earlier date.")
    provision: Double = Field(description="The provision that it would have given, in currency.")
    expected: ForecastTotal = Field(description="The claims that it expected from then to the balance date.")
    actual_claims: Long = Field(description="Number of claims that came.")
    actual_cost: Double = Field(description="What they cost, in currency.")
    flat_rate_claims: Double = Field(
        description="Number of claims at each product's own rate so far for a month in service, held level."
    )
    held: bool = Field(description="Whether the claims that came are within the range.")


class CloseWarning(Remark):
    """A reason to take the answer with care."""

    code: str = Field(description="A stable name, such as claims_after_cover or no_booking_dates. More may be added.")
    message: str = Field(description="What is wrong and what to do, in words.")
    plain: str | None = Field(None, description=PLAIN)
    products: list[str] = Field(default_factory=list, description="The products that it concerns. If empty, all.")
    at_stake: Double | None = Field(None, description="Roughly how much money it bears on, in currency.")


class Basis(Output):
    """What the close took or learnt, beside the curves."""

    inflation: Double = Field(description="The rise in a claim's cost in a year, as a share.")
    reporting_lag: Double = Field(description="The mean delay from a failure to its booking, in months.")
    oldest_age: Double = Field(description="The greatest age at which a unit was seen within cover, in months.")
    modes: list[str] = Field(description="The failure modes that have curves and costs of their own.")
    assumed: list[str] = Field(description="What was assumed, and what the total leaves out, in plain words.")


class CloseResult(Output):
    """The provision of a whole firm at a balance date, what it rests on, and how far to trust it."""

    as_of: str = Field(description="The balance date.")
    currency: str | None = Field(None, description="The name of the currency.")
    total: ClosePart = Field(description="The whole firm.")
    families: list[ClosePart] = Field(description="Each family that was named.")
    products: list[ProductClose] = Field(
        description="In the request's order. Then, with no units, those that only the earlier close had."
    )
    alerts: list[Alert] = Field(description="Bad months, the dearest first.")
    cohorts: list[CohortPoint] = Field(description="The whole firm's claims by period of sale and age.")
    track_record: list[PastClose] = Field(description="The earliest first. Empty unless asked for.")
    basis: Basis = Field(description="What the close took or learnt.")
    warnings: list[CloseWarning] = Field(description="Reasons to take the answer with care, most money first.")
    findings: list[Finding] = Field(description="The request's findings, echoed.")
    statement: Statement = Field(description="Give it to the next close as previous.")
    provenance: Provenance = Field(description="What made the result.")
