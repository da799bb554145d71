"""The flexible law against quadrature, against emcee on a plain statement of the model, and against simulation."""

import emcee
import numpy as np
import pytest
from scipy import integrate, special

from checks import field_life, simulated
from checks.backtest import cases_of, forecast, judge
from tests.reference import SHARED, needs_shared
from tests.warranty import plain
from warranty import run_study
from warranty.data.table import tabulate
from warranty.files import ReadOptions, read_life_data
from warranty.inference.age_table import standard_error
from warranty.inference.flexible.fit import prepare
from warranty.inference.flexible.law import KNOTS_BEYOND, FlexibleLives
from warranty.inference.flexible.posterior import FlexiblePosterior
from warranty.inference.flexible.prior import continued
from warranty.schema.life_data import LifeData

BENDS = np.array([1 / 8, 1 / 4, 1 / 2, 1, 2, 4])


def chart(truth, units=3000):
    return {"cohorts": simulated.fleet(simulated.TRUTHS[truth], 12, units, np.random.default_rng(0)).chart(12)}


DATA = {
    "a chart": chart("bathtub", 500),
    "exact times": plain.censored(plain.simulate("lognormal", 60, 3, 0.7, np.random.default_rng(0)), 30),
    "five failures": {"failures": [9, 14, 22, 31, 38], "suspensions": [48] * 60},
}


def test_the_cumulative_hazard_is_the_integral_of_the_broken_line():
    knots, levels, first_slope = 1 + 0.5 * np.arange(5), np.array([-3, -2.2, -2.2, -4, 0.5]), 0.7
    law = FlexibleLives(1.0, np.log([first_slope]), levels[:, None])

    def rate(x):
        return np.exp(np.interp(x, knots, levels) + first_slope * min(x - 1, 0) + max(x - 3, 0))

    at = np.array([-30, 0.2, 1, 1.2, 1.75, 2.5, 2.9, 4])
    hazard = np.array([integrate.quad(rate, -200, x, points=[-35, *knots[knots < x]], epsabs=0)[0] for x in at])
    assert -law.log_survival(at)[:, 0] == pytest.approx(hazard, rel=1e-7)
    assert law.log_density(at)[:, 0] == pytest.approx(np.log([rate(x) for x in at]) - hazard)
    assert [law.log_quantile(-np.expm1(-value))[0] for value in hazard] == pytest.approx(at, abs=1e-6)
    assert law.cdf(np.array([-np.inf, np.inf]))[:, 0].tolist() == [0, 1]


def test_past_the_data_the_slope_walks_toward_a_constant_hazard():
    # With no bend in the data, every s is as likely as before it.
    slopes = continued(0.0, np.repeat([[3.0], [-2.0]], 200_000, axis=1), np.random.default_rng(0)).slopes
    assert len(slopes) == 1 + KNOTS_BEYOND
    assert slopes.mean(axis=1) == pytest.approx(1 + 2 * np.exp(-0.25 * np.arange(9)), abs=0.03)
    assert slopes[1].var() == pytest.approx(0.5 * (1.5**2 + np.mean(BENDS**2)), rel=0.02)


def plain_log_posterior(table, knots):
    """In ln(first slope) and the levels, with H by the midpoint rule on a fine grid."""
    with np.errstate(divide="ignore"):
        low, high = np.log(table.low), np.log(np.where(table.survived, table.low, table.high))
    grid = np.unique(np.concatenate([np.linspace(knots[0] - 1, knots[-1], 120), knots, low[low > -np.inf], high]))
    basis = np.array([np.interp(grid, knots, row) for row in np.eye(len(knots))])
    at_low, at_high = np.searchsorted(grid, low), np.searchsorted(grid, high)

    def log_posterior(points):
        first_slope, levels = np.exp(points[:, :1]), points[:, 1:]
        g = levels @ basis + first_slope * np.minimum(grid - knots[0], 0)
        steps = np.exp((g[:, 1:] + g[:, :-1]) / 2) * np.diff(grid)
        hazard = np.cumsum(np.hstack([np.exp(g[:, :1]) / first_slope, steps]), axis=1)
        reached = np.where(table.low > 0, hazard[:, at_low], 0)
        with np.errstate(divide="ignore"):
            failing = np.where(table.exact, g[:, at_low], np.log(-np.expm1(reached - hazard[:, at_high])))
        changes = np.diff(np.hstack([first_slope, np.diff(levels) / 0.5]))
        walk = -(changes**2).sum(axis=1, keepdims=True) / BENDS**2 - changes.shape[1] * np.log(BENDS)
        data = (np.where(table.survived, 0, failing) - reached) @ table.count
        return data + special.logsumexp(walk, axis=1) - points[:, 0] ** 2 / 2

    return log_posterior


@pytest.mark.system
@pytest.mark.parametrize("name", DATA)
def test_the_draws_agree_with_emcee(name):
    study = plain.request(DATA[name], "flexible", sampler={"target_ess": 20_000})
    table, ([fit], _) = tabulate(study.data), plain.fitted(study)
    ours = np.vstack([np.log(fit.sample.draws[0]), fit.sample.draws[1:]]).T
    count = max(int(np.ceil(2 * np.log(table.oldest_age / table.high.min()))), 1)
    knots = np.log(table.oldest_age) - 0.5 * np.arange(count)[::-1]

    peer = emcee.EnsembleSampler(
        400, count + 1, plain_log_posterior(table, knots), vectorize=True, moves=emcee.moves.DEMove()
    )
    start = np.median(ours, axis=0) + 0.05 * np.random.default_rng(0).normal(size=(400, count + 1))
    peer.run_mcmc(emcee.State(start, random_state=np.random.RandomState(0).get_state()), 1200)
    theirs = peer.get_chain(discard=400, flat=True)

    gaps = np.quantile(ours, [0.1, 0.5, 0.9], axis=0) - np.quantile(theirs, [0.1, 0.5, 0.9], axis=0)
    assert np.abs(gaps / theirs.std(axis=0)).max() < 0.12


def test_the_true_values_rank_evenly_among_the_draws():
    assert min(field_life.calibration(120).values()) > 0.001


HARD = {
    "one inspection of many units": {"cohorts": [{"shipped": 10**8, "returns": [10**6]}]},
    "dead on arrival": chart("dead on arrival"),
    "ten failures over many decades": {"failures": np.geomspace(0.01, 900, 10).tolist(), "suspensions": [1000] * 900},
    "one failure": {"failures": [910], "suspensions": [400, 655, 700, 880]},
    "a sharp life": {"failures": plain.simulate("weibull", 300, 5, 0.01, np.random.default_rng(0)).tolist()},
    "all entered late": {
        "observations": [
            {"time": 20 + 2 * n, "status": "suspended" if n % 3 else "failed", "entered": 19 + n} for n in range(30)
        ]
    },
}


@pytest.mark.parametrize("name", HARD)
def test_an_awkward_posterior_reaches_the_target(name):
    [fit] = run_study(plain.request(HARD[name], "flexible", sampler={"target_ess": 2000})).fits
    assert fit.diagnostics.ess >= 2000 > fit.diagnostics.draws / 40
    assert fit.diagnostics.r_hat <= 1.01


@pytest.mark.parametrize("watch", ["censored", "inspected", "entered"])
def test_a_large_table_is_condensed_without_moving_the_posterior(watch):
    rng = np.random.default_rng(0)
    lives, ages = simulated.lives(simulated.TRUTHS["bathtub"], 6000, rng), rng.uniform(5, 45, 6000)
    data = (
        plain.inspected(lives, ages * rng.uniform(0.3, 0.9, 6000), ages)
        if watch == "inspected"
        else plain.censored(lives, ages)
    )
    if watch == "entered":
        data = plain.entered_late(lives, ages * rng.uniform(0, 0.8, 6000), ages)
    table = tabulate(LifeData.model_validate(data))
    whole = FlexiblePosterior.of(table)
    with np.errstate(all="ignore"):
        short, proposal = prepare(whole, table, rng)
    points = proposal.draw(100, rng).points
    assert short.likelihood.rows < whole.likelihood.rows / 3
    assert np.std(short(points) - whole(points)) < 0.01


@pytest.mark.parametrize("name", DATA)
def test_the_table_and_the_points_stand_for_all_the_draws(name):
    [fit], predictive = plain.fitted(plain.request(DATA[name], "flexible"))
    table, oldest = predictive.table, np.exp(fit.lives.knots[-1 - KNOTS_BEYOND])
    ages = oldest * np.geomspace(0.05, 20, 40)
    by_draw = fit.lives.cdf(np.log(ages))
    error = standard_error(table.cdf(ages[:, None] * np.ones(table.replicates), np.arange(table.replicates)))
    assert np.all(np.abs(table.cdf(ages) - by_draw.mean(axis=1)) < error + 5e-4 * by_draw.mean(axis=1))
    for level in (0.025, 0.975):
        below = (by_draw < np.quantile(predictive.point_cdf(ages), level, axis=1)[:, None]).mean(axis=1)
        assert below[by_draw.max(axis=1) < 1] == pytest.approx(level, abs=0.01)


@pytest.mark.system
def test_reported_errors_match_the_spread_over_seeds():
    money = {"price": 600, "unit_cost": 420, "standard_warranty": 12, "claim_cost": 200}
    studies = [
        plain.request(DATA["a chart"], "flexible", economics=money, sampler={"seed": seed, "target_ess": 2000})
        for seed in range(80)
    ]
    results = [run_study(study) for study in studies]
    for outcome in ("optimum", "alternative"):
        found = [getattr(result, outcome) for result in results]
        spread = np.std([[o.w1, o.w2, o.utility_per_unit] for o in found], axis=0, ddof=1)
        reported = np.mean([[o.w1_error, o.w2_error, o.utility_error] for o in found], axis=0)
        assert np.all(np.abs(np.log(spread / reported)) < np.log(1.5)), (outcome, spread / reported)


@pytest.mark.parametrize("unit", [1e-5, 30.4375, 1e9])
def test_the_unit_of_time_does_not_change_the_answer(unit):
    def answer(unit):
        data = DATA["a chart"] | {"period_length": unit, "covered_until": 10 * unit, "sales_lag": {"mean": 0.7 * unit}}
        result = run_study(plain.request(data, "flexible", forecast={"periods": 2}, sampler={"target_ess": 1000}))
        best, shape = result.optimum, result.fits[0].parameters[-1]
        return (
            best.w2 / unit,
            best.utility_per_unit,
            best.payout_high,
            result.provision.cost,
            shape.median,
            shape.age / unit,
        )

    assert answer(unit) == pytest.approx(answer(1), rel=1e-5)


def test_it_follows_a_bathtub_that_no_law_of_two_parameters_can():
    assert field_life.accuracy("bathtub", "flexible", 3)[0] == pytest.approx([1, 1], abs=0.2)
    assert field_life.accuracy("bathtub", "weibull", 1)[0][1] < 0.3
    shapes = run_study(plain.request(chart("bathtub"), "flexible")).fits[0].parameters
    assert shapes[1].high < 1 < 2 < shapes[-1].low
    assert [shape.age for shape in shapes] == pytest.approx(12 * np.exp(-0.25 - 0.5 * np.arange(5))[::-1])


def test_the_largest_flexible_law_is_stored_in_under_130_kb():
    _, predictive = plain.fitted(
        plain.request(
            HARD["ten failures over many decades"] | {"failures": [1e-9, 3, 50]}, "flexible", sampler={"target_ess": 1}
        )
    )
    assert len(predictive.to_bytes()) < 130_000


def test_the_backtest_counts_the_later_failures_of_a_fleet_that_is_watched_throughout():
    lives = plain.simulate("weibull", 2000, 4, 0.5, np.random.default_rng(0))
    early, late = cases_of("fleet", LifeData.model_validate(plain.censored(lives, 30)))
    for case, cut in ((early, 10), (late, 15)):
        assert (case.truth, case.variance) == pytest.approx(
            (np.count_nonzero((cut < lives) & (lives <= 30)), 0), abs=1e-6
        )
        assert judge(case, *forecast(case, "weibull")).held
        assert not judge(case, *forecast(case, "exponential")).held


@needs_shared
@pytest.mark.system
def test_forecasts_hold_on_public_field_data():
    paths = sorted((SHARED / "backtest/data").glob("*.csv"))
    cases = [
        case for path in paths for case in cases_of(path.stem, read_life_data(path.read_bytes(), ReadOptions()).data)
    ]
    held, score, error = np.array([judge(case, *forecast(case, "flexible")) for case in cases], dtype=float).T
    assert (len(held), held.sum() >= 34, score.mean() <= 5.3, np.exp(np.median(error)) <= 2.3) == (39, True, True, True)
