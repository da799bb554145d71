import math

import pytest
from pydantic import ValidationError

from tests.reference import paper_request
from tests.warranty import plain
from warranty import StudyRequest
from warranty.data.table import summarise, tabulate
from warranty.schema.explain import explain
from warranty.schema.limits import Limits

LIFE = {"life": {"fraction": 0.1, "low": 1, "high": 9}}
SHAPE = {"shape": {"low": 1, "high": 3}}


def changed(changes):
    body = paper_request()
    for pointer, value in changes.items():
        *path, last = pointer.split("/")[1:]
        place = body
        for key in path:
            place = place.setdefault(key, {})
        place[last] = value
    return body


def refusal(body, limits=None):
    with pytest.raises(ValidationError) as raised:
        StudyRequest.model_validate(body, context=limits)
    code, (first, *_) = explain(raised.value, StudyRequest)
    return code, first.pointer, first.detail


@pytest.mark.parametrize(
    ("changes", "pointer", "words"),
    [
        ({"/data/test_plan/min_failures": 20}, None, "below target_failures"),
        ({"/data/test_plan/target_failures": 31}, None, "at most units"),
        ({"/data/test_plan/min_time": 120}, None, "below max_time"),
        ({"/data/test_plan/units": 24}, "/data/failures", "25 failures but only 24"),
        ({"/data/failures": [1, 2]}, None, "not over"),
        ({"/data/failures": [1, -2]}, "/data/failures/1", "above 0"),
        ({"/data/failures": [0]}, "/data/failures/0", "above 0"),
        ({"/data/failures": [math.nan]}, "/data/failures/0", "finite"),
        ({"/data/failures": [None]}, "/data/failures/0", "not null"),
        ({"/data/suspensions": [5]}, None, "failures alone"),
        ({"/data/returns_at": "period_end"}, None, "only to cohorts"),
        ({"/data/period_length": 3}, None, "cohorts"),
        ({"/data": {}}, None, "no life data"),
        ({"/data": {"cohorts": [{"shipped": 3, "returns": [2, 2]}]}}, "/data/cohorts/0/returns", "more than"),
        (
            {"/data": {"observations": [{"time": 3, "status": "failed", "after": 1}]}},
            "/data/observations/0/after",
            "failed_by",
        ),
        (
            {"/data": {"observations": [{"time": 3, "status": "failed_by", "after": 3}]}},
            "/data/observations/0/after",
            "below",
        ),
        ({"/data": {"failures": [1, 2]}, "/forecast/periods": 2}, "/forecast", "still working"),
        ({"/economics/unit_cost": 700}, None, "below price"),
        ({"/economics/price": True}, None, "not true or false"),
        ({"/economics/price": "1,5"}, None, "decimal point"),
        ({"/economics/price": "Infinity"}, None, "finite"),
        ({"/economics/price": None}, None, "required"),
        ({"/economics/unitCost": 1}, None, "Did you mean 'unit_cost'"),
        ({"/units_sold": 1}, None, "belongs at /economics/units_sold"),
        ({"/economics/benefit_rate": 1, "/economics/benefit_ratio": 0.8}, None, "not both"),
        ({"/policy/rebate_shape": 0.1}, None, "nonlinear"),
        ({"/policy/rebate": "nonlinear"}, "/policy/rebate_shape", "needs"),
        ({"/model/distribution": "weibull"}, "/model/prior/normal_gamma", "lognormal alone"),
        ({"/model/prior/life": LIFE["life"]}, "/model/prior/normal_gamma", "whole prior"),
        ({"/model": {"distribution": "auto", "prior": SHAPE}}, "/model/prior/shape", "one distribution"),
        ({"/model": {"distribution": "rayleigh", "prior": SHAPE}}, "/model/prior/shape", "fixed shape"),
        ({"/model/prior": {"shape": {"low": 3, "high": 3}}}, "/model/prior/shape/low", "above low"),
    ],
)
def test_a_wrong_request_says_where_and_what_to_change(changes, pointer, words):
    code, at, detail = refusal(changed(changes))
    assert (code, at) == ("invalid_request", pointer or next(iter(changes)))
    assert words in detail


@pytest.mark.parametrize(
    ("policy", "other"),
    [({"max_length": 5}, "max_length"), ({"form": "pro_rata"}, "pro_rata"), ({"step": 5, "max_length": 9}, "step")],
)
def test_a_clash_that_the_request_shows_is_infeasible(policy, other):
    code, _, detail = refusal(paper_request(policy=policy | {"min_free": 6}))
    assert code == "infeasible"
    assert "min_free" in detail
    assert other in detail


@pytest.mark.parametrize(
    ("data", "cure"),
    [
        ({"suspensions": [5, 6]}, LIFE),
        ({"observations": [{"time": 5, "status": "failed_by", "count": 3}], "suspensions": [0]}, LIFE),
        ({"failures": [5, 5], "suspensions": [2, 5]}, SHAPE),
        ({"observations": [{"time": 5, "status": "failed", "count": 2}]}, SHAPE),
    ],
)
def test_data_that_cannot_decide_is_refused_with_the_prior_that_helps(data, cure):
    code, pointer, detail = refusal({"data": data, "economics": plain.PRICES})
    assert (code, pointer) == ("undecidable", "/model/prior")
    assert f"model.prior.{next(iter(cure))}" in detail
    assert plain.request(data, prior=cure).model.prior.model_dump(exclude_none=True) == cure


def test_the_habits_of_mappers_and_generated_clients_are_accepted():
    habits = {
        "/name": None,
        "/reference": 4711,
        "/data/suspensions": [],
        "/data/period_length": 1,
        "/data/returns_at": "interval",
        "/economics/price": "700",
        "/economics/benefit_ratio": 0.75,
        "/economics/benefit_rate": 0.3,
        "/policy": None,
        "/sampler/seed": "3",
    }
    understood = StudyRequest.model_validate(changed(habits))
    assert (understood.economics.price, understood.sampler.seed, understood.reference) == (700, 3, "4711")
    assert StudyRequest.model_validate_json(understood.model_dump_json()) == understood


@pytest.mark.parametrize(
    ("changes", "limits"),
    [
        ({"/data/failures": [1] * 26}, Limits(rows=25)),
        ({"/scenarios": [{}] * 101}, None),
        ({"/forecast/periods": 1001}, None),
        ({"/sampler/target_ess": 1_000_001}, None),
    ],
)
def test_limits(changes, limits):
    _, pointer, detail = refusal(changed(changes), limits)
    assert next(iter(changes)).startswith(pointer)
    assert "limit" in detail


@pytest.mark.parametrize(
    ("terms", "stop", "case", "failed"),
    [
        ((2, 4, 45, 55), 45, "I", 4),
        ((2, 4, 40, 55), 40, "I", 4),
        ((2, 4, 25, 55), 40, "II", 4),
        ((2, 4, 20, 40), 40, "II", 4),
        ((2, 4, 25, 35), 35, "III", 3),
        ((2, 9, 25, 70), 70, "III", 6),
        ((2, 4, 15, 45), 40, "IV", 4),
        ((2, 4, 15, 35), 35, "V", 3),
        ((2, 4, 15, 20), 20, "V", 2),
        ((2, 4, 5, 15), 20, "VI", 2),
        ((None, None, None, 35), 35, None, 3),
        ((None, 4, None, None), 40, None, 4),
        ((None, 4, None, 35), 35, None, 3),
        ((None, 4, 55, None), 55, None, 5),
        ((None, 5, None, None), 50, None, 5),
        ((None, None, None, None), 60, None, 6),
    ],
)
def test_when_a_life_test_stops(terms, stop, case, failed):
    plan = dict(zip(("min_failures", "target_failures", "min_time", "max_time"), terms, strict=True), units=10)
    data = plain.request({"failures": [60, 10, 20, 30, 40, 50], "test_plan": plan}).data
    summary = summarise(data, tabulate(data))
    assert (summary.stop_time, summary.stop_case, summary.failures, summary.units) == (stop, case, failed, 10)


def test_failures_tied_with_the_stop_count_as_failures():
    table = tabulate(plain.request({"failures": [1, 2, 2, 2], "test_plan": {"units": 6, "target_failures": 2}}).data)
    assert (table.low.tolist(), table.high.tolist(), table.count.tolist()) == ([1, 2, 2], [1, 2, math.inf], [1, 3, 2])


def test_a_choice_is_taken_in_any_letter_case():
    def request(spelt):
        return StudyRequest.model_validate(
            {
                "name": "Weibull",
                "data": {"observations": [{"time": 3, "status": spelt("failed")}], "suspensions": [5]},
                "model": {"distribution": spelt("weibull")},
                "economics": {"price": 700, "unit_cost": 500},
                "policy": {"form": spelt("pro_rata")},
                "scenarios": [{"objective": spelt("full_cost")}],
            }
        )

    assert request(str.title) == request(str.upper) == request(str)
    assert request(str).name == "Weibull"
