import numpy as np
import pytest
from scipy import stats

from tests.warranty import plain
from warranty.schema.request import QuoteRequest, Terms
from warranty.study.quotes import quote


@pytest.fixture(scope="module", params=[0.05, 0.4, 1.5])
def known_life(request):
    """So many units that the predictive law is a known lognormal, and that law."""
    spread = np.exp(request.param)
    ages = (10 / spread, 10 * spread)
    data = {"observations": [{"time": age, "status": "failed", "count": 10**12} for age in ages]}
    return plain.fitted(plain.request(data))[1], stats.lognorm(request.param, scale=10)


@pytest.mark.parametrize("objective", ["published", "full_cost"])
@pytest.mark.parametrize("shape", [None, 0.001, 0.01, 0.9, 30])
@pytest.mark.parametrize(("claim_cost", "handling"), [(700, 0), (170, 25)])
def test_quotes_match_the_formulas_by_quadrature(known_life, objective, shape, claim_cost, handling):
    predictive, life = known_life
    offers = [(0, 0), (0, 9.5), (9, 9), (4, 10.5), (9, 9.001), (8, 40), (15, 15)]
    terms = Terms(
        economics=plain.PRICES
        | {"expected_life": 12, "benefit_rate": 0.2, "claim_cost": claim_cost, "handling_cost": handling},
        policy={"rebate": "nonlinear" if shape else "linear", "rebate_shape": shape, "max_length": 1},
        objective=objective,
    )
    found = quote(predictive, terms, QuoteRequest(policies=[{"w1": w1, "w2": w2} for w1, w2 in offers])).quotes
    for (w1, w2), outcome in zip(offers, found, strict=True):
        expected = plain.utility_and_payout(
            life,
            w1,
            w2,
            expected_life=12,
            rate=0.2,
            shape=shape,
            objective=objective,
            claim_cost=claim_cost,
            handling=handling,
        )
        assert (outcome.utility_per_unit, outcome.payout_per_unit) == pytest.approx(expected, abs=700 * 2e-5)
        assert outcome.claim_probability == pytest.approx(life.cdf(w2), abs=1e-5)
        parts = outcome.benefit_per_unit - outcome.warranty_cost_per_unit - outcome.dissatisfaction_per_unit
        assert parts == pytest.approx(outcome.utility_per_unit)


def test_the_benefit_ratio_is_what_pro_rata_keeps_of_the_standard_benefit(known_life):
    terms = Terms(
        economics=plain.PRICES | {"standard_warranty": 6, "benefit_ratio": 0.8}, policy={}, objective="published"
    )
    pro_rata, free = quote(known_life[0], terms, QuoteRequest(policies=[{"w1": 0, "w2": 6}, {"w1": 6, "w2": 6}])).quotes
    assert pro_rata.benefit_per_unit / free.benefit_per_unit == pytest.approx(0.8)


@pytest.mark.parametrize(("length", "lift"), [(24, 0.06), (24, 0.999), (24, 1e-7), (6, -0.2), (13, 0.05), (1e6, 3)])
def test_a_sales_lift_is_what_that_warranty_wins_over_todays(known_life, length, lift):
    money = plain.PRICES | {"standard_warranty": 12, "sales_lift": {"length": length, "lift": lift}}
    offers = QuoteRequest(policies=[{"w1": length, "w2": length}, {"w1": 12, "w2": 12}])
    other, today = quote(known_life[0], Terms(economics=money, policy={}, objective="full_cost"), offers).quotes
    assert other.benefit_per_unit / today.benefit_per_unit - 1 == pytest.approx(lift, rel=1e-6)


def test_the_break_even_lift_earns_todays_cash(known_life):
    terms = Terms(
        economics=plain.PRICES | {"standard_warranty": 9, "claim_cost": 300}, policy={}, objective="published"
    )
    offers = QuoteRequest(policies=[{"w1": length, "w2": length} for length in (9, 1, 10, 500)])
    today, shorter, longer, ruinous = quote(known_life[0], terms, offers).quotes
    assert (today.break_even_lift, ruinous.break_even_lift) == (0, None)
    for offer in (shorter, longer):
        assert (1 + offer.break_even_lift) * (200 - offer.payout_per_unit) == pytest.approx(200 - today.payout_per_unit)
