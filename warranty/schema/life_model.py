"""The `model` block of a request."""

from typing import Literal, Self

from pydantic import Field, model_validator

from warranty.schema.base import Fraction, Input, LogTime, Positive, invalid
from warranty.text import refusals
from warranty.text.findings import Named

LawName = Literal["lognormal", "weibull", "loglogistic", "exponential", "rayleigh", "flexible"]
FIXED_SHAPE = ("exponential", "rayleigh")


class NormalGammaPrior(Input):
    """The conjugate prior of a lognormal life, on the mean mu and the precision tau of log time."""

    tau_shape: Positive = Field(description="Shape of the gamma law of tau; no unit.")
    tau_rate: Positive = Field(description="Rate of the gamma law of tau; no unit.")
    mu_mean: LogTime = Field(description="Prior mean of mu, as the natural log of time units.")
    mu_weight: Positive = Field(description="Number of units that the belief about mu is worth.")


def _check_range(low: float, high: float) -> None:
    if high < low * 1.000001:
        raise invalid(refusals.RANGE_REVERSED(low=low, high=high), "low")


class LifePrior(Input):
    """95 % sure that this fraction of the units have failed by an age between low and high."""

    fraction: Fraction = Field(description="Fraction of the units, such as 0.1 for the B10 life.")
    low: Positive = Field(description="Low end of the age, in time units.")
    high: Positive = Field(description="High end of the age, in time units.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_range(self.low, self.high)
        return self


class ShapePrior(Input):
    """95 % sure that sigma (lognormal) or the shape (Weibull, loglogistic) is between low and high."""

    low: Positive = Field(description="Low end; no unit.")
    high: Positive = Field(description="High end; no unit.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_range(self.low, self.high)
        return self


class Prior(Input):
    """What was known before the data: normal_gamma alone, or life and shape. The default needs no input."""

    normal_gamma: NormalGammaPrior | None = Field(None, description="The conjugate prior; lognormal only.")
    life: LifePrior | None = Field(None, description="A belief about the age by which some units have failed.")
    shape: ShapePrior | None = Field(None, description="A belief about the spread of lives.")


class LifeModel(Input):
    """The lifetime law and the prior."""

    distribution: Literal[LawName, "auto"] = Field(
        "lognormal",
        description=(
            "The law of a unit's life. auto averages the first three by their evidence. "
            "flexible is a Weibull that may bend, and the one to use on field data."
        ),
    )
    prior: Prior = Field(default_factory=Prior, description="What was known before the data.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        prior, law = self.prior, self.distribution
        if law == "flexible" and (prior.normal_gamma or prior.life or prior.shape):
            raise invalid(refusals.FLEXIBLE_WITH_PRIOR(prior=Named("shape" if prior.shape else "prior")), "prior")
        if prior.normal_gamma and (prior.life or prior.shape):
            raise invalid("normal_gamma is a whole prior. Remove it, or life and shape.", "prior", "normal_gamma")
        if prior.normal_gamma and law != "lognormal":
            raise invalid(
                f"normal_gamma is for the lognormal alone. With {law}, use a life prior.", "prior", "normal_gamma"
            )
        if prior.shape and law == "auto":
            raise invalid(refusals.SHAPE_OF_SEVERAL_LAWS(), "prior", "shape")
        if prior.shape and law in FIXED_SHAPE:
            raise invalid(refusals.SHAPE_IS_FIXED(law=law), "prior", "shape")
        return self
