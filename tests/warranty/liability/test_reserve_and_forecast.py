"""The reserve and the forecast against a plain simulation of units, from the sampler's own draws."""

from functools import cache

import numpy as np
import pytest

from tests.warranty import plain
from warranty import run_study
from warranty.pricing.payment import Cover
from warranty.pricing.payout import Payout
from warranty.pricing.rebate import Rebate

DATA = {
    "thin": ({"failures": [9, 21, 30], "suspensions": [12, 25, 30, 30, 33]}, "weibull"),
    "ample": (plain.censored(plain.simulate("lognormal", 300, 3.3, 1, np.random.default_rng(0)), 40), "lognormal"),
}


@cache
def posterior(name):
    return plain.fitted(plain.request(*DATA[name]))


def reserve(predictive, rebate, w1, w2, units):
    return Payout(Cover(w1, w2, rebate, 1, 0), predictive).reserve(units)


def draws(fit, runs):
    """Each draw in turn, so that only the units are left to chance."""
    return np.resize(fit.sample.draws[0], runs), np.resize(np.exp(fit.sample.draws[1]), runs)


def assert_is_quantile(value, simulated, level, slack):
    """Within 4 standard errors of the level, and `slack` of the value."""
    error = 4 * np.sqrt(level * (1 - level) / len(simulated))
    low, high = np.quantile(simulated, [level - error, level + error], method="inverted_cdf")
    assert low - slack <= value <= high + slack


def simulated_payouts(fit, shape, w1, w2, units, rng, first_band=1e-5):
    """Units are counted into narrow bands of age, which is exact but for the rebate's slope within a band."""
    edges = w1 + (w2 - w1) * np.append(0, np.geomspace(first_band, 1, 200 if w2 > w1 else 1))
    mu, sigma = draws(fit, 2 * len(fit.sample.draws[0]))
    with np.errstate(all="ignore"):
        failed = plain.STANDARD[fit.name].cdf((np.log(edges) - mu[:, None]) / sigma[:, None])
    shares = plain.share((edges[1:] + edges[:-1]) / 2, w1, w2, shape) if w2 > w1 else [0]
    return rng.multinomial(units, np.diff(failed, prepend=0, append=1)) @ np.concatenate([[1], shares, [0]])


@pytest.mark.parametrize("name", DATA)
@pytest.mark.parametrize("units", [1, 20, 300, 3000, 1_000_000])
@pytest.mark.parametrize(("shape", "w1", "w2"), [(None, 6, 6), (None, 6, 12), (0.01, 0, 24)])
def test_the_reserve(name, units, shape, w1, w2):
    (fit,), predictive = posterior(name)
    found = reserve(predictive, Rebate(shape), w1, w2, units)
    totals = simulated_payouts(fit, shape, w1, w2, units, np.random.default_rng(1))
    assert_is_quantile(found, totals, 0.95, slack=0.003 * found + 0.002)


@pytest.mark.parametrize(("shape", "units"), [(1e-5, 3000), (1e-6, 300), (1e-6, 3000)])
def test_the_reserve_of_a_rebate_that_ends_almost_at_once(shape, units):
    lives = plain.censored(plain.simulate("weibull", 300, 1, 1, np.random.default_rng(0)), 40)
    (fit,), predictive = plain.fitted(plain.request(lives, "weibull"))
    found = reserve(predictive, Rebate(shape), 0, 24, units)
    totals = simulated_payouts(fit, shape, 0, 24, units, np.random.default_rng(1), first_band=shape / 100)
    assert_is_quantile(found, totals, 0.95, slack=0.003 * found + 0.002)


def test_a_rare_claim_needs_no_reserve_at_95_percent():
    assert reserve(posterior("ample")[1], Rebate(None), 0.5, 0.6, 20) == 0


@pytest.mark.parametrize("limit", [None, 31.5])
@pytest.mark.parametrize(("ages", "count"), [(4, 2), (4, 60), (4, 20_000), (150, 3)])
def test_the_forecast(ages, count, limit):
    rng = np.random.default_rng(2)
    ages = np.append(0, rng.uniform(1, 35, ages - 1))
    failures = rng.uniform(2, 35, min(max(len(ages) * count // 5, 4), 400)).tolist()
    data = {"failures": failures, "observations": [{"time": a, "status": "suspended", "count": count} for a in ages]}
    study = plain.request(data, "weibull", forecast={"periods": 4, "period_length": 3, "warranty_length": limit})
    (fit,), _ = plain.fitted(study)
    mu, sigma = draws(fit, len(fit.sample.draws[0]))
    returns, expected = 0, 0
    for age in ages[ages < (limit or np.inf)]:
        hazard = (np.minimum(age + 3 * np.arange(5), limit or np.inf) / np.exp(mu[:, None])) ** (1 / sigma[:, None])
        chances = np.diff(-np.expm1(hazard[:, :1] - hazard), append=1)
        returns, expected = returns + rng.multinomial(count, chances)[:, :4], expected + count * chances.mean(axis=0)
    for period, simulated, mean in zip(run_study(study).forecast, returns.T, expected[:4], strict=True):
        assert period.expected == pytest.approx(mean, rel=3e-4)
        assert_is_quantile(period.low, simulated, 0.025, slack=0)
        assert_is_quantile(period.high, simulated, 0.975, slack=0)


def test_nothing_returns_once_every_warranty_has_ended():
    data = {"failures": [2, 5, 7], "suspensions": [3, 9]}
    periods = run_study(plain.request(data, forecast={"periods": 3, "warranty_length": 4})).forecast
    assert [(period.period, period.expected > 0) for period in periods] == [(1, True), (2, False), (3, False)]
    none_covered = run_study(plain.request(data, forecast={"periods": 1, "warranty_length": 2})).forecast[0]
    assert (none_covered.expected, none_covered.low, none_covered.high) == (0, 0, 0)
