"""Seeded random studies and terms, from ordinary to awkward."""

import numpy as np

from tests.warranty import plain


def random_life(rng):
    """A request's data and model."""
    law = str(rng.choice(["lognormal", "weibull", "loglogistic", "exponential", "rayleigh", "auto"]))
    sigma = {"exponential": 1, "rayleigh": 0.5}.get(law) or float(np.exp(rng.uniform(-3, 0.9)))
    lives = plain.simulate(
        law.replace("auto", "weibull"), int(np.exp(rng.uniform(1.5, 6))), rng.uniform(-3, 9), sigma, rng
    )
    lives.sort()
    ages = np.quantile(lives, rng.uniform(0.05, 1)) * np.exp(sigma * rng.normal(size=len(lives)) / 2)
    ages[0] = max(ages[0], 1.1 * lives[0])
    ages[-1] = max(ages[-1], 1.2 * lives[0])
    return (plain.censored(lives, ages) if rng.random() < 0.7 else plain.inspected(lives, ages * 0.6, ages)), law


def random_terms(rng, short, median, *, with_costs=False):
    """A request's economics, policy and objective, for a life with this 10 % quantile and median."""

    def sometimes(chance, low, high, of=1.0):
        return float(of * np.exp(rng.uniform(np.log(low), np.log(high)))) if rng.random() < chance else None

    price, shape = 100.0, sometimes(0.5, 0.003, 5)
    form = str(rng.choice(["combined", "free", "pro_rata"], p=[0.7, 0.15, 0.15]))
    economics = {
        "price": price,
        "unit_cost": price * rng.uniform(0.05, 0.98),
        "standard_warranty": sometimes(0.5, 0.05, 4, short),
        "expected_life": sometimes(0.4, 0.3, 20, median),
        "benefit_ratio": rng.uniform(0.52, 0.97),
        "dissatisfaction_free": rng.uniform(0, 0.5),
        "dissatisfaction_pro_rata": rng.uniform(0, 0.4),
    }
    policy = {
        "rebate": "nonlinear" if shape else "linear",
        "rebate_shape": shape,
        "form": form,
        "min_free": sometimes(0.3 * (form != "pro_rata"), 0.05, 1.5, short),
        "max_length": sometimes(0.3, 0.5, 4, short),
        "step": sometimes(0.35, 0.003, 1, short),
        "max_payout_per_unit": sometimes(0.35, 0.002, 0.2, price),
    }
    if with_costs:
        economics["claim_cost"] = 0 if rng.random() < 0.1 else sometimes(0.9, 0.02, 3, price)
        economics["handling_cost"] = sometimes(0.7, 0.002, 0.5, price)
    return {"economics": economics, "policy": policy, "objective": str(rng.choice(["published", "full_cost"]))}
