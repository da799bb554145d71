"""The cash of a warranty against today's, with its ranges. Nothing here rests on a guess about buyers."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from warranty.inference.intervals import intervals_over
from warranty.inference.predictive import Predictive
from warranty.numerics.arrays import NEGLIGIBLE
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


class Rivals(NamedTuple):
    """A warranty and today's, each with its expected payout, and the margin that pays for them."""

    cover: Cover
    payout: float
    todays: Cover
    paid_today: float
    margin: float


def against_today(pairs: Sequence[Rivals], predictive: Predictive) -> list[dict[str, Any]]:
    """For each, the fields of an outcome that have a range or set it against today's."""
    covers = {cover for pair in pairs for cover in (pair.cover, pair.todays)}
    by_point = {cover: Payout(cover, predictive, is_rough=True).per_unit for cover in covers}
    paid, today = np.array([[by_point[pair.cover], by_point[pair.todays]] for pair in pairs]).swapaxes(0, 1)
    margins = np.array([[pair.margin] for pair in pairs])
    lost = (paid - today) / np.maximum(margins - today, NEGLIGIBLE * margins)
    ends = intervals_over(np.vstack([paid, paid - today, lost]), predictive.weights).reshape(3, -1, 2)
    found = []
    for pair, payouts, extras, losses in zip(pairs, *ends.tolist(), strict=True):
        extra = 0 if pair.cover == pair.todays else pair.payout - pair.paid_today
        figures: dict[str, Any] = {"extra_payout": extra}
        figures["payout_low"], figures["payout_high"] = payouts
        figures["extra_payout_low"], figures["extra_payout_high"] = extras
        if max(pair.payout, pair.paid_today) < pair.margin:
            figures["break_even_lift"] = extra / (pair.margin - pair.payout)
            figures["break_even_low"], figures["break_even_high"] = map(_lift_to_offset, losses)
        found.append(figures)
    return found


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
    paid_today, margin = payouts[lengths.index(today)], economics.price - economics.unit_cost
    pairs = [
        Rivals(replace(todays, w1=length, w2=length), payout, todays, paid_today, margin)
        for length, payout in zip(lengths, payouts, strict=True)
    ]
    return [
        UsualLength(length=pair.cover.w2, payout_per_unit=pair.payout, **figures)
        for pair, figures in zip(pairs, against_today(pairs, predictive), strict=True)
    ]
