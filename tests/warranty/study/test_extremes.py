"""Any request that is accepted ends in finite figures or a clear error."""

import json
from itertools import product

import numpy as np
import pytest
from pydantic import ValidationError

from warranty import StudyError, StudyRequest, run_study
from warranty.schema.request import QuoteRequest, Terms
from warranty.study.quotes import quote
from warranty.study.run import analyse


def wild_request(rng, decades, from_field):
    def size(about=1.0):
        return float(np.clip(about * 10 ** rng.uniform(-decades, decades), 1e-30, 1e30))

    def maybe(value, chance=0.3):
        return value if rng.random() < chance else None

    def count():
        return int(10 ** (rng.uniform(0, 12) * (rng.random() < 0.3)))

    def span(about):
        low = size(about)
        return {"low": low, "high": low * (1 + size())}

    unit, scatter = size(), 10 ** rng.uniform(-decades / 2, 0.5)
    rows = []
    for _ in range(rng.integers(1, 6)):
        time, status = (
            unit * float(np.exp(scatter * rng.normal())),
            str(rng.choice(["failed", "suspended", "failed_by"])),
        )
        after = maybe(time / (1 + size()), 0.6 * (status == "failed_by"))
        rows.append({"time": time, "status": status, "after": after, "count": count()})
    law = str(rng.choice(["lognormal", "weibull", "loglogistic", "exponential", "auto"]))
    prior = {"life": maybe(span(unit) | {"fraction": 1 / (1 + size())}), "shape": maybe(span(1))}
    if law == "lognormal" and rng.random() < 0.5:
        prior = {"normal_gamma": {"tau_shape": size(), "tau_rate": size(), "mu_mean": 3.0, "mu_weight": size()}}
    price, shape = size(), maybe(size())
    request = {
        "data": {"observations": rows},
        "model": {"distribution": law, "prior": prior},
        "economics": {
            "price": price,
            "unit_cost": price / (1 + size()),
            "units_sold": maybe(count()),
            "standard_warranty": maybe(size(unit)),
            "expected_life": maybe(size(unit)),
            "benefit_rate": maybe(size(1 / unit)),
        },
        "policy": {"rebate": "nonlinear" if shape else "linear", "rebate_shape": shape}
        | {name: maybe(size(unit), 0.2) for name in ("min_free", "max_length", "step")}
        | {"max_payout_per_unit": maybe(size(price), 0.2)},
        "sampler": {"target_ess": 200},
        "forecast": maybe({"periods": 2, "period_length": size(unit), "warranty_length": maybe(size(unit))}),
    }
    if not from_field:
        return request

    def lag():
        return maybe({"mean": size(unit)} if rng.random() < 0.5 else {"shares": rng.dirichlet([0.3] * 4).tolist()}, 0.6)

    for row in rows:
        row["entered"] = maybe((row["after"] or row["time"]) / (1 + size()))
    if rng.random() < 0.5:
        returns = [[count() - 1 for _ in range(rng.integers(1, 9))] for _ in range(rng.integers(1, 4))]
        cohorts = [{"shipped": sum(own) + count(), "returns": own} for own in returns]
        request["data"] = {"cohorts": cohorts, "period_length": unit, "sales_lag": lag(), "reporting_lag": lag()}
    request["data"]["covered_until"] = maybe(size(unit), 0.5)
    request["economics"] |= {"claim_cost": maybe(size(price)), "handling_cost": maybe(size(price)) or 0}
    request["forecast"] = {"periods": 2, "period_length": unit, "shipments": [count()], "discount_rate": rng.random()}
    return request | ({"model": {"distribution": "flexible"}} if rng.random() < 0.7 else {})


def check_wild_request(seed, decades, from_field):
    rng = np.random.default_rng(seed)
    while True:
        try:
            request = StudyRequest.model_validate(wild_request(rng, decades, from_field))
            break
        except ValidationError:
            continue
    try:
        analysis = analyse(request)
    except StudyError as error:
        return error.code
    offers = QuoteRequest(policies=[{"w1": 0, "w2": 1e-30}, {"w1": 1, "w2": 1e30}])
    result, quotes = analysis.result, quote(analysis.predictive, Terms.of(request), offers)
    json.dumps([result.model_dump(), quotes.model_dump()], allow_nan=False)
    costs = request.economics
    in_full = (costs.price if costs.claim_cost is None else costs.claim_cost) + costs.handling_cost
    for outcome in (result.optimum, result.alternative, result.standard, *quotes.quotes):
        assert 0 <= outcome.w1 <= outcome.w2
        assert 0 <= outcome.payout_per_unit <= in_full * (1 + 1e-9)
    return "not_converged" if "not_converged" in {warning.code for warning in result.warnings} else "succeeded"


@pytest.mark.parametrize("decades", [1, 4, 30])
@pytest.mark.parametrize(("seed", "from_field"), [*product(range(20), [False]), *product(range(8), [True])])
def test_a_wild_request(seed, decades, from_field):
    assert check_wild_request(seed, decades, from_field) in {"succeeded", "not_converged", "infeasible", "undecidable"}


AT_THE_LIMITS_OF_A_DOUBLE = {
    "today's share of the market underflows": (149, 30, False),
    "the same on field data": (60, 30, True),
    "a slice of the posterior has no width": (238, 1, True),
    "a refit of the proposal is singular": (313, 4, True),
    "rounding leaves no survivor to claim": (103, 30, True),
    "the rebate ends before the first node": (234, 30, True),
    "failures come where no unit is watched": (185, 1, False),
    "no failure comes before a burst": (117, 30, False),
}


@pytest.mark.parametrize("case", AT_THE_LIMITS_OF_A_DOUBLE)
def test_a_study_is_answered_though(case):
    assert check_wild_request(*AT_THE_LIMITS_OF_A_DOUBLE[case]) in {"succeeded", "not_converged"}


def test_a_prior_too_vague_to_bound_the_spread_is_refused():
    vague = {"normal_gamma": {"tau_shape": 0.001, "tau_rate": 0.001, "mu_mean": 0, "mu_weight": 0.001}}
    body = {"data": {"suspensions": [5]}, "model": {"prior": vague}, "economics": {"price": 2, "unit_cost": 1}}
    with pytest.raises(StudyError, match="tau_shape"):
        run_study(StudyRequest.model_validate(body))
