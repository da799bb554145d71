"""A product whose curves are known in closed form: cheap early faults, chance, and dear wear."""

import numpy as np

SHAPES, COSTS = np.array([0.5, 1.0, 2.8]), np.array([110.0, 90.0, 380.0])
IN_TWO_YEARS = np.array([0.018, 0.026, 0.024])
AGES = np.array([0.5, 1, 2, 3, 4, 6, 9, 12, 15, 18, 21, 24, 30, 36, 42, 48, 60, 72, 84, 96, 120])
PEOPLE = {"scale_with_sales": True, "dissatisfaction_free": 0, "dissatisfaction_pro_rata": 0}
OWED = {
    "period_length": 1,
    "provision": {"claims": 90.3, "cost": 23_456.7, "present_value": 23_456.7, "low": 15_000.1, "high": 33_000.3},
    "forecast": [{"expected": 9.1, "low": 3, "high": 16, "cost": 2100.7}] * 2,
    "forecast_total": {"expected": 18.2, "low": 9, "high": 29, "cost": 4201.4},
}


def by_mode(ages, rates=IN_TWO_YEARS):
    return rates * (np.asarray(ages, dtype=float)[..., None] / 24) ** SHAPES


def curves(rates=IN_TWO_YEARS, ages=AGES):
    level, wear = np.full(len(ages), 0.1), 0.5 * np.log(np.maximum(ages / 24, 1))
    return {
        "ages": ages.tolist(),
        "claims": by_mode(ages, rates).sum(axis=1).tolist(),
        "cost": (by_mode(ages, rates) @ COSTS).tolist(),
        "spreads": [
            {"claims": level.tolist(), "cost": level.tolist()},
            {"claims": wear.tolist(), "cost": wear.tolist()},
            {"claims": (0 * level).tolist(), "cost": (level / 2).tolist()},
        ],
        "cost_variation": 1.2,
        "oldest_age": 24,
        "cover": 24,
        "units": 5000,
        "claims_seen": 240,
        "seen": by_mode(ages[:8], rates).sum(axis=1).tolist(),
        "owed": OWED,
    }


def request(rates=IN_TWO_YEARS, *, policy=None, **economics):
    return {
        "time_unit": "months",
        "curves": curves(rates),
        "economics": {"price": 600, "unit_cost": 420, "standard_warranty": 24} | PEOPLE | economics,
        "policy": policy or {},
        "objective": "full_cost",
        "forecast": {"periods": 2},
    }
