"""The `curves` block of a request: all that an offer needs of a close, so that a saved request stands alone."""

from itertools import pairwise
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from warranty.schema.base import Count, Input, LogTime, NonNegative, Positive, Share, invalid

MOST_AGES, MOST_SPREADS, _MOST_PERIODS = 600, 24, 1_000
# Nearer ages than this, as a share, are one to an interpolation.
_LEAST_GAP = 1e-9


class CurveSpread(Input):
    """One independent way in which the true curves may differ from the expected ones.

    With z a standard normal, the rise from one age to the next is multiplied by exp(z·s − s²/2).
    """

    claims: list[LogTime] = Field(description="s for the claims, up to each age from the one before; no unit.")
    cost: list[LogTime] = Field(description="s for the cost, likewise.")


class OwedCost(Input):
    """The provision that the close made."""

    claims: NonNegative = Field(description="Expected number of claims.")
    cost: NonNegative = Field(description="Expected payments, in currency.")
    present_value: NonNegative = Field(description="The same, discounted, in currency.")
    low: NonNegative = Field(description="Low end of the 95 % prediction interval of the cost, in currency.")
    high: NonNegative = Field(description="High end of the 95 % prediction interval of the cost, in currency.")


class OwedClaims(Input):
    """The claims that the close forecast, for one period or for all."""

    expected: NonNegative = Field(description="Expected number of claims.")
    low: Count = Field(description="Low end of the 95 % prediction interval, as a number of claims.")
    high: Count = Field(description="High end of the 95 % prediction interval, as a number of claims.")
    cost: NonNegative = Field(description="Expected payments, in currency.")


class Owed(Input):
    """What the close found to be owed on the product's units already sold."""

    period_length: Positive = Field(description="Length of the forecast's periods, in time units.")
    discount_rate: Share = Field(0, description="That of the present value, as a share for one period.")
    provision: OwedCost = Field(description="To the end of cover.")
    forecast: list[OwedClaims] = Field(max_length=_MOST_PERIODS, description="One entry for each coming period.")
    forecast_total: OwedClaims = Field(description="Over all those periods.")


class Curves(Input):
    """What the next unit sold will claim under a free warranty that ends at each age, repeats included."""

    ages: list[Positive] = Field(min_length=1, max_length=MOST_AGES, description="Rising ages, in time units.")
    claims: list[NonNegative] = Field(description="Expected number of claims for each unit sold, up to each age.")
    cost: list[NonNegative] = Field(
        description="Their expected cost for each unit sold, in currency, at the prices of the close."
    )
    spreads: list[CurveSpread] = Field(
        default_factory=list, max_length=MOST_SPREADS, description="The doubt about both."
    )
    cost_variation: NonNegative = Field(
        0, description="The standard deviation of one claim's cost over its mean, for the reserve; no unit."
    )
    oldest_age: NonNegative = Field(
        description="The greatest age at which a unit of this product or a sibling was seen within cover, "
        "in time units."
    )
    cover: Positive | None = Field(
        None,
        description="The product's free warranty, in time units. economics.claim_cost is the mean cost of the claims "
        "up to this age. If absent, the last age.",
    )
    units: Count = Field(0, description="Number of the product's units that were sold.")
    claims_seen: Count | None = Field(None, description="Number of their covered claims on record.")
    seen: list[NonNegative] = Field(
        default_factory=list, description="Number of those claims for each unit, up to each of the first ages."
    )
    owed: Owed | None = Field(None, description="Needed for a forecast and a provision.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        for place, (age, later) in enumerate(pairwise(self.ages), 1):
            if later <= age * (1 + _LEAST_GAP):
                raise invalid(f"The ages must rise, and {later:g} follows {age:g}. Sort them.", "ages", place)
        for name in ("claims", "cost"):
            self._check_length(getattr(self, name), name)
            for place, spread in enumerate(self.spreads):
                self._check_length(getattr(spread, name), "spreads", place, name)
        if len(self.seen) > len(self.ages):
            self._check_length(self.seen, "seen")
        for name in ("claims", "cost", "seen"):
            for place, (value, later) in enumerate(pairwise(getattr(self, name)), 1):
                if later < value:
                    raise invalid(
                        f"{later:g} follows {value:g}. Give the total up to each age, which cannot fall.", name, place
                    )
        if not self._within_cover(self.claims):
            raise invalid("No claim is expected within cover, so there is nothing to price. Correct them.", "claims")
        if self.cost[-1] and not self.claim_cost:
            raise invalid("Claims cost nothing within cover, but something later. Correct cost, or cover.", "cost")
        return self

    def _check_length(self, values: list[float], *at: str | int) -> None:
        if len(values) != len(self.ages):
            raise invalid(f"There are {len(values):,} values for {len(self.ages):,} ages. Give one for each.", *at)

    def _within_cover(self, values: list[float]) -> float:
        return float(np.interp(self.cover or self.ages[-1], [0, *self.ages], [0, *values]))

    @property
    def claim_cost(self) -> float:
        """The mean within cover."""
        return self._within_cover(self.cost) / self._within_cover(self.claims)
