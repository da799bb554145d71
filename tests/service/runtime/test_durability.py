"""Real signals, sent to the processes of one service that these tests start."""

import json
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.live import Service, eventually, freeze, frozen, is_alive
from tests.fault_trial import agree, run_trial
from tests.reference import paper_request
from tests.service.helpers import OFFER, metrics, problem, slow_request
from warranty_worker.store.connection import Channels
from warranty_worker.store.record import job_key


@pytest.fixture(scope="module")
def started(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("durable"), lease_seconds=2, reconcile_seconds=0.2) as service:
        yield service


@pytest.fixture
def service(started):
    eventually(lambda: started.client.is_ready() and metrics(started.client).get("warranty_workers") == 2, 60)
    return started


def attempts(service, path):
    return int(service.redis.hget(job_key(path.rpartition("/")[2]), "attempts"))


def test_a_study_that_kills_its_worker_each_time_fails_and_others_go_on(service, client):
    path, others = client.submit(slow_request()), []
    for _ in range(5):
        worker = service.worker_of(path)
        others.append(client.submit(paper_request()))
        worker.kill()
        eventually(lambda worker=worker: not is_alive(worker))
    assert client.outcome(path)["error"]["code"] == "worker_lost"
    assert [client.outcome(other)["status"] for other in others] == ["succeeded"] * 5


def test_a_frozen_worker_loses_its_lease_and_then_does_no_harm(service, client):
    path = client.submit(slow_request())
    first = service.worker_of(path)
    with frozen(first):
        eventually(lambda: attempts(service, path) == 2)
    service.await_log(rf"pid={first.pid} event=study_dropped study={path.rpartition('/')[2]}")
    assert service.worker_of(path) != first
    client.delete(path)


def test_a_worker_told_to_stop_hands_its_study_back(service, client):
    path = client.submit(slow_request())
    first = service.worker_of(path)
    first.terminate()
    eventually(lambda: not is_alive(first))
    assert service.worker_of(path) != first
    assert attempts(service, path) == 1
    client.delete(path)


def test_an_outage_gives_503_and_a_running_study_is_stored_after_it(service, client):
    earlier = client.run(paper_request())
    store = service.part("store")
    path = client.submit(slow_request(100_000))
    worker = service.worker_of(path)
    freeze(store)
    try:
        calls = [("POST", "/v1/studies", paper_request()), ("GET", path, None), ("GET", "/v1/studies", None)]
        calls += [("POST", f"/v1/studies/{earlier['id']}/quotes", OFFER), ("GET", "/readyz", None)]
        with ThreadPoolExecutor(len(calls)) as threads:
            for response in threads.map(lambda call: client.request(*call[:2], json=call[2], timeout=15), calls):
                assert "lost" not in problem(response, 503, "store_unavailable").detail, "it cannot know that"
        assert client.get("/healthz").status_code == 200
        assert metrics(client)["warranty_store_up"] == 0
        eventually(lambda: worker.cpu_percent(0.3) == 0, 120)  # it has its result, and nowhere to put it
    finally:
        store.kill()
    assert client.outcome(path)["status"] == "succeeded"
    assert attempts(service, path) == 1
    assert client.get(f"/v1/studies/{earlier['id']}").json() == earlier
    assert client.post("/v1/studies", json=paper_request(), headers={"Prefer": "wait=30"}).status_code == 200


def test_readiness_needs_a_worker_that_answers(service, client):
    with frozen(*service.part("workers").children()):
        problem(client.get("/readyz"), 503, "no_worker")
    eventually(client.is_ready)


def readiness_across_a_lost_subscription(service, threads):
    """Starts a check, and cuts the API's subscription while it waits for a worker."""
    with service.redis.pubsub() as listener:
        [api] = [each["id"] for each in service.redis.client_list("pubsub") if each["sub"] == "2"]
        listener.subscribe(Channels(service.store_url).readiness)
        assert listener.get_message(timeout=30)["type"] == "subscribe"
        check = threads.submit(service.client.get, "/readyz")
        assert listener.get_message(timeout=30)["type"] == "message"
    assert service.redis.client_kill_filter(_id=api) == 1
    return check


def test_a_lost_subscription_is_not_taken_for_a_workers_answer(service):
    with ThreadPoolExecutor() as threads, frozen(*service.part("workers").children()):
        problem(readiness_across_a_lost_subscription(service, threads).result(), 503, "no_worker")


def test_an_answer_that_is_lost_with_the_subscription_is_asked_for_again(service):
    with ThreadPoolExecutor() as threads, frozen(*service.part("workers").children()):
        check = readiness_across_a_lost_subscription(service, threads)
    assert check.result().status_code == 200


def test_a_store_out_of_memory_refuses_new_studies_and_finishes_the_old(service, client):
    freeze(*service.part("workers").children())
    paths = [client.submit(paper_request()) for _ in range(4)]
    service.redis.config_set("maxmemory", 1)
    try:
        for worker in service.part("workers").children():
            worker.kill()  # their successors must start on a full store
        problem(client.post("/v1/studies", json=paper_request()), 503, "store_full")
        assert [client.outcome(path)["status"] for path in paths] == ["succeeded"] * 4
        eventually(client.is_ready)
        assert metrics(client)["warranty_store_up"] == 1
        assert client.post(f"{paths[0]}/quotes", json=OFFER).status_code == 200
        assert client.delete(paths[0]).status_code == 204
    finally:
        service.redis.config_set("maxmemory", 0)
    assert client.run(paper_request())["status"] == "succeeded"


def test_a_record_that_cannot_be_run_fails_alone(service, client):
    workers = service.part("workers").children()
    with frozen(*workers):
        path = client.submit(paper_request())
        service.redis.hset(job_key(path.rpartition("/")[2]), "request", json.dumps({"name": "Zephyr"}))
    assert client.outcome(path)["error"]["code"] == "internal_error"
    assert all(map(is_alive, workers))
    assert "Zephyr" not in service.log


def test_the_time_limit_and_retention(tmp_path):
    with Service(tmp_path, workers=1, max_study_seconds=0.5, retention_days=2 / 86_400, max_quotes=1) as service:
        client = service.client
        path = client.submit(slow_request())
        worker = service.worker_of(path)
        assert client.outcome(path)["error"]["code"] == "timeout"
        assert is_alive(worker)

        # One that cannot notice its limit is ended by the alarm, which is rung early here.
        stuck = client.submit(slow_request())
        service.worker_of(stuck).send_signal(signal.SIGALRM)
        assert client.outcome(stuck)["error"]["code"] == "timeout"

        quotes = f"/v1/studies/{client.run(paper_request())['id']}/quotes"
        problem(client.post(quotes, json={"policies": OFFER["policies"] * 2}), 422, "invalid_request")
        assert client.post(quotes, json=OFFER).status_code == 200
        eventually(lambda: client.get("/v1/studies").json() == {"studies": []})
        problem(client.post(quotes, json=OFFER), 404, "not_found")


def test_studies_survive_the_whole_service_being_killed(tmp_path):
    with Service(tmp_path, workers=1) as service:
        finished = service.client.run(paper_request())
        [worker] = service.part("workers").children()
        freeze(worker)
        waiting = [service.client.submit(paper_request()) for _ in range(3)]
        processes = service.descendants()
        service.stop(signal.SIGKILL)
        eventually(lambda: not any(map(is_alive, processes)))
    with Service(tmp_path, workers=1) as service:
        assert service.client.get(f"/v1/studies/{finished['id']}").json() == finished
        for path in waiting:
            assert agree(service.client.outcome(path)["result"], finished["result"])


def test_the_fault_trial_in_short():
    findings = run_trial(100, 5, lease_seconds=2)
    assert findings.passed, str(findings)
    assert (findings.accepted, findings.closes, len(findings.faults)) == (100, 5, 5)
    assert findings.batches.keys() == {"kept", "cancelled", "deleted", "expired"}


def test_the_fault_trial_reports_a_loss_when_the_reconciler_is_off():
    findings = run_trial(10, 0, embedded=True, reconciler=False, patience=3)
    assert (findings.passed, len(findings.lost)) == (False, 1)
