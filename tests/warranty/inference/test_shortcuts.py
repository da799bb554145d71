"""Each shortcut against the plain computation."""

import re

import numpy as np
import pytest
from scipy import integrate

from tests.warranty import plain
from tests.warranty.random_studies import random_life
from warranty.data.table import tabulate
from warranty.inference.age_table import standard_error
from warranty.inference.fit import life_quantiles
from warranty.inference.intervals import ends_of_mixture
from warranty.inference.location_scale import posterior as posterior_module
from warranty.inference.location_scale.laws import LAWS
from warranty.inference.location_scale.posterior import LawLikelihood, build_posterior
from warranty.inference.location_scale.priors import prior_for
from warranty.inference.location_scale.surrogate import Surrogate
from warranty.inference.predictive import Predictive
from warranty.numerics import moment_matching
from warranty.numerics.arrays import sorting_order

FREE_SHAPE = ["lognormal", "weibull", "loglogistic"]


def mixed_data(law, units, rng):
    lives, ages = plain.simulate(law, 2 * units, 3, 0.6, rng), rng.uniform(3, 40, 2 * units)
    return plain.censored(lives[:units], ages[:units]) | plain.inspected(
        lives[units:], ages[units:] * rng.uniform(0.3, 0.9, units), ages[units:]
    )


@pytest.mark.parametrize("law", FREE_SHAPE)
@pytest.mark.parametrize("points", [3, 200])
def test_the_likelihood_is_scipys(law, points):
    rng = np.random.default_rng(0)
    table = tabulate(plain.request(mixed_data(law, 40, rng)).data)
    mu, log_sigma = rng.normal(3, 0.3, points), rng.normal(-0.3, 0.1, points)
    expected = plain.log_likelihood(table, law, mu, np.exp(log_sigma))
    assert LawLikelihood.of(table, LAWS[law])(mu, log_sigma) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    ("law", "low"),
    [(law, low) for law in FREE_SHAPE for low in (-900, -45, -1, 6, 45) if (law, low) != ("weibull", 45)],
)
def test_an_interval_far_in_a_tail_keeps_its_digits(law, low):
    log_pdf = plain.STANDARD[law].logpdf
    top = max(log_pdf(low), log_pdf(low + 0.01))
    expected = top + np.log(integrate.quad(lambda z: np.exp(log_pdf(z) - top), low, low + 0.01)[0])
    assert LAWS[law].log_between(np.array([low * 1.0]), np.array([low + 0.01]))[0] == pytest.approx(expected, abs=1e-7)


def test_pairs_keep_sums_of_cubics():
    rng = np.random.default_rng(0)
    values, weights = np.sort(np.append(rng.lognormal(size=500), [90, 90])), rng.integers(1, 1000, 502) * 1.0
    nodes, shares = moment_matching.pairs(moment_matching.equal_panels(values, 20), values, weights)
    assert len(nodes) < 20
    assert shares.min() > 0
    assert shares @ np.vander(nodes, 4) == pytest.approx(weights @ np.vander(values, 4), rel=1e-12)


def built(data, law):
    study = plain.request(data, law)
    table = tabulate(study.data)
    with np.errstate(all="ignore"):
        return build_posterior(table, LAWS[law], prior_for(study.model.prior, LAWS[law])), LawLikelihood.of(
            table, LAWS[law]
        )


def largest_gap(posterior, likelihood):
    points = posterior.ridge.place(*np.random.default_rng(1).normal(size=(2, 60)))
    return np.abs(posterior.likelihood(*points) + posterior.offset - likelihood(*points)).max()


@pytest.mark.parametrize("law", [*FREE_SHAPE, "rayleigh"])
def test_a_large_table_is_condensed_without_moving_the_posterior(law):
    posterior, likelihood = built(mixed_data(law, 10_000, np.random.default_rng(0)), law)
    assert isinstance(posterior.likelihood, Surrogate)
    assert posterior.likelihood.likelihood.terms.rows < likelihood.terms.rows / 3
    assert largest_gap(posterior, likelihood) < 0.01


def test_a_shortcut_that_is_too_rough_is_not_used(monkeypatch):
    monkeypatch.setattr(posterior_module, "_PANELS", (8,))
    lives = plain.simulate("weibull", 2000, 3, 0.05, np.random.default_rng(0))
    posterior, likelihood = built({"failures": lives.tolist(), "suspensions": [1e-9, *lives[:100] * 0.9]}, "weibull")
    assert posterior.likelihood.likelihood.terms.rows == likelihood.terms.rows


def test_the_polynomial_is_not_used_in_a_funnel():
    posterior, likelihood = built({"failures": [50], "suspensions": np.linspace(1, 60, 90).tolist()}, "weibull")
    assert not isinstance(posterior.likelihood, Surrogate)
    assert largest_gap(posterior, likelihood) < 1e-9


def assert_curve_is_the_mean_over_the_draws(study):
    fits, predictive = plain.fitted(study)
    fractions = np.array([1e-3, 0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9])
    ages = predictive.table.quantiles(fractions)[0]
    by_replicate = predictive.table.cdf(
        ages[:, None] * np.ones(predictive.table.replicates), np.arange(predictive.table.replicates)
    )
    assert by_replicate[:, 0] == pytest.approx(fractions, rel=1e-7)
    assert np.all(
        np.abs(plain.predictive_cdf(fits, ages) - fractions) < 0.25 * standard_error(by_replicate) + 1e-5 * fractions
    )


@pytest.mark.parametrize("seed", range(30))
def test_the_curve_is_well_within_the_monte_carlo_error(seed):
    assert_curve_is_the_mean_over_the_draws(plain.request(*random_life(np.random.default_rng(seed))))


def test_the_curve_where_sigma_is_far_below_the_doubt_about_life():
    prior = {"life": {"fraction": 0.1, "low": 100, "high": 10_000}, "shape": {"low": 20, "high": 30}}
    assert_curve_is_the_mean_over_the_draws(plain.request({"suspensions": [50]}, "weibull", prior))


@pytest.mark.parametrize("law", ["auto", "flexible"])
def test_a_stored_predictive_law_comes_back_whole(law):
    _, predictive = plain.fitted(plain.request({"failures": [3, 5, 9, 14]}, law))
    again, ages = Predictive.from_bytes(predictive.to_bytes()), np.array([0, 1, 7, 1e9])
    assert np.array_equal(again.table.cdf(ages), predictive.table.cdf(ages))
    assert np.array_equal(again.point_cdf(ages), predictive.point_cdf(ages))
    assert np.array_equal(again.weights, predictive.weights)
    with pytest.raises(ValueError, match="format 5"):
        Predictive.from_bytes(re.sub(rb'"format": \d', b'"format": 5', predictive.to_bytes()))


@pytest.mark.parametrize("law", ["weibull", "auto"])
def test_the_intervals_of_life_quantiles_hold_95_percent_of_the_draws(law):
    fits, predictive = plain.fitted(plain.request({"failures": [3, 5, 9, 14], "suspensions": [15] * 9}, law))
    for found in life_quantiles(fits, predictive):
        below = 0
        for fit in fits:
            z = plain.STANDARD[fit.name].ppf(found.fraction)
            log_ages = fit.sample.draws[0] + np.exp(fit.sample.draws[1]) * z
            below += fit.weight * (log_ages[:, None] < np.log([found.low, found.high])).mean(axis=0)
        assert below == pytest.approx([0.025, 0.975], abs=5e-4)


@pytest.mark.parametrize("shape", [1, 2, 1_000, 4_096])
def test_the_quick_order_sorts_values_of_any_sign_and_size(shape):
    rng = np.random.default_rng(0)
    values = rng.standard_normal(shape) * 10 ** rng.uniform(-300, 300, shape)
    values = np.where(rng.random(shape) < 0.1, rng.choice([-np.inf, -1, 0, 1, np.inf], shape), values)
    values = np.where(rng.random(shape) < 0.1, 1 + rng.integers(0, 50, shape) * 2.0**-52, values)
    assert sorting_order(values).tolist() == np.argsort(values, kind="stable").tolist()


@pytest.mark.parametrize(
    "arranged", [np.array, np.sort, np.round, np.ones_like, lambda draws: np.tile(draws[:40], 500)]
)
@pytest.mark.parametrize("count", [40, 999, 20_000])
def test_the_ends_found_among_the_outer_draws_are_those_of_all(count, arranged):
    draws = arranged(np.random.default_rng(count).standard_normal(count))
    assert ends_of_mixture([draws], [1]).tolist() == np.sort(draws)[[len(draws) // 40, len(draws) * 39 // 40]].tolist()
