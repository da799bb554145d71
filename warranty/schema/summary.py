"""A study in the report's words, and the figures behind its plots, for a client that draws them itself."""

from pydantic import Field

from warranty.schema.base import Double, Output
from warranty.schema.request import Offer, Scenario
from warranty.schema.result import Outcome


class SummaryRequest(Scenario):
    """The terms to sum a study up under: its own, or a scenario's."""

    offer: Offer | None = Field(None, description="A warranty to describe beside the best one. No constraint binds it.")


class SummaryTile(Output):
    """One of the leading figures, written out."""

    label: str = Field(description="What the figure is.")
    figure: str = Field(description="The figure, rounded, or a few words where there is none.")
    unit: str = Field(description="Its currency. Empty if it has none.")
    aside: str = Field(description="Its range, or what it is set against.")


class Caution(Output):
    """A warning, to show to people."""

    code: str = Field(description="The warning's code, as in a result.")
    title: str = Field(description="What is wrong, in a few words.")
    text: str = Field(description="What is wrong and what to do, without the names of fields.")


class SensitivityCase(Output):
    """The best warranty if one input were otherwise."""

    input: str = Field(description="The input, in words.")
    case: str = Field(description="How it would differ, in words.")
    offer: str = Field(description="The best warranty in that case, or that none meets the limits, in words.")
    loss: str = Field(description="What keeping the best offer would then lose, in words. Empty with no warranty.")
    w1: Double | None = Field(None, description="End of that warranty's free period, in time units.")
    w2: Double | None = Field(None, description="End of its pro-rata period, in time units.")


class LengthPoint(Output):
    """The best warranty of one whole length, and the free one, with every claim counted in full."""

    w2: Double = Field(description="The whole length, in time units.")
    w1: Double = Field(description="The best end of the free period that the policy allows, in time units.")
    gain: Double = Field(description="Its utility per unit less the standard warranty's, in currency.")
    payout: Double = Field(description="Its expected payout per unit, in currency.")
    free_gain: Double = Field(description="The gain if it is free throughout, in currency.")
    free_payout: Double = Field(description="The payout if it is free throughout, in currency.")
    allowed: bool = Field(description="Whether the best warranty of this length meets the constraints.")


class OfferSummary(Output):
    """One warranty, with every claim counted in full."""

    words: str = Field(description="The warranty, such as: Free for 12, then pro-rata to 24 months.")
    outcome: Outcome = Field(description="Its figures.")
    gain: Double = Field(description="Its utility per unit less the standard warranty's, in currency.")
    text: str = Field(description="Its payout, break-even and worth, in sentences. Empty for the standard.")


class LengthRow(Output):
    """A row of the result's usual_lengths, written out. Amounts are for each unit sold."""

    length: Double = Field(description="The free warranty's length, in time units.")
    label: str = Field(description="That length in words, and whether it is today's or far past the data.")
    payout: str = Field(description="Its expected payout.")
    extra_payout: str = Field(description="That less today's, with its range. Empty for today's.")
    break_even: str = Field(description="The rise in sales that pays for it, with its range. Empty for today's.")


class SummaryInput(Output):
    """One of the inputs that the answer rests on, written out."""

    group: str = Field(description="Its heading, such as Economics.")
    label: str = Field(description="What it is.")
    value: str = Field(description="Its value, and whether it was assumed.")


class Summary(Output):
    """What opens the report, under the terms that were asked for. A text is empty where it does not apply."""

    headline: str = Field(description="The answer, in a sentence.")
    is_advice: bool = Field(description="Whether the data and the inputs bear the headline out as advice.")
    supported: str = Field(description="Where the offer runs far beyond the data: what the data can price.")
    tiles: list[SummaryTile] = Field(description="The leading figures.")
    usual_lengths: list[LengthRow] = Field(
        default_factory=list, description="Free warranties of the usual lengths against today's, shortest first."
    )
    lift_is_assumed: bool = Field(
        False, description="Whether no lift was given, so that usual_lengths should come before the best offer."
    )
    assumed: str = Field(description="The inputs that were assumed, not given.")
    warnings: list[Caution] = Field(description="Reasons to take the answer with care.")
    doubts: list[str] = Field(default_factory=list, description="The request's findings, but for its defaults.")
    defaults: list[str] = Field(default_factory=list, description="The defaults among the request's findings.")
    set_aside: list[str] = Field(description="The provision and the reserve, a paragraph each.")
    forecast: str = Field(description="The claims to expect in the coming periods, and their cost.")
    best: OfferSummary = Field(description="The best warranty.")
    standard: OfferSummary = Field(description="Today's free warranty, or the one that is assumed.")
    offer: OfferSummary | None = Field(None, description="The request's offer.")
    standard_label: str = Field(description="What to call the standard warranty, such as Today.")
    time_unit: str = Field(description="The unit of time, in the plural.")
    lift_length: Double = Field(description="The length of economics.sales_lift, or twice the standard, in time units.")
    lift: Double = Field(description="How much more a free warranty of that length is taken to sell, as a share.")
    claim_cost: Double | None = Field(None, description="The claim cost in force, given or not, in currency.")
    inputs: list[SummaryInput] = Field(default_factory=list, description="The terms in force, and the records' date.")
    leaning: str = Field(description="The input that matters most, and how the offer moves with it.")
    sensitivity: list[SensitivityCase] = Field(description="Two cases for each input; the one that matters most first.")
    by_length: list[LengthPoint] = Field(description="Value and payout against length, shortest first.")


class CurvePoint(Output):
    """A share of the units at one age."""

    age: Double = Field(description="The age, in time units.")
    share: Double = Field(description="The share that has failed, or come back, by then, from 0 to 1.")


class FittedPoint(CurvePoint):
    """The predicted share of the units that fail by one age."""

    low: Double = Field(description="Low end of its 95 % interval, from 0 to 1.")
    high: Double = Field(description="High end of its 95 % interval, from 0 to 1.")


class LifeCurve(Output):
    """The fitted life, and the data to hold against it."""

    fitted: list[FittedPoint] = Field(description="The predicted failures, by age since the sale.")
    seen: list[CurvePoint] = Field(description="The data's own estimate: Kaplan-Meier's, or Turnbull's for intervals.")
    seen_as_steps: bool = Field(description="Whether to join seen by steps. If not, nothing is known between them.")
    returned: list[CurvePoint] = Field(description="With lags: the predicted claims on record, by age since shipment.")
    log_scale: bool = Field(description="Whether the ages span so much that they need a log scale.")
    text: str = Field(description="What the data holds, and how to read it against the curve.")
