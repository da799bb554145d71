"""A close's answer for each product, each family and the whole firm, and its statement."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import add
from typing import Any

import numpy as np

from warranty.close import history, money
from warranty.close.curves import curves_of, payout_under, with_close
from warranty.close.estimate import Estimate
from warranty.close.money import cents
from warranty.close.roll_forward import Movement, movements, roll_forward
from warranty.liability.claim_flows import Flows
from warranty.numerics.arrays import Floats
from warranty.schema.close_result import ClosePart, ProductClose
from warranty.schema.curves import Curves
from warranty.schema.statement import VERSION, FamilyStatement, Outlook, ProductStatement, Statement


@dataclass(frozen=True)
class Parts:
    estimate: Estimate

    @cached_property
    def movements(self) -> list[Movement]:
        previous = self.estimate.book.request.previous
        return movements(self.estimate, previous) if previous else []

    @cached_property
    def curves(self) -> dict[str, Curves]:
        """Each product's, with what is owed on it and what it has claimed so far."""
        rate = self.estimate.book.request.discount_rate
        closed = {product.name: product for product in self.products}
        return {name: with_close(curves, closed[name], rate) for name, curves in self._bare_curves.items()}

    @cached_property
    def _bare_curves(self) -> dict[str, Curves]:
        book, units = self.estimate.book, self.estimate.next_units
        return {own.name: curves_of(unit, book.oldest_age) for own, unit in zip(book.products, units, strict=True)}

    def total(self) -> ClosePart:
        previous = self.estimate.book.request.previous
        return ClosePart(
            **self._part(range(len(self.estimate.flows)), self._gone, previous.outlook if previous else None)
        )

    def families(self) -> list[ClosePart]:
        previous = self.estimate.book.request.previous
        outlooks = {family.name: family.outlook for family in previous.families} if previous else {}
        return [
            ClosePart(name=name, **self._part(own, [p for p in self._gone if p.family == name], outlooks.get(name)))
            for name, own in self._families.items()
        ]

    @cached_property
    def products(self) -> list[ProductClose]:
        book, places = self.estimate.book, {own.name: place for place, own in enumerate(self.estimate.book.products)}
        return [self._product(places[product.name]) for product in book.request.products] + [
            ProductClose(
                **gone.model_dump(include={"name", "family", "cover"}),
                **self._part([], [gone], gone.outlook),
                payout_per_unit=0,
                payout_low=0,
                payout_high=0,
            )
            for gone in self._gone
        ]

    def statement(self) -> Statement:
        book, closed = self.estimate.book, {product.name: product for product in self.products}
        carried = {"name", "family", "cover", "payout_per_unit", "units", "claims", "paid"}
        return Statement(
            version=VERSION,
            as_of=book.request.as_of,
            currency=book.request.the_currency,
            outlook=money.outlook(self._flows(range(len(book.products)))),
            families=[
                FamilyStatement(name=name, outlook=money.outlook(self._flows(own)))
                for name, own in self._families.items()
                if own
            ],
            products=[
                ProductStatement(
                    **closed[product.name].model_dump(include=carried),
                    provision=closed[product.name].provision.cost,
                    outlook=money.outlook(flows),
                )
                for product, flows in zip(book.products, self.estimate.flows, strict=True)
            ],
        )

    @cached_property
    def _earlier(self) -> dict[str, ProductStatement]:
        previous = self.estimate.book.request.previous
        return {product.name: product for product in previous.products} if previous else {}

    @cached_property
    def _gone(self) -> list[ProductStatement]:
        here = {product.name for product in self.estimate.book.products}
        return [product for name, product in self._earlier.items() if name not in here]

    @cached_property
    def _families(self) -> dict[str, list[int]]:
        members: dict[str | None, list[int]] = {product.family: [] for product in self._gone}
        for place, product in enumerate(self.estimate.book.products):
            members.setdefault(product.family, []).append(place)
        return {name: members[name] for name in sorted(filter(None, members))}

    @cached_property
    def _so_far(self) -> dict[str, Floats]:
        """By product, each rounded, so that a total is the sum of its rows."""
        estimate, book = self.estimate, self.estimate.book
        found = {"units": book.units.round()}
        for count, cost, claims in (
            ("claims", "paid", book.claims),
            ("claims_after_cover", "cost_after_cover", book.after_cover),
        ):
            found[count] = book.totals(claims.product, claims.count)
            found[cost] = book.totals(
                claims.product, estimate.cost_of(claims.product, claims.count, claims.cost)
            ).round(2)
        return found

    def _flows(self, products: Sequence[int]) -> Flows:
        flows = self.estimate.flows
        return reduce(add, (flows[product] for product in products)) if products else flows[0].none()

    def _part(
        self, products: Sequence[int], gone: Sequence[ProductStatement], outlook: Outlook | None
    ) -> dict[str, Any]:
        estimate, request, flows = self.estimate, self.estimate.book.request, self._flows(products)
        booked = cents(math.fsum(cents(estimate.flows[product].cost.sum()) for product in products))
        moved = None
        if request.previous:
            parts = [self.movements[product] for product in products] + [Movement(each.provision) for each in gone]
            moved = roll_forward(parts, booked, request.previous.as_of, estimate.book.now, outlook)
        return {name: cents(each[np.array(products, np.intp)].sum()) for name, each in self._so_far.items()} | {
            "provision": money.provision(flows, estimate.timetable, booked),
            "forecast": money.forecast(flows, estimate.timetable, request.periods),
            "forecast_total": money.forecast_total(flows, request.periods),
            "roll_forward": moved,
            "modes": history.mode_shares(estimate, products),
            "by_age": history.by_age(estimate, products),
        }

    def _product(self, place: int) -> ProductClose:
        product = self.estimate.book.products[place]
        payouts, earlier = payout_under(product.cover, self._bare_curves[product.name]), self._earlier.get(product.name)
        rates = [payout / product.price if product.price else None for payout in payouts]
        return ProductClose(
            name=product.name,
            family=product.family,
            cover=product.cover,
            **self._part([place], [], earlier.outlook if earlier else None),
            **dict(zip(("payout_per_unit", "payout_low", "payout_high"), payouts, strict=True)),
            **dict(zip(("accrual_rate", "accrual_low", "accrual_high"), rates, strict=True)),
        )
