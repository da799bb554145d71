"""Field data and money that cannot be right is refused, with the place and the cure."""

import pytest
from pydantic import ValidationError

from warranty import StudyRequest
from warranty.schema.explain import explain

MONEY = {"price": 600, "unit_cost": 420, "standard_warranty": 12}
CHART = {"cohorts": [{"shipped": 900, "returns": [2, 5, 9]}, {"shipped": 800, "returns": [1, 4]}]}
HALF, FLEXIBLE = {"shares": [0.5, 0.5]}, {"distribution": "flexible"}
LIFE = {"life": {"fraction": 0.1, "low": 5, "high": 50}}
LATE = [{"time": 9, "status": "failed", "entered": 4}, {"time": 12, "status": "suspended", "entered": 5}]


def request(**blocks):
    return StudyRequest.model_validate({"data": CHART, "economics": MONEY} | blocks)


def lift(length, share, **others):
    return {"economics": MONEY | {"sales_lift": {"length": length, "lift": share}} | others}


def seen(**fields):
    return {"data": {"observations": [{"time": 5, "status": "failed"} | fields]}}


@pytest.mark.parametrize(
    ("blocks", "pointer", "words"),
    [
        ({"data": {"failures": [1, 2], "sales_lag": HALF}}, "/data/sales_lag", "only to cohorts"),
        ({"data": CHART | {"suspensions": [3], "sales_lag": HALF}}, "/data/suspensions", "cohorts alone"),
        ({"data": CHART | {"returns_at": "period_end", "sales_lag": HALF}}, "/data/returns_at", "intervals"),
        ({"data": CHART | {"sales_lag": {"shares": [0.5, 0.4]}}}, "/data/sales_lag/shares", "add up to 0.9"),
        ({"data": CHART | {"sales_lag": {}}}, "/data/sales_lag", "either shares or mean"),
        ({"data": CHART | {"sales_lag": HALF | {"mean": 1}}}, "/data/sales_lag", "either shares or mean"),
        ({"data": CHART | {"reporting_lag": {"mean": 1e12}}}, "/data/reporting_lag/mean", "from 0 to 400"),
        ({"data": CHART | {"sales_lag": {"shares": [1e-5] * 100_000}}}, "/data/sales_lag/shares", "at most 1000"),
        ({"data": CHART | {"sales_lag": {"shares": [0, 1]}}}, "/data/cohorts/0/returns/0", "no claim reaches"),
        (
            {"data": {"cohorts": [{"shipped": 9, "returns": [0] * 2001}], "sales_lag": HALF}},
            "/data/cohorts",
            "longer periods",
        ),
        (seen(entered=6), "/data/observations/0/entered", "at most time (5)"),
        (seen(status="failed_by", entered=2), "/data/observations/0/entered", "Raise after"),
        ({"model": FLEXIBLE | {"prior": LIFE}}, "/model/prior", "use weibull"),
        ({"model": FLEXIBLE, "sampler": {"proposal": "random_walk"}}, "/sampler/proposal", "Remove proposal"),
        (
            {"data": CHART | {"covered_until": 2}, "forecast": {"periods": 1, "warranty_length": 3}},
            "/forecast/warranty_length",
            "at most 2",
        ),
        (
            {"data": CHART | {"sales_lag": HALF}, "forecast": {"periods": 1, "period_length": 3}},
            "/forecast/period_length",
            "own periods",
        ),
        ({"forecast": {"periods": 1, "shipments": [5, 5]}}, "/forecast/shipments", "from 0 to 1"),
        ({"forecast": {"periods": 1, "warranty_length": 3, "free_length": 4}}, "/forecast/free_length", "from 0 to 3"),
        ({"forecast": {"periods": 1, "free_length": 0}}, "/forecast/free_length", "needs the end of cover"),
        ({"forecast": {"periods": 1, "discount_rate": 0.01}}, "/forecast/discount_rate", "needs the end of cover"),
        ({"economics": MONEY | {"claim_cost": -1}}, "/economics/claim_cost", "at least 0"),
        ({"economics": MONEY | {"handling_cost": -1}}, "/economics/handling_cost", "at least 0"),
        (lift(24, 6), "/economics/sales_lift/lift", "between 0 and 1,"),
        (lift(24, 0), "/economics/sales_lift/lift", "between 0 and 1,"),
        (lift(6, 0.1), "/economics/sales_lift/lift", "between -0.5 and 0,"),
        (lift(12, 0.1), "/economics/sales_lift/length", "above or below"),
        (lift(24, 0.1, standard_warranty=None), "/economics/sales_lift", "Add standard_warranty"),
        (lift(24, 0.1, benefit_rate=0.2), "/economics/sales_lift", "not both"),
        (lift(24, 0.1, benefit_ratio=0.8), "/economics/sales_lift", "not both"),
    ],
)
def test_wrong_input_is_pointed_at(blocks, pointer, words):
    with pytest.raises(ValidationError) as raised:
        request(**blocks)
    code, [first, *_] = explain(raised.value, StudyRequest)
    assert (code, first.pointer) == ("invalid_request", pointer)
    assert words in first.detail


@pytest.mark.parametrize(
    ("data", "law", "words"),
    [
        ({"suspensions": [4, 9]}, "flexible", "Use the weibull law"),
        ({"failures": [7, 7]}, "flexible", "Use the weibull law and add model.prior.shape"),
        ({"failures": [20, 30], "covered_until": 12}, "flexible", "No unit has failed within cover"),
        ({"observations": LATE}, "loglogistic", "came under watch late"),
        ({"observations": LATE}, "auto", "came under watch late"),
        ({"observations": [{"time": 9, "status": "failed", "entered": 9}]}, "weibull", "past the age at which"),
        (CHART | {"sales_lag": {"mean": 150}}, "weibull", "The lags are so long"),
    ],
)
def test_data_that_cannot_decide_says_which_prior_would(data, law, words):
    with pytest.raises(ValidationError) as raised:
        request(data=data, model={"distribution": law})
    code, [first] = explain(raised.value, StudyRequest)
    assert (code, words in first.detail) == ("undecidable", True)


@pytest.mark.parametrize(
    "blocks",
    [
        lift(24, 0.1, benefit_ratio=0.75),
        {"economics": MONEY | {"benefit_rate": 0.2, "benefit_ratio": 0.75, "handling_cost": 0}},
        {"data": CHART | {"sales_lag": {"shares": [0.33, 0.33, 0.33]}, "reporting_lag": {"mean": 0, "shares": []}}},
        {"model": FLEXIBLE | {"prior": {}}, "forecast": {"periods": 1, "discount_rate": 0, "shipments": []}},
        {"data": {"observations": LATE}, "model": {"distribution": "auto", "prior": LIFE}},
        {"data": {"failures": [3, 5]}, "forecast": {"periods": 2, "shipments": [100]}},
    ],
)
def test_defaults_and_rounding_are_accepted_and_survive_storing(blocks):
    accepted = request(**blocks)
    assert StudyRequest.model_validate_json(accepted.model_dump_json(exclude_none=True)) == accepted
