"""What a warranty is worth. Many sets of terms are valued at once, each a row of the arrays here."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from scipy import optimize

from warranty.inference.age_table import AgeTable
from warranty.numerics.arrays import NEGLIGIBLE, Flags, Floats, Ints, blocks
from warranty.pricing import rebate
from warranty.pricing.payment import payment
from warranty.schema.request import Terms
from warranty.schema.terms import Economics, SalesLift, claim_cost_of

# Rates this far below and above 1 / length, in logs, give the ends of a lift's range to every digit.
_LOG_REACH = 40.0
_EACH = slice(None)


class Calibrated(NamedTuple):
    """The paper's t_w, L and A1, under each replicate of the table."""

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


def calibrate(economics: Economics, table: AgeTable) -> Calibrated:
    rows, standard, life = table.replicates, economics.standard_warranty, economics.expected_life
    standards = table.age_at(0.1) if standard is None else np.full(rows, standard)
    rate = _rate_from(economics.sales_lift, standards[0]) if economics.sales_lift else economics.benefit_rate
    odds = economics.benefit_ratio / (1 - economics.benefit_ratio)
    return Calibrated(
        standards,
        table.expected_life if life is None else np.full(rows, life),
        2 * math.log(odds) / standards if rate is None else np.full(rows, rate),
    )


def share_won(benefit_rate: Floats, length: Floats) -> Floats:
    """Of the market, by a free warranty. It stays above 0, since a lift is divided by today's."""
    return np.maximum(-np.expm1(-benefit_rate * length), NEGLIGIBLE)


def _figures(terms: Terms, own_claim_cost: float | None) -> list[float]:
    money = terms.economics
    amounts = money.price - money.unit_cost, claim_cost_of(money, own_claim_cost), money.handling_cost
    goodwill = money.dissatisfaction_free, money.dissatisfaction_pro_rata
    flags = terms.objective == "published", money.scale_with_sales, terms.policy.rebate_shape is not None
    return [money.price, *(amount / money.price for amount in amounts), *goodwill, *flags]


class Worth(NamedTuple):
    """As shares of the price."""

    # What the warranty does not win of the greatest benefit. It keeps its digits where that is nearly nothing.
    forgone: Floats
    charge: Floats
    dissatisfaction: Floats
    payout: Floats
    claims: Floats

    @property
    def loss(self) -> Floats:
        """The greatest benefit less the utility."""
        return self.forgone + self.charge + self.dissatisfaction


@dataclass(frozen=True)
class UtilityModel:
    """Rows of terms, each under one replicate of the table. Warranties are arrays of shape (rows, any number).

    The formulas are those of docs/method.md. Each figure is a column of shape (rows, 1).
    """

    table: AgeTable
    rebate_nodes: Floats
    # (rows,)
    replicate: Ints
    # (rows, nodes of the rebate's rule)
    rebate_weights: Floats
    # S, in currency.
    price: Floats
    # (S − C) / S
    margin: Floats
    # Whether costs fall on the units that are sold, and not on the whole market.
    scales: Flags
    # The units that an endless warranty would sell, for each one that a figure is given for.
    market: Floats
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
    def of(cls, cases: Sequence[Terms], table: AgeTable) -> Self:
        """Row case · replicates + replicate. A table of several laws has one for each case, and no market defaults."""
        spacing, replicates = rebate.spacing_for(table.sharpness), table.replicates
        figures = np.array([_figures(terms, table.claim_cost) for terms in cases], float).repeat(replicates, axis=0)
        price, margin, claim_cost, handling_cost, q1, q2, *flags = figures.T[:, :, None]
        is_published, scales, is_nonlinear = np.array(flags, bool)
        scales &= ~is_published
        weights = np.array([rebate.Rebate(terms.policy.rebate_shape).weights(spacing) for terms in cases])
        calibrated = [calibrate(terms.economics, table) for terms in cases]
        standard, life, rate = np.concatenate(calibrated, axis=1)[:, :, None]
        return cls(
            table=table,
            rebate_nodes=rebate.nodes(spacing),
            replicate=np.arange(len(figures)) % (table.laws * replicates),
            rebate_weights=weights.repeat(replicates, axis=0),
            price=price,
            margin=margin,
            scales=scales,
            market=np.where(scales, 1 / share_won(rate, standard), 1.0),
            claim_cost=claim_cost,
            handling_cost=handling_cost,
            q1=q1,
            q2=q2,
            is_published=is_published,
            dissatisfaction_rises=is_published & is_nonlinear,
            standard_warranty=standard,
            life=life,
            benefit_rate=rate,
        )

    def __len__(self) -> int:
        return len(self.replicate)

    def __getitem__(self, rows: Ints | Flags | slice) -> Self:
        table, nodes, *by_row = vars(self).values()
        return type(self)(table, nodes, *[array[rows] for array in by_row])

    def _spans(self, start: Floats, end: Floats) -> tuple[Floats, Floats, Floats]:
        """The claims up to the start, those in the span, and the rebate's share of them, each as the table's `accrued`.

        Rows that share their replicate and their spans may give them once, as a single row.
        """
        nodes, kinds = self.rebate_nodes, 1 if self.table.claim_cost is None else 2
        given, count = start.shape
        (first, within), share = np.empty((2, kinds, given, count)), np.empty((kinds, len(self), count))
        for rows in blocks(given, count * len(nodes)):
            served = slice(None) if given == 1 else rows
            for part in blocks(count, len(nodes)):
                low, high = start[rows, part, None], end[rows, part, None]
                claims = self.table.accrued(low + (high - low) * nodes, self.replicate[:given][rows, None, None])
                first[:, rows, part] = claims[..., 0]
                claims -= first[:, rows, part, None]
                within[:, rows, part] = claims[..., -1]
                share[:, served, part] = np.vecdot(claims, self.rebate_weights[served, None])
        return first, within, share

    def payout(self, w1: Floats, w2: Floats) -> Floats:
        """In currency."""
        f1, p2, r2 = self._spans(w1, w2)
        return self.price * self._paid(f1[-1] + r2[-1], f1[0] + p2[0])

    def standard_payout(self) -> Floats:
        """Of today's free warranty, as a share of the price."""
        claims = self.table.accrued(self.standard_warranty, self.replicate[:, None])
        return self._paid(claims[-1], claims[0])

    def _paid(self, share: Floats, claims: Floats) -> Floats:
        return payment(self.claim_cost, self.handling_cost, share, claims)

    def log_share_forgone(self, w1: Floats, w2: Floats) -> Floats:
        """The log of the share of the market that the warranty does not win."""
        with np.errstate(over="ignore"):
            exponent: Floats = self.benefit_rate * (w1 + w2) * -0.5
        return exponent

    def utility(self, worth: Worth) -> Floats:
        """In currency."""
        return self.price * (self.margin * self.market - worth.loss)

    def worth(self, w1: Floats, w2: Floats, pick: Ints | slice = _EACH) -> Worth:
        """Smooth a little past w1 = w2 and w2 = L, so that differences can be taken at those edges.

        Where many warranties end alike, give each w2 once, and `pick` the one that goes with each w1.
        """
        count, ends, w2 = w1.shape[1], w2, w2[:, pick]
        start, end = np.concatenate([w1, ends], axis=1), np.concatenate([w2, ends], axis=1)
        end[:, count:] = self.life[: len(end)]
        first, within, share = self._spans(start, end)
        f1, p2, r2 = first[0, :, :count], within[0, :, :count], share[0, :, :count]
        p3, r3 = within[0, :, count:][:, pick], share[0, :, count:][:, pick]
        # The same as f1 and r2, but that each claim counts for what it costs.
        dear_f1, dear_r2 = first[-1, :, :count], share[-1, :, :count]
        q1, q2, log_forgone = self.q1, self.q2, self.log_share_forgone(w1, w2)
        claims = f1 + p2
        charge = payout = self._paid(dear_f1 + dear_r2, claims)
        dissatisfaction = q1 * (f1 + r2) + q2 * (p2 - r2 + r3)
        if (published := self.is_published).any():
            rising, free = self.dissatisfaction_rises, f1 * f1
            d2 = q2 * p2 + (q1 - q2) * np.where(rising, p2 - r2, r2)
            d3 = q2 * np.where(rising, p3 - r3, r3)
            charge = np.where(published, self._paid(f1 * dear_f1 + p2 * dear_r2, free + p2 * p2), charge)
            dissatisfaction = np.where(published, q1 * free + p2 * d2 + p3 * d3, dissatisfaction)
        if self.scales.any():
            units = np.where(self.scales, self.market * -np.expm1(log_forgone), 1.0)
            charge, dissatisfaction = units * charge, units * dissatisfaction
        return Worth(self.margin * self.market * np.exp(log_forgone), charge, dissatisfaction, payout, claims)

    def outlasting(self, w2: Floats) -> Self:
        """For a single warranty a row, which may run past L: nobody is then let down after it ends."""
        return replace(self, life=np.maximum(self.life, w2))
