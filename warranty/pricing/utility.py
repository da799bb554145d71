"""What a warranty is worth. Many sets of terms are valued at once, each a row of the arrays here."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from warranty.inference.cdf_table import CdfTable
from warranty.inference.predictive import Predictive
from warranty.numerics.arrays import Flags, Floats, Ints, blocks
from warranty.pricing import rebate
from warranty.schema.request import Terms
from warranty.schema.terms import Economics


class Calibrated(NamedTuple):
    """The paper's t_w, L and A1, under each copy of the curve."""

    standard_warranty: Floats
    expected_life: Floats
    benefit_rate: Floats


def calibrate(economics: Economics, predictive: Predictive) -> Calibrated:
    def given_or(given: float | None, derived: Floats) -> Floats:
        return derived if given is None else np.full(len(derived), given)

    standard = given_or(economics.standard_warranty, predictive.quantiles[0.1])
    odds = economics.benefit_ratio / (1 - economics.benefit_ratio)
    return Calibrated(
        standard,
        given_or(economics.expected_life, predictive.quantiles[0.5]),
        given_or(economics.benefit_rate, 2 * math.log(odds) / standard),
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


def _column(index: int) -> "property":
    return property(lambda self: self.columns[index])


@dataclass(frozen=True)
class UtilityModel:
    """Rows of terms, each under one copy of the curve. Warranties are arrays of shape (rows, any number)."""

    cdf_table: CdfTable
    replicate: Ints
    # The figures below, each a column of shape (rows, 1). One array makes picking rows cheap.
    columns: Floats
    rebate_weights: Floats

    price = _column(0)
    margin = _column(1)
    q1 = _column(2)
    q2 = _column(3)
    published = _column(4)
    # The paper's nonlinear dissatisfaction rises with age, and its table needs that.
    rising = _column(5)
    life = _column(6)
    benefit_rate = _column(7)

    @classmethod
    def of(cls, cases: Sequence[Terms], predictive: Predictive) -> Self:
        """Row case · copies + copy."""
        cdf_table = predictive.cdf_table
        columns = np.empty((8, len(cases), cdf_table.replicates))
        weights = []
        for row, terms in enumerate(cases):
            money, shape, published = terms.economics, terms.policy.rebate_shape, terms.objective == "published"
            columns[:6, row].T[:] = (
                money.price,
                (money.price - money.unit_cost) / money.price,
                money.dissatisfaction_free,
                money.dissatisfaction_pro_rata,
                published,
                published and shape is not None,
            )
            _, columns[6, row], columns[7, row] = calibrate(money, predictive)
            weights.append(rebate.Rebate(shape).weights(cdf_table.sharpness))
        replicate = np.arange(len(cases) * cdf_table.replicates) % cdf_table.replicates
        return cls(
            cdf_table, replicate, columns.reshape(8, -1, 1), np.array(weights).repeat(cdf_table.replicates, axis=0)
        )

    def __len__(self) -> int:
        return len(self.replicate)

    def __getitem__(self, rows: Ints | Flags | slice) -> Self:
        return type(self)(self.cdf_table, self.replicate[rows], self.columns[:, rows], self.rebate_weights[rows])

    def _spans(self, start: Floats, end: Floats) -> tuple[Floats, Floats, Floats]:
        """F at the start, the chance of failing in the span, and the expected rebate in it.

        Rows that share their copy and their spans may give them once, as a single row.
        """
        nodes = rebate.nodes(self.cdf_table.sharpness)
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
        f1, _, r2 = self._spans(w1, w2)
        payout: Floats = self.price * (f1 + r2)
        return payout

    def log_share_forgone(self, w1: Floats, w2: Floats) -> Floats:
        """The log of the share of the margin that the warranty does not win."""
        with np.errstate(over="ignore"):
            exponent: Floats = self.benefit_rate * (w1 + w2) * -0.5
        return exponent

    def worth(self, w1: Floats, w2: Floats) -> Worth:
        """Smooth a little past w1 = w2 and w2 = L, so that differences can be taken at those edges."""
        count = w1.shape[1]
        start, end = np.concatenate([w1, w2], axis=1), np.concatenate([w2, w2], axis=1)
        end[:, count:] = self.life[: len(end)]
        first, chance, share = self._spans(start, end)
        f1, p2, r2, p3, r3 = first[:, :count], chance[:, :count], share[:, :count], chance[:, count:], share[:, count:]
        q1, q2, published, rising = self.q1, self.q2, self.published > 0, self.rising > 0
        m1, m2, m3 = np.where(published, f1, 1.0), np.where(published, p2, 1.0), np.where(published, p3, 1.0)
        d2 = q2 * p2 + (q1 - q2) * np.where(rising, p2 - r2, r2)
        d3 = q2 * np.where(rising, p3 - r3, r3)
        free = m1 * f1
        return Worth(
            forgone=self.margin * np.exp(self.log_share_forgone(w1, w2)),
            charge=free + m2 * r2,
            dissatisfaction=q1 * free + m2 * d2 + m3 * d3,
            payout=f1 + r2,
            claim_probability=first[:, count:],
        )

    def outlasting(self, w2: Floats) -> Self:
        """For a single warranty a row, which may run past L: nobody is then let down after it ends."""
        columns = self.columns.replicate()
        columns[6] = np.maximum(self.life, w2)
        return replace(self, columns=columns)
