"""What one close hands to the next. Users keep it for years, so every version of it must go on being read."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from warranty.schema.base import NUMERIC, Count, Input, Label, NonNegative, invalid
from warranty.schema.calendar import Day
from warranty.schema.ledger import CoverMonths
from warranty.schema.terms import Finite
from warranty.text import close as said

VERSION = 1


class Outlook(Input):
    """The claims expected on the units sold, from the balance date to the end of each coming month."""

    expected: list[NonNegative] = Field(max_length=120, description="Expected number of claims.")
    low: list[Count] = Field(max_length=120, description="Low end of its 95 % range, as a number of claims.")
    high: list[Count] = Field(max_length=120, description="High end of its 95 % range, as a number of claims.")
    cost: list[NonNegative] = Field(max_length=120, description="Their expected cost, in currency.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len({len(self.expected), len(self.low), len(self.high), len(self.cost)}) > 1:
            raise invalid(said.STATEMENT_CHANGED())
        return self


class FamilyStatement(Input):
    """A family at the close."""

    name: Label = Field(description="The family's name.")
    outlook: Outlook = Field(description="Its coming claims.")


class ProductStatement(Input):
    """A product at the close."""

    name: Label = Field(description="The product's name.")
    family: Label | None = Field(None, description="Its family.")
    cover: CoverMonths = Field(description="Its free warranty, in months.")
    provision: Finite = Field(description="Its provision, in currency.")
    payout_per_unit: NonNegative = Field(description="What its next unit was to cost, in currency.")
    units: Count = Field(description="Number of units sold so far.")
    claims: Count = Field(description="Number of covered claims booked so far.")
    paid: Finite = Field(description="What they cost, in currency.")
    outlook: Outlook = Field(description="Its coming claims.")


class Statement(Input):
    """Keep it whole, and give it to the next close as previous."""

    version: Annotated[int, Field(ge=1), NUMERIC] = Field(description="The version of this record's form.")
    as_of: Day = Field(description="The balance date.")
    currency: Label | None = Field(None, description="The name of the currency.")
    outlook: Outlook = Field(description="The firm's coming claims.")
    families: list[FamilyStatement] = Field(default_factory=list, description="Each family.")
    products: list[ProductStatement] = Field(description="Each product.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.version > VERSION:
            raise invalid(said.STATEMENT_TOO_NEW(version=self.version, known=VERSION), "version")
        if len({product.name for product in self.products}) < len(self.products):
            raise invalid(said.STATEMENT_CHANGED(), "products")
        return self
