"""What a client asks: a study, or quotes and what-ifs from a finished one."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationInfo, ValidatorFunctionWrapHandler, field_validator, model_validator

from warranty.errors import StudyError
from warranty.schema.base import INT64, NUMERIC, Count, Input, Label, NonNegative, Positive, Share, invalid
from warranty.schema.calendar import Day
from warranty.schema.curves import Curves
from warranty.schema.decidable import why_undecidable
from warranty.schema.finding import MOST_FINDINGS, Finding
from warranty.schema.life_data import NO_DATA, LifeData, is_empty, rows_of
from warranty.schema.life_model import LifeModel
from warranty.schema.limits import limits_of
from warranty.schema.terms import OBJECTIVE_DESCRIPTION, Economics, Objective, Policy, clash_in
from warranty.text import offers, refusals

_MOST_QUOTES = 20


def _check_limit(size: int, most: int, what: str, cure: str) -> None:
    if size > most:
        raise invalid(f"{size:,} {what} is over the limit of {most:,}. {cure}")


class Sampler(Input):
    """How the posterior is sampled. The defaults suit nearly every study."""

    proposal: Literal["independence", "random_walk"] = Field(
        "independence", description="The Metropolis-Hastings proposal. random_walk is the paper's, and slower."
    )
    seed: Annotated[int, Field(ge=0, lt=2**53), INT64, NUMERIC] = Field(
        0, description="Seed of the random numbers. The same request gives the same result."
    )
    target_ess: Annotated[int, Field(ge=1), NUMERIC] = Field(
        10_000, description="Number of effective draws to reach; at most 1,000,000 by default."
    )

    @field_validator("target_ess")
    @classmethod
    def _within_limit(cls, value: int, info: ValidationInfo) -> int:
        _check_limit(value, limits_of(info).target_ess, "effective draws", "Lower target_ess.")
        return value


class Variation(Input):
    """Other terms for the same posterior. A block that is given replaces the study's whole block."""

    economics: Economics | None = Field(None, description="Replaces the study's economics.")
    policy: Policy | None = Field(None, description="Replaces the study's policy.")
    objective: Objective | None = Field(None, description="Replaces the study's objective.")


class Scenario(Variation):
    """A variation of the study's terms. A block that is given replaces the study's whole block."""

    name: Label | None = Field(None, description="A label, echoed in the result.")


class Forecast(Input):
    """Asks for the claims to expect, their cost, and the provision for the units that are still working."""

    periods: Annotated[int, Field(ge=1), NUMERIC] = Field(
        description="Number of periods to forecast; at most 1,000 by default."
    )
    period_length: Positive | None = Field(
        None, description="Length of a period, in time units. If absent, data.period_length."
    )
    warranty_length: Positive | None = Field(
        None,
        description=(
            "Failures past this age are not returned, in time units. If absent, data.covered_until; "
            "with neither, all are."
        ),
    )
    free_length: NonNegative | None = Field(
        None,
        description="The end of those units' free period, after which the policy's rebate applies, in time units. "
        "If absent, warranty_length.",
    )
    shipments: list[Count] = Field(
        default_factory=list, description="Number of units to be shipped in each coming period, under the same cover."
    )
    discount_rate: Share = Field(
        0, description="For the provision's present value, as a share for one period: 0.005 is half a per cent."
    )

    @field_validator("periods")
    @classmethod
    def _within_limit(cls, value: int, info: ValidationInfo) -> int:
        _check_limit(value, limits_of(info).forecast_periods, "periods", "Ask for fewer, longer periods.")
        return value

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.shipments) > self.periods:
            raise invalid(
                refusals.MORE_SHIPMENTS_THAN_PERIODS(shipments=len(self.shipments), periods=self.periods),
                "shipments",
            )
        return self


class Offer(Input):
    """A warranty: free replacement up to w1, then a falling rebate up to w2."""

    w1: NonNegative = Field(description="End of the free-replacement period, in time units.")
    w2: NonNegative = Field(description="End of the pro-rata period, in time units; at least w1.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.w2 < self.w1:
            raise invalid(f"w2 ({self.w2:g}) must be at least w1 ({self.w1:g}): both are counted from the sale.", "w2")
        return self


class StudyRequest(Input):
    """Life data, a price and a cost. All times share one unit, and all amounts one currency."""

    name: Label | None = Field(None, description="A label for people, echoed.")
    reference: Label | None = Field(None, description="The caller's own key, echoed. Studies can be listed by it.")
    time_unit: Label | None = Field(None, description="The name of the unit of time, echoed. Nothing is converted.")
    currency: Label | None = Field(None, description="The name of the currency, echoed. Nothing is converted.")
    as_of: Day | None = Field(None, description="The last day of the records, such as 2025-12-31. It is only shown.")
    curves: Curves | None = Field(
        None, description="The product's claims and their cost by age, from a close. With them no law is fitted."
    )
    data: LifeData = Field(
        description="What is known of the product's life. Beside curves it is only summed up, and may be empty."
    )
    model: LifeModel = Field(default_factory=LifeModel, description="The lifetime law and the prior.")
    economics: Economics = Field(description="What a unit earns, and what buyers expect of it.")
    policy: Policy = Field(default_factory=Policy, description="The rebate, and the constraints on the offer.")
    objective: Objective = Field("published", description=OBJECTIVE_DESCRIPTION)
    sampler: Sampler = Field(default_factory=Sampler, description="How the posterior is sampled.")
    scenarios: list[Scenario] = Field(
        default_factory=list, description="Variations to solve on the same posterior; at most 100 by default."
    )
    quotes: list[Offer] = Field(
        default_factory=list,
        max_length=_MOST_QUOTES,
        description="Other warranties to price, and to put in the report.",
    )
    forecast: Forecast | None = Field(None, description="Asks for the returns to expect in coming periods.")
    findings: list[Finding] = Field(
        default_factory=list,
        max_length=MOST_FINDINGS,
        description="Doubts about the data and the figures, and what was assumed. They are shown with the answer.",
    )

    @field_validator("scenarios", mode="before")
    @classmethod
    def _within_limit(cls, value: Any, info: ValidationInfo) -> Any:
        if isinstance(value, list):
            _check_limit(len(value), limits_of(info).scenarios, "scenarios", "Split them over several studies.")
        return value

    @model_validator(mode="before")
    @classmethod
    def _curves_need_no_data(cls, value: Any) -> Any:
        return value | {"data": value.get("data") or {}} if isinstance(value, dict) and value.get("curves") else value

    @field_validator("data", mode="wrap")
    @classmethod
    def _empty_beside_curves(cls, value: Any, check: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
        # Curves that were refused are missing here, and their error is enough.
        return NO_DATA if info.data.get("curves", True) and is_empty(value) else check(value)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.curves:
            self._check_curves(self.curves)
        else:
            self._check_life()
        if reason := clash_in(self.policy, self.economics.expected_life):
            raise invalid(reason, "policy", "min_free")
        if _cannot_scale(self.economics, self.objective):
            raise invalid(offers.SCALE_NEEDS_FULL_COST(), "economics", "scale_with_sales")
        for place, scenario in enumerate(self.scenarios):
            if _cannot_scale(scenario.economics, scenario.objective or self.objective):
                raise invalid(offers.SCALE_NEEDS_FULL_COST(), "scenarios", place, "economics", "scale_with_sales")
        return self

    def _check_curves(self, curves: Curves) -> None:
        if self.model not in (LifeModel(), LifeModel(distribution="flexible")):
            raise invalid("With curves no law is fitted. Remove model, or remove curves to fit it to data.", "model")
        if not (asked := self.forecast):
            return
        if not (curves.owed and curves.cover):
            raise invalid("These curves have no owed and cover to give a forecast from. Remove forecast.", "forecast")
        free, end = forecast_cover(self)
        for name, given, closed in (
            ("periods", asked.periods, len(curves.owed.forecast)),
            ("period_length", forecast_period(self), curves.owed.period_length),
            ("warranty_length", end, curves.cover),
            ("free_length", free, curves.cover),
            ("discount_rate", asked.discount_rate, curves.owed.discount_rate),
        ):
            if not math.isclose(given, closed):
                raise invalid(
                    f"The curves' forecast was made with {name} at {closed:g}, not {given:g}. "
                    "Give that, or make the request again from the sales and claims.",
                    "forecast",
                    name,
                )

    def _check_life(self) -> None:
        if self.model.distribution == "flexible" and self.sampler.proposal == "random_walk":
            raise invalid(
                "The random walk is for laws of two parameters. Remove proposal, or use another distribution.",
                "sampler",
                "proposal",
            )
        failures, suspensions, rows = rows_of(self.data)
        if reason := why_undecidable(self.model, self.data, failures, suspensions, rows):
            raise invalid(reason, "model", "prior")
        if self.forecast:
            self._check_forecast(self.forecast, bool(suspensions) or any(row[1] == math.inf for row in rows))
        sets_forecast_period = self.forecast and not self.forecast.period_length
        if self.data.period_length != 1 and not self.data.cohorts and not sets_forecast_period:
            raise invalid(
                "period_length applies to cohorts, and there are none. Add cohorts, or remove it.",
                "data",
                "period_length",
            )

    def _check_forecast(self, asked: Forecast, has_survivors: bool) -> None:
        data, (free, end) = self.data, forecast_cover(self)
        if not (has_survivors or any(asked.shipments)):
            raise invalid(
                "No unit in the data is still working, so there are no returns to forecast. "
                "Add the units in the field as suspensions, give shipments, or remove forecast.",
                "forecast",
            )
        if data.covered_until and end > data.covered_until:
            raise invalid(
                f"No failure comes back past data.covered_until. Give a length above 0 and at most "
                f"{data.covered_until:g}, not {end:g}. To price a longer cover, ask for a quote.",
                "forecast",
                "warranty_length",
            )
        if (data.sales_lag or data.reporting_lag) and forecast_period(self) != data.period_length:
            raise invalid(
                f"With a lag, the forecast runs in the data's own periods of {data.period_length:g}. Remove this.",
                "forecast",
                "period_length",
            )
        if math.isinf(end) and (asked.free_length is not None or asked.discount_rate):
            name = "discount_rate" if asked.free_length is None else "free_length"
            raise invalid(
                f"{name} needs the end of cover. Add forecast.warranty_length or data.covered_until, or remove it.",
                "forecast",
                name,
            )
        if free > end:
            raise invalid(
                f"The free period ends within the cover. Give a length from 0 to {end:g}, not {free:g}.",
                "forecast",
                "free_length",
            )


def _cannot_scale(economics: Economics | None, objective: Objective) -> bool:
    return bool(economics and economics.scale_with_sales and objective == "published")


def forecast_cover(request: StudyRequest) -> tuple[float, float]:
    """w1 and w2 of the units in the field. Both are infinite if the end of cover is not known."""
    asked, sold_with = request.forecast, request.curves.cover if request.curves else request.data.covered_until
    end = (asked and asked.warranty_length) or sold_with or math.inf
    return end if asked is None or asked.free_length is None else asked.free_length, end


def forecast_period(request: StudyRequest) -> float:
    own = request.curves.owed if request.curves and request.curves.owed else request.data
    return (request.forecast and request.forecast.period_length) or own.period_length


class QuoteRequest(Variation):
    """Warranties to price on a finished study. The policy's constraints do not bind a quote."""

    policies: list[Offer] = Field(min_length=1, description="The warranties to price; at most 1,000 by default.")

    @field_validator("policies", mode="before")
    @classmethod
    def _within_limit(cls, value: Any, info: ValidationInfo) -> Any:
        if isinstance(value, list):
            _check_limit(len(value), limits_of(info).quotes, "quotes", "Split them over several calls.")
        return value


class Terms(Input):
    """All of a request that pricing needs, which is small however large the data."""

    economics: Economics
    policy: Policy
    objective: Objective

    @classmethod
    def of(cls, request: StudyRequest) -> Self:
        return cls(economics=request.economics, policy=request.policy, objective=request.objective)

    def varied(self, change: Variation) -> Self:
        """A change to the published objective alone is allowed, and that objective never scales with sales."""
        if _cannot_scale(change.economics, change.objective or self.objective):
            raise StudyError.of(offers.SCALE_NEEDS_FULL_COST())
        blocks = {name: block for name in type(self).model_fields if (block := getattr(change, name))}
        return self.model_copy(update=blocks) if blocks else self
