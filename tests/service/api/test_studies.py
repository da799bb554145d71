import json
import socket
import uuid
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest

import warranty
from harness.live import eventually
from tests.fault_trial import agree
from tests.reference import load_study, misses, paper_request, study_names
from tests.service.helpers import STUDY_ROUTES, at_once, encoded, problem, slow_request
from warranty_service.api.schemas import Study, StudyList

WAIT = {"Prefer": "wait=30"}


@pytest.mark.parametrize("name", study_names())
def test_reference_study_over_http(client, name):
    study = load_study(name)
    request, sampler = study["request"], study["request"].get("sampler", {})
    paths = [client.submit(request | {"sampler": sampler | {"seed": seed}}) for seed in (1, 2, 3)]
    for path in paths:
        assert misses(client.outcome(path)["result"], study["expected"]) == {}


def test_post_poll_and_read(service, client):
    request = paper_request(name='</b> "Größe" \n', reference="ERP-1", time_unit="hours", currency="€")
    posted = client.post("/v1/studies", json=request)
    queued = Study.model_validate_json(posted.content, extra="forbid")
    assert (posted.status_code, queued.status, posted.headers["retry-after"]) == (202, "queued", "1")
    assert posted.headers["location"] == f"{service.url}/v1/studies/{queued.id}"

    polled = client.get(posted.headers["location"], headers=WAIT)
    study = Study.model_validate_json(polled.content, extra="forbid")
    assert (polled.status_code, study.status, study.progress.fraction) == (200, "succeeded", 1)
    assert (study.name, study.reference, study.time_unit, study.currency) == (request["name"], "ERP-1", "hours", "€")
    assert queued.created_at == study.created_at <= study.started_at <= study.finished_at
    assert abs(datetime.now(UTC) - study.finished_at) < timedelta(minutes=5)
    assert b"null" not in polled.content
    alone = warranty.run_study(warranty.StudyRequest.model_validate(request))
    assert agree(polled.json()["result"], alone.model_dump(mode="json", exclude_none=True))


@pytest.mark.parametrize(
    ("prefer", "status"),
    [
        ("wait=30", 200),
        ('respond-async, Wait = "20"', 200),
        ("wait=" + "9" * 400, 200),
        ("handling=lenient; a=b, wait=30; c=d", 200),
        ("handling=lenient; wait=30", 202),
        ('note="one, wait=30"', 202),
        ("wait=0, wait=30", 202),
        ("wait=0", 202),
        ("wait=x", 202),
    ],
    ids=lambda value: str(value)[:30],
)
def test_prefer_wait(client, prefer, status):
    response = client.post("/v1/studies", json=paper_request(), headers={"Prefer": prefer})
    assert (response.status_code, "result" in response.json()) == (status, status == 200)
    if status == 200:
        assert response.content == client.get(response.headers["location"]).content


def test_the_stored_request_can_be_posted_again(client):
    path = client.submit(paper_request(name=None, economics={"price": "700", "unit_cost": 500}))
    understood = client.get(f"{path}/request").json()
    assert (understood["economics"]["price"], understood["sampler"]["seed"], "name" in understood) == (700, 0, False)
    assert agree(client.run(understood)["result"], client.outcome(path)["result"])


def test_a_study_with_no_answer_fails_and_says_why(client):
    study = client.run(paper_request(policy={"min_free": 20, "max_payout_per_unit": 1}))
    assert (study["status"], study["error"]["code"], "result" in study) == ("failed", "infeasible", False)


def test_a_running_study_shows_progress_holds_up_no_other_and_can_be_cancelled(service, client):
    path = client.submit(slow_request())
    eventually(lambda: client.get(path).json()["progress"]["fraction"] > 0)
    assert [client.run(paper_request())["status"] for _ in range(5)] == ["succeeded"] * 5
    running = client.get(path, headers={"Prefer": "wait=0.1"})
    assert (running.status_code, running.json()["status"]) == (202, "running")
    assert {"location", "retry-after"} <= set(running.headers)

    with ThreadPoolExecutor() as threads:
        waiter = threads.submit(client.get, path, headers=WAIT)
        cancelled = client.post(f"{path}/cancel")
        assert (cancelled.status_code, cancelled.json()["status"]) == (200, "cancelled")
        assert waiter.result(timeout=20).json() == cancelled.json()
    # With no time taken, the computation was cut short.
    service.await_log(rf"event=study_dropped study={cancelled.json()['id']}\n")
    assert client.get(path).json() == cancelled.json()


def test_cancelling_leaves_a_final_study_as_it_is(client):
    study = client.run(paper_request())
    assert client.post(f"/v1/studies/{study['id']}/cancel").json() == study


def test_deleting_a_running_study_stops_it_and_wakes_its_waiters(service, client):
    path = client.submit(slow_request())
    study_id = path.rpartition("/")[2]
    service.worker_of(path)
    with ThreadPoolExecutor() as threads:
        waiter = threads.submit(client.get, path, headers=WAIT)
        assert client.delete(path).status_code == 204
        problem(waiter.result(timeout=20), 404, "not_found")
    service.await_log(f"event=study_dropped study={study_id}")
    assert service.redis.keys(f"*{study_id}*") == []
    for method, suffix, body in STUDY_ROUTES:
        problem(client.request(method, path + suffix, json=body), 404, "not_found")


def test_a_cancel_that_races_the_worker_is_never_contradicted(client):
    def race(_):
        path = client.submit(paper_request())
        return path, client.post(f"{path}/cancel").json()

    answers = at_once(race, 30)
    client.run(paper_request())
    for path, answer in answers:
        assert answer["status"] in ("cancelled", "succeeded")
        assert client.get(path).json() == answer


def test_listing_pages_and_filters(client):
    reference = f"a:b*{uuid.uuid4()}\n"
    ids = [client.run(paper_request(reference=reference))["id"] for _ in range(5)]
    failed = client.run(paper_request(reference=reference, policy={"min_free": 20, "max_payout_per_unit": 1}))["id"]

    def page(**query):
        response = client.get("/v1/studies", params=query)
        listed = StudyList.model_validate_json(response.content, extra="forbid")
        return [study.id for study in listed.studies], listed.next_page_token

    first, token = page(reference=reference, page_size=3)
    assert first == [failed, ids[4], ids[3]]
    client.delete(f"/v1/studies/{ids[3]}")
    newest = client.run(paper_request(reference=reference))["id"]
    assert page(reference=reference, page_size=3, page_token=token) == (ids[2::-1], None)
    assert page(reference=reference, status="failed") == ([failed], None)
    assert page(status="failed", page_size=1)[0] == [failed]
    assert page(page_size=1, status="")[0] == [newest]
    assert page(reference=reference[:4]) == ([], None)


def test_twenty_posts_at_once_with_one_key_make_one_study(client):
    key = str(uuid.uuid4())
    request = paper_request(reference=key)
    answers = at_once(lambda _: client.post("/v1/studies", json=request, headers={"Idempotency-Key": key}), 20)
    assert {(answer.status_code, answer.headers["location"]) for answer in answers} == {
        (202, answers[0].headers["location"])
    }
    assert len(client.get("/v1/studies", params={"reference": key}).json()["studies"]) == 1


def test_a_key_follows_the_meaning_of_a_request_and_goes_with_its_study(client):
    key, request = str(uuid.uuid4()), paper_request()
    first = client.post("/v1/studies", json=request, headers={"Idempotency-Key": key})
    respelled = json.dumps(dict(reversed(request.items())), indent=2)
    repeat = client.post("/v1/studies", content=respelled, headers={"Idempotency-Key": f'"{key}"'} | WAIT)
    assert (repeat.status_code, repeat.json()["id"]) == (200, first.json()["id"])

    other = paper_request(name="another")
    problem(client.post("/v1/studies", json=other, headers={"Idempotency-Key": key}), 422, "idempotency_key_reused")
    client.delete(first.headers["location"])
    assert client.post("/v1/studies", json=other, headers={"Idempotency-Key": key}).status_code == 202


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_byte_order_mark_and_any_content_type_are_accepted(client, encoding):
    body = json.dumps(paper_request(name="Größe"), ensure_ascii=False).encode(encoding)
    response = client.post("/v1/studies", content=body, headers={"Content-Type": "application/x-www-form-urlencoded"})
    assert (response.status_code, response.json()["name"]) == (202, "Größe")


def test_an_offer_to_upgrade_to_http2_does_not_lose_the_body(service):
    body = encoded(paper_request())
    head = b"POST /v1/studies HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n" % len(body)
    with socket.create_connection(("127.0.0.1", service.client.base_url.port), timeout=30) as connection:
        connection.sendall(head + b"Connection: Upgrade\r\nUpgrade: h2c\r\n\r\n" + body)
        assert connection.recv(100).startswith(b"HTTP/1.1 202")
