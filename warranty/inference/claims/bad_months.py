"""Finds the months of build, or else of sale, whose units claim more than chance allows, and fits them apart."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from warranty.data.months import period_name
from warranty.inference.claims.counts import Counts
from warranty.inference.claims.fit import Fit
from warranty.inference.claims.hierarchy import FIRM, PRODUCT
from warranty.inference.claims.rates import RateModel
from warranty.inference.claims.triangle import Triangle
from warranty.numerics.arrays import TINY, Flags, Floats, Ints

# The chance of any false alert in a close, which is shared out among all the tests.
_FALSE_ALARMS = 0.1
_SHOWN_TOO = 0.01
_MOST_FOUND = 12
# A bad month raises the fit that it is held against. So a suspect is tested again on a fit without it, if its test
# misses by less than this factor, until so many have been cleared.
_SUSPECT, _MOST_CLEARED = 3_000, 3
_REFITS = 4
# The other months must expect this many claims, or a bad month cannot be told from a bad product.
_FEWEST_TO_COMPARE = 5
# Smaller excesses are left to the cohorts' own effects.
_LEAST_RATIO = 1.5
# Repeats make claims come in clusters, which take about this many months to form.
_CLUSTERS_FORM = 12


class BadMonth(NamedTuple):
    name: str
    is_of_build: bool
    # Which groups of modes it is in.
    groups: Flags
    # The rows of the book's claims that it has.
    rows: Flags
    # For each product: its units from the month, their claims, what was to be expected, and their rate over that.
    units: Floats
    claims: Floats
    expected: Floats
    ratio: Floats
    # The month's share of each cohort: (products, cohorts).
    shares: Floats


class _Suspect(NamedTuple):
    # Its place among the sets of products, among the batches, and among the sets of groups.
    scope: int
    batch: int
    kind: int


@dataclass(frozen=True)
class _Batches:
    triangle: Triangle
    names: list[str]
    is_of_build: bool
    months_ago: Floats
    of_claim: Ints
    # (products, batches, cohorts)
    shares: Floats
    # (products, batches)
    units: Floats
    # (products, batches, groups)
    claims: Floats
    # Sets of products: each alone, each family, and all. Sets of groups: each alone, and all.
    scopes: Floats
    kinds: Floats

    @classmethod
    def of(cls, triangle: Triangle, family: Ints) -> Self:
        book, claims, groups = triangle.book, triangle.book.claims, len(triangle.groups.names)
        sales, products = book.sales[book.sales.units > 0], len(book.products)
        counted = triangle.is_fitted & (claims.count > 0)
        cohort = triangle.cohort_of[book.month_of(sales.cohort)]
        has_builds = bool(sales.built.known.all() and claims.built.known[counted].all())
        if has_builds and book.request.cohorts_by == "sold":
            step = int(max(sales.built.months.max(), claims.built.months.max()))
            periods = np.concatenate([sales.built.first, np.where(counted, claims.built.first, sales.built.first[0])])
            distinct, batch = np.unique(periods // step * step, return_inverse=True)
            names, (of_sale, of_claim) = (
                [period_name(first, step) for first in distinct.tolist()],
                np.split(batch, [len(cohort)]),
            )
        else:
            names = [triangle.cohort_name(place) for place in range(triangle.cohorts)]
            of_sale, of_claim = cohort, triangle.cohort_of[book.month_of(claims.cohort)]
        units, seen = np.zeros((products, len(names), triangle.cohorts)), np.zeros((products, len(names), groups))
        np.add.at(units, (sales.product, of_sale, cohort), sales.units)
        np.add.at(seen, (claims.product, of_claim, triangle.groups.of_mode[claims.mode]), claims.count * counted)
        ages = np.bincount(of_sale, sales.units * (book.now - sales.cohort.middle(book.now)), len(names))
        together = np.vstack([family == np.arange(family.max() + 1)[:, None], np.ones(products)])
        return cls(
            triangle,
            names,
            has_builds,
            ages / (units.sum(axis=(0, 2)) + TINY),
            np.where(counted, of_claim, -1),
            units / (units.sum(axis=1, keepdims=True) + TINY),
            units.sum(axis=2),
            seen * (units.sum(axis=2, keepdims=True) > 0),
            np.vstack([np.eye(products), np.unique(together[together.sum(axis=1) > 1], axis=0)]),
            np.vstack([np.eye(groups), np.ones((int(groups > 1), groups))]),
        )

    def expected(self, fit: Fit[Counts]) -> Floats:
        """Of ordinary months: (products, batches, groups)."""
        by_cohort = np.zeros((len(fit.data), self.triangle.cohorts, self.claims.shape[2]))
        for own, belief, sums in zip(fit.data, fit.beliefs, by_cohort, strict=True):
            np.add.at(sums, own.cells.cohort, own.ordinary(belief))
        return self.shares @ by_cohort

    def chances(self, fit: Fit[Counts], expected: Floats, tested: Flags) -> Floats:
        """Of so many claims, under a negative binomial law: (scopes, batches, kinds). Infinite if they are few."""
        by_product = (expected * tested) @ self.kinds.T
        mean, seen = (
            np.tensordot(self.scopes, each, 1) for each in (by_product, (self.claims * tested) @ self.kinds.T)
        )
        others = mean.sum(axis=1, keepdims=True) - mean
        own, shared = (sum(fit.scale_of(name, level) ** 2 for name in ("cohort", "drift")) for level in (PRODUCT, FIRM))
        formed = np.minimum(self.months_ago / _CLUSTERS_FORM, 1)[:, None]
        excess = self._clustering(expected, tested) * formed * mean + own * np.tensordot(self.scopes, by_product**2, 1)
        lumps = np.array([own.shocks(belief).lump for own, belief in zip(fit.data, fit.beliefs, strict=True)])
        excess += np.tensordot(self.scopes * (lumps - 1), by_product, 1)
        excess += (shared + 1 / (others + 1)) * mean**2 + TINY
        is_high = (seen > _LEAST_RATIO * mean) & (others >= _FEWEST_TO_COMPARE) & (mean > 0)
        chance = np.full(mean.shape, np.inf)
        mean, excess = mean[is_high], excess[is_high]
        chance[is_high] = special.betainc(seen[is_high], mean**2 / excess, excess / (mean + excess))
        return chance

    def misses(self, fit: Fit[Counts], expected: Floats, tested: Flags) -> Floats:
        """Each test's chance over its share of the false alarms. Below 1 is an alert."""
        # Half goes to single products and half to sets of them, and most to recent months, where an alert is news.
        is_set = self.scopes.sum(axis=1) > 1
        by_scope, by_batch = 1 / np.bincount(is_set)[is_set.astype(np.intp)], 1 / (self.months_ago + 3)
        allowed = np.outer(by_scope / by_scope.sum(), by_batch / by_batch.sum()) * _FALSE_ALARMS / len(self.kinds)
        return np.asarray(self.chances(fit, expected, tested) / allowed[..., None])

    def widened(self, suspect: _Suspect, fit: Fit[Counts], expected: Floats, tested: Flags) -> _Suspect:
        """To its family or the firm, if the other products show it too. With the month named, that takes less proof."""
        own, others = self.scopes[suspect.scope] > 0, tested.copy()
        others[own, suspect.batch] = False
        chances = self.chances(fit, expected, others)[:, suspect.batch, suspect.kind]
        chances[~self.scopes[:, own].all(axis=1)] = np.inf
        return suspect._replace(scope=int(chances.argmin())) if chances.min() < _SHOWN_TOO else suspect

    def _clustering(self, expected: Floats, tested: Flags) -> float:
        """By how much the variance of a mature month's claims passes their mean, as a share of it."""
        mature = tested & (self.months_ago[:, None] >= _CLUSTERS_FORM / 2)
        mean, seen = expected[mature], self.claims[mature]
        # Small counts show clusters, and large ones the differences between cohorts.
        weight = 1 / (1 + mean) ** 2
        return float(np.clip(weight @ ((seen - mean) ** 2 - seen) / (weight @ mean + 1), 0, 2))

    def bad_month(self, suspect: _Suspect, expected: Floats, tested: Flags) -> BadMonth:
        groups, claims = self.kinds[suspect.kind] > 0, self.triangle.book.claims
        own = self.scopes[suspect.scope] * tested[:, suspect.batch][:, groups].all(axis=1)
        seen, mean = (own * each[:, suspect.batch][:, groups].sum(axis=1) for each in (self.claims, expected))
        # A product's ratio leans on that of all of them by the weight of one claim.
        ratio = np.where(own, np.maximum((seen + 1) / (mean + (mean.sum() + TINY) / (seen.sum() + TINY)), 1), 1)
        rows = (self.of_claim == suspect.batch) & groups[self.triangle.groups.of_mode[claims.mode]]
        return BadMonth(
            self.names[suspect.batch],
            self.is_of_build,
            groups,
            rows & (own[claims.product] > 0),
            own * self.units[:, suspect.batch],
            seen,
            mean,
            ratio,
            self.shares[:, suspect.batch],
        )


def find_bad_months(model: RateModel, fit: Fit[Counts]) -> tuple[list[BadMonth], Fit[Counts]]:
    """Also the fit in which they no longer count towards the curves."""
    batches = _Batches.of(model.triangle, model.hierarchy.family)
    found: list[BadMonth] = []
    tested, cleared = np.ones(batches.claims.shape, bool), set[int]()
    while fit.converged and len(found) < _MOST_FOUND and len(cleared) < _MOST_CLEARED:
        expected = batches.expected(fit)
        misses = batches.misses(fit, expected, tested)
        misses[:, list(cleared)] = np.inf
        if misses.min() > _SUSPECT:
            break
        suspect = _Suspect(*map(int, np.unravel_index(misses.argmin(), misses.shape)))
        trial, month = fit, batches.bad_month(suspect, expected, tested)
        for _ in range(_REFITS):
            trial, before = trial.given(_with(model.counts, [*found, month])), month
            expected = batches.expected(trial)
            month = batches.bad_month(suspect, expected, tested)
            if month.expected.sum() > 0.9 * before.expected.sum():
                break
        if batches.misses(trial, expected, tested)[suspect] < _SUSPECT**0.5:
            trial = trial.learnt()
            expected = batches.expected(trial)
        if batches.misses(trial, expected, tested)[suspect] < 1:
            suspect = batches.widened(suspect, trial, expected, tested)
            found.append(batches.bad_month(suspect, expected, tested))
            tested[:, suspect.batch] &= ~np.outer(batches.scopes[suspect.scope], month.groups).astype(bool)
            fit = trial.given(_with(model.counts, found))
        else:
            cleared.add(suspect.batch)
    return found, fit


def _with(counts: list[Counts], months: list[BadMonth]) -> list[Counts]:
    def badness(product: int) -> Iterator[Floats]:
        return (np.outer(month.groups, month.shares[product]) * (month.ratio[product] - 1) for month in months)

    return [replace(own, badness=sum(badness(product), own.badness)) for product, own in enumerate(counts)]
