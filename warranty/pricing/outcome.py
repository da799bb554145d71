"""Puts a value, in money, on chosen warranties."""

from collections.abc import Sequence

import numpy as np

from warranty.inference.cdf_table import standard_error
from warranty.inference.predictive import Predictive
from warranty.pricing.optimum import Choice
from warranty.pricing.rebate import Rebate
from warranty.pricing.reserve import reserve
from warranty.pricing.utility import UtilityModel
from warranty.schema.request import Terms
from warranty.schema.result import Outcome


def outcomes(cases: Sequence[Terms], choices: Sequence[Choice], predictive: Predictive) -> list[Outcome]:
    """One for each choice, under the terms at the same place."""
    replicates = predictive.cdf_table.replicates
    w1, w2 = np.concatenate([choice.lengths for choice in choices], axis=1)[:, :, None]
    model = UtilityModel.of(cases, predictive).outlasting(w2)
    worth = model.worth(w1, w2)
    benefit = model.margin * -np.expm1(model.log_share_forgone(w1, w2))
    shares = [
        benefit - worth.charge - worth.dissatisfaction,
        worth.payout,
        benefit,
        worth.charge,
        worth.dissatisfaction,
    ]
    money = np.array(shares) * model.price
    utility_errors = standard_error(money[0].reshape(-1, replicates)).tolist()
    figures = np.concatenate([money, [w1, w2, worth.claim_probability]])[:, ::replicates, 0].T.tolist()
    found = []
    for terms, choice, utility_error, row in zip(cases, choices, utility_errors, figures, strict=True):
        utility, payout, won, charge, dissatisfaction, free, length, claim_probability = row
        units, held_back = terms.economics.units_sold, None
        if units:
            rebate = Rebate(terms.policy.rebate_shape)
            held_back = terms.economics.price * reserve(predictive, rebate, free, length, units)
        w1_error, w2_error = choice.errors.tolist()
        found.append(
            Outcome(
                objective=terms.objective,
                w1=free,
                w2=length,
                utility_per_unit=utility,
                payout_per_unit=payout,
                benefit_per_unit=won,
                warranty_cost_per_unit=charge,
                dissatisfaction_per_unit=dissatisfaction,
                claim_probability=claim_probability,
                w1_error=w1_error,
                w2_error=w2_error,
                utility_error=utility_error,
                total_utility=units and units * utility,
                total_payout=units and units * payout,
                reserve=held_back,
            )
        )
    return found
