import numpy as np
import pytest

from tests.reference import load_study, paper_request
from tests.warranty import curves, plain
from warranty import StudyRequest, run_study

ABOUT_DATA = {"few_failures", "prior_dominates", "poor_fit", "extrapolation"}


def warnings_of(study):
    study = study if isinstance(study, StudyRequest) else StudyRequest.model_validate(study)
    return {warning.code: warning.message for warning in run_study(study).warnings}


def test_the_papers_example():
    found = warnings_of(paper_request())
    assert set(found) == {"prior_dominates", "market_assumed", "cost_understated"}
    assert "106.9" in found["cost_understated"]
    assert set(warnings_of(paper_request(objective="full_cost", model=None))) == {"market_assumed"}


def test_good_data_gets_no_warning_about_the_data():
    assert not ABOUT_DATA & set(warnings_of(load_study("life-ball-bearings")["request"]))


def test_a_single_late_failure_gives_a_sane_shape_and_says_so():
    result = run_study(plain.request({"failures": [910], "suspensions": [400, 655, 700, 880]}, "weibull"))
    scale, shape = result.fits[0].parameters
    assert 0.05 < shape.low < shape.median < shape.high < 50
    assert (scale.mean, scale.sd) == (None, None)
    assert {"few_failures", "prior_dominates"} <= {warning.code for warning in result.warnings}


def test_few_failures_means_under_ten():
    assert "few_failures" in warnings_of(plain.request({"failures": list(range(1, 10))}))
    assert "few_failures" not in warnings_of(plain.request({"failures": list(range(1, 11))}))


@pytest.mark.parametrize(
    ("prior", "about"),
    [
        ({"shape": {"low": 0.95, "high": 1.05}}, "the spread of lives"),
        ({"life": {"fraction": 0.5, "low": 19, "high": 21}}, "the length of life"),
        ({"life": {"fraction": 0.5, "low": 5, "high": 80}, "shape": {"low": 0.4, "high": 2.5}}, None),
    ],
)
def test_prior_dominates_names_what_it_dominates(prior, about):
    lives = plain.simulate("lognormal", 40, 3, 1, np.random.default_rng(0))
    message = warnings_of(plain.request({"failures": lives.tolist()}, prior=prior)).get("prior_dominates")
    assert about in message if about else message is None


@pytest.mark.parametrize(
    ("length", "price", "code"),
    [
        (12, 200, None),
        (15, 200, None),
        (30, 200, "extrapolation"),
        # The same doubt is nothing beside this margin.
        (30, 200_000, None),
        (40, 200, "far_beyond_data"),
    ],
)
def test_a_projection_is_warned_of_only_where_the_offer_rests_on_it(length, price, code):
    data = plain.censored(plain.simulate("weibull", 2000, 5, 0.7, np.random.default_rng(0)), 12)
    economics = {"price": price, "unit_cost": 100, "claim_cost": 100, "standard_warranty": 12}
    policy = {"min_free": length, "max_length": length}
    found = warnings_of(plain.request(data, "flexible", economics=economics, policy=policy, objective="full_cost"))
    assert set(found) - {"at_bound"} == {code} - {None}


@pytest.mark.parametrize(("lift", "codes"), [(0.3, set()), (0.01, {"extrapolation"})])
def test_on_curves_a_projection_is_warned_of_where_it_could_turn_the_offer_into_a_loss(lift, codes):
    policy = {"form": "free", "min_free": 60, "max_length": 60}
    body = curves.request(np.array([0, 0.07, 0]), policy=policy, sales_lift={"length": 60, "lift": lift})
    best = run_study(body).optimum
    assert 0.05 < best.break_even_lift < best.break_even_high < 0.2
    assert set(warnings_of(body)) - {"at_bound"} == codes


@pytest.mark.parametrize(("longest", "is_warned"), [(60, False), (26, True)])
def test_on_curves_a_limit_that_costs_next_to_nothing_is_no_warning(longest, is_warned):
    body = curves.request(np.array([1e-4, 0.07, 0]), policy={"max_length": longest})
    assert run_study(body).optimum.w2 == longest
    assert ("at_bound" in warnings_of(body)) == is_warned


def test_a_limit_on_the_free_period_has_at_stake_what_pro_rata_would_gain():
    loose, held = (run_study(curves.request(np.array([0.2, 0, 0]), policy={"min_free": least})) for least in (0, 24))
    [warning] = [warning for warning in held.warnings if warning.code == "at_bound"]
    assert warning.at_stake == pytest.approx(loose.optimum.utility_per_unit - held.optimum.utility_per_unit, rel=0.2)


def test_warnings_are_ranked_by_the_money_at_stake():
    result = run_study(paper_request(policy={"max_length": 11}))
    best, stakes = result.optimum, {warning.code: warning.at_stake for warning in result.warnings}
    assert list(stakes) == ["market_assumed", "cost_understated", "prior_dominates", "at_bound"]
    assert stakes["cost_understated"] == pytest.approx(best.payout_per_unit - best.warranty_cost_per_unit)
    assert stakes["prior_dominates"] == pytest.approx(best.payout_high - best.payout_per_unit)
    assert 0 < stakes["at_bound"] <= run_study(paper_request()).optimum.utility_per_unit - best.utility_per_unit


def test_failures_after_the_stop_count_as_survivors():
    body = paper_request()
    stopped = run_study(StudyRequest.model_validate(body))
    body["data"]["failures"] += [120, 120, 225, 246, 261]
    late = run_study(StudyRequest.model_validate(body))
    assert late.optimum == stopped.optimum
    assert "5 later failures" in {warning.code: warning.message for warning in late.warnings}["failures_after_stop"]


@pytest.mark.parametrize(
    ("blocks", "held_by"),
    [
        ({"policy": {"max_length": 9}}, "max_length"),
        ({"policy": {"min_free": 9}}, "min_free"),
        ({"policy": {"max_payout_per_unit": 60}}, "max_payout_per_unit"),
        ({"economics": plain.PRICES | {"expected_life": 8}}, "expected_life"),
        ({"policy": {"step": 3, "max_length": 11.9}}, "max_length"),
        ({"policy": {"step": 1, "max_payout_per_unit": 60}}, "max_payout_per_unit"),
        ({"policy": {"step": 3, "max_length": 13, "min_free": 5}}, None),
        ({"policy": {"max_length": 20, "min_free": 2, "max_payout_per_unit": 200}}, None),
        ({"policy": {"form": "pro_rata"}}, None),
        ({"policy": {"rebate": "nonlinear", "rebate_shape": 0.01}, "objective": "full_cost"}, None),
    ],
)
def test_at_bound_names_the_bound(blocks, held_by):
    message = warnings_of(paper_request(**blocks)).get("at_bound")
    assert held_by in message if held_by else message is None


def test_a_walk_that_cannot_explore_a_funnel_says_so():
    data = {"failures": [910], "suspensions": [400, 655, 700, 880]}
    study = plain.request(data, "weibull", sampler={"proposal": "random_walk", "target_ess": 3000})
    assert "independence" in warnings_of(study)["not_converged"]


WAYS_TO_WATCH = {
    "to the end": lambda lives, rng: {"failures": lives[:25].tolist()},
    "censored": lambda lives, rng: plain.censored(lives, rng.uniform(2, 20, len(lives))),
    "inspected": lambda lives, rng: plain.inspected(lives, (first := rng.integers(2, 30, len(lives))), first + 5),
}


@pytest.mark.parametrize(("way", "law"), list(zip(WAYS_TO_WATCH, ["lognormal", "weibull", "loglogistic"], strict=True)))
@pytest.mark.system
def test_poor_fit_raises_at_most_5_percent_false_alarms(way, law):
    rng, alarms = np.random.default_rng(0), 0
    for _ in range(200):
        data = WAYS_TO_WATCH[way](plain.simulate(law, 200, 3, 0.7, rng), rng)
        alarms += "poor_fit" in warnings_of(plain.request(data, law, sampler={"target_ess": 1}))
    assert alarms <= 10


@pytest.mark.parametrize("way", ["censored", "inspected"])
@pytest.mark.parametrize("law", ["weibull", "auto"])
def test_poor_fit_finds_a_weak_batch_among_good_units(way, law):
    rng = np.random.default_rng(0)
    lives = np.append(plain.simulate("weibull", 100, 1, 0.4, rng), plain.simulate("weibull", 400, 3.2, 0.15, rng))
    assert "poor_fit" in warnings_of(plain.request(WAYS_TO_WATCH[way](lives, rng), law))


@pytest.mark.parametrize("unit", [1, 3, 7, 10, 30, 365])
def test_warnings_that_doubt_the_same_amount_keep_their_order(unit):
    data = {"failures": [4 * unit, 9 * unit], "suspensions": [10 * unit] * 20}
    policy = {"min_free": 25 * unit, "max_length": 25 * unit}
    found = warnings_of(plain.request(data, "weibull", policy=policy, economics=plain.PRICES | {"expected_life": 9e4}))
    assert [code for code in found if code in ("few_failures", "extrapolation")] == ["few_failures", "extrapolation"]
