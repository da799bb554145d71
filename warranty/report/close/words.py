"""What the report, the workbook and the command all say of a close."""

import math
from collections.abc import Callable
from typing import Any, Self

from pydantic import Field

from warranty.advice.close_draft import READING
from warranty.report.close.offers import offer_terms
from warranty.report.sheets import Cell, CellKind
from warranty.schema.base import Double, Output
from warranty.schema.close_request import CloseRequest
from warranty.schema.close_result import CloseResult
from warranty.schema.finding import defaults_in, doubts_in
from warranty.schema.lags import Lag
from warranty.text import numbers
from warranty.text.close import SCOPE
from warranty.text.doors import Door, for_people
from warranty.text.findings import sentence
from warranty.text.wording import printable, warning_title


class Doubt(Output):
    """Something to read before booking."""

    title: str = Field(description="A few words that name it.")
    text: str = Field(description="What was found, and what to do.")
    at_stake: Double | None = Field(None, description="Roughly how much money it bears on, in currency.")


class Term(Output):
    """One input."""

    label: str = Field(description="What it is.")
    value: str = Field(description="What was given or taken, in words.")


class CloseWords(Output):
    """The report's sentences, for a page of your own. Their wording may change."""

    headline: str = Field(description="The provision and its date.")
    meaning: str = Field(description="What it is for, and its range.")
    left_out: str = Field(description="What it leaves out.")
    expected_against_actual: str | None = Field(None, description="With previous: how its forecast fared.")
    track_record: str | None = Field(None, description="With a track record: how it came out.")
    doubts: list[Doubt] = Field(description="The doubts about the inputs, and then the warnings.")
    assumptions: list[str] = Field(description="What was assumed.")
    reading_notes: list[str] = Field(description="How the files were read.")
    terms: list[Term] = Field(description="The inputs, and the source files.")

    @classmethod
    def of(cls, request: CloseRequest, result: CloseResult) -> Self:
        files = [(sentence(printable(each.holds) or "file"), printable(each.name)) for each in request.sources]
        return cls(
            headline=headline(result),
            meaning=meaning(result),
            left_out=left_out(request, result),
            expected_against_actual=expected_against_actual(result),
            track_record=track_record(result),
            doubts=doubts(result),
            assumptions=assumptions(result),
            reading_notes=reading_notes(result),
            terms=[Term(label=label, value=value) for label, value in (*terms(request, result).items(), *files)],
        )


def cents(amount: float) -> str:
    return _signed(amount, 2)


def whole(amount: float) -> str:
    return _signed(amount, 0)


def _signed(amount: float, decimals: int) -> str:
    return f"{amount:z,.{decimals}f}".replace("-", "−")


_FORMATS: dict[CellKind, Callable[[Any], str]] = {
    "text": printable,
    "prose": printable,
    "time": numbers.length,
    "money": cents,
    "rounded": whole,
    "count": whole,
    "number": "{:,.1f}".format,
    "share": "{:z.1%}".format,
    "rate": "{:z.2%}".format,
}


def shown(cell: Cell, kind: CellKind) -> str:
    return "" if cell is None else _FORMATS[kind](cell)


def in_currency(figure: str, result: CloseResult) -> str:
    return f"{figure} {printable(result.currency)}".rstrip()


def headline(result: CloseResult) -> str:
    return f"The provision at {result.as_of} is {in_currency(cents(result.total.provision.cost), result)}."


def meaning(result: CloseResult) -> str:
    total, owed, sold = result.total, result.total.provision, sum(each.units > 0 for each in result.products)
    return (
        f"It is the expected cost of about {numbers.rough(owed.claims)} claims to come, on "
        f"{numbers.counted(total.units, 'unit')} of {numbers.counted(sold, 'product')}. With a chance "
        f"of 95%, they will cost from {whole(owed.low)} to {in_currency(whole(owed.high), result)}."
    )


def left_out(request: CloseRequest, result: CloseResult) -> str:
    total = result.total
    so_far = (
        f"{total.claims_after_cover:,} so far, for {in_currency(cents(total.cost_after_cover), result)}"
        if total.claims_after_cover
        else "none so far"
    )
    return (
        f"{SCOPE().words(for_people)} Claims after cover are not owed ({so_far}), and booked claims that are not yet "
        "paid belong with the payables. It has no margin for risk, and is not discounted"
        f"{'; its present value is given apart' * bool(request.discount_rate)}."
    )


def expected_against_actual(result: CloseResult) -> str | None:
    moved = result.total.roll_forward
    if not (moved and (due := moved.expected)):
        return None
    where = "below" if moved.actual_claims < due.low else "above" if moved.actual_claims > due.high else "within"
    return (
        f"The close at {moved.since} expected {whole(due.expected)} claims by now on the units sold by then "
        f"({due.low:,} to {due.high:,}), for {in_currency(whole(due.cost), result)}. There were "
        f"{moved.actual_claims:,}, which is {where} that range, for {in_currency(whole(moved.actual_cost), result)}."
    )


def track_record(result: CloseResult) -> str | None:
    if not (past := result.track_record):
        return None
    ours = math.fsum(abs(each.expected.expected - each.actual_claims) for each in past)
    flat = math.fsum(abs(each.flat_rate_claims - each.actual_claims) for each in past)
    came = max(sum(each.actual_claims for each in past), 1)
    return (
        f"This close was made again on what was known at {numbers.counted(len(past), 'earlier date')}. The claims that "
        f"then came were within the range at {sum(each.held for each in past)} of them. It missed their number by "
        f"{ours / came:.0%} on average, and a flat rate by {flat / came:.0%}."
    )


def doubts(result: CloseResult, door: Door = for_people) -> list[Doubt]:
    return [Doubt(title="Check the inputs", text=text) for text in doubts_in(result.findings)] + [
        Doubt(title=warning_title(each.code), text=printable(each.words(door)), at_stake=each.at_stake)
        for each in result.warnings
    ]


def assumptions(result: CloseResult) -> list[str]:
    """But for the scope, which stands beside the total."""
    given = defaults_in(finding for finding in result.findings if finding.about != READING)
    return [*given, *(printable(text) for text in result.basis.assumed if text != SCOPE().words(for_people))]


def reading_notes(result: CloseResult) -> list[str]:
    return defaults_in(finding for finding in result.findings if finding.about == READING)


def terms(request: CloseRequest, result: CloseResult) -> dict[str, str]:
    """Every input but the ledger, the products and the files."""
    basis, earlier = result.basis, request.previous
    inflation, delay = numbers.percent(basis.inflation), f"{numbers.number(basis.reporting_lag)} months on average"
    said = {
        "Name": printable(request.name),
        "Reference": printable(request.reference),
        "Balance date": result.as_of,
        "Currency": printable(result.currency) or "not named",
        "Earlier close": f"{earlier.as_of}, with {numbers.counted(len(earlier.products), 'product')}"
        if earlier
        else "none",
        "Ages run from": "the sale" if request.cohorts_by == "sold" else "the build",
        "Wait before cover begins": _given_lag(request.sales_lag) or "none given",
        "Delay from failure to booking": _given_lag(request.reporting_lag) or f"not given; taken as {delay}",
        "Inflation of claim costs": f"{inflation} a year, as given"
        if request.inflation is not None
        else f"not given; taken as {inflation} a year",
        "Discount rate": f"{numbers.percent(request.discount_rate)} a month" if request.discount_rate else "none",
        "Oldest age seen within cover": f"{numbers.number(basis.oldest_age)} months",
        "Failure modes fitted apart": ", ".join(map(printable, basis.modes)) or "none",
        "Forecast": numbers.counted(request.periods, "month"),
        **offer_terms(request),
        "Computed by": f"warranty {result.provenance.version}, with seed {result.provenance.seed}",
    }
    return {label: value for label, value in said.items() if value}


def _given_lag(lag: Lag | None) -> str | None:
    if not lag:
        return None
    if lag.shares:
        return f"{', '.join(map(numbers.percent, lag.shares))} by months late, as given"
    return f"{numbers.length(lag.mean or 0)} months on average, as given"
