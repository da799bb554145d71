"""One product's Poisson likelihood. Its seen effects are each group's knots, then the cohorts, then the periods."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from warranty.inference.claims.hierarchy import Evidence, Normal
from warranty.inference.claims.shocks import Shocks
from warranty.inference.claims.triangle import Cells
from warranty.numerics.arrays import TINY, Floats, Ints, bounded_exp

# The weight of the belief that claims come one by one, and the excess of variance that is put down to chance.
_PRIOR_CELLS, _CHANCE_EXCESS = 20, 0.5


class _Expected(NamedTuple):
    # (groups, cells)
    claims: Floats
    # The share of them that each knot bears: (groups, cells, knots).
    design: Floats
    shocks: Shocks


@dataclass(frozen=True)
class Counts:
    cells: Cells
    # (slices, knots)
    basis: Floats
    # The months in each period.
    months: Ints
    # The firm's claims for a unit-month, in each group.
    crude: Floats
    # How many times the ordinary rate each cohort has, through its bad months: (groups, cohorts).
    badness: Floats

    @property
    def _on_curves(self) -> int:
        return len(self.crude) * len(self.basis.T)

    @property
    def _on_calendar(self) -> int:
        return len(self.badness.T) + len(self.months)

    @property
    def _effects(self) -> tuple[Ints, Ints]:
        """Each cell's two effects, among those of the calendar."""
        return self.cells.cohort, self.badness.shape[1] + self.cells.period

    def first_guess(self) -> Floats:
        rate = (self.cells.claims.sum(axis=0) + 1) / (self.cells.exposure.sum() + 1 / self.crude)
        return np.append(np.log(rate).repeat(self.basis.shape[1]), np.zeros(self._on_calendar))

    def _expected(self, belief: Normal) -> _Expected:
        """E exp(u) is exp(mean + variance / 2). Within a cell, the curve's covariance with a shock is averaged."""
        groups, knots, split = len(self.crude), self.basis.shape[1], self._on_curves
        (mean, covariance), (cohort, period), each = belief, self._effects, np.arange(groups)
        of_curves = covariance[:split, :split].reshape(groups, knots, groups, knots)[each, :, each]
        log_rate = (
            mean[:split].reshape(groups, knots) @ self.basis.T + np.vecdot(self.basis @ of_curves, self.basis) / 2
        )
        design = self.cells.exposure @ (bounded_exp(log_rate)[..., None] * self.basis)
        base = design.sum(axis=2)
        design /= base[..., None] + TINY
        across = covariance[split:, :split].reshape(-1, groups, knots)
        shock = mean[split:] + covariance.diagonal()[split:] / 2
        log_factor = shock[cohort] + shock[period] + covariance[split + cohort, split + period]
        log_factor = log_factor + np.vecdot(design, (across[cohort] + across[period]).transpose(1, 0, 2))
        unshocked = base * bounded_exp(log_factor) * self.badness[:, cohort]
        shocks = self._shocks(unshocked, design, covariance)
        return _Expected(unshocked * shocks.factors[self.cells.period], design, shocks)

    def _shocks(self, expected: Floats, design: Floats, covariance: Floats) -> Shocks:
        (cohort, _), period, periods = self._effects, self.cells.period, len(self.months)
        in_cell, within = expected.sum(axis=0), period == np.arange(periods)[:, None]
        totals, by_cohort = within @ in_cell, np.zeros((periods, len(self.badness.T)))
        by_cohort[period, cohort] = in_cell
        # How each period's total moves with the effects.
        moves = np.hstack([*(within @ (design * expected[..., None])), by_cohort, np.diag(totals)])
        moves /= totals[:, None] + TINY
        claims, doubt = within @ self.cells.claims.sum(axis=1), np.vecdot(moves @ covariance, moves)
        shocks = Shocks.of(self.months, claims, totals, doubt, 1)
        lump = _lump(self.cells.claims.T, expected * shocks.factors[period])
        return Shocks.of(self.months, claims, totals, doubt, lump) if lump > 1 else shocks

    def shocks(self, belief: Normal) -> Shocks:
        return self._expected(belief).shocks

    def ordinary(self, belief: Normal) -> Floats:
        """The expected claims if every cohort were the product's average: (cells, groups)."""
        own = self._on_curves + self.cells.cohort
        factor = np.exp(belief.mean[own] + belief.covariance.diagonal()[own] / 2)
        level = self._expected(belief).claims / self.badness[:, self.cells.cohort] / factor
        return np.asarray(level.T * (level.sum(axis=0) @ factor / (level.sum() + TINY)))

    def evidence(self, belief: Normal) -> Evidence:
        (expected, design, shocks), (cohort, period) = self._expected(belief), self._effects
        split, size, knots = self._on_curves, self._on_calendar, self.basis.shape[1]
        marks = np.zeros((len(cohort), size))
        marks[np.arange(len(cohort)), [cohort, period]] = 1
        residual, expected = (self.cells.claims.T - expected) / shocks.lump, expected / shocks.lump
        weighted = (design * expected[..., None]).transpose(0, 2, 1)
        precision = np.zeros((split + size, split + size))
        for start, block in zip(range(0, split, knots), weighted @ design, strict=True):
            precision[start : start + knots, start : start + knots] = block
        precision[:split, split:] = (weighted @ marks).reshape(split, size)
        precision[split:, :split] = precision[:split, split:].T
        in_cell, calendar = expected.sum(axis=0), precision[split:, split:]
        calendar[cohort, period] = calendar[period, cohort] = in_cell
        np.fill_diagonal(calendar, in_cell @ marks)
        # Integrating out the shocks takes away some of what each period's total says.
        of_periods = precision[-len(self.months) :]
        precision -= of_periods.T / (shocks.shape + shocks.claims) @ of_periods
        gradient = np.append(residual[:, None] @ design, residual.sum(axis=0) @ marks)
        return Evidence(precision, gradient + precision @ belief.mean)


def _lump(claims: Floats, expected: Floats) -> float:
    """The cells' variance over their mean, where that is clearly above 1. Cells that expect little count less."""
    weight = 1 / (expected + 1)
    ratio = ((weight * (claims - expected) ** 2).sum() + _PRIOR_CELLS) / ((weight * expected).sum() + _PRIOR_CELLS)
    return max(float(ratio) - _CHANCE_EXCESS, 1)
