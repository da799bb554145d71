"""Each limit's setting, on an API with no worker, so that studies stay queued."""

import gzip
import io
import socket
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import psutil
import pytest

from harness.live import Client, RedisServer, eventually, freeze, separate_parts, valkey_server
from tests.reference import paper_request
from tests.service.helpers import at_once, encoded, metrics, problem

LIMITS = {
    "max_request_bytes": "100KB",
    "max_unpacked_bytes": 2000,
    "max_rows": 40,
    "max_scenarios": 2,
    "max_forecast_periods": 3,
    "max_target_ess": 20_000,
    "max_queued": 3,
    "max_batch_studies": 5,
}


@pytest.fixture(scope="module")
def limited(tmp_path_factory):
    settings = LIMITS | {"api_keys": "acme:one,rival:two", "public_url": "https://plant.test/warranty/"}
    with (
        RedisServer(tmp_path_factory.mktemp("store"), program=valkey_server()) as store,
        separate_parts(store.url, workers=0, **settings) as (client, _),
    ):
        client.headers["Authorization"] = "Bearer one"
        yield client


@pytest.mark.parametrize(
    ("blocks", "words"),
    [
        ({"data": {"failures": list(range(1, 42))}}, "limit is 40"),
        ({"scenarios": [{}] * 3}, "limit of 2"),
        ({"forecast": {"periods": 4}}, "limit of 3"),
        ({"sampler": {"target_ess": 20_001}}, "limit of 20,000"),
    ],
)
def test_limits_on_a_request(limited, blocks, words):
    assert words in problem(limited.post("/v1/studies", json=paper_request(**blocks)), 422, "invalid_request").detail


@pytest.mark.parametrize("path", ["/v1/studies", "/v1/life-data"])
@pytest.mark.parametrize(
    "beginning",
    [
        b"Content-Length: 100001\r\n\r\n",
        b"Transfer-Encoding: chunked\r\n\r\n" + (b"2710\r\n" + b" " * 10_000 + b"\r\n") * 11,
    ],
    ids=["declared", "chunked"],
)
def test_a_large_body_is_refused_before_it_has_ended(limited, path, beginning):
    with socket.create_connection(("127.0.0.1", limited.base_url.port), timeout=30) as connection:
        connection.sendall(
            b"POST %b HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer one\r\n%b" % (path.encode(), beginning)
        )
        assert connection.recv(100).startswith(b"HTTP/1.1 413")


def test_a_client_that_sends_it_all_still_reads_the_refusal(limited):
    assert "100,000 bytes" in problem(limited.post("/v1/studies", content=b" " * 20_000_000), 413, "too_large").detail
    problem(limited.post("/v1/studies", content=b"{}".ljust(100_000)), 422, "invalid_request")


def test_the_limit_holds_for_a_gzip_body_once_it_is_unpacked(limited):
    def post(size):
        return limited.post(
            "/v1/studies", content=gzip.compress(b"{}".ljust(size)), headers={"Content-Encoding": "gzip"}
        )

    problem(post(100_000), 422, "invalid_request")
    problem(post(100_001), 413, "too_large")
    problem(post(50_000_000), 413, "too_large")


def test_the_description_names_the_public_address(limited):
    assert limited.get("/openapi.json").json()["servers"] == [{"url": "https://plant.test/warranty"}]


def test_limits_on_a_file(limited):
    workbook, saved = openpyxl.Workbook(), io.BytesIO()
    workbook.active.append([1])
    workbook.save(saved)
    problem(limited.post("/v1/life-data", content=saved.getvalue()), 413, "too_large")
    response = limited.post("/v1/life-data", content="hours\n" + "\n".join(map(str, range(1, 60))))
    assert "40" in problem(response, 422, "too_many_rows").detail


def test_limits_on_a_batch(limited):
    small, key = paper_request(data={"failures": [3, 9]}), {"Idempotency-Key": "full"}

    def post(*requests, headers=None):
        return limited.post("/v1/batches", json={"studies": requests}, headers=headers)

    assert "limit of 5" in problem(post(*[small] * 6), 422, "invalid_request").detail
    assert "50 rows" in problem(post(paper_request(), paper_request()), 422, "invalid_request").detail
    too_fine = problem(post(small, small | {"sampler": {"target_ess": 20_001}}), 422, "invalid_request")
    assert too_fine.errors[0].pointer == "/studies/1/sampler/target_ess"
    problem(post(*[small] * 4), 429, "queue_full")
    assert metrics(limited)["warranty_queue_depth"] == 0

    batch = post(*[small] * 3, headers=key).json()
    problem(post({"never": "validated"}), 429, "queue_full")
    assert post(*[small] * 3, headers=key).json() == batch
    assert limited.delete(f"/v1/batches/{batch['id']}").status_code == 204


def test_the_queue_is_limited_for_each_tenant(limited):
    def post(number, client=limited):
        return client.post("/v1/studies", json=paper_request(), headers={"Idempotency-Key": str(number)})

    answers = at_once(post, 10)
    accepted = [number for number, answer in enumerate(answers) if answer.status_code == 202]
    assert len(accepted) == 3
    problem(post(10), 429, "queue_full")
    assert post(accepted[0]).status_code == 202
    study_id = answers[accepted[0]].json()["id"]
    assert answers[accepted[0]].headers["location"] == f"https://plant.test/warranty/v1/studies/{study_id}"

    with Client(limited.base_url, "two") as rival:
        assert post(0, rival).status_code == 202
        problem(rival.post(f"/v1/studies/{study_id}/cancel"), 404, "not_found")
    problem(post(10), 429, "queue_full")
    assert limited.post(f"/v1/studies/{study_id}/cancel").json()["status"] == "cancelled"
    assert post(10).status_code == 202

    found = metrics(limited)
    assert (found["warranty_queue_depth"], found["warranty_workers"]) == (4, 0)
    assert found["warranty_queue_age_seconds"] > 0
    problem(limited.get("/readyz"), 503, "no_worker")


def test_other_callers_are_served_while_a_large_request_is_read(service, client):
    """With the process that reads it frozen, so that nothing depends on speed. Its death is survived too."""
    body = encoded(paper_request(data={"observations": [{"time": n + 1, "status": "failed"} for n in range(150_000)]}))
    api = service.part("api")

    def busy_helper():
        return next((child for child in api.children() if child.status() == psutil.STATUS_RUNNING), None)

    eventually(lambda: api.children() and not any(child.cpu_percent(0.2) for child in api.children()))
    with ThreadPoolExecutor() as threads:
        large = threads.submit(client.post, "/v1/studies", content=body)
        helper = eventually(busy_helper)
        freeze(helper)
        try:
            assert client.run(paper_request())["status"] == "succeeded"
            assert client.post("/v1/studies", content=encoded(paper_request()).ljust(100_000)).status_code == 202
            assert not large.done()
        finally:
            helper.kill()
        assert large.result().status_code == 202
    client.delete(large.result().headers["location"])
