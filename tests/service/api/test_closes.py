"""A close has all of a study's promises."""

import csv
import io
import json
import signal

import openpyxl
import pytest

import warranty
from harness.live import Client, Service, eventually, frozen
from tests.fault_trial import agree
from tests.reference import paper_request, small_close
from tests.service.helpers import CLOSE_ROUTES, FINDINGS, STUDY_ROUTES, metrics, problem, slow_close
from warranty.report.close import CloseTable
from warranty.schema.close_request import CloseRequest
from warranty_service.api.schemas import Close, CloseList
from warranty_worker.kinds import CLOSE

CLOSES, WAIT = "/v1/closes", {"Prefer": "wait=30"}
REQUEST = small_close(name="<b>Größe</b>", reference="Q4", findings=FINDINGS)


@pytest.fixture(scope="module")
def firm(tmp_path_factory):
    limits = {"max_queued_closes": 2, "max_close_products": 25}
    with Service(tmp_path_factory.mktemp("closes"), api_keys="acme:acme,rival:rival", **limits) as service:
        service.client.headers["Authorization"] = "Bearer acme"
        yield service


@pytest.fixture
def client(firm):
    return firm.client


@pytest.fixture
def rival(firm):
    with Client(firm.url, "rival") as client:
        yield client


@pytest.fixture(scope="module")
def closed(firm):
    posted = firm.client.post(CLOSES, json=REQUEST, headers={"Idempotency-Key": "Q4"})
    assert (posted.status_code, posted.json()["status"], posted.headers["retry-after"]) == (202, "queued", "1")
    assert posted.headers["location"] == f"{firm.url}{CLOSES}/{posted.json()['id']}"
    return firm.client.outcome(posted.headers["location"])


def test_its_result_is_that_of_the_same_close_run_alone(client, closed):
    close = Close.model_validate(closed, extra="forbid")
    assert (close.status, close.name, close.as_of, close.currency) == ("succeeded", "<b>Größe</b>", "2025-12-31", "EUR")
    assert len(json.dumps(closed)) < CLOSE.room(CloseRequest.model_validate(REQUEST))
    assert agree(closed["result"], warranty.run_close(REQUEST).model_dump(mode="json", exclude_none=True))
    understood = client.get(f"{CLOSES}/{close.id}/request").json()
    assert understood == CloseRequest.model_validate(REQUEST).model_dump(mode="json", exclude_none=True)


def test_its_statement_goes_into_the_next_close(client, closed):
    following = small_close(as_of="2026-01-31", previous=closed["result"]["statement"])
    moved = client.outcome(client.submit(following, CLOSES))["result"]["total"]["roll_forward"]
    assert moved["opening"] == pytest.approx(closed["result"]["total"]["provision"]["cost"], abs=0.01)


def test_a_key_gives_the_same_close_and_no_other_work(client, closed):
    key = {"Idempotency-Key": "Q4"}
    repeat = client.post(CLOSES, json=REQUEST | {"periods": 12}, headers=key | WAIT)
    assert (repeat.status_code, repeat.json()) == (200, closed)
    problem(client.post(CLOSES, json=small_close(), headers=key), 422, "idempotency_key_reused")
    problem(client.post("/v1/studies", json=paper_request(), headers=key), 422, "idempotency_key_reused")


def test_its_table_workbook_and_report(client, closed):
    path, owed = f"{CLOSES}/{closed['id']}", closed["result"]["total"]["provision"]["cost"]
    table = client.get(f"{path}/table")
    CloseTable.model_validate_json(table.content, extra="forbid")
    assert json.dumps(owed) in table.text
    assert "Maxi" in client.get(f"{path}/table?format=csv").text
    workbook = client.get(f"{path}/table?format=xlsx")
    assert workbook.headers["content-disposition"] == f'attachment; filename="close-{closed["id"][:8]}.xlsx"'
    assert len(openpyxl.load_workbook(io.BytesIO(workbook.content)).sheetnames) > 3
    report = client.get(f"{path}/report")
    assert "default-src 'none'" in report.headers["content-security-policy"]
    assert (FINDINGS[0]["message"] in report.text, "<b>Größe" in report.text) == (True, False)


@pytest.mark.parametrize("plural", ["studies", "closes", "batches"])
def test_any_job_can_be_renamed_by_its_tenant(client, rival, plural):
    body = {"studies": paper_request(), "closes": small_close(), "batches": {"studies": [paper_request()]}}[plural]
    key, name = {"Idempotency-Key": f"rename {plural}"}, {"name": "Größe & <i>Q4"}
    before = client.outcome(path := client.post(f"/v1/{plural}", json=body, headers=key).headers["location"])
    problem(rival.post(f"{path}/rename", json=name), 404, "not_found")
    problem(client.post(f"{path}/rename", json={"name": "x" * 201}), 422, "invalid_request")
    summary = client.post(f"{path}/rename", json=name).json()
    assert (summary["name"], client.get(f"/v1/{plural}").json()[plural][0]) == (name["name"], summary)
    assert client.get(path).json() == client.post(f"/v1/{plural}", json=body, headers=key).json() == before | name
    if plural != "batches":
        assert client.get(f"{path}/request").json()["name"] == name["name"]
        assert "Größe &amp; &lt;i&gt;Q4" in client.get(f"{path}/report").text


def test_a_csv_can_have_decimal_commas(client, closed):
    batch = client.outcome(client.submit_batch([paper_request(name="1.5 kW,=A1")]))
    for path in (f"{CLOSES}/{closed['id']}/table", f"/v1/batches/{batch['id']}/table"):
        points = csv.reader(io.StringIO(client.get(f"{path}?format=csv").text))
        commas = csv.reader(io.StringIO(client.get(f"{path}?format=csv&decimal=comma").text), delimiter=";")
        changed = [(one, other) for rows in zip(points, commas, strict=True) for one, other in zip(*rows, strict=True)]
        changed = [pair for pair in changed if pair[0] != pair[1] and pair != ("1.5 kW,=A1", "1.5 kW,'=A1")]
        assert len(changed) > 3
        assert all("." not in other and float(one) == float(other.replace(",", ".")) for one, other in changed)
        problem(client.get(f"{path}?decimal=comma"), 422, "invalid_request")


def test_it_is_seen_only_by_its_tenant_and_only_as_a_close(client, rival, closed):
    study = client.run(paper_request(reference="Q4"))
    for method, suffix in CLOSE_ROUTES:
        problem(rival.request(method, f"{CLOSES}/{closed['id']}{suffix}"), 404, "not_found")
        problem(client.request(method, f"{CLOSES}/{study['id']}{suffix}"), 404, "not_found")
    for method, suffix, body in STUDY_ROUTES:
        problem(client.request(method, f"/v1/studies/{closed['id']}{suffix}", json=body), 404, "not_found")
    listed = client.get(CLOSES, params={"reference": "Q4", "status": "succeeded"})
    assert [close.id for close in CloseList.model_validate_json(listed.content, extra="forbid").closes] == [
        closed["id"]
    ]
    assert [each["id"] for each in client.get("/v1/studies?reference=Q4").json()["studies"]] == [study["id"]]
    assert rival.get(CLOSES).json() == {"closes": []}


def test_bad_input_is_refused_at_its_row_and_past_its_limit(client):
    early = small_close()
    early["claims"][3]["failed"] = "2020-01"
    assert problem(client.post(CLOSES, json=early), 422, "invalid_request").errors[0].pointer == "/claims/3/failed"
    many = small_close(products=[{"name": number, "cover": 12} for number in range(26)])
    assert "25" in problem(client.post(CLOSES, json=many), 422, "invalid_request").detail


def test_long_closes_show_progress_hold_up_no_study_and_can_be_stopped(firm, client, rival):
    before, request = metrics(client), slow_close()
    running = client.submit(request, CLOSES)
    eventually(lambda: client.get(running).json()["progress"]["fraction"] > 0)
    with frozen(firm.worker_of(running)):
        waiting = [client.submit(request, CLOSES) for _ in range(2)]
        problem(client.post(CLOSES, json=request), 429, "queue_full")
        problem(client.get(f"{running}/table"), 409, "no_result")
        others = rival.submit(request, CLOSES)
        assert rival.run(paper_request())["status"] == "succeeded"
        now = metrics(client)
        assert (now["warranty_closes_running"], now["warranty_close_queue_depth"]) == (1, 3)
        assert (now["warranty_studies_running"], now["warranty_queue_depth"]) == (0, 0)
        assert [client.delete(path).status_code for path in waiting] + [rival.delete(others).status_code] == [204] * 3
        assert client.post(f"{running}/cancel").json()["status"] == "cancelled"
    firm.await_log(f"event=close_dropped close={running.rpartition('/')[2]}")
    grown = {name: value - before.get(name, 0) for name, value in metrics(client).items()}
    assert (grown["warranty_closes_accepted_total"], grown["warranty_studies_accepted_total"]) == (4, 1)
    assert grown["warranty_closes_finished_total status=cancelled"] == 1


@pytest.mark.system
def test_a_large_result_outlives_its_worker_and_fits_the_room_reserved(firm, client):
    request = slow_close() | {"periods": 120}
    path = client.submit(request, CLOSES)
    firm.worker_of(path).kill()
    close = client.outcome(path, 600)
    assert len(close["result"]["products"]) == 25
    stored = firm.redis.hstrlen(f"warranty:study:{close['id']}", "result")
    assert 300_000 < stored < CLOSE.room(CloseRequest.model_validate(request)) < 4 * stored


@pytest.mark.system
def test_it_has_a_time_limit_of_its_own(tmp_path):
    with Service(tmp_path, workers=1, max_close_seconds=0.01) as service:
        error = service.client.outcome(service.client.submit(slow_close(), CLOSES))["error"]
        assert (error["code"], "WARRANTY_MAX_CLOSE_SECONDS" in error["detail"]) == ("timeout", True)
        assert service.client.run(paper_request())["status"] == "succeeded"
    with Service(tmp_path, workers=1, max_study_seconds=0.001) as service:
        assert service.client.outcome(service.client.submit(small_close(), CLOSES))["status"] == "succeeded"
        stuck = service.client.submit(slow_close(), CLOSES)
        service.worker_of(stuck).send_signal(signal.SIGALRM)
        assert "1800 s" in service.client.outcome(stuck)["error"]["detail"]
