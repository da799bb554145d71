"""What a person gives for a close, and the request that is drafted from it."""

from pydantic import ConfigDict, Field

from warranty.files.result import FileWarning
from warranty.schema.base import Input, Label, Output
from warranty.schema.calendar import Day
from warranty.schema.close_request import CloseRequest, CloseTerms
from warranty.schema.lags import Lag
from warranty.schema.ledger import CoverMonths, Ledger, Money
from warranty.schema.price import MOST_PRODUCTS, Price


class CloseReading(Input):
    """The answer of POST /v1/ledgers or /v1/life-data, as it came. The fields that are not listed here are ignored."""

    model_config = ConfigDict(extra="ignore")

    ledger: Ledger | None = Field(None, description="The sales and the claims.")
    as_of: Day | None = Field(None, description="The last day that they cover, which is the balance date.")
    product: Label | None = Field(None, description="The product's name, where the ledger names none.")
    layout: str | None = Field(None, description="The shape that the file was read as.")
    returns_begin_at_shipment: bool = Field(
        True, description="Whether a chart has a column for the period of shipment."
    )
    notes: list[str] = Field(default_factory=list, description="How the files were read.")
    warnings: list[FileWarning] = Field(default_factory=list, description="What to check in the files.")


class CloseFigures(CloseTerms):
    """All that a person says about a close. A product's own row of the prices outranks it."""

    today: CoverMonths | None = Field(
        None, description="Today's free warranty, in months. Needed unless the prices or the sales give it."
    )
    sales_lag: Lag | None = Field(
        None,
        description="The delay from the start of the period of shipment to the sale: a mean in months, or shares by "
        "the file's periods. If absent, half a period, since units sell throughout it.",
    )
    price: Money | None = Field(None, description="Sales price of one unit, in currency.")
    unit_cost: Money | None = Field(None, description="Cost of making one unit, in currency.")
    claim_cost: Money | None = Field(
        None, description="Stands in where the claims have no cost, in currency. A sole product's outranks them."
    )


class CloseQuestion(CloseFigures):
    """A reading of sales and claims, perhaps prices, and a person's figures."""

    reading: CloseReading = Field(description="The answer of POST /v1/ledgers, as it came.")
    prices: list[Price] = Field(
        default_factory=list, max_length=MOST_PRODUCTS, description="The prices, as POST /v1/prices gives them."
    )


class CloseDraft(Output):
    """A request that is ready to post as a close. Its findings hold every doubt and default, the reader's too."""

    request: CloseRequest = Field(description="The body for POST /v1/closes.")
    warnings: list[FileWarning] = Field(description="Figures and prices that look wrong; the code is check_figure.")

    def request_json(self) -> str:
        """The request as a file's text, ready to post."""
        return self.request.model_dump_json(exclude_defaults=True) + "\n"
