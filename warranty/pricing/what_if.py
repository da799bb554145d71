"""The best warranty under other terms, and how far it leans on the inputs that are least sure. It needs no sampling."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from warranty.inference.age_table import AgeTable, stacked
from warranty.inference.predictive import Predictive
from warranty.numerics.arrays import Floats
from warranty.pricing.decision import feasible, solve
from warranty.pricing.optimum import Choice, find_optima
from warranty.pricing.outcome import outcomes
from warranty.pricing.payment import Cover
from warranty.pricing.payout import Payout
from warranty.pricing.utility import UtilityModel, calibrate
from warranty.schema.request import Terms
from warranty.schema.result import Direction, Factor, Failure, Outcome, Sensitivity, WhatIf

_DIRECTIONS: tuple[Direction, Direction] = ("low", "high")
_BENEFIT_RATE_FACTORS = (0.5, 2.0)
_CLAIM_COST_FACTORS = (0.75, 1.25)
_SHARE_OF_POSTERIOR = 0.1


class _Case(NamedTuple):
    factor: Factor
    direction: Direction
    terms: Terms


def what_if(terms: Terms, predictive: Predictive) -> WhatIf:
    """Raises StudyError if no warranty meets the constraints."""
    market = {name: float(values[0]) for name, values in calibrate(terms.economics, predictive.table)._asdict().items()}
    cover = Cover.of(terms.economics, terms.policy, 0, 0, predictive.table)
    cases = list(_other_money(terms, market["benefit_rate"], cover.claim_cost))
    standard, [first, *optima], _ = solve([terms, *(case.terms for case in cases)], predictive)
    best = feasible(first)
    entries = list(_entries(cases, optima, best, predictive.table))

    # Buyers do not know which part of the posterior is true, so what they expect stays as it is.
    fixed = _with(terms, **market, sales_lift=None)
    # With no warranty nothing is paid, and today's shows which lives are the short ones.
    offer = best if best.payout_per_unit else standard
    # Claims that cost nothing would rank all lives alike.
    dear = replace(cover, w1=offer.w1, w2=offer.w2, claim_cost=cover.claim_cost if cover.in_full else 1)
    dearness = Payout(dear, predictive, is_rough=True).per_unit
    parts = predictive.extremes(dearness, _SHARE_OF_POSTERIOR)
    table = stacked([part.table for part in parts])
    found = find_optima([fixed, fixed], table)
    solved = [(choice, part) for choice, part in zip(found, parts, strict=True) if isinstance(choice, Choice)]
    choices, laws = [choice for choice, _ in solved], [part for _, part in solved]
    priced = iter(outcomes([fixed] * len(solved), choices, *laws) if solved else [])
    optima = [choice if isinstance(choice, Failure) else next(priced) for choice in found]
    entries += _entries([_Case("life", direction, fixed) for direction in _DIRECTIONS], optima, best, table)
    return WhatIf(optimum=best, standard=standard, sensitivity=entries)


def _with(terms: Terms, **figures: float | None) -> Terms:
    """Not validated: a derived figure may lie outside the range that a caller can give."""
    return terms.model_copy(update={"economics": terms.economics.model_copy(update=figures)})


def _other_money(terms: Terms, benefit_rate: float, claim_cost: float) -> Iterator[_Case]:
    for direction, times in zip(_DIRECTIONS, _BENEFIT_RATE_FACTORS, strict=True):
        yield _Case("benefit_rate", direction, _with(terms, benefit_rate=times * benefit_rate, sales_lift=None))
    for direction, times in zip(_DIRECTIONS, _CLAIM_COST_FACTORS, strict=True):
        yield _Case("claim_cost", direction, _with(terms, claim_cost=times * claim_cost))


def _entries(
    cases: Sequence[_Case], optima: Sequence[Outcome | Failure], kept: Outcome, table: AgeTable
) -> Iterator[Sensitivity]:
    model = UtilityModel.of([case.terms for case in cases], table)[:: table.replicates]
    w1, w2 = np.full((len(cases), 1), kept.w1), np.full((len(cases), 1), kept.w2)
    utilities: Floats = model.utility(model.outlasting(w2).worth(w1, w2))[:, 0]
    for (factor, direction, _), optimum, utility in zip(cases, optima, utilities.tolist(), strict=True):
        if isinstance(optimum, Failure):
            yield Sensitivity(factor=factor, direction=direction, error=optimum)
        else:
            # Keeping the offer can be worth more only by breaking the payout cap, which is no loss.
            regret = max(optimum.utility_per_unit - utility, 0) if (optimum.w1, optimum.w2) != (kept.w1, kept.w2) else 0
            yield Sensitivity(factor=factor, direction=direction, optimum=optimum, regret_per_unit=regret)
