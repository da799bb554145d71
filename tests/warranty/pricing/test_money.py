"""The reserve, the forecast's totals and the provision against a simulation of units, from the sampler's draws."""

import datetime

import numpy as np
import pytest

from tests.reference import load_study
from tests.warranty import plain
from tests.warranty.liability.test_reserve_and_forecast import assert_is_quantile
from warranty import StudyError, StudyRequest, run_study
from warranty.files import ReadOptions, read_life_data
from warranty.pricing.what_if import what_if
from warranty.schema.request import Terms
from warranty.study.quotes import price_offers
from warranty.study.run import analyse

CLAIM, HANDLING, FREE, END, RATE, RUNS = 170, 25, 2.5, 6, 0.02, 4000
SHIPMENTS, LAG = [1, 0, 2], [0.3, 0.5, 0.2]
# Ages that are close enough for the payment between two of them to be taken at the middle.
AGES = np.unique(np.concatenate([np.linspace(0, END, 25), FREE + (END - FREE) * np.geomspace(1e-4, 1, 25)]))
MIDDLES = (AGES[1:] + AGES[:-1]) / 2


def payments(shape):
    share = np.where(MIDDLES < FREE, 1, plain.share(np.maximum(MIDDLES, FREE + 1e-9), FREE, END, shape))
    return CLAIM * share + HANDLING


def studied(law, units, shape, lag):
    rng = np.random.default_rng(3)
    chances = np.convolve(-np.diff(np.exp(-((np.arange(END + 1) / 30) ** 1.3))), lag or [1])
    cohorts = [
        {"shipped": units, "returns": rng.multinomial(units, [*chances[:age], 0])[:-1].tolist()} for age in (6, 4, 3, 1)
    ]
    cohorts.append({"shipped": 400, "returns": [4, 6, 7, 9, 8, 9, *[1, 1][: 2 * bool(lag)]]})
    study = plain.request(
        {"cohorts": cohorts, "covered_until": END, "sales_lag": lag and {"shares": lag}},
        law,
        economics=plain.PRICES | {"claim_cost": CLAIM, "handling_cost": HANDLING, "units_sold": units},
        policy={"rebate": "nonlinear" if shape else "linear", "rebate_shape": shape},
        forecast={
            "periods": 4,
            "free_length": FREE,
            "shipments": [units * n for n in SHIPMENTS],
            "discount_rate": RATE,
        },
        sampler={"target_ess": 4000},
    )
    [fit], _ = plain.fitted(study)
    with np.errstate(divide="ignore"):
        failed = fit.lives[rng.integers(len(fit.lives), size=RUNS)].cdf(np.log(AGES))
    return study, np.diff(failed, axis=0).T


def claims_of(units, elapsed, failing, lag, rng):
    """For units with no claim in so many periods: their claims by run, lag and age, and the period of each."""
    coming = np.arange(len(lag))[:, None] + MIDDLES.astype(int) - elapsed
    chances = (np.array(lag)[:, None] * failing[:, None]).reshape(RUNS, -1)
    ahead = chances * (coming.ravel() >= 0) / (1 - chances @ (coming.ravel() < 0))[:, None]
    counts = rng.multinomial(units, np.hstack([ahead, np.zeros((RUNS, 1))]))[:, :-1]
    return counts.reshape(RUNS, len(lag), -1), coming


def assert_is_mean(value, simulated):
    assert value == pytest.approx(simulated.mean(), abs=4 * simulated.std() / RUNS**0.5 + 0.003 * value)


@pytest.mark.parametrize(
    ("law", "units", "shape", "lag"),
    [
        ("weibull", 12, None, None),
        ("weibull", 12, 0.2, LAG),
        ("lognormal", 200, 0.2, None),
        ("weibull", 50_000, None, LAG),
        ("flexible", 12, None, LAG),
        ("flexible", 200, None, None),
        ("flexible", 50_000, 0.2, LAG),
    ],
)
def test_the_totals_the_provision_and_the_reserve(law, units, shape, lag):
    (study, failing), rng, paid = studied(law, units, shape, lag), np.random.default_rng(4), payments(shape)
    analysis = analyse(study)
    result, lag = analysis.result, lag or [1]
    sold = [claims_of(c.shipped - sum(c.returns), len(c.returns), failing, lag, rng) for c in study.data.cohorts]
    new = [claims_of(units * n, -period, failing, lag, rng) for period, n in enumerate(SHIPMENTS)]

    def total(groups, weight):
        return sum((counts * weight(coming)).sum(axis=(1, 2)) for counts, coming in groups)

    owed, cost = result.provision, total(sold, lambda coming: paid)
    assert_is_mean(owed.claims, total(sold, lambda coming: 1))
    assert_is_mean(owed.cost, cost)
    discounted = total(sold, lambda coming: paid / (1 + RATE) ** (coming + 1.0))
    assert owed.present_value / owed.cost == pytest.approx(discounted.mean() / cost.mean(), abs=1e-3)
    assert_is_quantile(owed.low, cost, 0.025, slack=0.01 * owed.cost)
    assert_is_quantile(owed.high, cost, 0.975, slack=0.01 * owed.cost)

    claims = total(sold + new, lambda coming: coming < 4)
    assert_is_mean(result.forecast_total.expected, claims)
    assert_is_mean(result.forecast_total.cost, total(sold + new, lambda coming: paid * (coming < 4)))
    assert_is_mean(result.forecast[2].cost, total(sold + new, lambda coming: paid * (coming == 2)))
    assert_is_quantile(result.forecast_total.low, claims, 0.025, slack=0.002 * claims.mean())
    assert_is_quantile(result.forecast_total.high, claims, 0.975, slack=0.002 * claims.mean())

    [offer] = price_offers(analysis.predictive, Terms.of(study), [(FREE, END)])
    assert_is_quantile(
        offer.reserve,
        total([claims_of(units, 0, failing, [1], rng)], lambda coming: paid),
        0.95,
        slack=0.005 * offer.reserve,
    )
    assert_is_quantile(offer.payout_low, failing @ paid, 0.025, slack=0.004 * offer.payout_low)
    assert_is_quantile(offer.payout_high, failing @ paid, 0.975, slack=0.004 * offer.payout_high)


def test_the_provision_of_many_distinct_ages_is_what_the_forecast_pays_to_the_end():
    rng = np.random.default_rng(0)
    data = plain.censored(plain.simulate("weibull", 3000, 4, 0.6, rng), rng.uniform(0, 30, 3000))
    asked = {"periods": 12, "period_length": 2, "warranty_length": 24, "free_length": 7, "discount_rate": 0.03}
    result = run_study(plain.request(data, "weibull", forecast=asked))
    costs, owed = np.array([period.cost for period in result.forecast]), result.provision
    assert (owed.claims, owed.cost) == pytest.approx((result.forecast_total.expected, costs.sum()), rel=1e-4)
    assert owed.present_value == pytest.approx(costs @ 1.03 ** -np.arange(1, 13), rel=3e-4)


def test_sales_by_month_and_a_list_of_claims_give_the_true_provision_on_average():
    rng, first, ratios = np.random.default_rng(0), datetime.date(2024, 1, 1), []
    for _ in range(6):
        sold, life = rng.integers(0, 731, 120_000), 30.4375 * 150 * rng.weibull(1.3, 120_000)
        months, units = np.unique((np.datetime64(first) + sold).astype("datetime64[M]"), return_counts=True)
        claimed = np.datetime64(first) + (sold + rng.random(len(sold)) + life).astype(int)
        covered, seen = life <= 365.25, claimed <= np.datetime64("2025-12-31")
        sales = "Month,Units sold\n" + "".join(f"{month},{n}\n" for month, n in zip(months, units, strict=True))
        pairs = zip(np.datetime64(first) + sold[covered & seen], claimed[covered & seen], strict=True)
        claims = "Sale date,Claim date\n" + "".join(f"{sale},{claim}\n" for sale, claim in pairs)
        read = read_life_data(sales.encode(), ReadOptions(as_of="2025-12-31"), claims=claims.encode())
        data = read.data.model_dump() | {"covered_until": 12}
        owed = run_study(
            plain.request(data, "flexible", forecast={"periods": 1}, sampler={"target_ess": 500})
        ).provision
        ratios.append(owed.claims / np.count_nonzero(covered & ~seen))
    assert np.mean(ratios) == pytest.approx(1, abs=0.03)


def optimum_of(body, **economics):
    return run_study(StudyRequest.model_validate(body | {"economics": body["economics"] | economics})).optimum


@pytest.mark.parametrize("law", ["weibull", "auto", "flexible"])
def test_each_case_of_the_sensitivity(law):
    body = load_study("money-repair")["request"] | {"model": {"distribution": law}}
    request = StudyRequest.model_validate(body)
    analysis = analyse(request)
    answer, best = what_if(Terms.of(request), analysis.predictive), analysis.result.optimum
    rate, (*money, short, long) = analysis.result.calibration.benefit_rate, answer.sensitivity

    changes = [{"benefit_rate": rate / 2}, {"benefit_rate": rate * 2}, {"claim_cost": 127.5}, {"claim_cost": 212.5}]
    for entry, change in zip(money, changes, strict=True):
        assert entry.optimum == optimum_of(body, **change)
        terms = Terms.of(StudyRequest.model_validate(body | {"economics": body["economics"] | change}))
        [kept] = price_offers(analysis.predictive, terms, [(best.w1, best.w2)])
        assert entry.regret_per_unit == pytest.approx(entry.optimum.utility_per_unit - kept.utility_per_unit, abs=1e-9)

    fits, _ = plain.fitted(request)
    weights = np.concatenate([np.full(len(fit.lives), fit.weight / len(fit.lives)) for fit in fits])
    for entry, sign in ((short, -1), (long, 1)):
        chances = np.hstack([fit.lives.cdf(np.log([best.w2, entry.optimum.w2])) for fit in fits])
        order = np.argsort(sign * chances[0])
        tenth = order[np.cumsum(weights[order]) <= 0.1]
        assert entry.optimum.claim_probability == pytest.approx(
            np.average(chances[1, tenth], weights=weights[tenth]), rel=0.01
        )
    assert short.optimum.w2 < best.w2 < long.optimum.w2


def test_a_case_in_which_the_limits_clash_says_so_and_the_rest_stand():
    body = load_study("money-repair")["request"] | {"policy": {"min_free": 15, "max_payout_per_unit": 16.5}}
    request = StudyRequest.model_validate(body)
    predictive = analyse(request).predictive
    clashes = {
        (entry.factor, entry.direction) for entry in what_if(Terms.of(request), predictive).sensitivity if entry.error
    }
    assert clashes == {("claim_cost", "high"), ("life", "low")}
    with pytest.raises(StudyError, match="max_payout_per_unit"):
        what_if(
            Terms.of(request).model_copy(update={"policy": request.policy.model_copy(update={"min_free": 20})}),
            predictive,
        )
