"""From a book to each product's coming claims: fit the rates, set bad months apart, fit the costs, and draw."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from warranty.close.next_unit import NextUnit, ages_for
from warranty.data.book import Book
from warranty.errors import StudyError
from warranty.inference.claims.ages import Ages
from warranty.inference.claims.bad_months import BadMonth, find_bad_months
from warranty.inference.claims.costs import CostModel
from warranty.inference.claims.modes import group_modes
from warranty.inference.claims.rates import RateModel
from warranty.inference.claims.triangle import Triangle
from warranty.liability.claim_flows import Flows, Source, Timetable, cash_flows
from warranty.numerics.arrays import Floats, Ints
from warranty.schema.close_request import CloseProduct
from warranty.study.progress import Progress
from warranty.text import close as said

# A small catalogue is less sure of itself, and quicker, so it gets more draws and more values of the scales.
_DRAWS_OF_ALL_PRODUCTS, _FEWEST_DRAWS, _MOST_DRAWS = 100_000, 2_400, 24_000
# With so few claims a mean has a long tail, and needs so many times the draws to be steady from seed to seed.
_FEW_CLAIMS, _TIMES_THE_DRAWS = 40, 5
_SMALL_CATALOGUE, _MANY_POINTS, _FEW_POINTS = 8, 24, 12


@dataclass(frozen=True)
class Estimate:
    """Lists are by product, in the book's order."""

    book: Book
    triangle: Triangle
    timetable: Timetable
    bad_months: list[BadMonth]
    # The claims that ordinary months would have had, in each of the triangle's cells.
    ordinary: list[Floats]
    inflation: float
    flows: list[Flows]
    next_units: list[NextUnit]
    # A claim's mean cost and the provision, by the claims' own costs.
    unscaled: list[tuple[float, float]]
    converged: bool

    @classmethod
    def of(cls, book: Book, ranged_periods: int, report: Progress) -> Self:
        """Raises StudyError if the book has nothing to learn from."""
        if not book.claims.count.any():
            raise StudyError.of(said.NO_CLAIMS())
        triangle = Triangle.of(book, group_modes(book))
        if not any(cells.claims.any() for cells in triangle.products):
            raise StudyError.of(said.NO_CLAIMS())
        covers = [product.cover for product in book.products] + [lot.cover for lots in book.lots for lot in lots]
        ages = Ages.up_to(ages_for(max(covers))[-1])
        coming_months = 12 * math.ceil((math.ceil(max(covers)) + len(book.sales_lag) - 1) / 12)

        costs = CostModel.of(triangle, ages, lambda: report("fitting", 0.05))
        model = RateModel.of(triangle, ages, coming_months)
        bad_months, fit = find_bad_months(model, model.fit(lambda: report("fitting", 0.15)))

        rng, products = np.random.default_rng(book.request.seed), len(book.products)
        points = _MANY_POINTS if products <= _SMALL_CATALOGUE else _FEW_POINTS
        pairs = min(max(_DRAWS_OF_ALL_PRODUCTS // products, _FEWEST_DRAWS), _MOST_DRAWS) // (2 * points)
        pairs *= _TIMES_THE_DRAWS if book.claims.count.sum() < _FEW_CLAIMS else 1
        timetable = Timetable.of(book, coming_months, ranged_periods)
        flows: list[list[Flows]] = [[] for _ in range(products)]
        next_units: list[list[NextUnit]] = [[] for _ in range(products)]
        shocks = [own.shocks(belief) for own, belief in zip(fit.data, fit.beliefs, strict=True)]
        # Luck takes more or fewer random numbers as a product's figures change, which must not move the others'.
        lucks = rng.spawn(products)
        batches = zip(fit.mixture(points), costs.batches(points, pairs, rng), strict=True)
        for done, (posterior, drawn_costs) in enumerate(batches):
            for place, (effects, cost) in enumerate(zip(posterior.draws(pairs, rng), drawn_costs, strict=True)):
                report("forecasting", 0.35 + 0.65 * (done + place / products) / points)
                luck = lucks[place]
                rates = model.rates(effects, shocks[place], luck)
                unit = NextUnit.of(book.products[place].cover, rates, cost, costs.dispersion, ages, book)
                sources = _sources(triangle, place, bad_months, 2 * pairs, luck)
                flows[place].append(cash_flows(sources, rates, cost, unit.variation, ages, timetable, luck))
                next_units[place].append(unit)
        owed, units = list(map(Flows.of_batches, flows)), list(map(NextUnit.of_batches, next_units))
        scales = list(map(_cost_scale, book.products, units))
        return cls(
            book,
            triangle,
            timetable,
            bad_months,
            [own.ordinary(belief).sum(axis=1) for own, belief in zip(fit.data, fit.beliefs, strict=True)],
            math.expm1(costs.inflation),
            list(map(Flows.dearer, owed, scales)),
            list(map(NextUnit.dearer, units, scales)),
            [(unit.claim_cost, float(own.cost.sum())) for unit, own in zip(units, owed, strict=True)],
            fit.converged,
        )

    def cost_of(self, product: Ints, count: Floats, cost: Floats) -> Floats:
        """Of claims so far. Where none was given, it is the product's claim cost, or else that of its next claims."""
        means = [
            own.claim_cost if own.claim_cost is not None else unit.claim_cost
            for own, unit in zip(self.book.products, self.next_units, strict=True)
        ]
        return np.where(np.isnan(cost), count * np.array(means)[product], cost)


def _cost_scale(product: CloseProduct, unit: NextUnit) -> float:
    return (product.claim_cost or 0) / unit.claim_cost if product.scale_to_claim_cost and unit.claim_cost else 1


def _sources(
    triangle: Triangle, product: int, bad_months: list[BadMonth], draws: int, rng: np.random.Generator
) -> Iterator[Source]:
    for cover, units in triangle.book.lots[product]:
        yield Source(cover, units[:, None], np.ones(len(triangle.groups.names), bool))
        for month in bad_months:
            if (excess := month.ratio[product] - 1) > 0:
                # The excess is known only as well as its few claims tell.
                shape = month.claims[product] + 1
                own = units * month.shares[product, triangle.cohort_of] * excess
                yield Source(cover, np.outer(own, rng.gamma(shape, 1 / shape, draws)), month.groups)
