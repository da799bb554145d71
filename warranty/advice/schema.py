"""What a person gives, and the request that is drafted from it."""

from numbers import Real
from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, ValidatorFunctionWrapHandler, field_validator, model_validator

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
from warranty.schema.calendar import Day
from warranty.schema.finding import PLAIN, Worded
from warranty.schema.lags import Lag
from warranty.schema.ledger import Ledger
from warranty.schema.life_data import NO_DATA, LifeData
from warranty.schema.life_model import LawName, LifePrior, ShapePrior
from warranty.schema.price import MOST_PRODUCTS, Price
from warranty.schema.request import StudyRequest
from warranty.schema.terms import Objective, SalesLift
from warranty.text import advice
from warranty.text.findings import Found
from warranty.text.inputs.figures import FIGURES


class ProductData(Input):
    """What a draft needs of one product's reading. Its other fields are ignored."""

    model_config = ConfigDict(extra="ignore")

    data: LifeData | None = Field(None, description="The life data.")
    product: str | None = Field(None, description="The product's name.")
    time_unit: Label | None = Field(None, description="The unit of the ages.")
    mean_claim_cost: NonNegative | None = Field(None, description="The mean cost of a claim, in currency.")
    claims_per_failed_unit: Positive | None = Field(None, description="Number of claims for each unit that had any.")
    warnings: list[FileWarning] = Field(default_factory=list, description="What to check before trusting the data.")


class FileData(ProductData):
    """The answer of POST /v1/life-data, as it came. The fields that are not listed here are ignored."""

    data: LifeData = Field(description="The life data.")
    ledger: Ledger | None = Field(None, description="Every product's dated sales and claims, for the claims model.")
    as_of: Day | None = Field(None, description="With ledger: the last day that it covers.")
    layout: str | None = Field(None, description="The shape that the file was read as.")
    dated: bool = Field(False, description="Whether the ages were worked out from dates or calendar periods.")
    from_claims: bool = Field(False, description="Whether the failures are claims, which stop when cover ends.")
    returns_begin_at_shipment: bool = Field(
        False, description="Whether the data is cohorts whose first returns are in the period of shipment itself."
    )

    @field_validator("data", mode="wrap")
    @classmethod
    def _none_beside_a_ledger(cls, value: Any, check: ValidatorFunctionWrapHandler) -> Any:
        return value if value is NO_DATA else check(value)

    @model_validator(mode="before")
    @classmethod
    def _a_ledger_will_do(cls, value: Any) -> Any:
        """As POST /v1/ledgers gives it."""
        if isinstance(value, dict) and value.get("ledger") and not value.get("data"):
            return value | {"data": NO_DATA, "time_unit": "months", "dated": True, "from_claims": True}
        return value


_UNITS = {"money": ", in currency", "time": ", in time units", "share": ", as a share", "number": "; no unit"}


def _describe_figures(schema: dict[str, Any]) -> None:
    for name, field in schema["properties"].items():
        if figure := FIGURES.get(name):
            first, stop, rest = f"{figure.description}.".partition(".")
            default = f" If absent, {figure.default}." * bool(figure.default)
            field["description"] = first + _UNITS.get(figure.kind, "") + stop + rest + default


class FigureInput(Input):
    """Its fields are named as figures, and get their descriptions from there."""

    model_config = ConfigDict(json_schema_extra=_describe_figures)


class SharedFigures(FigureInput):
    """The figures that all of a catalogue's products can share. None is needed."""

    time_unit: Label | None = None
    currency: Label | None = None
    handling_cost: NonNegative | None = None
    sales_lift: SalesLift | None = None
    benefit_ratio: BenefitRatio | None = None
    expected_life: Positive | None = None
    dissatisfaction_free: Share | None = None
    dissatisfaction_pro_rata: Share | None = None
    covered_until: Positive | None = None
    no_cover_limit: bool = False
    sales_lag: Lag | None = None
    reporting_lag: Lag | None = None
    distribution: Literal[LawName, "auto"] | None = None
    life: LifePrior | None = None
    shape: ShapePrior | None = None
    objective: Objective | None = None
    form: Literal["combined", "free", "pro_rata"] | None = None
    rebate_shape: Positive | None = None
    min_free: NonNegative | None = None
    max_length: Positive | None = None
    step: Positive | None = None
    max_payout_per_unit: NonNegative | None = None
    periods: Annotated[int, Field(ge=0), NUMERIC] | None = None
    discount_rate: Share | None = None
    inflation: Annotated[Double, Field(ge=-0.5, le=1), NUMERIC] | None = None
    seed: Annotated[int, Field(ge=0, lt=2**53), INT64, NUMERIC] | None = None

    @field_validator("sales_lag", "reporting_lag", mode="before")
    @classmethod
    def _a_number_is_a_mean(cls, value: Any) -> Any:
        return {"mean": value} if isinstance(value, Real) else value

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.covered_until and self.no_cover_limit:
            raise invalid(advice.COVER_TWICE(), "covered_until")
        return self

    @property
    def names_a_law(self) -> bool:
        return bool(self.distribution or self.life or self.shape)


class Figures(SharedFigures):
    """All that a person says about one product."""

    price: Positive
    unit_cost: NonNegative
    today: Positive
    claim_cost: NonNegative | None = None
    name: Label | None = None
    reference: Label | None = None
    units_sold: PositiveCount | None = None
    shipments: list[Count] = Field(default_factory=list)


class DraftQuestion(Figures):
    """A file's reading, and a person's figures. Only price, unit_cost and today are needed beside it."""

    reading: FileData = Field(description="The answer of POST /v1/life-data, as it came.")
    prices: list[Price] = Field(
        default_factory=list,
        max_length=MOST_PRODUCTS,
        description="The prices, as POST /v1/prices gives them, for each product's warranty and claim cost. "
        "If absent, every warranty is taken to be today's.",
    )


class DefaultsQuestion(FigureInput):
    """A file's reading, before any figure is known."""

    reading: FileData = Field(description="The answer of POST /v1/life-data, as it came.")
    time_unit: Label | None = None


class AppliedDefault(Worded):
    """A figure that was not given, and what stands in its place."""

    figure: str = Field(description="The figure that changes it, such as claim_cost.")
    value: Double | None = Field(None, description="Its value, in that figure's unit, where it is one number.")
    message: str = Field(description="What was taken and why, in plain words.")
    plain: str | None = Field(None, description=PLAIN)

    @classmethod
    def of(cls, found: Found) -> Self:
        return cls._saying(found, "message", figure=found.about, value=found.values.get("value"))


class Draft(Output):
    """A request that is ready to post as a study, and what was filled in."""

    request: StudyRequest = Field(description="The body for POST /v1/studies.")
    defaults: list[AppliedDefault] = Field(description="Each default that was applied.")
    warnings: list[FileWarning] = Field(description="Figures that look wrong for this file; the code is check_figure.")

    def request_json(self) -> str:
        """The request as a file's text, ready to post."""
        return self.request.model_dump_json(exclude_defaults=True, indent=2) + "\n"
