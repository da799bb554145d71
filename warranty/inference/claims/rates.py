"""The model of claims for each unit sold: a curve by age for each group of modes, a cohort's effect and a period's."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from warranty.inference.claims.ages import Ages
from warranty.inference.claims.counts import Counts
from warranty.inference.claims.fit import Fit
from warranty.inference.claims.hierarchy import Hierarchy
from warranty.inference.claims.shapes import AlongAge, AlongCalendar, in_all, in_each
from warranty.inference.claims.shocks import Shocks
from warranty.inference.claims.terms import FIXED, VAGUE, Terms, families_of
from warranty.inference.claims.triangle import Triangle
from warranty.numerics.arrays import Floats, Ints

# The next unit is one of the coming year's sales.
COMING_COHORTS = 12
# In months: how long a change in the making of a product lasts, and a spell of claims in the field.
_DRIFT, _SPELL = 12, 4
_SHOWS_A_SEASON = 24
# Past the data, a rate rises with at most this power of age, or 1 above the power that the data is sure of. Otherwise
# a few absurd draws would lead the mean.
_STEEPEST = 2.5
# In logs, above the firm's mean rate: where a steep rise is stopped on its way to an overflow.
_HIGHEST = 12


class Rates(NamedTuple):
    """One product's, with the draws along the last axis."""

    # Claims for a unit-month: (groups, slices, draws).
    by_age: Floats
    # Factors for each month from the book's first, and on into the future: (months, draws).
    by_cohort: Floats
    # The same, from the first month that has failures left to book.
    by_period: Floats
    # How many claims come at once.
    lump: float


@dataclass(frozen=True)
class RateModel:
    triangle: Triangle
    ages: Ages
    # Each month's effect, in the whole vector.
    cohort_effect: Ints
    period_effect: Ints
    hierarchy: Hierarchy
    counts: list[Counts]

    @classmethod
    def of(cls, triangle: Triangle, ages: Ages, coming_months: int) -> Self:
        groups, knots = len(triangle.groups.names), len(ages.knots)
        cohort_of = np.append(triangle.cohort_of, triangle.cohorts + np.arange(COMING_COHORTS))
        period_of = np.append(triangle.period_of, triangle.periods + np.arange(coming_months))
        cohorts, periods = groups * knots, groups * knots + cohort_of[-1] + 1
        size, family = periods + period_of[-1] + 1, families_of(triangle.book.products)

        terms, age = Terms(size, family), AlongAge(ages.knots, len(triangle.ages.knots))
        _add_curves(terms, age, groups, triangle.book.oldest_age)
        _add_calendar(terms, cohorts, AlongCalendar(cohort_of), periods, AlongCalendar(period_of), triangle.book.months)
        seen = [group * knots + np.arange(age.seen) for group in range(groups)]
        seen += [cohorts + np.arange(triangle.cohorts), periods + np.arange(triangle.periods)]

        claims = sum(cells.claims.sum(axis=0) for cells in triangle.products)
        crude = np.maximum(claims, 0.5) / sum(cells.exposure.sum() for cells in triangle.products)
        centre = np.append(np.log(crude).repeat(knots), np.zeros(size - cohorts))
        ordinary = np.ones((groups, triangle.cohorts))
        return cls(
            triangle,
            ages,
            cohorts + cohort_of,
            periods + period_of,
            Hierarchy(centre, list(terms), family, np.concatenate(seen)),
            [
                Counts(cells, triangle.ages.basis, np.bincount(triangle.period_of), crude, ordinary)
                for cells in triangle.products
            ],
        )

    def fit(self, tick: Callable[[], None]) -> Fit[Counts]:
        return Fit.of(self.hierarchy, self.counts, tick)

    def rates(self, effects: Floats, shocks: Shocks, rng: np.random.Generator) -> Rates:
        book = self.triangle.book
        unsettled = self.triangle.period_of[book.first_unsettled :]
        by_period = np.exp(effects[self.period_effect[book.first_unsettled :]])
        by_period *= shocks.draws(unsettled, len(by_period) - len(unsettled), effects.shape[1], rng)
        return Rates(self.by_age(effects), np.exp(effects[self.cohort_effect]), by_period, shocks.lump)

    def by_age(self, effects: Floats) -> Floats:
        """As in `Rates`, from one product's effects: (effects, draws)."""
        logs = self.ages.basis @ effects[: self.cohort_effect[0]].reshape(-1, len(self.ages.knots), effects.shape[1])
        # From the last two slices that units have reached.
        later = slice(max(self.triangle.ages.slices, 2) - 2, None)
        _flatten(logs[:, later], self.ages.middles[later])
        return np.asarray(np.exp(np.minimum(logs, np.log(self.counts[0].crude.sum()) + _HIGHEST)))


def _flatten(log_rates: Floats, ages: Floats) -> None:
    """Takes out, in place, whatever rises too steeply after the second age. The rates are (groups, ages, draws)."""
    steps = np.diff(np.log(ages))[:, None]
    powers = np.diff(log_rates, axis=1) / steps
    surely = powers[:, 0].mean(axis=1) - 2 * powers[:, 0].std(axis=1)
    too_steep = np.maximum(powers - np.maximum(surely + 1, _STEEPEST)[:, None, None], 0)
    log_rates[:, 2:] -= np.cumsum((too_steep * steps)[:, 1:], axis=1)


def _add_curves(terms: Terms, age: AlongAge, groups: int, oldest_age: float) -> None:
    terms.add("start", 0, in_each(groups, age.level), (2.0, 0, 0), FIXED, drift=0)
    terms.add("infancy", 0, in_each(groups, age.infancy), (0.4, 0, 0), FIXED, drift=0)
    terms.add("level", 0, in_all(groups, age.level), (0, 0.5, 0.6))
    if groups > 1:
        terms.add("mix", 0, in_each(groups, age.level), (0, 0.3, 0.3), VAGUE)
    terms.add("early", 0, in_each(groups, age.early_walk), (0.2, 0.15, 0.2))
    terms.add("late", 0, in_each(groups, age.late_walk), (0.1, 0.1, 0.1))
    terms.add("bumps", 0, in_all(groups, age.bumps), (0, 0.1, 0.2))
    for name, shape, median in (("wear", age.wear, 0.2), ("onset", age.onset(oldest_age), 0.3)):
        for start in range(0, groups * len(age.knots), len(age.knots)):
            terms.add(name, start, shape, (median, 0, 0), VAGUE, drift=age.unforeseen(shape) / 2)
    terms.add("wear", 0, in_each(groups, age.wear), (0, 0.15, 0.15), VAGUE)


def _add_calendar(
    terms: Terms, cohorts: int, by_cohort: AlongCalendar, periods: int, by_period: AlongCalendar, months: int
) -> None:
    terms.add("cohort", cohorts, by_cohort.shocks, (0.05, 0, 0.2))
    terms.add("drift", cohorts, by_cohort.spells(_DRIFT), (0, 0.04, 0.1), VAGUE)
    terms.add("period", periods, by_period.shocks, (0.06, 0, 0))
    terms.add("spell", periods, by_period.spells(_SPELL), (0.03, 0, 0.15), VAGUE)
    if months >= _SHOWS_A_SEASON:
        terms.add("season", periods, by_period.season, (0.04, 0.04, 0.04), VAGUE)
