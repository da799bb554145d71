"""What the next unit sold will claim, at the prices of the balance date, and the same in brief for an offer."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from warranty.data.book import Book
from warranty.inference.claims.ages import Ages
from warranty.inference.claims.costs import Costs
from warranty.inference.claims.rates import Rates
from warranty.numerics.arrays import TINY, Floats
from warranty.schema.curves import CurveSpread

_AGES = np.r_[0.4, 1, 2, 3:36:3, 36:60:6, 60:96:12, 96, 120, 144, 180:361:60]
_SHORTEST_REACH = 120
_SPREADS = 6


def ages_for(cover: float) -> Floats:
    """To three times the cover, and to ten years at least."""
    return np.union1d(_AGES[: np.searchsorted(_AGES, max(3 * cover, _SHORTEST_REACH)) + 1], cover)


@dataclass(frozen=True)
class NextUnit:
    cover: float
    # Its claims and their cost, up to each of `ages_for(cover)` from the one before: (2, ages, draws).
    rises: Floats
    # The expected cost within cover, in each group of modes.
    by_group: Floats
    # A covered claim's variance over its squared mean.
    variation: float

    @classmethod
    def of(cls, cover: float, rates: Rates, costs: Costs, dispersion: Floats, ages: Ages, book: Book) -> Self:
        """It is sold in the coming year and serves whole years, so that seasons and shocks even out."""
        coming = rates.by_cohort[book.months :], rates.by_period[book.months - book.first_unsettled :]
        rate = rates.by_age * (coming[0].mean(axis=0) * coming[1].mean(axis=0))
        paid, covered = rate * costs.by_age, ages.between(np.array([cover]))[0]
        claims, cost = rate.mean(axis=2) * covered, paid.mean(axis=2) * covered
        squares = (1 + dispersion) @ (cost**2 / (claims + TINY)).sum(axis=1)
        rises = ages.between(ages_for(cover)) @ [rate.sum(axis=0), paid.sum(axis=0)]
        variation = max(squares * claims.sum() / (cost.sum() ** 2 + TINY) - 1, 0)
        return cls(cover, rises.astype(np.float32), cost.sum(axis=1), float(variation))

    @classmethod
    def of_batches(cls, batches: Sequence[Self]) -> Self:
        return cls(
            batches[0].cover,
            np.concatenate([batch.rises for batch in batches], axis=2),
            np.mean([batch.by_group for batch in batches], axis=0),
            float(np.mean([batch.variation for batch in batches])),
        )

    def dearer(self, times: float) -> Self:
        claims, cost = self.rises
        return replace(self, rises=np.array([claims, times * cost]), by_group=times * self.by_group)

    @property
    def ages(self) -> Floats:
        return ages_for(self.cover)

    @property
    def expected(self) -> Floats:
        """Claims and cost up to each age: (2, ages)."""
        return np.cumsum(self.rises.mean(axis=2, dtype=float), axis=1)

    def under(self, cover: float | Floats) -> Floats:
        """The expected claims and their cost."""
        return np.array([np.interp(cover, np.append(0, self.ages), np.append(0, each)) for each in self.expected])

    @property
    def claim_cost(self) -> float:
        """The mean within cover."""
        claims, cost = self.under(self.cover)
        return float(cost / claims)

    def spreads(self) -> list[CurveSpread]:
        """The main axes of the rises' logs, where a rise counts by its share of a payout that includes it."""
        logs = np.log(self.rises.reshape(-1, self.rises.shape[2]).astype(float) + TINY)
        covariance, so_far = np.cov(logs), self.expected
        within = np.maximum(so_far, self.under(self.cover)[:, None])
        weight = np.sqrt(np.diff(so_far, prepend=0) / (within + TINY) / (1 + self.ages / self.cover)).ravel() + 1e-9
        variances, axes = np.linalg.eigh(covariance * np.outer(weight, weight))
        main = (axes * np.sqrt(np.maximum(variances, 0)))[:, : -_SPREADS - 1 : -1].T / weight
        # Each rise keeps its whole variance, and an axis's sign is arbitrary.
        main *= np.sqrt(covariance.diagonal() / ((main**2).sum(axis=0) + 1e-12))
        main *= np.copysign(1, main @ weight)[:, None]
        rounded = np.round(main, 4).reshape(_SPREADS, 2, -1).tolist()
        return [CurveSpread(claims=claims, cost=cost) for claims, cost in rounded]
