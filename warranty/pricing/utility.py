"""What a warranty is worth. Many sets of terms are valued at once, each a row of the arrays here."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy import optimize

from warranty.inference.cdf_table import CdfTable
from warranty.numerics.arrays import Flags, Floats, Ints, blocks
from warranty.pricing import rebate
from warranty.pricing.payment import payment
from warranty.schema.request import Terms
from warranty.schema.terms import Economics, SalesLift, claim_cost_of

# Rates this far below and above 1 / length, in logs, give the ends of a lift's range to every digit.
_LOG_REACH = 40.0
_EACH = slice(None)


class Calibrated(NamedTuple):
    """The paper's t_w, L and A1, under each replicate of the table of F."""

    standard_warranty: Floats
    expected_life: Floats
    benefit_rate: Floats


def _rate_from(given: SalesLift, standard: float) -> float:
    """The A at which (1 − e^(−A·length)) / (1 − e^(−A·t_w)) is 1 + lift.

    As A grows, that ratio goes from length / t_w to 1.
    """

    def excess(log_rate: float) -> float:
        rate = math.exp(log_rate)
        return math.expm1(-rate * given.length) / math.expm1(-rate * standard) - 1 - given.lift

    shorter, longer = sorted((given.length, standard))
    return math.exp(optimize.brentq(excess, -_LOG_REACH - math.log(longer), _LOG_REACH - math.log(shorter)))


def calibrate(economics: Economics, table: CdfTable) -> Calibrated:
    def given_or(given: float | None, derived: Callable[[], Floats]) -> Floats:
        return derived() if given is None else np.full(table.replicates, given)

    standard = given_or(economics.standard_warranty, lambda: table.age_at(0.1))
    rate = _rate_from(economics.sales_lift, standard[0]) if economics.sales_lift else economics.benefit_rate
    odds = economics.benefit_ratio / (1 - economics.benefit_ratio)
    return Calibrated(
        standard,
        given_or(economics.expected_life, lambda: table.age_at(0.5)),
        given_or(rate, lambda: 2 * math.log(odds) / standard),
    )


class Worth(NamedTuple):
    """As shares of the price."""

    # The part of the margin that the warranty does not win. It keeps its digits where the benefit is nearly whole.
    forgone: Floats
    charge: Floats
    dissatisfaction: Floats
    payout: Floats
    claim_probability: Floats

    @property
    def loss(self) -> Floats:
        """The margin less the utility."""
        return self.forgone + self.charge + self.dissatisfaction


@dataclass(frozen=True)
class UtilityModel:
    """Rows of terms, each under one replicate of the table of F. Warranties are arrays of shape (rows, any number).

    The formulas are those of docs/method.md. Each figure is a column of shape (rows, 1).
    """

    cdf_table: CdfTable
    rebate_nodes: Floats
    # (rows,)
    replicate: Ints
    # (rows, nodes of the rebate's rule)
    rebate_weights: Floats
    # S, in currency.
    price: Floats
    # (S − C) / S
    margin: Floats
    # K and h, as shares of the price.
    claim_cost: Floats
    handling_cost: Floats
    # The goodwill lost by a failure in the free period and at the warranty's end, as shares of the price.
    q1: Floats
    q2: Floats
    is_published: Flags
    # The paper's nonlinear dissatisfaction rises with age, and its table needs that.
    dissatisfaction_rises: Flags
    # t_w, and L, the life that buyers expect.
    standard_warranty: Floats
    life: Floats
    # A, per time unit.
    benefit_rate: Floats

    @classmethod
    def of(cls, cases: Sequence[Terms], table: CdfTable) -> Self:
        """Row case · replicates + replicate. A table of several laws has one for each case, and no market defaults."""
        money, spacing = [terms.economics for terms in cases], rebate.spacing_for(table.sharpness)
        calibrated = [calibrate(economics, table) for economics in money]

        def rows(by_case: Sequence[object]) -> NDArray[Any]:
            return np.array(by_case).reshape(len(cases), -1).repeat(table.replicates, axis=0)

        is_published = rows([terms.objective == "published" for terms in cases])
        return cls(
            cdf_table=table,
            rebate_nodes=rebate.nodes(spacing),
            replicate=np.arange(len(cases) * table.replicates) % len(table.log_odds),
            rebate_weights=rows([rebate.Rebate(terms.policy.rebate_shape).weights(spacing) for terms in cases]),
            price=rows([economics.price for economics in money]),
            margin=rows([(economics.price - economics.unit_cost) / economics.price for economics in money]),
            claim_cost=rows([claim_cost_of(economics) / economics.price for economics in money]),
            handling_cost=rows([economics.handling_cost / economics.price for economics in money]),
            q1=rows([economics.dissatisfaction_free for economics in money]),
            q2=rows([economics.dissatisfaction_pro_rata for economics in money]),
            is_published=is_published,
            dissatisfaction_rises=is_published & rows([terms.policy.rebate_shape is not None for terms in cases]),
            standard_warranty=np.concatenate([figures.standard_warranty for figures in calibrated])[:, None],
            life=np.concatenate([figures.expected_life for figures in calibrated])[:, None],
            benefit_rate=np.concatenate([figures.benefit_rate for figures in calibrated])[:, None],
        )

    def __len__(self) -> int:
        return len(self.replicate)

    def __getitem__(self, rows: Ints | Flags | slice) -> Self:
        table, nodes, *by_row = vars(self).values()
        return type(self)(table, nodes, *[array[rows] for array in by_row])

    def _spans(self, start: Floats, end: Floats) -> tuple[Floats, Floats, Floats]:
        """F at the start, the chance of failing in the span, and the expected rebate in it.

        Rows that share their replicate and their spans may give them once, as a single row.
        """
        nodes = self.rebate_nodes
        given, count = start.shape
        first, chance, share = np.empty((given, count)), np.empty((given, count)), np.empty((len(self), count))
        for rows in blocks(given, count * len(nodes)):
            served = slice(None) if given == 1 else rows
            for part in blocks(count, len(nodes)):
                low, high = start[rows, part, None], end[rows, part, None]
                cdf = self.cdf_table.cdf(low + (high - low) * nodes, self.replicate[:given][rows, None, None])
                first[rows, part] = cdf[..., 0]
                cdf -= first[rows, part, None]
                chance[rows, part] = cdf[..., -1]
                share[served, part] = np.vecdot(cdf, self.rebate_weights[served, None])
        return first, chance, share

    def payout(self, w1: Floats, w2: Floats) -> Floats:
        """In currency."""
        f1, p2, r2 = self._spans(w1, w2)
        return self.price * self._paid(f1 + r2, f1 + p2)

    def standard_payout(self) -> Floats:
        """Of today's free warranty, as a share of the price."""
        chance = self.cdf_table.cdf(self.standard_warranty, self.replicate[:, None])
        return self._paid(chance, chance)

    def _paid(self, share: Floats, claims: Floats) -> Floats:
        return payment(self.claim_cost, self.handling_cost, share, claims)

    def log_share_forgone(self, w1: Floats, w2: Floats) -> Floats:
        """The log of the share of the margin that the warranty does not win."""
        with np.errstate(over="ignore"):
            exponent: Floats = self.benefit_rate * (w1 + w2) * -0.5
        return exponent

    def worth(self, w1: Floats, w2: Floats, pick: Ints | slice = _EACH) -> Worth:
        """Smooth a little past w1 = w2 and w2 = L, so that differences can be taken at those edges.

        Where many warranties end alike, give each w2 once, and `pick` the one that goes with each w1.
        """
        count, ends, w2 = w1.shape[1], w2, w2[:, pick]
        start, end = np.concatenate([w1, ends], axis=1), np.concatenate([w2, ends], axis=1)
        end[:, count:] = self.life[: len(end)]
        spans = self._spans(start, end)
        (f1, p2, r2), (f2, p3, r3) = [part[:, :count] for part in spans], [part[:, count:][:, pick] for part in spans]
        q1, q2, published, rising = self.q1, self.q2, self.is_published, self.dissatisfaction_rises
        m1, m2, m3 = np.where(published, f1, 1.0), np.where(published, p2, 1.0), np.where(published, p3, 1.0)
        d2 = q2 * p2 + (q1 - q2) * np.where(rising, p2 - r2, r2)
        d3 = q2 * np.where(rising, p3 - r3, r3)
        free = m1 * f1
        return Worth(
            forgone=self.margin * np.exp(self.log_share_forgone(w1, w2)),
            charge=self._paid(free + m2 * r2, free + m2 * p2),
            dissatisfaction=q1 * free + m2 * d2 + m3 * d3,
            payout=self._paid(f1 + r2, f1 + p2),
            claim_probability=f2,
        )

    def outlasting(self, w2: Floats) -> Self:
        """For a single warranty a row, which may run past L: nobody is then let down after it ends."""
        return replace(self, life=np.maximum(self.life, w2))
