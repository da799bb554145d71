"""What the search for an offer knows of a product: a new unit's expected claims by age, and their cost."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Self

import numpy as np

from warranty.numerics.arrays import Floats, Ints

# The fractions failed whose ages are wanted: for the result, for the market's defaults, and for the search's grid.
LANDMARKS = np.array([1e-8, 1e-5, 1e-3, 0.01, 0.03, 0.05, 0.07, 0.1, 0.13, 0.22, 0.35, 0.5, 0.7, 0.9, 0.99])
_LANDMARK_PLACES = {fraction: place for place, fraction in enumerate(LANDMARKS.tolist())}


class AgeTable(ABC):
    """Row 0 is the estimate. Each other replicate is moved by one independent Monte Carlo error.

    So the standard error of any figure is the root of the summed squares of its changes from row 0.
    """

    # Several laws can be stacked, each with its own estimate and then its own replicates.
    laws: int

    @property
    @abstractmethod
    def replicates(self) -> int:
        """For each law, with its estimate."""

    @property
    @abstractmethod
    def claim_cost(self) -> float | None:
        """The mean cost of a claim, where the table knows it."""

    @property
    @abstractmethod
    def expected_life(self) -> Floats:
        """What stands in for the life that buyers expect, under each row."""

    @cached_property
    @abstractmethod
    def sharpness(self) -> float:
        """The scale in log time on which the claims change, at most 1: about σ, for a single law."""

    @abstractmethod
    def accrued(self, time: Floats, row: Ints | int = 0) -> Floats:
        """The claims up to these ages, against which an array of rows is broadcast.

        Along a new first axis, the first entry is their number, and the last their cost as a number of mean claims.
        Where all claims cost the same, those are one entry.
        """

    @abstractmethod
    def chance_of_any(self, claims: Floats) -> Floats:
        """For a unit of which so many claims are expected."""

    def cdf(self, time: Floats, row: Ints | int = 0) -> Floats:
        return self.chance_of_any(self.accrued(time, row)[0])

    @abstractmethod
    def quantiles(self, fractions: Floats) -> Floats:
        """The ages at which that chance reaches each fraction: (rows, fractions)."""

    @abstractmethod
    def stacked_on(self, others: Sequence[Self]) -> Self:
        """They must share their ages."""

    @cached_property
    def landmarks(self) -> Floats:
        """The age at each of LANDMARKS under each row: (rows, landmarks)."""
        return self.quantiles(LANDMARKS)

    def age_at(self, fraction: float) -> Floats:
        """For one of LANDMARKS, under each row."""
        return self.landmarks[:, _LANDMARK_PLACES[fraction]]


def stacked(tables: Sequence[AgeTable]) -> AgeTable:
    first, *others = tables
    return first.stacked_on(others) if others else first


def standard_error(by_replicate: Floats) -> Floats:
    """The Monte Carlo error of a figure from its values under each replicate, along the last axis."""
    change = by_replicate[..., 1:] - by_replicate[..., :1]
    error: Floats = np.hypot.reduce(change, axis=-1, initial=0)
    return error
