"""Puts a value, in money, on chosen warranties."""

from collections.abc import Sequence

import numpy as np

from warranty.inference.cdf_table import stacked, standard_error
from warranty.inference.predictive import Predictive
from warranty.pricing.optimum import Choice
from warranty.pricing.payment import Cover
from warranty.pricing.payout import Payout
from warranty.pricing.utility import UtilityModel
from warranty.schema.request import Terms
from warranty.schema.result import Outcome


def outcomes(cases: Sequence[Terms], choices: Sequence[Choice], *laws: Predictive) -> list[Outcome]:
    """One for each choice, under the terms at the same place. Give one law for all, or one for each."""
    table = stacked([law.cdf_table for law in laws])
    replicates = table.replicates
    w1, w2 = np.concatenate([choice.lengths for choice in choices], axis=1)[:, :, None]
    model = UtilityModel.of(cases, table).outlasting(w2)
    worth = model.worth(w1, w2)
    benefit = model.margin * -np.expm1(model.log_share_forgone(w1, w2))
    shares = {
        "utility_per_unit": benefit - worth.charge - worth.dissatisfaction,
        "payout_per_unit": worth.payout,
        "benefit_per_unit": benefit,
        "warranty_cost_per_unit": worth.charge,
        "dissatisfaction_per_unit": worth.dissatisfaction,
    }
    money = np.array(list(shares.values())) * model.price
    utility_errors = standard_error(money[0].reshape(-1, replicates)).tolist()
    names = [*shares, "w1", "w2", "claim_probability"]
    rows = np.concatenate([money, [w1, w2, worth.claim_probability]])[:, ::replicates, 0].T.tolist()
    # What is left of the margin once claims are paid: under today's warranty, and under this one.
    left = (model.margin - np.array([model.standard_payout(), worth.payout]))[:, ::replicates, 0].T.tolist()
    found = []
    for index, (terms, choice, row) in enumerate(zip(cases, choices, rows, strict=True)):
        (today, kept), predictive = left[index], laws[index % len(laws)]
        figures, units = dict(zip(names, row, strict=True)), terms.economics.units_sold
        cover = Cover.of(terms.economics, terms.policy, figures["w1"], figures["w2"])
        (w1_error, w2_error), (low, high) = choice.errors.tolist(), Payout(cover, predictive, is_rough=True).interval()
        found.append(
            Outcome(
                objective=terms.objective,
                **figures,
                payout_low=low,
                payout_high=high,
                break_even_lift=today / kept - 1 if today > 0 < kept else None,
                w1_error=w1_error,
                w2_error=w2_error,
                utility_error=utility_errors[index],
                total_utility=units and units * figures["utility_per_unit"],
                total_payout=units and units * figures["payout_per_unit"],
                reserve=units and Payout(cover, predictive).reserve(units),
            )
        )
    return found
