"""A close's curves between and past their ages, and a fixed set of points that stand for the doubt about them.

Claims are counted for each unit sold, so they can pass 1. With N of them expected, the chance of any is 1 − e^(−N).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Self

import numpy as np
from scipy import linalg, special
from scipy.interpolate import PchipInterpolator

from warranty.inference.age_table import AgeTable
from warranty.numerics.arrays import TINY, Floats, Ints
from warranty.schema.curves import Curves

POINTS = 1_000
# Past the last age the rate stays as it was, but is at least this share of the mean rate, so that all quantiles exist.
_LEAST_RATE = 1e-6
# Keeps a factor that is divided by above 0.
_LEAST_FACTOR = 1e-50
# The places in each segment at which the claims are read, to be inverted.
_WITHIN = np.linspace(0, 1, 17)[1:]
# A curve that starts from nothing rises without bound in logs, which a finer search would not follow any better.
_STEEPEST = 10.0


@dataclass(frozen=True)
class CurveTable(AgeTable):
    """Monotone cubics, exact at the given ages. Nothing was sampled, so it has no replicates."""

    # From 0. The last two lie past the given ones, and the line between them runs on without end.
    ages: Floats
    # The claims and their cost, as in `accrued`: (2, laws, ages).
    totals: Floats
    mean_cost: float
    laws: int = 1

    @classmethod
    def of(cls, curves: Curves) -> Self:
        mean_cost = curves.claim_cost
        costed = np.array(curves.cost) / mean_cost if mean_cost else curves.claims
        ages, totals = np.append(0.0, curves.ages), np.pad(np.array([curves.claims, costed]), ((0, 0), (1, 0)))
        rate = np.maximum(
            (totals[:, -1] - totals[:, -2]) / (ages[-1] - ages[-2]), _LEAST_RATE * totals[:, -1] / ages[-1]
        )
        onward = ages[-1] * np.array([1, 2])
        totals = np.hstack([totals, totals[:, -1:] + rate[:, None] * onward])
        return cls(np.append(ages, ages[-1] + onward), totals[:, None], mean_cost)

    @property
    def replicates(self) -> int:
        return 1

    @property
    def claim_cost(self) -> float:
        return self.mean_cost

    @property
    def expected_life(self) -> Floats:
        """The last age given. The median age at a first claim can lie within today's cover, or centuries away."""
        return np.full(self.laws, self.ages[-3])

    @cached_property
    def sharpness(self) -> float:
        powers = np.diff(np.log(self.totals[..., 1:] + TINY)) / np.diff(np.log(self.ages[1:]))
        return 1 / min(max(float(powers.max()), 1), _STEEPEST)

    @cached_property
    def _cubics(self) -> Floats:
        """Highest first, in the age past each segment's start: (4, 2, the laws' segments end to end)."""
        cubics: Floats = PchipInterpolator(self.ages, self.totals, axis=2).c
        cubics[:2, -1] = 0
        return np.ascontiguousarray(cubics.transpose(0, 2, 3, 1)).reshape(4, 2, -1)

    def accrued(self, time: Floats, row: Ints | int = 0) -> Floats:
        segment = self.ages[1:-1].searchsorted(time, side="right")
        past = time - self.ages.take(segment)
        place = segment + row * (len(self.ages) - 1)
        totals: Floats = self._cubics[0].take(place, axis=1)
        for coefficients in self._cubics[1:]:
            totals *= past
            totals += coefficients.take(place, axis=1)
        return totals

    def chance_of_any(self, claims: Floats) -> Floats:
        return -np.expm1(-claims)

    def age_of(self, claims: Floats, row: int = 0) -> Floats:
        """At which so many are expected."""
        ages = np.append(0, self.ages[:-1, None] + np.diff(self.ages)[:, None] * _WITHIN)
        reached = self.accrued(ages, row)[0]
        rate = (reached[-1] - reached[-2]) / (ages[-1] - ages[-2])
        beyond = np.maximum(claims - reached[-1], 0) / max(rate, _LEAST_RATE * reached[-1] / ages[-1])
        return np.asarray(np.interp(claims, reached, ages) + beyond)

    def quantiles(self, fractions: Floats) -> Floats:
        return np.array([self.age_of(-np.log1p(-fractions), row) for row in range(self.laws)])

    def stacked_on(self, others: Sequence[Self]) -> Self:
        totals = np.concatenate([table.totals for table in (self, *others)], axis=1)
        return replace(self, totals=totals, laws=totals.shape[1])

    def times(self, factors: Floats) -> Self:
        """With the rise over each segment multiplied: (2, segments)."""
        totals = np.cumsum(np.diff(self.totals) * factors[:, None], axis=2)
        return replace(self, totals=np.pad(totals, ((0, 0), (0, 0), (1, 0))))


def factors_of(curves: Curves) -> Floats:
    """By how much each point multiplies the rise over each of the table's segments: (2, segments, points)."""
    spreads = np.array([[spread.claims, spread.cost] for spread in curves.spreads]).reshape(-1, 2, len(curves.ages))
    if not curves.claim_cost:
        spreads[:, 1] = spreads[:, 0]
    spreads = np.pad(spreads.transpose(1, 2, 0), ((0, 0), (0, 2), (0, 0)), mode="edge")
    factors = np.exp(spreads @ _normal_points(len(curves.spreads)) - (spreads**2).sum(axis=2)[..., None] / 2)
    return np.asarray(factors + _LEAST_FACTOR)


@cache
def _normal_points(dimensions: int) -> Floats:
    """Evenly spread over independent standard normals: (dimensions, points).

    They are Kronecker's sequence on the roots of primes, ranked, mirrored, and then rid of what correlation is left.
    """
    primes = [number for number in range(2, 100) if all(number % factor for factor in range(2, number))]
    ranks = (np.sqrt(primes[:dimensions])[:, None] * np.arange(1, POINTS // 2 + 1) % 1).argsort().argsort()
    # A quarter of a rank off centre, so that a point and another's mirror do not coincide.
    half = special.ndtri((ranks + 0.25) / (POINTS // 2))
    points = np.hstack([half, -half])
    return np.asarray(linalg.solve_triangular(np.linalg.cholesky(points @ points.T / POINTS), points, lower=True))
