"""Profit for each of today's sales: what must hold of the advice, on curves and under a life law alike."""

import numpy as np
import pytest

from tests.warranty import curves, plain
from tests.warranty.pricing.test_optimum import best_on_dense_grid
from tests.warranty.random_studies import random_terms
from warranty import Study, StudyRequest
from warranty.pricing.decision import solve
from warranty.schema.request import Terms
from warranty.schema.result import Failure
from warranty.study.run import analyse

LIFE = plain.censored(plain.simulate("weibull", 3000, 5, 0.7, np.random.default_rng(0)), 24)
REQUESTS = {
    "wear": curves.request(),
    "early faults": curves.request(np.array([0.1, 0.02, 0.001])),
    "a life law": curves.request(claim_cost=150)
    | {"curves": None, "forecast": None, "data": LIFE, "model": {"distribution": "weibull"}},
}


def terms_of(body, **economics):
    return Terms(economics=body["economics"] | economics, policy=body["policy"], objective="full_cost")


@pytest.mark.parametrize("policy", [{}, {"step": 1}, {"form": "free", "step": 1}, {"min_free": 12, "max_length": 72}])
@pytest.mark.parametrize("name", REQUESTS)
def test_the_advised_length_never_falls_as_the_lift_grows(name, policy):
    body = REQUESTS[name] | {"policy": policy}
    lifts = np.append(np.geomspace(0.002, 0.1, 6), np.linspace(0.15, 0.99, 13))
    cases = [terms_of(body, sales_lift={"length": 48, "lift": lift}) for lift in lifts]
    optima = solve(cases, analyse(StudyRequest.model_validate(body)).predictive).optima
    # Buyers value the mean of the two lengths.
    lengths = np.array([(best.w1 + best.w2) / 2 for best in optima])
    assert np.all(np.diff(lengths) >= -1e-4 * lengths[1:])
    assert lengths[-1] > 1.5 * lengths[0]
    if name == "wear":
        assert np.all(np.diff([best.w2 for best in optima]) >= 0)


@pytest.mark.parametrize("name", REQUESTS)
def test_an_offer_beats_todays_exactly_when_its_lift_passes_its_break_even(name):
    study = Study(REQUESTS[name])
    for length in (12, 30, 48):
        even = study.quote(length).break_even_lift
        for step in (-1e-4, 0, 1e-4):
            lift = {"length": length, "lift": even + step}
            offer, today = (study.quote(each, sales_lift=lift) for each in (length, 24))
            assert offer.lift == pytest.approx(even + step)
            assert today.utility_per_unit == pytest.approx(180 - today.payout_per_unit)
            gain = offer.utility_per_unit - today.utility_per_unit
            assert gain == pytest.approx(step * (180 - offer.payout_per_unit), abs=1e-8)


@pytest.mark.parametrize("seed", range(10))
def test_no_allowed_warranty_beats_the_optimum(seed):
    rng = np.random.default_rng(seed)
    body = REQUESTS["a life law"] if seed > 7 else curves.request(curves.IN_TWO_YEARS * 10 ** rng.uniform(-2, 0.7, 3))
    predictive = analyse(StudyRequest.model_validate(body)).predictive
    cases = []
    for _ in range(8):
        terms = random_terms(rng, 20, 60, with_costs=True)
        terms["economics"] |= {"scale_with_sales": terms["objective"] == "full_cost"}
        cases.append(Terms.model_validate(terms))
    for terms, found in zip(cases, solve(cases, predictive).optima, strict=True):
        if isinstance(found, Failure):
            assert best_on_dense_grid(terms, predictive) is None, terms
        else:
            rival = best_on_dense_grid(terms, predictive, near=[found.w1, found.w2])
            assert rival <= found.utility_per_unit + 1e-6 * terms.economics.price, (terms, found)


@pytest.mark.parametrize(("w1", "w2"), [(36, 36), (12, 48)])
def test_the_utility_is_the_profit_on_simulated_buyers(w1, w2):
    """Each shopper buys if the warranty is as long as they want, and their unit then claims by three Poisson laws."""
    rng, life, q1, q2 = np.random.default_rng(0), 60, 0.09, 0.04
    goodwill = {"dissatisfaction_free": q1, "dissatisfaction_pro_rata": q2, "expected_life": life}
    quoted = Study(curves.request(benefit_rate=0.04, handling_cost=15, **goodwill)).quote(w1, w2)
    wanted = rng.exponential(1 / 0.04, 2_000_000)
    buyers, buyers_today = np.sum(wanted < (w1 + w2) / 2), np.sum(wanted < 24)
    mode = np.repeat(np.arange(3), rng.poisson(buyers * curves.by_mode(life)))
    age = life * rng.random(len(mode)) ** (1 / curves.SHAPES[mode])
    borne = np.interp(age, [w1, w2 + 1e-9], [1, 0])
    paid = (borne * curves.COSTS[mode] + 15 * (age < w2)).sum()
    lost = 600 * np.interp(age, [w1, w2 + 1e-9, life], [q1, q2, 0]).sum()
    assert quoted.utility_per_unit == pytest.approx((180 * buyers - paid - lost) / buyers_today, rel=0.003)
    assert quoted.payout_per_unit == pytest.approx(paid / buyers, rel=0.01)
    parts = quoted.benefit_per_unit - quoted.warranty_cost_per_unit - quoted.dissatisfaction_per_unit
    assert parts == pytest.approx(quoted.utility_per_unit)
