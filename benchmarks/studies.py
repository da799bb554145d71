"""The requests that the speed benchmark times."""

import json
from pathlib import Path
from typing import Any

import numpy as np

Body = dict[str, Any]
_PRICES = {"price": 700, "unit_cost": 500}


def paper(**blocks: Any) -> Body:
    body: Body = json.loads((Path(__file__).parent.parent / "examples/paper.json").read_text())
    return body | blocks


def with_scenarios(count: int) -> Body:
    """Every scenario has its own price, and half have their own rebate too."""
    scenarios = [
        {
            "economics": {"price": 600 + 3 * number, "unit_cost": 500},
            "policy": {"rebate": "nonlinear", "rebate_shape": number / count} if number % 2 else None,
        }
        for number in range(count)
    ]
    return paper(scenarios=scenarios)


def field_data(rows: int) -> Body:
    """Distinct lognormal failure and suspension times, about half of each."""
    rng = np.random.default_rng(0)
    lives, ages = rng.lognormal(3.3, 1, rows), rng.uniform(1, 70, rows)
    data = {"failures": lives[lives <= ages].tolist(), "suspensions": ages[lives > ages].tolist()}
    return {"data": data, "economics": _PRICES}


def inspections(rows: int) -> Body:
    """Distinct intervals around lognormal lives."""
    rng = np.random.default_rng(0)
    lives = rng.lognormal(3.3, 1, rows)
    bounds = zip(lives / rng.uniform(1.01, 2, rows), lives * rng.uniform(1.01, 2, rows), strict=True)
    observations = [{"after": float(low), "time": float(high), "status": "failed_by"} for low, high in bounds]
    return {"data": {"observations": observations}, "economics": _PRICES}


def chart(periods: int = 24, **blocks: Any) -> Body:
    """3,000 units a month, with a Weibull life of which about 4 % fail in a year."""
    rng = np.random.default_rng(0)
    chances = -np.diff(np.exp(-((np.arange(periods + 1) / 220) ** 1.1)))
    cohorts = [
        {"shipped": 3000, "returns": rng.multinomial(3000, [*chances[:age], 0])[:-1].tolist()}
        for age in range(periods, 0, -1)
    ]
    economics = {"price": 600, "unit_cost": 420, "standard_warranty": 12, "expected_life": 96}
    return {"data": {"cohorts": cohorts}, "economics": economics, "objective": "full_cost"} | blocks


def flexible(body: Body) -> Body:
    return body | {"model": {"distribution": "flexible"}}
