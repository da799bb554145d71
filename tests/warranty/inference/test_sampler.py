import numpy as np
import pytest
from arviz_stats.base import array_stats
from scipy import signal, stats

from tests.reference import paper_request
from tests.warranty import plain
from warranty import StudyRequest
from warranty.data.table import tabulate
from warranty.inference.diagnostics import ess_and_r_hat
from warranty.inference.location_scale.independence import Independence
from warranty.inference.location_scale.information import expected_information
from warranty.inference.location_scale.priors import NormalGamma
from warranty.inference.metropolis import held_after_each
from warranty.schema.life_data import LifeTestPlan

PROPOSALS = ["independence", "random_walk"]
LIVES = np.array([0.02, 0.05, 0.07, 0.3, 0.4, 0.9, 1.1, 2.5])
PRIOR = {"tau_shape": 2.0, "tau_rate": 3.0, "mu_mean": -2.0, "mu_weight": 1.5}


def assert_uniform(levels, ess):
    """`levels` are draws put through their exact CDF. The bound is Kolmogorov's, at a chance of 1e-5."""
    assert stats.kstest(levels, "uniform").statistic < 2.5 / ess**0.5


def check_against_the_conjugate_posterior(proposal):
    """With no censoring the posterior is normal-gamma. Its μ is negative, which the paper's ratio cannot take."""
    study = plain.request({"failures": LIVES.tolist()}, prior={"normal_gamma": PRIOR}, sampler={"proposal": proposal})
    sample = plain.fitted(study)[0][0].sample
    x, n, prior_weight = np.log(LIVES), len(LIVES), PRIOR["mu_weight"]
    weight = prior_weight + n
    mean = (prior_weight * PRIOR["mu_mean"] + x.sum()) / weight
    rate = PRIOR["tau_rate"] + (n * x.var() + prior_weight * n / weight * (x.mean() - PRIOR["mu_mean"]) ** 2) / 2
    tau = np.exp(-2 * sample.draws[1])
    assert_uniform(stats.gamma.cdf(tau, PRIOR["tau_shape"] + n / 2, scale=1 / rate), sample.diagnostics.ess)
    assert_uniform(stats.norm.cdf((sample.draws[0] - mean) * np.sqrt(weight * tau)), sample.diagnostics.ess)


@pytest.mark.parametrize("proposal", PROPOSALS)
def test_draws_follow_the_exact_posterior(proposal):
    check_against_the_conjugate_posterior(proposal)


@pytest.mark.parametrize("proposal", PROPOSALS)
def test_that_check_fails_without_the_jacobian(proposal, monkeypatch):
    monkeypatch.setattr(NormalGamma, "log_jacobian", lambda self, log_tau: 0.0)
    with pytest.raises(AssertionError):
        check_against_the_conjugate_posterior(proposal)


def test_that_check_fails_without_the_proposals_own_density(monkeypatch):
    corrected = Independence._candidates

    def uncorrected(self, *variates):
        return corrected(self, *variates) * [[1], [1], [0]]

    monkeypatch.setattr(Independence, "_candidates", uncorrected)
    with pytest.raises(AssertionError):
        check_against_the_conjugate_posterior("independence")


@pytest.mark.parametrize("proposal", PROPOSALS)
@pytest.mark.parametrize(("law", "power"), [("exponential", 1), ("rayleigh", 2)])
def test_a_fixed_shape_has_a_gamma_posterior(proposal, law, power):
    study = plain.request({"failures": [3, 8], "suspensions": [10, 12]}, law, sampler={"proposal": proposal})
    sample = plain.fitted(study)[0][0].sample
    exposure = sum(age**power for age in (3, 8, 10, 12))
    assert_uniform(stats.gamma.cdf(exposure * np.exp(-power * sample.draws[0]), 2), sample.diagnostics.ess)


def test_the_weights_of_auto_match_quadrature():
    lives = plain.simulate("weibull", 30, 2.0, 0.5, np.random.default_rng(1))
    prior = {"life": {"fraction": 0.1, "low": 1, "high": 9}}
    study = plain.request(plain.censored(lives, 10), "auto", prior)
    mu, log_sigma = np.mgrid[0.5:3.5:150j, -2:1:150j]
    evidence = []
    for law in ("lognormal", "weibull", "loglogistic"):
        log_life = mu + np.exp(log_sigma) * plain.STANDARD[law].ppf(0.1)
        belief = stats.norm.pdf(log_sigma) * stats.norm.pdf(log_life, np.log(3), np.log(3) / 1.959964)
        evidence.append((belief * np.exp(plain.log_likelihood(tabulate(study.data), law, mu, np.exp(log_sigma)))).sum())
    assert [fit.weight for fit in plain.fitted(study)[0]] == pytest.approx(evidence / np.sum(evidence), abs=0.005)


@pytest.mark.parametrize("spread", [0.1, 1, 5, 1000])
def test_the_vectorised_accept_step_equals_a_loop(spread):
    rng = np.random.default_rng(0)
    score, log_uniform = spread * rng.normal(size=3000), np.log(rng.random(3000))
    held = [0]
    for step in range(1, 3000):
        held.append(step if log_uniform[step] < score[step] - score[held[-1]] else held[-1])
    assert held_after_each(score, log_uniform).tolist() == held


@pytest.mark.parametrize("correlation", [-0.5, 0, 0.5, 0.97])
@pytest.mark.parametrize("flaw", ["none", "ties", "one chain apart", "one chain wider", "heavy tails"])
def test_ess_and_r_hat_agree_with_arviz(correlation, flaw):
    draws = signal.lfilter([1], [1, -correlation], np.random.default_rng(3).normal(size=(4, 600)))
    draws[0] = {"one chain apart": draws[0] + draws.std(), "one chain wider": 3 * draws[0]}.get(flaw, draws[0])
    draws = {"ties": np.round(draws, 1), "heavy tails": np.sinh(3 * draws)}.get(flaw, draws)
    expected = float(array_stats.ess(draws, method="bulk")), float(array_stats.rhat(draws, method="rank"))
    assert ess_and_r_hat(draws) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("proposal", PROPOSALS)
def test_the_reported_diagnostics_are_arvizs_for_the_draws(proposal):
    sample = plain.fitted(StudyRequest.model_validate(paper_request(sampler={"proposal": proposal})))[0][0].sample
    found = sample.diagnostics
    chains = [draws.reshape(found.chains, -1) for draws in sample.draws]
    assert found.ess == pytest.approx(min(array_stats.ess(draws, method="bulk") for draws in chains))
    assert found.r_hat == pytest.approx(max(array_stats.rhat(draws) for draws in chains))


@pytest.mark.parametrize(
    ("tau", "t1", "t2", "expected"),
    [
        (1, 100, 120, (29.5198, 0.9888, 12.9160)),
        (1, 10, 40, (26.5786, 4.4389, 8.6911)),
        (0.8, 5, 10, (14.0502, 9.1619, 10.2858)),
    ],
)
def test_the_information_of_the_scheme(tau, t1, t2, expected):
    plan = LifeTestPlan(units=30, min_failures=7, target_failures=20, min_time=t1, max_time=t2)
    assert expected_information(plan, 3.3, tau)[np.triu_indices(2)] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    "terms",
    [
        {"max_time": 20},
        {"min_time": 20},
        {"target_failures": 6},
        {"min_failures": 4, "max_time": 9},
        {"target_failures": 12},
    ],
)
def test_the_information_of_a_simpler_scheme_is_the_variance_of_its_score(terms):
    runs, units, mu = 100_000, 12, 3.3
    z = np.sort(np.random.default_rng(0).normal(size=(runs, units)), axis=1)
    stops = [np.full(runs, np.log(v) - mu) if "time" in name else z[:, v - 1] for name, v in terms.items()]
    stop = np.max(stops, axis=0)[:, None]
    hazard = stats.norm.pdf(stop) / stats.norm.sf(stop)
    score = [np.where(z <= stop, z, hazard).sum(1), np.where(z <= stop, 1 - z * z, -stop * hazard).sum(1) / 2]
    found = expected_information(LifeTestPlan(units=units, **terms), mu, 1.0)
    assert found == pytest.approx(np.cov(score), abs=0.02 * found.max())
