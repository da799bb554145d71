"""What a new unit will claim, with the doubt about it: all that pricing needs to know of a study."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from warranty.inference import storage
from warranty.inference.age_table import AgeTable
from warranty.inference.cdf_table import CdfTable
from warranty.inference.curves import CurveTable, factors_of
from warranty.inference.fitted import FittedLaw, PosteriorPoints
from warranty.inference.lives import LifeLaws
from warranty.inference.tabulation import tabulate_fits, tabulate_parts
from warranty.numerics.arrays import Floats, Ints, log_of
from warranty.schema.curves import Curves

FRACTIONS = (0.01, 0.05, 0.1, 0.5, 0.9)


class Predictive(ABC):
    """The table is the mean over the posterior, and some hundreds of weighted points stand for its spread."""

    table: AgeTable

    @staticmethod
    def from_bytes(stored: bytes) -> "Predictive":
        law = storage.from_bytes(stored)
        return CurvePredictive.of(law) if isinstance(law, Curves) else LifePredictive(*law)

    @abstractmethod
    def to_bytes(self) -> bytes: ...

    @cached_property
    @abstractmethod
    def weights(self) -> Floats:
        """Of the points: (points in a cell, cells)."""

    @abstractmethod
    def point_accrued(self, time: Floats) -> Floats:
        """As the table's `accrued`, in the order of the flattened weights: (1 or 2, ages, points)."""

    @abstractmethod
    def point_log_survival(self, time: Floats) -> Floats:
        """The log of the chance of no claim: (ages, points)."""

    @abstractmethod
    def extremes(self, figure: Floats, share: float) -> list[Self]:
        """That share of the posterior where a figure, given for each point, is highest, and is lowest.

        Their tables can be stacked.
        """

    def point_cdf(self, time: Floats) -> Floats:
        return -np.expm1(self.point_log_survival(time))

    @cached_property
    def quantiles(self) -> dict[float, Floats]:
        """The age at each of FRACTIONS, under each replicate of the table."""
        return {fraction: self.table.age_at(fraction) for fraction in FRACTIONS}


@dataclass(frozen=True)
class LifePredictive(Predictive):
    """Under a life law, a unit claims at most once, and every claim costs the same."""

    table: CdfTable
    by_law: list[PosteriorPoints]

    @classmethod
    def of(cls, fits: Sequence[FittedLaw]) -> Self:
        return cls(tabulate_fits(fits), [fit.points for fit in fits])

    def to_bytes(self) -> bytes:
        return storage.laws_to_bytes(self.table, self.by_law)

    @cached_property
    def weights(self) -> Floats:
        cells, first = np.concatenate([points.weight for points in self.by_law]), self.by_law[0]
        in_cell = len(first.lives) // len(first.weight)
        return np.tile(cells / in_cell, (in_cell, 1))

    def by_point(self, figures: Callable[[LifeLaws], Floats]) -> Floats:
        """Rows of figures under each point, in the order of the flattened weights: (rows, points)."""
        by_law = [points.by_cell(figures(points.lives)) for points in self.by_law]
        joined = by_law[0] if len(by_law) == 1 else np.concatenate(by_law, axis=2)
        return joined.reshape(len(joined), self.weights.size)

    def point_accrued(self, time: Floats) -> Floats:
        return self.by_point(lambda lives: lives.cdf(log_of(time)))[None]

    def point_log_survival(self, time: Floats) -> Floats:
        return self.by_point(lambda lives: lives.log_survival(log_of(time)))

    def extremes(self, figure: Floats, share: float) -> list[Self]:
        parts = [self._first(order, share) for order in (np.argsort(-figure), np.argsort(figure))]
        return [type(self)(*part) for part in zip(tabulate_parts(parts, self.table), parts, strict=True)]

    def _first(self, order: Ints, share: float) -> list[PosteriorPoints]:
        weights = np.empty(len(order))
        weights[order] = np.diff(np.minimum(np.cumsum(self.weights.ravel()[order]) / share, 1), prepend=0)
        ends = np.cumsum([len(points.weight) for points in self.by_law])[:-1]
        return [
            PosteriorPoints(points.name, points.lives[np.flatnonzero(own)], own[own > 0])
            for points, own in zip(
                self.by_law, np.split(weights.reshape(self.weights.shape), ends, axis=1), strict=True
            )
            if own.any()
        ]


@dataclass(frozen=True)
class CurvePredictive(Predictive):
    """On a close's curves, a unit may claim again, and a claim's cost depends on its age."""

    table: CurveTable
    curves: Curves
    # Of the rise over each of the table's segments: (2, segments, points).
    factors: Floats

    @classmethod
    def of(cls, curves: Curves) -> Self:
        return cls(CurveTable.of(curves), curves, factors_of(curves))

    def to_bytes(self) -> bytes:
        return storage.curves_to_bytes(self.curves)

    @cached_property
    def weights(self) -> Floats:
        points = self.factors.shape[2]
        return np.full((1, points), 1 / points)

    def point_accrued(self, time: Floats) -> Floats:
        totals = self.table.totals
        rises = np.append(np.diff(totals[..., :-1]), np.full((2, 1, 1), np.inf), axis=2)
        return np.clip(self.table.accrued(time)[..., None] - totals[..., :-1], 0, rises) @ self.factors

    def point_log_survival(self, time: Floats) -> Floats:
        log_survival: Floats = -self.point_accrued(time)[0]
        return log_survival

    def extremes(self, figure: Floats, share: float) -> list[Self]:
        order, count = np.argsort(figure), round(share * len(figure))
        parts = [self.factors[..., points] for points in (order[-count:], order[:count])]
        return [
            type(self)(self.table.times(part.mean(axis=2)), self.curves, part / part.mean(axis=2, keepdims=True))
            for part in parts
        ]
