"""Units sold and claims made, with their dates: what the reader gives, and what a close takes."""

from typing import Annotated

from pydantic import Field

from warranty.schema.base import INT64, LARGEST_COUNT, NUMERIC, Count, Double, Input, Label
from warranty.schema.calendar import TIME_FORMS, Time

# Far past any real sum, and far enough from overflow to be squared.
LARGEST_AMOUNT = 1e15
LONGEST_COVER = 360

Amount = Annotated[Double, Field(ge=-LARGEST_AMOUNT, le=LARGEST_AMOUNT), NUMERIC]
Money = Annotated[Double, Field(ge=0, le=LARGEST_AMOUNT), NUMERIC]
CoverMonths = Annotated[Double, Field(gt=0, le=LONGEST_COVER), NUMERIC]
_PRODUCT = "The product's name. It may be absent where there is only one."


class Sale(Input):
    """Units of one product that were sold in one period. Give sold, built or both."""

    product: Label | None = Field(None, description=_PRODUCT)
    family: Label | None = Field(None, description="The product's family, where the list of products gives none.")
    built: Time | None = Field(None, description="When the units were made, written like sold.")
    sold: Time | None = Field(None, description=f"When they were sold: {TIME_FORMS}.")
    units: Annotated[int, Field(ge=-LARGEST_COUNT, le=LARGEST_COUNT), INT64, NUMERIC] = Field(
        description="Number of units. Goods returned are below 0, and are taken off their period."
    )
    cover: CoverMonths | None = Field(
        None, description="These units' free warranty, in months. If absent, the product's."
    )


class Claim(Input):
    """Claims on units of one product that share their dates. Give sold or built, as in the sales."""

    product: Label | None = Field(None, description=_PRODUCT)
    built: Time | None = Field(None, description="When the units were made, written like sold.")
    sold: Time | None = Field(None, description=f"When they were sold: {TIME_FORMS}.")
    failed: Time = Field(
        description="When they failed, written like sold. Where a claim has only one date, it is this."
    )
    booked: Time | None = Field(None, description="When the claims were entered in the books, written like sold.")
    count: Count = Field(1, description="Number of claims, repeats included. A credit note has 0.")
    cost: Amount | None = Field(None, description="What they cost in all, in currency. A credit note's is below 0.")
    currency: Label | None = Field(None, description="The currency of that cost. A close takes only one.")
    mode: Label | None = Field(None, description="What broke, such as a failure code.")


class Ledger(Input):
    """Sales and claims with their dates, as a close takes them."""

    sales: list[Sale] = Field(description="The units sold, by product and period.")
    claims: list[Claim] = Field(description="The claims, repeats included.")
