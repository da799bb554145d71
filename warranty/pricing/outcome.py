"""Puts a value, in money, on chosen warranties."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from warranty.inference.age_table import stacked, standard_error
from warranty.inference.predictive import Predictive
from warranty.numerics.arrays import NEGLIGIBLE
from warranty.pricing.break_even import Rivals, against_today
from warranty.pricing.optimum import Choice
from warranty.pricing.payment import Cover
from warranty.pricing.payout import Payout
from warranty.pricing.utility import UtilityModel, share_won
from warranty.schema.request import Terms
from warranty.schema.result import Outcome


def outcomes(cases: Sequence[Terms], choices: Sequence[Choice], *laws: Predictive) -> list[Outcome]:
    """One for each choice, under the terms at the same place. Give one law for all, or one for each."""
    table = stacked([law.table for law in laws])
    replicates = table.replicates
    w1, w2 = np.concatenate([choice.lengths for choice in choices], axis=1)[:, :, None]
    model = UtilityModel.of(cases, table).outlasting(w2)
    worth = model.worth(w1, w2)
    won = -np.expm1(model.log_share_forgone(w1, w2))
    benefit = model.margin * model.market * won
    shares = {
        "utility_per_unit": benefit - worth.charge - worth.dissatisfaction,
        "payout_per_unit": worth.payout,
        "benefit_per_unit": benefit,
        "warranty_cost_per_unit": worth.charge,
        "dissatisfaction_per_unit": worth.dissatisfaction,
    }
    money = np.array(list(shares.values())) * model.price
    utility_errors = standard_error(money[0].reshape(-1, replicates)).tolist()
    others = {
        "w1": w1,
        "w2": w2,
        "lift": np.maximum(won, NEGLIGIBLE) / share_won(model.benefit_rate, model.standard_warranty) - 1,
        "claims_per_unit": worth.claims,
        "claim_probability": table.chance_of_any(worth.claims),
    }
    rows = np.concatenate([money, list(others.values())])[:, ::replicates, 0].T.tolist()
    today = np.array([model.standard_warranty, model.price * model.standard_payout()])[:, ::replicates, 0].T.tolist()
    own, pairs = [dict(zip([*shares, *others], row, strict=True)) for row in rows], []
    for terms, figures, (length, paid_today) in zip(cases, own, today, strict=True):
        cover = Cover.of(terms.economics, terms.policy, figures["w1"], figures["w2"], table)
        todays, margin = replace(cover, w1=length, w2=length), terms.economics.price - terms.economics.unit_cost
        pairs.append(Rivals(cover, figures["payout_per_unit"], todays, paid_today, margin))
    each = len(cases) // len(laws)
    ranges = [found for at, law in enumerate(laws) for found in against_today(pairs[at * each : (at + 1) * each], law)]
    found = []
    for index, (terms, choice, figures) in enumerate(zip(cases, choices, own, strict=True)):
        (w1_error, w2_error), units = choice.errors.tolist(), terms.economics.units_sold
        found.append(
            Outcome(
                objective=terms.objective,
                **figures,
                **ranges[index],
                w1_error=w1_error,
                w2_error=w2_error,
                utility_error=utility_errors[index],
                total_utility=units and units * figures["utility_per_unit"],
                total_payout=units and units * figures["payout_per_unit"],
                reserve=units and Payout(pairs[index].cover, laws[index // each]).reserve(units),
            )
        )
    return found
