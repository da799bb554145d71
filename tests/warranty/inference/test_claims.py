"""The parts of the model of claims, each against something independent."""

import numpy as np
import pytest
from scipy import stats

from warranty.data.delays import booking_delay, given_delay
from warranty.data.months import Times
from warranty.inference.claims.ages import Ages
from warranty.inference.claims.fit import Fit
from warranty.inference.claims.hierarchy import LEVELS, PRODUCT, Evidence, Hierarchy, Posterior, Term
from warranty.schema.lags import Lag

SIZE, SEEN, FAMILY = 4, np.array([0, 1, 3]), np.array([0, 1, 1, 0, 1])


@pytest.fixture(scope="module")
def tree():
    rng = np.random.default_rng(0)
    roots = rng.normal(size=(4, SIZE, SIZE))
    terms = [
        Term("", level, root @ root.T, rng.random(SIZE), 1, 1)
        for level, root in zip((*LEVELS, PRODUCT), roots, strict=True)
    ]
    designs, readings = rng.normal(size=(len(FAMILY), 2, len(SEEN))), rng.normal(size=(len(FAMILY), 2))
    evidence = [Evidence(design.T @ design, design.T @ y) for design, y in zip(designs, readings, strict=True)]
    return Hierarchy(rng.normal(size=SIZE), terms, FAMILY, SEEN), evidence, designs, readings.ravel()


def as_one_normal(hierarchy, scales, designs, readings):
    """The mean and covariance of all the products' effects, and the log evidence."""
    shared = [np.ones((len(FAMILY),) * 2), FAMILY[:, None] == FAMILY, np.eye(len(FAMILY))]
    pairs = list(zip(hierarchy.terms, scales, strict=True))
    prior = sum(scale**2 * np.kron(shared[term.level], term.covariance) for term, scale in pairs)
    mean = np.tile(hierarchy.centre - sum(scale**2 * term.drift for term, scale in pairs), len(FAMILY))
    design = np.vstack(
        [np.kron(row, own @ np.eye(SIZE)[SEEN]) for row, own in zip(np.eye(len(FAMILY)), designs, strict=True)]
    )
    spread = design @ prior @ design.T + np.eye(len(readings))
    gain = prior @ design.T @ np.linalg.inv(spread)
    evidence = stats.multivariate_normal(design @ mean, spread).logpdf(readings)
    return mean + gain @ (readings - design @ mean), prior - gain @ design @ prior, evidence


def test_the_tree_gives_the_posterior_of_one_large_normal(tree):
    (hierarchy, evidence, *data), scales = tree, np.array([0.7, 0.5, 0.3, 0.2])
    posterior, (mean, covariance, _) = (
        Posterior.of(hierarchy, scales, evidence),
        as_one_normal(hierarchy, scales, *data),
    )
    for product, belief in enumerate(posterior.products):
        own = product * SIZE + SEEN
        assert belief.mean == pytest.approx(mean[own])
        assert belief.covariance == pytest.approx(covariance[np.ix_(own, own)])

    draws = np.vstack(list(posterior.draws(40_000, np.random.default_rng(1))))
    assert draws.mean(axis=1) == pytest.approx(mean)
    assert np.cov(draws) == pytest.approx(covariance, abs=0.03 * covariance.max())

    steps = np.exp(1e-5 * np.eye(len(scales)))
    rises = [
        as_one_normal(hierarchy, scales * step, *data)[2] - as_one_normal(hierarchy, scales / step, *data)[2]
        for step in steps
    ]
    assert posterior.score().gradient == pytest.approx(np.array(rises) / 2e-5, rel=1e-5)


class Poisson:
    def __init__(self, claims, exposure):
        self.claims, self.exposure = claims, exposure

    def first_guess(self):
        return np.zeros(1)

    def evidence(self, belief):
        expected = self.exposure * np.exp(belief.mean + belief.covariance[0] / 2)
        return Evidence(expected[None], self.claims - expected + expected * belief.mean)


@pytest.mark.parametrize(("claims", "exposure"), [(0, 0.5), (1, 1), (7, 2), (400, 30)])
def test_the_mean_rate_of_one_count_agrees_with_quadrature(claims, exposure):
    term = Term("", PRODUCT, np.ones((1, 1)), np.full(1, 0.5), 0.6, 0.6)
    hierarchy = Hierarchy(np.zeros(1), [term], np.zeros(1, int), np.zeros(1, int))
    mixture = Fit.of(hierarchy, [Poisson(claims, exposure)], lambda: None).mixture(24)
    ours = np.mean([np.exp(own.products[0].mean + own.products[0].covariance[0] / 2) for own in mixture])

    scores, logs = np.linspace(-5, 5, 201)[:, None], np.linspace(-40, 6, 20_001)
    scale = 0.6 * np.exp(0.6 * scores)
    weight = (stats.norm.pdf(scores) * stats.norm.pdf(logs, -(scale**2) / 2, scale)).sum(axis=0)
    weight *= stats.poisson.pmf(claims, exposure * np.exp(logs))
    assert ours == pytest.approx(weight @ np.exp(logs) / weight.sum(), rel=0.05)


def test_time_in_cover_agrees_with_simulated_units():
    rng, ages, cover = np.random.default_rng(0), Ages.up_to(6), 4.5
    began = rng.random(400_000) + rng.choice(2, 400_000, p=[0.3, 0.7])
    age = rng.uniform(0, cover, len(began))
    moments, *_ = np.histogram2d(began + age, age, [np.arange(8), ages.edges])
    assert ages.served(cover, np.array([0.3, 0.7])) == pytest.approx(moments * cover / len(began), abs=0.008)


def test_a_mean_wait_is_counted_in_calendar_months():
    rng = np.random.default_rng(0)
    waited = (rng.random(400_000) + rng.exponential(1.5, 400_000)).astype(int)
    assert given_delay(Lag(mean=1.5))[:6] == pytest.approx(np.bincount(waited)[:6] / len(waited), abs=0.003)


def test_the_booking_lag_allows_for_slow_claims_that_are_not_seen_yet():
    """Claims double every month, so most of those on the books are quick ones."""
    shares = [0.1, 0.4, 0.3, 0.2]
    rows = [(month, month + wait, 1e4 * 2**month * share) for month in range(1, 9) for wait, share in enumerate(shares)]
    failed, booked, count = zip(*(row for row in rows if row[1] <= 8), strict=True)
    dates = [Times.of([f"1970-{month:02}" for month in months]) for months in (failed, booked)]
    assert booking_delay(*dates, np.array(count), 8.0) == pytest.approx(shares, abs=1e-4)
