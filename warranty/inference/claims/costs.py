"""The model of a claim's cost: a gamma regression on age and on the calendar, for each group of modes and product."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import repeat
from typing import NamedTuple, Self

import numpy as np

from warranty.data.book import Book, Claims
from warranty.errors import StudyError
from warranty.inference.claims.ages import Ages
from warranty.inference.claims.fit import Fit
from warranty.inference.claims.hierarchy import Evidence, Hierarchy, Normal
from warranty.inference.claims.modes import Groups
from warranty.inference.claims.shapes import AlongAge, in_all, in_each
from warranty.inference.claims.terms import FIXED, VAGUE, Terms, families_of
from warranty.inference.claims.triangle import Triangle
from warranty.numerics.arrays import TINY, Floats, Ints, bounded_exp
from warranty.text import close as said

# The prior of the yearly rise in costs, in logs.
_INFLATION, _INFLATION_SD = 0.03, 0.04
# A claim's variance over its squared mean is taken to be 1, with the weight of this many rows.
_PRIOR_ROWS = 2
# The gamma law needs some spread, and a tariff has none.
_LEAST_DISPERSION = 0.01
# In logs, above the dearest claim so far: where a steep rise is stopped on its way to an overflow.
_HIGHEST = 12


class Costs(NamedTuple):
    """One product's, with the draws along the last axis."""

    # Of a claim, at the prices of the balance date: (groups, slices, draws).
    by_age: Floats
    # The log of a year's rise: (draws,).
    inflation: Floats


@dataclass(frozen=True)
class _Amounts:
    """One product's likelihood. Its seen effects are each group's knots, and then the inflation."""

    design: Floats
    group: Ints
    count: Floats
    # Of a claim in each row.
    cost: Floats
    # The firm's mean cost, and a claim's variance over its squared mean, in each group.
    crude: Floats
    dispersion: Floats

    def first_guess(self) -> Floats:
        total, count = (np.bincount(self.group, self.count * each, len(self.crude)) for each in (self.cost, 1))
        knots = (self.design.shape[1] - 1) // len(self.crude)
        return np.append(np.log((total + self.crude) / (count + 1)).repeat(knots), 0)

    def ratios(self, belief: Normal) -> Floats:
        """Of each row's cost to the fit's."""
        variance = np.vecdot(self.design @ belief.covariance, self.design)
        return self.cost * bounded_exp(variance / 2 - self.design @ belief.mean)

    def evidence(self, belief: Normal) -> Evidence:
        weighted = self.design.T * (self.count / self.dispersion[self.group])
        precision = weighted @ self.design
        return Evidence(precision, weighted @ (self.ratios(belief) - 1) + precision @ belief.mean)


@dataclass(frozen=True)
class CostModel:
    ages: Ages
    # None if no claim has a cost.
    fit: Fit[_Amounts] | None
    # For each product: what each claim costs where its own claims do not say, or else NaN.
    stand_in: Floats
    # For each product: the share of its claims' cost that credit notes leave.
    kept: Floats
    dispersion: Floats
    # The log of a year's rise, where there is no fit.
    inflation: float
    # The log of the most that a claim is drawn to cost.
    ceiling: float = math.inf

    @classmethod
    def of(cls, triangle: Triangle, ages: Ages, tick: Callable[[], None]) -> Self:
        book, groups, seen = triangle.book, triangle.groups, triangle.ages
        claims, size, given = book.claims, len(groups.names), book.request.inflation
        has_costs = book.totals(claims.product, np.fmax(claims.cost, 0) * (claims.count > 0)) > 0
        claim_cost = np.array([product.claim_cost for product in book.products], float)
        filled = np.where(np.isnan(claims.cost), claims.count * claim_cost[claims.product], claims.cost)
        costed = replace(claims, cost=filled)[(claims.count > 0) & ~np.isnan(filled) & has_costs[claims.product]]
        # Costs that are to be scaled keep their rise with age, even where it is all their siblings'.
        is_scaled = np.array([product.scale_to_claim_cost for product in book.products])
        stand_in = np.where(has_costs | is_scaled, np.nan, claim_cost)
        gross = book.totals(costed.product, costed.cost)
        credited = book.totals(claims.product, np.where(claims.count > 0, 0, claims.cost))
        kept = np.maximum(1 + np.divide(credited, gross, out=np.zeros_like(gross), where=gross > 0), 0)
        kept[is_scaled & (kept == 0)] = 1
        if not gross.any():
            return cls(ages, None, _for_all(book, claim_cost), kept, np.zeros(size), math.log1p(given or 0))
        amounts = _amounts(book, costed, groups, seen)
        fit = Fit.of(_hierarchy(book, ages, seen, amounts[0].crude), amounts, tick)
        dispersion = _dispersion(amounts, fit.beliefs)
        amounts = [replace(own, dispersion=np.maximum(dispersion, _LEAST_DISPERSION)) for own in amounts]
        fit = replace(fit, data=amounts).learnt()
        ceiling = math.log((costed.cost / costed.count).max()) + _HIGHEST
        return cls(ages, fit, stand_in, kept, dispersion, float(fit.beliefs[0].mean[-1]), ceiling)

    def batches(self, points: int, pairs: int, rng: np.random.Generator) -> Iterator[Iterator[Costs]]:
        """For each of so many values of the scales, each product's costs in turn."""
        if self.fit:
            drawn = (posterior.draws(pairs, rng) for posterior in self.fit.mixture(points))
        else:
            flat = np.append(np.zeros(len(self.dispersion) * len(self.ages.knots)), self.inflation)
            drawn = (repeat(np.tile(flat[:, None], 2 * pairs), len(self.kept)) for _ in range(points))
        return (map(self._costs, effects, self.stand_in, self.kept) for effects in drawn)

    def _costs(self, effects: Floats, stand_in: float, kept: float) -> Costs:
        logs = self.ages.basis @ effects[:-1].reshape(len(self.dispersion), -1, effects.shape[1])
        by_age = kept * np.exp(np.minimum(logs, self.ceiling, out=logs), out=logs)
        return Costs(by_age if math.isnan(stand_in) else np.full_like(by_age, stand_in), effects[-1])


def _for_all(book: Book, claim_cost: Floats) -> Floats:
    """With no claim's cost to learn from, a claim costs a new unit, or else what a sibling's does."""
    costs = np.where(np.isnan(claim_cost), [product.unit_cost or np.nan for product in book.products], claim_cost)
    if np.isnan(costs).all():
        raise StudyError.of(said.NO_COSTS())
    return np.asarray(np.where(np.isnan(costs), np.nanmedian(costs), costs))


def _amounts(book: Book, claims: Claims, groups: Groups, ages: Ages) -> list[_Amounts]:
    size, group, failed = len(groups.names), groups.of_mode[claims.mode], claims.failed.middle(book.now)
    age = failed - claims.cohort.middle(book.now) - book.sales_lag @ np.arange(len(book.sales_lag))
    # Within their own period of sale, units fail a third of its length after the sale on average.
    basis = ages.basis_at(np.maximum(age, (claims.failed.end - claims.failed.start) / 3))
    on_curves = (np.eye(size)[group][..., None] * basis[:, None]).reshape(len(group), -1)
    design = np.column_stack([on_curves, (failed - book.now) / 12])
    mean = claims.cost.sum() / claims.count.sum()
    crude = (np.bincount(group, claims.cost, size) + mean) / (np.bincount(group, claims.count, size) + 1)
    cost = claims.cost / claims.count
    return [
        _Amounts(design[rows], group[rows], claims.count[rows], cost[rows], crude, np.ones(size))
        for rows in book.rows_by_product(claims.product)
    ]


def _hierarchy(book: Book, ages: Ages, seen: Ages, crude: Floats) -> Hierarchy:
    groups, knots, family, given = len(crude), len(ages.knots), families_of(book.products), book.request.inflation
    terms, age = Terms(groups * knots + 1, family), AlongAge(ages.knots, len(seen.knots))
    terms.add("start", 0, in_each(groups, age.level), (1.5, 0, 0), FIXED, drift=0)
    terms.add("level", 0, in_all(groups, age.level), (0, 0.3, 0.25), VAGUE)
    if groups > 1:
        terms.add("mix", 0, in_each(groups, age.level), (0, 0.1, 0.1), VAGUE)
    terms.add("walk", 0, in_each(groups, age.early_walk + age.late_walk), (0.06, 0.03, 0.03), VAGUE)
    unforeseen = np.tile(age.unforeseen(age.wear), groups)
    terms.add("wear", 0, in_each(groups, age.wear), (0.3, 0, 0), VAGUE, drift=unforeseen / 2)
    terms.add("inflation", groups * knots, np.ones((1, 1)), (_INFLATION_SD * (given is None), 0, 0), FIXED, drift=0)
    centre = np.append(np.log(crude).repeat(knots), _INFLATION if given is None else math.log1p(given))
    on_curves = (np.arange(groups)[:, None] * knots + np.arange(age.seen)).ravel()
    return Hierarchy(centre, list(terms), family, np.append(on_curves, groups * knots))


def _dispersion(amounts: list[_Amounts], beliefs: list[Normal]) -> Floats:
    """By Pearson's statistic, in each group."""
    squares = rows = np.full(len(amounts[0].crude), float(_PRIOR_ROWS))
    for own, belief in zip(amounts, beliefs, strict=True):
        ratios = own.cost / (bounded_exp(own.design @ belief.mean) + TINY)
        squares = squares + np.bincount(own.group, own.count * (ratios - 1) ** 2, len(rows))
        rows = rows + np.bincount(own.group, minlength=len(rows))
    return np.asarray(squares / rows)
