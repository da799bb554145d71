"""Simulation-based calibration under heavy censoring: python -m checks.calibration

Parameters are drawn from the prior and data from them. If the sampler is right, the true values' ranks
among its draws are uniform. The log-likelihood is ranked too, since draws that ignored the data would pass
on the parameters alone.
"""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats

from warranty import StudyRequest
from warranty.data.table import tabulate
from warranty.inference.fit import fit_laws
from warranty.inference.location_scale.laws import LAWS as _LAWS
from warranty.inference.location_scale.posterior import LawLikelihood
from warranty.numerics.arrays import Floats

LAWS = ("lognormal", "weibull", "loglogistic", "exponential", "rayleigh")
QUANTITIES = ("μ", "ln σ", "B10 life", "log-likelihood")
# For one test among the table's twenty.
LEVEL = 0.001
_UNITS = 40
_DRAWS = 199
_Z_95 = 1.959964
_LIFE = {"fraction": 0.1, "low": 40.0, "high": 250.0}
_SHAPE = {"low": 0.5, "high": 4.0}
_STANDARD: dict[str, Any] = {"lognormal": stats.norm, "loglogistic": stats.logistic}
_FIXED_SIGMA = {"exponential": 1.0, "rayleigh": 0.5}


def _log_draw(belief: dict[str, float], rng: np.random.Generator) -> float:
    low, high = np.log([belief["low"], belief["high"]])
    return float(rng.normal((low + high) / 2, (high - low) / (2 * _Z_95)))


def _watched(lives: Floats, rng: np.random.Generator) -> list[dict[str, Any]]:
    """Each unit is seen up to an age near the prior's B10 life. Half are only inspected, twice."""
    rows: list[dict[str, Any]] = []
    for unit, (life, age) in enumerate(zip(lives.tolist(), rng.uniform(20, 150, len(lives)).tolist(), strict=True)):
        if life > age:
            rows.append({"time": age, "status": "suspended"})
        elif unit % 2:
            rows.append({"time": life, "status": "failed"})
        else:
            rows.append(
                {"status": "failed_by"} | ({"time": age, "after": age / 2} if life > age / 2 else {"time": age / 2})
            )
    return rows


def ranks(
    law: str, runs: int, seed: int = 0, spoil: Callable[[Floats], Floats] = lambda lives: lives
) -> tuple[Floats, float]:
    """Ranks scaled to (0, 1), a column for each of QUANTITIES, and the share of units that were censored."""
    rng, standard = np.random.default_rng(seed), _STANDARD.get(law, stats.gumbel_l)
    z, fixed = standard.ppf(_LIFE["fraction"]), _FIXED_SIGMA.get(law)
    found, failures = [], 0
    for run in range(runs):
        log_sigma = np.log(fixed) if fixed else _log_draw(_SHAPE, rng) * (1 if law == "lognormal" else -1)
        mu = _log_draw(_LIFE, rng) - z * np.exp(log_sigma)
        lives = np.exp(mu + np.exp(log_sigma) * standard.rvs(size=_UNITS, random_state=rng))
        request = StudyRequest.model_validate(
            {
                "data": {"observations": _watched(spoil(lives), rng)},
                "model": {"distribution": law, "prior": {"life": _LIFE, "shape": None if fixed else _SHAPE}},
                "economics": {"price": 2, "unit_cost": 1},
                "sampler": {"seed": run, "target_ess": 2000},
            }
        )
        table = tabulate(request.data)
        (fit,) = fit_laws(request, table)
        apart = np.linspace(0, fit.sample.draws.shape[1] - 1, _DRAWS).astype(int)
        mus, log_sigmas = np.column_stack([[mu, log_sigma], fit.sample.draws[:, apart]])
        values = np.array(
            [mus, log_sigmas, mus + z * np.exp(log_sigmas), LawLikelihood.of(table, _LAWS[law])(mus, log_sigmas)]
        )
        found.append(((values[:, 1:] < values[:, :1]).sum(axis=1) + rng.random(len(values))) / (_DRAWS + 1))
        failures += table.failures
    return np.array(found), 1 - failures / (runs * _UNITS)


def p_values(law: str, scaled_ranks: Floats) -> dict[str, float]:
    """Of Kolmogorov's test that the ranks are uniform."""
    return {
        name: float(stats.kstest(column, "uniform").pvalue)
        for name, column in zip(QUANTITIES, scaled_ranks.T, strict=True)
        if not (name == "ln σ" and law in _FIXED_SIGMA)
    }


def main(runs: int = 5000) -> int:
    print(f"| law | censored | {' | '.join(QUANTITIES)} | 95 % interval holds the B10 life |")
    print("|---" * (len(QUANTITIES) + 3) + "|")
    least = 1.0
    for seed, law in enumerate(LAWS):
        scaled, censored = ranks(law, runs, seed)
        found = p_values(law, scaled)
        least = min(least, *found.values())
        cells = " | ".join(f"{found[name]:.2f}" if name in found else "fixed" for name in QUANTITIES)
        held = np.mean(np.abs(scaled[:, 2] - 0.5) < 0.475)
        print(f"| {law} | {100 * censored:.0f} % | {cells} | {100 * held:.1f} % |", flush=True)
    print(f"\n{runs:,} runs a law. The least p-value is {least:.3f}: {'passed' if least > LEVEL else 'FAILED'}.")
    return int(least <= LEVEL)


if __name__ == "__main__":
    sys.exit(main())
