"""The `model` block of a request, and whether the data can decide its parameters."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from warranty.schema.base import Fraction, Input, LogTime, Positive, invalid
from warranty.schema.life_data import Row

LawName = Literal["lognormal", "weibull", "loglogistic", "exponential", "rayleigh"]
_FIXED_SHAPE = ("exponential", "rayleigh")


class NormalGammaPrior(Input):
    """The conjugate prior of a lognormal life, on the mean mu and the precision tau of log time."""

    tau_shape: Positive = Field(description="Shape of the gamma law of tau; no unit.")
    tau_rate: Positive = Field(description="Rate of the gamma law of tau; no unit.")
    mu_mean: LogTime = Field(description="Prior mean of mu, as the natural log of time units.")
    mu_weight: Positive = Field(description="Number of units that the belief about mu is worth.")


def _check_range(low: float, high: float) -> None:
    if high < low * 1.000001:
        raise invalid(f"high ({high:g}) must be above low ({low:g}). Give the two ends of a 95 % range.", "low")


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
        "lognormal", description="The law of a unit's life. auto averages the first three by their evidence."
    )
    prior: Prior = Field(default_factory=Prior, description="What was known before the data.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        prior, law = self.prior, self.distribution
        if prior.normal_gamma and (prior.life or prior.shape):
            raise invalid("normal_gamma is a whole prior. Remove it, or life and shape.", "prior", "normal_gamma")
        if prior.normal_gamma and law != "lognormal":
            raise invalid(
                f"normal_gamma is for the lognormal alone. With {law}, use a life prior.", "prior", "normal_gamma"
            )
        if prior.shape and law == "auto":
            raise invalid(
                "A shape means something different under each law. Name one distribution, or remove shape.",
                "prior",
                "shape",
            )
        if prior.shape and law in _FIXED_SHAPE:
            raise invalid(f"The {law} law has a fixed shape. Use weibull, or remove shape.", "prior", "shape")
        return self


def why_undecidable(model: LifeModel, failures: list[float], suspensions: list[float], rows: list[Row]) -> str | None:
    """Why this data cannot decide the model's parameters, and the prior that would; None if it can."""
    prior = model.prior
    if prior.normal_gamma:
        return None
    add_life = (
        'Add model.prior.life, such as {"fraction": 0.1, "low": 800, "high": 6000} for '
        "'95 % sure that a tenth have failed by an age between 800 and 6000'."
    )
    first_failed = min(min(failures, default=math.inf), min((row[1] for row in rows), default=math.inf))
    last_working = max(max(failures, default=0), max(suspensions, default=0), max(rows, default=(0,))[0])
    if not prior.life and math.isinf(first_failed):
        return f"No unit has failed, so the data sets no upper limit on life. {add_life}"
    if not prior.life and last_working == 0:
        return f"No unit is known to have reached any age, so the data sets no lower limit on life. {add_life}"
    if prior.shape or model.distribution in _FIXED_SHAPE or last_working > first_failed:
        return None
    if len(failures) + sum(count for low, high, count in rows if low == high) >= 2:
        one_law = "Name one distribution and add" if model.distribution == "auto" else "Add"
        return (
            f"All failures are at one time ({first_failed:g}) and no unit outlived it, so the data says nothing "
            f'of the spread of lives. {one_law} model.prior.shape, such as {{"low": 1.5, "high": 3}}, '
            "or give the failures as failed_by with the last age at which they were seen working."
        )
    return None
