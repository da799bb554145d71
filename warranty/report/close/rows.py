"""A close as flat rows: one for each product, and the total."""

from collections import defaultdict
from typing import Any

from pydantic import Field

from warranty.report.close.offers import offer_figures
from warranty.report.close.words import CloseWords
from warranty.schema.base import Double, Long, Output
from warranty.schema.close_request import CloseRequest
from warranty.schema.close_result import ClosePart, CloseResult, RollForward
from warranty.schema.finding import ASSUMED
from warranty.schema.result import ForecastTotal
from warranty.text.wording import plainly

_THE_TOTAL = (None,)


class CloseRow(Output):
    """One product's main figures, or the total's. Ranges are 95 % ones, and do not add up."""

    name: str = Field(description="The product's name, or Total.")
    family: str | None = Field(None, description="The product's family.")
    cover: Double | None = Field(None, description="Its free warranty, in months.")
    units: Long = Field(description="Number of units sold by the balance date.")
    claims: Long = Field(description="Number of covered claims booked by then.")
    paid: Double = Field(description="What they cost, less credit notes, in currency.")
    claims_after_cover: Long = Field(description="Number of claims that came after cover ended. They are not owed.")
    cost_after_cover: Double = Field(description="What those cost, in currency.")
    provision: Double = Field(description="Expected cost of covered claims not yet booked, in currency.")
    provision_low: Double = Field(description="Low end of its range, in currency.")
    provision_high: Double = Field(description="High end of its range, in currency.")
    provision_present_value: Double = Field(description="The provision, discounted, in currency.")
    provision_unbooked: Double = Field(description="Its part for failures that have already happened, in currency.")
    provision_within_year: Double = Field(description="Its part that is due within a year, in currency.")
    provision_claims: Double = Field(description="Expected number of claims that it is for.")
    payout_per_unit: Double | None = Field(None, description="Expected cost of the next unit's claims, in currency.")
    payout_low: Double | None = Field(None, description="Low end of its range, in currency.")
    payout_high: Double | None = Field(None, description="High end of its range, in currency.")
    accrual_rate: Double | None = Field(None, description="With a price: that payout over the price, as a share.")
    opening: Double | None = Field(None, description="With previous: the earlier close's provision, in currency.")
    issued: Double | None = Field(None, description="Warranties on the units sold since, in currency.")
    paid_since: Double | None = Field(None, description="Covered claims booked since, in currency.")
    change_in_estimate: Double | None = Field(None, description="All else that moved the provision, in currency.")
    closing: Double | None = Field(None, description="opening + issued − paid_since + change_in_estimate, in currency.")
    expected_claims: Double | None = Field(None, description="Number of claims that the earlier close expected by now.")
    expected_low: Long | None = Field(None, description="Low end of its range, as a number of claims.")
    expected_high: Long | None = Field(None, description="High end of its range, as a number of claims.")
    actual_claims: Long | None = Field(None, description="Number of claims that came on the same units.")
    expected_cost: Double | None = Field(None, description="What the expected claims were to cost, in currency.")
    actual_cost: Double | None = Field(None, description="What those that came cost, in currency.")
    longer_length: Double | None = Field(
        None, description="With an offer: the next usual length past today's that the data can judge, in months."
    )
    longer_extra_payout: Double | None = Field(None, description="What that adds to a unit's payout, in currency.")
    longer_break_even_lift: Double | None = Field(None, description="The rise in sales that pays for it, as a share.")
    longer_break_even_low: Double | None = Field(None, description="Low end of its range, as a share.")
    longer_break_even_high: Double | None = Field(None, description="High end of its range, as a share.")
    w1: Double | None = Field(None, description="End of the best offer's free period, in months.")
    w2: Double | None = Field(None, description="End of its pro-rata period, counted from the sale, in months.")
    offer_extra_payout: Double | None = Field(None, description="What it adds to a unit's payout, in currency.")
    offer_break_even_lift: Double | None = Field(None, description="The rise in sales that pays for it, as a share.")
    offer_remarks: str | None = Field(None, description="The offer's warnings, or why a priced product has no offer.")
    remarks: str | None = Field(
        None,
        description="A product's own alerts, warnings and doubts. For the total: what it leaves out, and the rest.",
    )


class CloseTable(Output):
    """A close's main figures, with a row for each product."""

    as_of: str = Field(description="The balance date.")
    currency: str | None = Field(None, description="The name of the currency.")
    rows: list[CloseRow] = Field(description="The products, in the result's order.")
    total: CloseRow = Field(description="The whole firm.")
    words: CloseWords = Field(description="The same in sentences.")


def close_table(request: CloseRequest, result: CloseResult) -> CloseTable:
    words = CloseWords.of(request, result)
    remarks: dict[str | None, list[str]] = defaultdict(list, {None: [words.left_out]})
    for names, text in (
        *((alert.products, alert.message) for alert in result.alerts),
        *((warning.products, plainly(warning)) for warning in result.warnings),
        *(([each.product] if each.product else [], each.message) for each in result.findings if each.code != ASSUMED),
    ):
        for name in names or _THE_TOTAL:
            remarks[name].append(text)
    rows = [
        row_of(each, remarks=" ".join(remarks[each.name]) or None, **offer_figures(each, result.basis.oldest_age))
        for each in result.products
    ]
    total = row_of(result.total, name="Total", remarks=" ".join(remarks[None]))
    return CloseTable(as_of=result.as_of, currency=result.currency, rows=rows, total=total, words=words)


def row_of(part: ClosePart, **given: Any) -> CloseRow:
    own = {name: value for name, value in part if name in CloseRow.model_fields}
    owed = {f"provision_{name}".removesuffix("_cost"): value for name, value in part.provision}
    return CloseRow.model_validate(own | owed | _movements(part.roll_forward) | given)


def _movements(moved: RollForward | None) -> dict[str, Any]:
    if not moved:
        return {}
    figures = moved.model_dump(exclude={"since", "paid", "expected"}) | {"paid_since": moved.paid}
    return figures | (as_expected(moved.expected) if moved.expected else {})


def as_expected(due: ForecastTotal) -> dict[str, float]:
    return {
        "expected_claims": due.expected,
        "expected_low": due.low,
        "expected_high": due.high,
        "expected_cost": due.cost,
    }
