import numpy as np
import pytest

from tests.reference import paper_request
from tests.warranty import plain
from tests.warranty.random_studies import random_life, random_terms
from warranty import StudyError, StudyRequest, run_study
from warranty.pricing.optimum import find_optima
from warranty.pricing.outcome import outcomes
from warranty.pricing.utility import UtilityModel
from warranty.schema.request import QuoteRequest, Terms
from warranty.schema.result import Failure
from warranty.study.quotes import quote
from warranty.study.run import analyse


def best_on_dense_grid(terms, predictive, near=None):
    """The greatest utility of an allowed warranty, or None if the grid holds none."""
    policy, model = terms.policy, UtilityModel.of([terms], predictive.table)[:1]
    least, most = policy.min_free or 0, min(policy.max_length or np.inf, model.life[0, 0])
    axis = [np.linspace(0, most, 60), np.geomspace(predictive.quantiles[0.1][0] / 100, most, 90), [least]]
    axis += [length * np.linspace(0.97, 1.03, 21) for length in near or []]
    axis = np.unique(np.concatenate(axis))
    if policy.step:
        around = [round(length / policy.step) + np.arange(-60, 60) for length in near or []]
        axis = np.unique(np.concatenate([np.ceil(axis / policy.step), np.arange(100), *around])) * policy.step
    axis = axis[(axis >= least) & (axis <= most)]
    w1, w2 = axis[np.array(np.triu_indices(len(axis)))]
    in_form = {"combined": w1 <= w2, "free": w1 == w2, "pro_rata": w1 == 0}[policy.form]
    if not in_form.any():
        return None
    worth = model.worth(w1[None, in_form], w2[None, in_form])
    utility = model.utility(worth)[model.price * worth.payout <= (policy.max_payout_per_unit or np.inf)]
    return utility.max() if len(utility) else None


def check_random_study(seed, cases_per_study=8, *, law=None, with_costs=False):
    rng = np.random.default_rng(seed)
    data, own_law = random_life(rng)
    _, predictive = plain.fitted(plain.request(data, law or own_law, sampler={"target_ess": 2000}))
    short, median = predictive.quantiles[0.1][0], predictive.quantiles[0.5][0]
    cases = [
        Terms.model_validate(random_terms(rng, short, median, with_costs=with_costs)) for _ in range(cases_per_study)
    ]
    for terms, choice in zip(cases, find_optima(cases, predictive.table), strict=True):
        if isinstance(choice, Failure):
            assert best_on_dense_grid(terms, predictive) is None, terms
            continue
        (found,), policy = outcomes([terms], [choice], predictive), terms.policy
        assert (policy.min_free or 0) <= found.w1 <= found.w2, terms
        assert found.w2 <= min(policy.max_length or np.inf, terms.economics.expected_life or median), terms
        assert found.payout_per_unit <= (policy.max_payout_per_unit or np.inf), terms
        assert {"combined": True, "free": found.w1 == found.w2, "pro_rata": found.w1 == 0}[policy.form], terms
        if policy.step:
            steps = np.array([found.w1, found.w2]) / policy.step
            assert steps == pytest.approx(np.round(steps), rel=1e-12), terms
        rival = best_on_dense_grid(terms, predictive, near=[found.w1, found.w2])
        assert rival <= found.utility_per_unit + 1e-7 * terms.economics.price, (terms, found)


@pytest.mark.parametrize("seed", [*range(25), 37, 68, 370, 371, 740])
def test_no_allowed_warranty_beats_the_optimum(seed):
    check_random_study(seed)


@pytest.mark.parametrize("law", [None, "flexible"])
@pytest.mark.parametrize("seed", range(100, 110))
def test_nor_with_a_claim_cost_and_a_handling_cost(seed, law):
    check_random_study(seed, law=law, with_costs=True)


def study(**blocks):
    return run_study(StudyRequest.model_validate(paper_request(**blocks)))


@pytest.mark.parametrize("step", [1e-3, 1e-6, 1e-12, 1e-25])
@pytest.mark.parametrize("cap", [None, 60])
def test_a_fine_step_comes_near_the_smooth_optimum(step, cap):
    smooth = study(policy={"max_payout_per_unit": cap}).optimum
    stepped = study(policy={"max_payout_per_unit": cap, "step": step}).optimum
    assert stepped.utility_per_unit == pytest.approx(smooth.utility_per_unit, abs=10 * step + 1e-6)
    assert stepped.w1_error == pytest.approx(smooth.w1_error, rel=0.05)
    assert stepped.payout_per_unit <= (cap or np.inf)


def test_decimal_steps_reach_their_bounds_exactly():
    assert study(policy={"step": 0.1, "max_length": 0.3}).optimum.w2 == 0.3
    assert study(policy={"step": 0.3, "min_free": 8.4, "max_length": 8.4}).optimum.w1 == 8.4


@pytest.mark.parametrize("policy", [{"max_payout_per_unit": 0}, {"step": 1000}])
def test_no_warranty_at_all_is_an_answer(policy):
    found = study(policy=policy, economics=plain.PRICES | {"units_sold": 10}).optimum
    assert (found.w1, found.w2, found.payout_per_unit, found.reserve) == (0, 0, 0, 0)


@pytest.mark.parametrize(
    ("policy", "named"),
    [
        ({"min_free": 40}, ["min_free", "expected_life"]),
        ({"min_free": 20, "step": 15}, ["min_free", "step", "expected_life"]),
        ({"min_free": 10, "max_payout_per_unit": 20}, ["min_free", "max_payout_per_unit"]),
        ({"min_free": 1, "step": 10, "max_payout_per_unit": 20}, ["min_free", "step", "max_payout_per_unit"]),
    ],
)
def test_constraints_that_clash_name_each_other(policy, named):
    with pytest.raises(StudyError) as raised:
        study(policy=policy)
    assert raised.value.code == "infeasible"
    assert all(name in raised.value.detail for name in named)


SCENARIOS = [
    {"economics": {"price": 750, "unit_cost": 500, "units_sold": 30}},
    {"economics": {"price": 700, "unit_cost": 690, "standard_warranty": 3, "expected_life": 50}},
    {"policy": {"rebate": "nonlinear", "rebate_shape": 0.05, "max_payout_per_unit": 40}},
    {"policy": {"step": 0.5, "min_free": 6}, "objective": "full_cost"},
    {"policy": {"form": "pro_rata"}},
]


def test_a_scenario_equals_the_same_request_alone():
    clashing = {"name": "no", "policy": {"min_free": 9, "max_length": 6}}
    refused, *solved = study(scenarios=[clashing, *SCENARIOS]).scenarios
    assert (refused.name, refused.optimum, refused.error.code) == ("no", None, "infeasible")
    assert [scenario.optimum for scenario in solved] == [study(**blocks).optimum for blocks in SCENARIOS]


@pytest.mark.parametrize("blocks", SCENARIOS)
def test_a_quote_at_the_optimum_equals_the_optimum(blocks):
    request = StudyRequest.model_validate(paper_request(**blocks))
    analysis = analyse(request)
    optimum, stored = analysis.result.optimum, type(analysis.predictive).from_bytes(analysis.predictive.to_bytes())
    asked = QuoteRequest.model_validate({"policies": [{"w1": 1, "w2": 90}, {"w1": optimum.w1, "w2": optimum.w2}]})
    errors = {"w1_error", "w2_error", "utility_error"}
    assert quote(stored, Terms.of(request), asked).quotes[1].model_dump(exclude=errors) == optimum.model_dump(
        exclude=errors
    )
