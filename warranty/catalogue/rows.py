"""A study as one flat row of a table."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from warranty.schema.base import LARGEST, Double, Long, Output, invalid
from warranty.schema.finding import ASSUMED, defaults_in, doubts_in
from warranty.schema.result import Failure, StudyResult
from warranty.text.doors import for_people
from warranty.text.wording import plainly

RowStatus = Literal["queued", "running", "succeeded", "failed", "cancelled"]


class TableRow(Output):
    """One study's main figures. They are present once it has succeeded."""

    id: str | None = Field(None, description="The study's id. Absent if it was never posted.")
    name: str | None = Field(None, description="The request's name.")
    reference: str | None = Field(None, description="The request's reference.")
    status: RowStatus = Field(description="succeeded, failed and cancelled are final.")
    time_unit: str | None = Field(None, description="The request's unit of time.")
    currency: str | None = Field(None, description="The request's currency.")
    w1: Double | None = Field(None, description="End of the best offer's free period, in time units.")
    w2: Double | None = Field(None, description="End of its pro-rata period, counted from the sale, in time units.")
    payout_per_unit: Double | None = Field(None, description="Its expected payout per unit sold, in currency.")
    payout_low: Double | None = Field(None, description="Low end of the 95 % interval of that payout, in currency.")
    payout_high: Double | None = Field(None, description="High end of the 95 % interval of that payout, in currency.")
    break_even_lift: Double | None = Field(
        None, description="By how much sales must rise for it to earn as much cash as today's warranty, as a share."
    )
    break_even_low: Double | None = Field(None, description="Low end of the 95 % interval of that rise, as a share.")
    break_even_high: Double | None = Field(None, description="High end of the 95 % interval of that rise, as a share.")
    extra_payout: Double | None = Field(None, description="Its payout per unit less today's warranty's, in currency.")
    lift_is_assumed: bool | None = Field(
        None, description="True if no rise in sales was given, so that the best offer holds only if the guess does."
    )
    longer_length: Double | None = Field(None, description="The next usual length above today's, in time units.")
    longer_extra_payout: Double | None = Field(
        None, description="The payout per unit of a free warranty of that length, less today's, in currency."
    )
    longer_break_even: Double | None = Field(None, description="By how much sales must rise to pay for it, as a share.")
    longer_break_even_low: Double | None = Field(None, description="Low end of its 95 % interval, as a share.")
    longer_break_even_high: Double | None = Field(None, description="High end of its 95 % interval, as a share.")
    claim_probability: Double | None = Field(None, description="Chance that a unit fails before w2, from 0 to 1.")
    utility_per_unit: Double | None = Field(None, description="Its expected utility per unit sold, in currency.")
    total_payout: Double | None = Field(None, description="Its expected payout over units_sold, in currency.")
    reserve: Double | None = Field(
        None, description="The sum that covers the payout over units_sold with a chance of 95 %, in currency."
    )
    standard_warranty: Double | None = Field(None, description="Today's free warranty, in time units.")
    standard_payout_per_unit: Double | None = Field(
        None, description="The expected payout per unit sold under today's warranty, in currency."
    )
    provision: Double | None = Field(None, description="Expected payments on units already sold, in currency.")
    provision_low: Double | None = Field(None, description="Low end of their 95 % prediction interval, in currency.")
    provision_high: Double | None = Field(None, description="High end of their 95 % prediction interval, in currency.")
    provision_present_value: Double | None = Field(None, description="The provision, discounted, in currency.")
    units: Long | None = Field(None, description="Number of units in the data.")
    failures: Long | None = Field(None, description="Number of those that failed.")
    warning_codes: str | None = Field(None, description="The codes of the result's warnings, separated by commas.")
    warnings: str | None = Field(None, description="Those warnings in plain words.")
    at_stake: Double | None = Field(
        None, description="The most money that any of those warnings bears on, in currency."
    )
    doubts: str | None = Field(None, description="What to check in its files and figures, in plain words.")
    assumed: str | None = Field(None, description="The defaults that were applied, in plain words.")
    error_code: str | None = Field(None, description="If it failed: a stable name for the cause.")
    error: str | None = Field(None, description="If it failed: the cause and the cure, in words.")


def _not_too_large(row: TableRow) -> TableRow:
    for name, value in row:
        if isinstance(value, int | float) and abs(value) > LARGEST**2:
            raise invalid("No study gives a figure this large. Send the rows as they came.", name)
    return row


# One that a caller sends, whose figures will be added up.
GivenRow = Annotated[TableRow, AfterValidator(_not_too_large)]


class OfferTable(Output):
    """Offers and provisions, with a row for each study."""

    rows: list[TableRow] = Field(description="In the order in which the studies were posted.")


def make_row(
    *,
    status: RowStatus,
    id: str | None = None,
    name: str | None = None,
    reference: str | None = None,
    time_unit: str | None = None,
    currency: str | None = None,
    result: StudyResult | bytes | None = None,
    error: Failure | bytes | None = None,
) -> TableRow:
    """The result and the error may be given as their JSON."""
    result = StudyResult.model_validate_json(result) if isinstance(result, bytes) else result
    error = Failure.model_validate_json(error) if isinstance(error, bytes) else error
    return TableRow(
        id=id,
        name=name,
        reference=reference,
        status=status,
        time_unit=time_unit,
        currency=currency,
        error_code=error.code if error else None,
        error=error.words(for_people) if error else None,
        **(_figures(result) if result else {}),
    )


def _figures(result: StudyResult) -> dict[str, Any]:
    figures = {name: value for name, value in result.optimum if name in TableRow.model_fields} | {
        "standard_warranty": result.standard.w2,
        "standard_payout_per_unit": result.standard.payout_per_unit,
        "units": result.data_summary.units,
        "failures": result.data_summary.failures,
        "warning_codes": ",".join(warning.code for warning in result.warnings) or None,
        "warnings": " ".join(map(plainly, result.warnings)) or None,
        "at_stake": max((warning.at_stake or 0 for warning in result.warnings), default=0) or None,
        "doubts": " ".join(doubts_in(result.findings)) or None,
        "assumed": " ".join(defaults_in(result.findings)) or None,
    }
    if any((finding.code, finding.about) == (ASSUMED, "sales_lift") for finding in result.findings):
        figures["lift_is_assumed"] = True
    if longer := next((each for each in result.usual_lengths if each.length > result.standard.w2), None):
        figures |= {
            "longer_length": longer.length,
            "longer_extra_payout": longer.extra_payout,
            "longer_break_even": longer.break_even_lift,
            "longer_break_even_low": longer.break_even_low,
            "longer_break_even_high": longer.break_even_high,
        }
    if owed := result.provision:
        figures |= {
            "provision": owed.cost,
            "provision_low": owed.low,
            "provision_high": owed.high,
            "provision_present_value": owed.present_value,
        }
    return figures
