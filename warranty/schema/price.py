"""A row of a price list."""

from pydantic import Field

from warranty.schema.base import Input, Label, NonNegative

MOST_PRODUCTS = 100_000


class Price(Input):
    """One product's own figures. A product that lacks one that it needs gets a row that says so."""

    product: Label = Field(description="The product's name, as in the sales. Letter case does not matter.")
    price: NonNegative | None = Field(None, description="Sales price of one unit, in currency.")
    unit_cost: NonNegative | None = Field(None, description="Cost of making one unit, in currency.")
    today: NonNegative | None = Field(None, description="Today's free warranty, in time units.")
    today_unit: Label | None = Field(None, description="The unit of today, such as years, if it is not the request's.")
    claim_cost: NonNegative | None = Field(
        None, description="What a claim costs, in currency. If absent, it is taken from the claims, or the unit cost."
    )
    currency: Label | None = Field(None, description="The currency of these amounts.")
    family: Label | None = Field(
        None, description="Its family. With one, a product that has no sales yet gets an offer."
    )
    error: str | None = Field(None, description="Why the product's row of the file could not be read.")
