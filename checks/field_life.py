"""Checks of field life against simulated truths: python -m checks.field_life"""

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import stats

from checks import simulated
from warranty import StudyRequest, run_study
from warranty.data.table import tabulate
from warranty.inference.flexible.fit import prepare, sample_flexible
from warranty.inference.flexible.posterior import FlexiblePosterior
from warranty.inference.likelihood import Likelihood
from warranty.numerics.arrays import Floats
from warranty.report.life_curve import band
from warranty.study.run import analyse

_PRICES = {"price": 600, "unit_cost": 420, "standard_warranty": 12, "expected_life": 96}
_AGES, _INSIDE = np.array([12.0, 24.0]), np.array([3.0, 6.0, 12.0])
SALES_LAG, REPORTING_LAG = [0.2, 0.4, 0.3, 0.1], 0.8
# For the calibration alone: four knots up to an age of 1, and a normal prior on the last level.
_KNOTS, _LEVEL_MEAN, _LEVEL_SD = 4, -1.5, 0.5
_RANKED = ("first slope", "ln H at the first knot", "ln H at the last", "last slope", "log-likelihood")


def _request(data: dict[str, Any], law: str, **blocks: Any) -> StudyRequest:
    return StudyRequest.model_validate({"data": data, "model": {"distribution": law}, "economics": _PRICES} | blocks)


def accuracy(truth: str, law: str, charts: int) -> tuple[Floats, Floats]:
    """Means over 12-month charts: the predicted F over the true at 12 and 24, and its interval's widths."""
    hazard, rng = simulated.TRUTHS[truth], np.random.default_rng(0)
    laws = [
        analyse(_request({"cohorts": simulated.fleet(hazard, 12, 3000, rng).chart(12)}, law)).predictive
        for _ in range(charts)
    ]
    ratios = [found.table.cdf(_AGES) / -np.expm1(-hazard(_AGES)) for found in laws]
    return np.mean(ratios, axis=0), np.mean([np.diff(band(found, _INSIDE), axis=0)[0] for found in laws], axis=0)


def coverage(truth: str, law: str, charts: int, target_ess: int = 2000) -> tuple[float, float, float]:
    """On 18 months with lags and 12 of cover: how often the interval holds for a period, for six, and the provision."""
    held, rng = [], np.random.default_rng(1)
    for _ in range(charts):
        units = 18 * 1500
        delays = rng.choice(len(SALES_LAG), units, p=SALES_LAG) + rng.geometric(1 / (1 + REPORTING_LAG), units) - 1
        fleet = simulated.fleet(simulated.TRUTHS[truth], 18, 1500, rng, delays)
        data = {"cohorts": fleet.chart(18, 12), "covered_until": 12}
        data |= {"sales_lag": {"shares": SALES_LAG}, "reporting_lag": {"mean": REPORTING_LAG}}
        result = run_study(_request(data, law, forecast={"periods": 6}, sampler={"target_ess": target_ess}))
        to_come = np.bincount(fleet.recorded_in[fleet.life <= 12], minlength=24)[18:]
        total, owed = result.forecast_total, result.provision
        assert total
        assert owed
        by_period = [
            period.low <= claims <= period.high for period, claims in zip(result.forecast, to_come[:6], strict=True)
        ]
        cost = _PRICES["price"] * to_come.sum()
        held.append([np.mean(by_period), total.low <= to_come[:6].sum() <= total.high, owed.low <= cost <= owed.high])
    one, six, provision = np.mean(held, axis=0).tolist()
    return one, six, provision


class _WithProperLevel(FlexiblePosterior):
    def log_likelihood(self, points: Floats) -> Floats:
        belief: Floats = -0.5 * ((points[-1] - _LEVEL_MEAN) / _LEVEL_SD) ** 2
        return super().log_likelihood(points) + belief


def _from_prior(rng: np.random.Generator) -> Floats:
    bend, first_slope = rng.choice([1 / 8, 1 / 4, 1 / 2, 1, 2, 4]), rng.lognormal()
    slopes = first_slope + np.cumsum(rng.normal(0, bend * np.sqrt(0.5), _KNOTS - 1))
    levels = np.append(0, np.cumsum(0.5 * slopes))
    return np.append(first_slope, levels - levels[-1] + rng.normal(_LEVEL_MEAN, _LEVEL_SD))


def _watched(point: Floats, rng: np.random.Generator) -> list[dict[str, Any]]:
    """60 units, seen up to ages near 1. Half are inspected twice. LifeLaws come from the hazard by quadrature."""
    knots, x = np.linspace(-0.5 * (_KNOTS - 1), 0, _KNOTS), np.linspace(-5, 0, 5001)
    rate = np.exp(np.interp(x, knots, point[1:]) + point[0] * np.minimum(x - knots[0], 0))
    hazard = rate[0] / point[0] + np.append(0, np.cumsum((rate[1:] + rate[:-1]) / 2 * np.diff(x)))
    lives = np.exp(np.interp(rng.exponential(size=60), hazard, x, left=-np.inf, right=np.inf))
    rows: list[dict[str, Any]] = []
    for unit, (life, age) in enumerate(zip(lives.tolist(), rng.uniform(0.5, 1, 60).tolist(), strict=True)):
        if life > age:
            rows.append({"time": age, "status": "suspended"})
        elif unit % 2:
            rows.append({"time": life, "status": "failed"} if life else {"time": np.exp(x[0]), "status": "failed_by"})
        else:
            rows.append(
                {"status": "failed_by"} | ({"time": age, "after": age / 2} if life > age / 2 else {"time": age / 2})
            )
    return rows


def _ranks(runs: int, seed: int) -> Iterator[Floats]:
    rng = np.random.default_rng(seed)
    for _ in range(runs):
        truth = _from_prior(rng)
        data = {"observations": _watched(truth, rng)}
        table = tabulate(
            _request(data, "weibull", model={"prior": {"life": {"fraction": 0.5, "low": 1, "high": 9}}}).data
        )
        posterior = _WithProperLevel(-0.5 * (_KNOTS - 1), _KNOTS, Likelihood.of(table), np.zeros(_KNOTS + 1))
        with np.errstate(all="ignore"):
            draws = sample_flexible(*prepare(posterior, table, rng), 1000, rng).draws
        points = np.column_stack([truth, draws[:, np.linspace(0, draws.shape[1] - 1, 199).astype(int)]])
        lives = posterior.lives(points)
        values = np.vstack(
            [points[0], -lives.log_survival(lives.knots[[0, -1]]), lives.slopes[-1], posterior.likelihood(lives)]
        )
        yield ((values[:, 1:] < values[:, :1]).sum(axis=1) + rng.random(len(values))) / 200


def calibration(runs: int, seed: int = 0) -> dict[str, float]:
    """The p-values of Kolmogorov's test that the true values' ranks among the draws are uniform."""
    columns = np.array(list(_ranks(runs, seed))).T
    return {name: float(stats.kstest(ranks, "uniform").pvalue) for name, ranks in zip(_RANKED, columns, strict=True)}


def main() -> int:
    print("| true life | `auto` at 12 | at 24 | `flexible` at 12 | at 24 | its interval over the Weibull's |")
    print("|---" * 6 + "|")
    for truth in simulated.TRUTHS:
        (auto, _), (flexible, widths) = accuracy(truth, "auto", 20), accuracy(truth, "flexible", 20)
        wider = f"{(widths / accuracy(truth, 'weibull', 20)[1]).max():.2f}" if truth.startswith("Weibull") else ""
        print(f"| {truth} | {' | '.join(f'{ratio:.2f}' for ratio in (*auto, *flexible))} | {wider} |", flush=True)
    print("\n| true life | law | a period | six periods | the provision |\n" + "|---" * 5 + "|")
    for truth, law in [("Weibull, shape 2.5", "weibull"), *((truth, "flexible") for truth in simulated.TRUTHS)]:
        print(
            f"| {truth} | `{law}` | {' | '.join(f'{100 * share:.0f} %' for share in coverage(truth, law, 200))} |",
            flush=True,
        )
    found = calibration(2000)
    print("\nCalibration of the flexible law:", ", ".join(f"{name} {p_value:.2f}" for name, p_value in found.items()))
    return int(min(found.values()) < 0.001)


if __name__ == "__main__":
    sys.exit(main())
