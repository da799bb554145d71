import pytest

from tests.reference import load_study, misses, paper_request, study_names
from tests.service.helpers import OFFER, problem, slow_request
from tests.warranty import curves


@pytest.fixture(scope="module")
def study(service):
    return service.client.run(paper_request(name="<script>alert(1)</script>"))


def quotes(client, study, body):
    response = client.post(f"/v1/studies/{study['id']}/quotes", json=body)
    assert response.status_code == 200, response.text
    return response.json()["quotes"]


@pytest.mark.parametrize("which", ["optimum", "alternative"])
def test_a_quote_at_the_optimum_equals_the_optimum(client, study, which):
    best = study["result"][which]
    body = {"policies": [{"w1": best["w1"], "w2": best["w2"]}], "objective": best["objective"]}
    [quote] = quotes(client, study, body)
    for figure in ("utility_per_unit", "payout_per_unit", "claim_probability"):
        assert quote[figure] == pytest.approx(best[figure], rel=1e-6)


def test_a_full_batch_equals_its_quotes_one_by_one(client, study):
    policies = [{"w1": index / 100, "w2": 12 + index / 10} for index in range(1000)]
    batch = quotes(client, study, {"policies": policies})
    assert len(batch) == 1000
    for index in (0, 500, 999):
        assert quotes(client, study, {"policies": [policies[index]]}) == [batch[index]]


def test_a_quote_may_change_the_economics(client, study):
    economics = {"price": 700, "unit_cost": 500, "units_sold": 1000}
    for quote in quotes(client, study, {"policies": OFFER["policies"] * 3, "economics": economics}):
        assert quote["reserve"] > quote["total_payout"] == pytest.approx(1000 * quote["payout_per_unit"])


@pytest.mark.parametrize(
    ("policies", "pointer"),
    [([{"w1": 6, "w2": 3}], "/policies/0/w2"), ([], "/policies"), (OFFER["policies"] * 1001, "/policies")],
    ids=["backwards", "none", "too many"],
)
def test_a_wrong_quote(client, study, policies, pointer):
    response = client.post(f"/v1/studies/{study['id']}/quotes", json={"policies": policies})
    assert problem(response, 422, "invalid_request").errors[0].pointer == pointer


def test_a_study_with_no_result_has_no_quote_or_report(client):
    path = client.submit(slow_request())
    for cure in ("Poll", "new study"):
        assert cure in problem(client.post(f"{path}/quotes", json=OFFER), 409, "no_result").detail
        problem(client.get(f"{path}/report"), 409, "no_result")
        client.post(f"{path}/cancel")


def test_the_report_is_a_page_that_may_run_nothing(client, study):
    response = client.get(f"/v1/studies/{study['id']}/report")
    assert (response.status_code, response.headers["content-type"]) == (200, "text/html; charset=utf-8")
    assert response.headers["content-security-policy"].startswith("default-src 'none'")
    assert "&lt;script&gt;alert(1)" in response.text
    assert "<script" not in response.text


@pytest.mark.parametrize("name", [*study_names("field"), *study_names("money")])
def test_a_field_study_is_within_its_tolerance_on_several_seeds(client, name):
    study = load_study(name)
    for path in [client.submit(study["request"] | {"sampler": {"seed": seed}}) for seed in (11, 12, 13)]:
        assert misses(client.outcome(path)["result"], study["expected"]) == {}


@pytest.mark.parametrize("law", ["weibull", "flexible"])
def test_a_what_if_equals_the_same_request_posted_alone(client, law):
    request = load_study("money-sales-lift")["request"] | {"model": {"distribution": law}}
    study = client.run(request)
    path, change = f"/v1/studies/{study['id']}/what-if", {"policy": {"step": 1}, "objective": "published"}

    for asked, alone in (({}, study), (change, client.run(request | change))):
        answer = client.post(path, json=asked).json()
        assert (answer["optimum"], answer["standard"]) == (alone["result"]["optimum"], alone["result"]["standard"])
        assert len(answer["sensitivity"]) == 6
    problem(client.post(path, json={"policy": {"min_free": 30, "max_payout_per_unit": 1}}), 422, "infeasible")
    problem(client.post(path, json={"economics": {"price": 1}}), 422, "invalid_request")


def test_a_summary_has_the_what_ifs_answer(client, study):
    path, change = f"/v1/studies/{study['id']}", {"policy": {"step": 1}, "objective": "full_cost"}
    summary = client.post(f"{path}/summary", json=change | {"offer": {"w1": 6, "w2": 12}}).json()
    best = client.post(f"{path}/what-if", json=change).json()["optimum"]
    [quote] = quotes(client, study, change | OFFER)
    for figure in ("w1", "w2", "utility_per_unit", "payout_per_unit"):
        assert summary["best"]["outcome"][figure] == pytest.approx(best[figure])
        assert summary["offer"]["outcome"][figure] == pytest.approx(quote[figure])
    clash = {"policy": {"min_free": 30, "max_payout_per_unit": 1}}
    problem(client.post(f"{path}/summary", json=clash), 422, "infeasible")


def test_the_life_curve_has_the_results_median(client, study):
    fitted = client.get(f"/v1/studies/{study['id']}/life-curve").json()["fitted"]
    last_below = max(point["age"] for point in fitted if point["share"] < 0.5)
    first_above = min(point["age"] for point in fitted if point["share"] >= 0.5)
    assert last_below < study["result"]["calibration"]["expected_life"] <= first_above


def test_a_study_on_curves_answers_every_route(client):
    body = curves.request()
    study = client.run(body)
    path, result = f"/v1/studies/{study['id']}", study["result"]
    assert result["provision"] == curves.OWED["provision"]
    [quote] = quotes(client, study, {"policies": [{"w1": 36, "w2": 36}]})
    assert quote["break_even_high"] == pytest.approx(result["usual_lengths"][3]["break_even_high"])
    dearer = {"economics": body["economics"] | {"claim_cost": 400}}
    assert client.post(f"{path}/what-if", json=dearer).json()["optimum"]["w2"] < result["optimum"]["w2"]
    assert client.post(f"{path}/summary", json=dearer).json()["claim_cost"] == 400
    assert len(client.get(f"{path}/life-curve").json()["seen"]) == len(body["curves"]["seen"])
    assert "23,457" in client.get(f"{path}/report").text
    clashing = dearer | {"objective": "published"}
    for route, asked in (("quotes", clashing | OFFER), ("what-if", clashing), ("summary", clashing)):
        assert "full_cost" in client.post(f"{path}/{route}", json=asked).json()["detail"]
