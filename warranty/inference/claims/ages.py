"""Age in months: the slices in which a rate is constant, and the knots between which its log is linear in ln(age)."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Self

import numpy as np

from warranty.numerics.arrays import Floats

# The first knot and the first slice are for units that are dead on arrival.
_KNOTS = np.array([0.05, 0.7, 2, 3.5, 6, 10, 16, 26, 42, 68, 110, 180, 360])
_EDGES: Floats = np.r_[0, 0.1, 0.4, 1:24, 24:48:3, 48:120:6, 120:361:12]


@dataclass(frozen=True)
class Ages:
    """The first so many slices."""

    slices: int

    @classmethod
    def up_to(cls, age: float) -> Self:
        return cls(int(np.clip(np.searchsorted(_EDGES, age), 1, len(_EDGES) - 1)))

    @property
    def edges(self) -> Floats:
        return _EDGES[: self.slices + 1]

    @property
    def middles(self) -> Floats:
        return (self.edges[1:] + self.edges[:-1]) / 2

    @property
    def knots(self) -> Floats:
        return _KNOTS[: np.searchsorted(_KNOTS, self.middles[-1]) + 1]

    def basis_at(self, ages: Floats) -> Floats:
        """Each knot's weight at each age: (ages, knots)."""
        logs = np.log(np.maximum(ages, _KNOTS[0]))
        return np.array([np.interp(logs, np.log(self.knots), unit) for unit in np.eye(len(self.knots))]).T

    @cached_property
    def basis(self) -> Floats:
        return self.basis_at(self.middles)

    def between(self, ages: Floats) -> Floats:
        """The months of each slice that lie up to each age from the one before: (ages, slices)."""
        return np.diff(np.clip(ages[:, None], self.edges[:-1], self.edges[1:]), axis=0, prepend=self.edges[None, :-1])

    def served(self, cover: float, sales_lag: Floats) -> Floats:
        """A unit's covered time in each slice, by calendar month from that of its sale: (months, slices)."""
        return _served(self, cover, tuple(sales_lag.tolist()))


@lru_cache(maxsize=64)
def _served(ages: Ages, cover: float, sales_lag: tuple[float, ...]) -> Floats:
    # Units sell throughout their month, so their ages during a later one have a triangular law.
    distance = np.clip(np.minimum(ages.edges, cover) - np.arange(np.ceil(cover) + 1)[:, None], -1, 1)
    at_once = np.diff(distance - distance * np.abs(distance) / 2, axis=1)
    return np.array([np.convolve(column, sales_lag) for column in at_once.T]).T
