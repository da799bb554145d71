"""The cash of a warranty against today's, with its ranges. Nothing here rests on a guess about buyers."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from warranty.inference.intervals import interval_over
from warranty.inference.predictive import Predictive
from warranty.numerics.arrays import NEGLIGIBLE, Floats
from warranty.pricing.payment import Cover
from warranty.pricing.payout import Payout
from warranty.schema.request import Terms
from warranty.schema.result import UsualLength

_USUAL_MONTHS = (3, 6, 12, 18, 24, 36, 48, 60, 84, 120, 180, 240, 300)
_IN_A_YEAR = {"day": 365, "week": 52, "month": 12, "quarter": 4, "year": 1}
# Of today's length, for a unit such as hours of use. They also bound the lengths that are taken from the calendar.
_MULTIPLES = (0.5, 1, 1.5, 2, 3)


def _lift_to_offset(lost: float) -> float | None:
    """The rise in sales that makes up for this share of each unit's profit."""
    return lost / (1 - lost) if lost < 1 else None


@dataclass(frozen=True)
class Standard:
    """Today's warranty, and what it pays for each unit: as expected, and under each point."""

    cover: Cover
    payout: float
    by_point: Floats
    predictive: Predictive

    @classmethod
    def of(cls, cover: Cover, payout: float, predictive: Predictive) -> Self:
        return cls(cover, payout, Payout(cover, predictive).per_unit, predictive)

    def against(self, cover: Cover, payout: float, margin: float) -> dict[str, Any]:
        """An outcome's fields, for another warranty with this expected payout."""
        weights, is_todays = self.predictive.weights, cover == self.cover
        by_point = self.by_point if is_todays else Payout(cover, self.predictive, is_rough=True).per_unit
        extra, extras = 0 if is_todays else payout - self.payout, by_point - self.by_point
        figures: dict[str, Any] = {"extra_payout": extra}
        figures["payout_low"], figures["payout_high"] = interval_over(by_point, weights)
        figures["extra_payout_low"], figures["extra_payout_high"] = interval_over(extras, weights)
        if max(payout, self.payout) < margin:
            lost = interval_over(extras / np.maximum(margin - self.by_point, NEGLIGIBLE * margin), weights)
            figures["break_even_lift"] = extra / (margin - payout)
            figures["break_even_low"], figures["break_even_high"] = map(_lift_to_offset, lost)
        return figures


def _lengths(today: float, time_unit: str | None) -> list[float]:
    in_a_year = _IN_A_YEAR.get((time_unit or "").strip().lower().removesuffix("s"), 0)
    lengths = [months * in_a_year / 12 for months in _USUAL_MONTHS]
    # Half a year is 183 days.
    lengths = [math.ceil(length) if in_a_year > 12 else length for length in lengths]
    near = [length for length in lengths if _MULTIPLES[0] <= length / today <= _MULTIPLES[-1]]
    return sorted({today, *near}) if len(near) > 2 else [today * times for times in _MULTIPLES]


def usual_lengths(terms: Terms, time_unit: str | None, predictive: Predictive) -> list[UsualLength]:
    """Today's is among them. With no warranty today, there is nothing to set them against."""
    economics, table = terms.economics, predictive.table
    if not (today := economics.standard_warranty):
        return []
    lengths, todays = _lengths(today, time_unit), Cover.of(economics, terms.policy, today, today, table)
    claims = table.accrued(np.array(lengths, dtype=float))
    payouts = todays.paid_for(claims[-1], claims[0]).tolist()
    standard, margin = (
        Standard.of(todays, payouts[lengths.index(today)], predictive),
        economics.price - economics.unit_cost,
    )
    return [
        UsualLength(
            length=length,
            payout_per_unit=payout,
            **standard.against(replace(todays, w1=length, w2=length), payout, margin),
        )
        for length, payout in zip(lengths, payouts, strict=True)
    ]
