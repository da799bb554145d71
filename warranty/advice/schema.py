"""What a person gives, and the request that is drafted from it."""

from numbers import Real
from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, field_validator, model_validator

from warranty.files.result import FileWarning
from warranty.schema.base import (
    INT64,
    NUMERIC,
    BenefitRatio,
    Count,
    Double,
    Input,
    Label,
    NonNegative,
    Output,
    Positive,
    PositiveCount,
    Share,
    invalid,
)
from warranty.schema.lags import Lag
from warranty.schema.life_data import LifeData
from warranty.schema.life_model import LawName, LifePrior, ShapePrior
from warranty.schema.request import StudyRequest
from warranty.schema.terms import Objective, SalesLift


class ProductData(Input):
    """What a draft needs of one product's reading. Its other fields are ignored."""

    model_config = ConfigDict(extra="ignore")

    data: LifeData | None = Field(None, description="The life data.")
    product: str | None = Field(None, description="The product's name.")
    time_unit: Label | None = Field(None, description="The unit of the ages.")
    mean_claim_cost: NonNegative | None = Field(None, description="The mean cost of a claim, in currency.")
    claims_per_failed_unit: Positive | None = Field(None, description="Number of claims for each unit that had any.")


class FileData(ProductData):
    """The answer of POST /v1/life-data, as it came. The fields that are not listed here are ignored."""

    data: LifeData = Field(description="The life data.")
    dated: bool = Field(False, description="Whether the ages were worked out from dates or calendar periods.")
    from_claims: bool = Field(False, description="Whether the failures are claims, which stop when cover ends.")
    returns_begin_at_shipment: bool = Field(
        False, description="Whether the data is cohorts whose first returns are in the period of shipment itself."
    )


TIME_UNIT = (
    "The unit of every length given here. The file's ages are converted to it. "
    "If absent, months for dated data, and else the file's own."
)


class SharedFigures(Input):
    """The figures that all of a catalogue's products can share. None is needed."""

    time_unit: Label | None = Field(None, description=TIME_UNIT)
    currency: Label | None = Field(None, description="The name of the currency, echoed. Nothing is converted.")
    handling_cost: NonNegative | None = Field(None, description="Added to every claim, in currency.")
    sales_lift: SalesLift | None = Field(
        None, description="What another warranty would do to sales. If absent, it is assumed."
    )
    benefit_ratio: BenefitRatio | None = Field(
        None, description="In place of sales_lift: the share of today's benefit that is kept if it is made pro-rata."
    )
    expected_life: Positive | None = Field(
        None, description="The life that buyers expect, in time units. If absent, the median life."
    )
    dissatisfaction_free: Share | None = Field(
        None, description="Goodwill lost by a failure in the free period, as a share of the price."
    )
    dissatisfaction_pro_rata: Share | None = Field(
        None, description="Goodwill lost by a failure at the end of the pro-rata period, as a share of the price."
    )
    covered_until: Positive | None = Field(
        None,
        description="The age past which a failure does not come back, in time units. "
        "If absent, today's warranty for a chart or for claims, and no such age for other data.",
    )
    no_cover_limit: bool = Field(False, description="Says that the data has the failures of every age.")
    sales_lag: Lag | None = Field(
        None,
        description="With cohorts: the delay from shipment to sale, from the start of the period of shipment. "
        "If absent, half a period where returns begin in that period. A mean of 0 is no delay.",
    )
    reporting_lag: Lag | None = Field(None, description="With cohorts: the delay from a failure to its claim's record.")
    distribution: Literal[LawName, "auto"] | None = Field(
        None, description="The law of a unit's life. If absent, flexible; or weibull, with life or shape."
    )
    life: LifePrior | None = Field(None, description="A belief about life. Needed where no unit has failed yet.")
    shape: ShapePrior | None = Field(None, description="A belief about the spread of lives.")
    objective: Objective | None = Field(None, description="How claims are counted. If absent, full_cost.")
    form: Literal["combined", "free", "pro_rata"] | None = Field(
        None, description="The kind of warranty to look for. If absent, combined."
    )
    rebate_shape: Positive | None = Field(None, description="Makes the rebate nonlinear, with this shape; no unit.")
    min_free: NonNegative | None = Field(None, description="The shortest free period allowed, in time units.")
    max_length: Positive | None = Field(
        None,
        description="The longest warranty allowed, in time units. "
        "If absent, three times the oldest age seen, or today's warranty if that is more.",
    )
    step: Positive | None = Field(
        None,
        description="The offer's lengths are multiples of this, in time units. "
        "If absent, the data's period, or a round figure near a twelfth of today's warranty.",
    )
    max_payout_per_unit: NonNegative | None = Field(
        None, description="The greatest expected payout per unit sold, in currency."
    )
    periods: Annotated[int, Field(ge=0), NUMERIC] | None = Field(
        None, description="Number of periods to forecast; 12 if absent. With 0 there is no forecast and no provision."
    )
    discount_rate: Share | None = Field(None, description="For the provision, as a share for one period.")
    seed: Annotated[int, Field(ge=0, lt=2**53), INT64, NUMERIC] | None = Field(
        None, description="Seed of the random numbers."
    )

    @field_validator("sales_lag", "reporting_lag", mode="before")
    @classmethod
    def _a_number_is_a_mean(cls, value: Any) -> Any:
        return {"mean": value} if isinstance(value, Real) else value

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.covered_until and self.no_cover_limit:
            raise invalid("Give covered_until or no_cover_limit, not both.", "covered_until")
        return self


class Figures(SharedFigures):
    """All that a person says about one product."""

    price: Positive = Field(description="Sales price of one unit, in currency.")
    unit_cost: NonNegative = Field(description="Cost of making one unit, in currency; below the price.")
    today: Positive = Field(description="Today's free warranty, in time units.")
    claim_cost: NonNegative | None = Field(
        None,
        description="What a free repair or replacement costs the maker, in currency. "
        "If absent, what the file's claims cost for each failed unit, and else the unit cost.",
    )
    name: Label | None = Field(None, description="A label for people, echoed. If absent, the product's name.")
    reference: Label | None = Field(None, description="The caller's own key, echoed.")
    units_sold: PositiveCount | None = Field(None, description="Number of units to be sold under the new warranty.")
    shipments: list[Count] = Field(
        default_factory=list, description="For the forecast: number of units to be shipped in each coming period."
    )


class DraftQuestion(Figures):
    """A file's reading, and a person's figures. Only price, unit_cost and today are needed beside it."""

    reading: FileData = Field(description="The answer of POST /v1/life-data, as it came.")


class DefaultsQuestion(Input):
    """A file's reading, before any figure is known."""

    reading: FileData = Field(description="The answer of POST /v1/life-data, as it came.")
    time_unit: Label | None = Field(None, description=TIME_UNIT)


class FormDefaults(Output):
    """What a form needs to know to ask for the figures."""

    time_unit: str | None = Field(None, description="The unit to ask for lengths in. Absent if the file shows none.")
    claim_cost: Double | None = Field(
        None, description="The claim cost that the file's claims give, in currency. If absent, it is the unit cost."
    )
    covered_until_today: bool = Field(description="Whether failures are taken to come back up to today's warranty.")
    takes_lags: bool = Field(description="Whether the data is cohorts, so that sales_lag and reporting_lag apply.")
    needs_life: bool = Field(description="Whether no unit has failed yet, so that life must be given.")


class AppliedDefault(Output):
    """A figure that was not given, and what stands in its place."""

    figure: str = Field(description="The figure that changes it, such as claim_cost.")
    value: Double | None = Field(None, description="Its value, in that figure's unit, where it is one number.")
    message: str = Field(description="What was taken and why, in plain words.")


class Draft(Output):
    """A request that is ready to post as a study, and what was filled in."""

    request: StudyRequest = Field(description="The body for POST /v1/studies.")
    defaults: list[AppliedDefault] = Field(description="Each default that was applied.")
    warnings: list[FileWarning] = Field(description="Figures that look wrong for this file; the code is check_figure.")

    def request_json(self) -> str:
        """The request as a file's text, ready to post."""
        return self.request.model_dump_json(exclude_defaults=True, indent=2) + "\n"
