"""Data that the life laws once misread, each with its right value."""

import numpy as np
import pytest
from scipy import stats

from tests.warranty import plain
from warranty import run_study
from warranty.data.goodwill import before_goodwill
from warranty.inference.predictive import Predictive
from warranty.report.life_curve import band
from warranty.schema.life_data import LifeData
from warranty.study.run import analyse

COVER, MONTHS, UNITS = 12, 30, 6000


def chart(mean_lag, goodwill, rng, shape=1.1, scale=220):
    """Simulated unit by unit, with the covered claims that are still to come. Goodwill is a share of later failures."""
    cohorts, to_come = [], 0
    for elapsed in range(MONTHS, 0, -1):
        life = scale * rng.weibull(shape, UNITS)
        recorded = life.astype(int) + rng.geometric(1 / (1 + mean_lag), UNITS) - 1
        claims = (life <= COVER) | (rng.random(UNITS) < goodwill)
        returns = np.bincount(recorded[claims & (recorded < elapsed)], minlength=elapsed)
        cohorts.append({"shipped": UNITS, "returns": returns.tolist()})
        to_come += np.count_nonzero((life <= COVER) & (recorded >= elapsed))
    return {"cohorts": cohorts, "covered_until": COVER, "sales_lag": {"mean": mean_lag}}, to_come


@pytest.mark.parametrize(("law", "mean_lag"), [("flexible", 0.5), ("flexible", 2), ("weibull", 0.5)])
def test_goodwill_under_a_mean_lag_is_not_provided_for(law, mean_lag):
    data, to_come = chart(mean_lag, 0.35, np.random.default_rng(0))
    economics = plain.PRICES | {"claim_cost": 1, "standard_warranty": COVER}
    result = run_study(plain.request(data, law, economics=economics, forecast={"periods": 1}))
    assert result.provision.low < to_come < result.provision.high
    assert result.provision.claims == pytest.approx(to_come, rel=0.06)
    assert result.standard.claim_probability == pytest.approx(stats.weibull_min.cdf(COVER, 1.1, scale=220), rel=0.04)
    assert "claims_after_cover" in [warning.code for warning in result.warnings]


@pytest.mark.parametrize(("shape", "scale", "mean_lag"), [(0.6, 2000, 0.5), (1.1, 220, 3), (5, 22, 1)])
def test_late_covered_claims_are_not_taken_for_goodwill(shape, scale, mean_lag):
    rng = np.random.default_rng(1)
    for _ in range(10):
        assert before_goodwill(LifeData.model_validate(chart(mean_lag, 0, rng, shape, scale)[0])) is None


@pytest.mark.parametrize(("sd", "early"), [(3, 0), (10, 0), (3, 30)])
def test_the_flexible_law_follows_lives_that_are_much_alike(sd, early):
    rng = np.random.default_rng(0)
    lives = np.append(rng.normal(100, sd, 1000), rng.uniform(1, 80, early))
    predictive = analyse(plain.request({"failures": lives.tolist()}, "flexible")).predictive
    ages = 100 + sd * np.array([-5 / 3, 0, 1])
    failed = (lives[:, None] <= ages).mean(axis=0)
    (low, high), stored = band(predictive, ages), Predictive.from_bytes(predictive.to_bytes())
    assert predictive.table.cdf(ages) == pytest.approx(failed, rel=0.1, abs=0.01)
    assert np.all((low < failed) & (failed < high))
    assert np.array_equal(stored.point_cdf(ages), predictive.point_cdf(ages))


@pytest.mark.parametrize("seed", range(4))
def test_a_chart_with_one_return_needs_few_draws_at_any_seed(seed):
    data = {"cohorts": [{"shipped": 1000, "returns": [0, 0, 1, 0, 0, 0]}]}
    analysis = analyse(plain.request(data, "flexible", sampler={"seed": seed}))
    assert analysis.result.fits[0].diagnostics.draws < 60_000
    # With a flat prior on the level, one failure in 1,000 makes H about an exponential variate of that mean.
    assert analysis.predictive.table.cdf(np.array([6.0]))[0] == pytest.approx(0.001, rel=0.04)
