"""A product's claims and their cost by age, in brief: all that an offer needs of a close."""

from pydantic import Field

from warranty.schema.base import Input, LogTime, NonNegative, Positive


class CurveSpread(Input):
    """One independent way in which the true curves may differ from the expected ones.

    With z a standard normal, the rise from one age to the next is multiplied by exp(z·s − s²/2).
    """

    claims: list[LogTime] = Field(description="s for the claims, up to each age from the one before; no unit.")
    cost: list[LogTime] = Field(description="s for the cost, likewise.")


class Curves(Input):
    """What the next unit sold will claim under a free warranty that ends at each age, repeats included."""

    ages: list[Positive] = Field(description="Rising ages, in months.")
    claims: list[NonNegative] = Field(description="Expected number of claims for each unit sold, up to each age.")
    cost: list[NonNegative] = Field(
        description="Their expected cost for each unit sold, in currency, at the prices of the close."
    )
    spreads: list[CurveSpread] = Field(default_factory=list, description="The doubt about both.")
    oldest_age: NonNegative = Field(
        description="The greatest age at which a unit of this product or a sibling was seen within cover, in months."
    )
