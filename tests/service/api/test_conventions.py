"""What callers and proxies expect of any HTTP service."""

import gzip
import random
import socket

import pytest

from tests.reference import paper_request
from tests.service.helpers import encoded, problem

BODY = encoded(paper_request())
PACKED = gzip.compress(BODY)


@pytest.mark.parametrize(
    ("coding", "body"),
    [
        ("gzip", PACKED),
        ("X-GZip, identity", PACKED),
        ("gzip", gzip.compress(BODY[:50]) + gzip.compress(BODY[50:])),
        ("gzip", gzip.compress(BODY.rjust(2**21))),
        ("identity", BODY),
        ("UTF-8", BODY),
    ],
    ids=["gzip", "list", "members", "pieces", "identity", "charset"],
)
def test_a_gzip_body_is_the_same_request(client, coding, body):
    key = {"Idempotency-Key": "packed"}
    plain = client.post("/v1/studies", content=BODY, headers=key).json()
    chunks = (body[start : start + 97] for start in range(0, len(body), 97))
    for content in (body, chunks):
        assert (
            client.post("/v1/studies", content=content, headers=key | {"Content-Encoding": coding}).json()["id"]
            == plain["id"]
        )


def test_a_gzip_file_is_read_whole(client):
    chance = random.Random(0)
    file = ("hours\n" + "".join(f"{chance.uniform(1, 99)}\n" for _ in range(40_000))).encode()
    packed = client.post("/v1/life-data", content=gzip.compress(file), headers={"Content-Encoding": "gzip"})
    assert packed.raise_for_status().json() == client.post("/v1/life-data", content=file).json()


@pytest.mark.parametrize("body", [BODY, b"", PACKED[:-1], PACKED + b"more", PACKED[:-5] + b"wrong"], ids=range(5))
def test_a_damaged_gzip_body_is_refused(client, body):
    problem(client.post("/v1/studies", content=body, headers={"Content-Encoding": "gzip"}), 400, "invalid_gzip")


@pytest.mark.parametrize("coding", ["deflate", "gzip, gzip", "gzip, br", "snappy"])
def test_any_other_coding_is_told_what_is_read(client, coding):
    response = client.post("/v1/studies", content=BODY, headers={"Content-Encoding": coding})
    problem(response, 415, "unsupported_encoding")
    assert response.headers["accept-encoding"] == "gzip"


def test_allow_has_head_wherever_it_has_get(client):
    assert client.put("/healthz").headers["allow"] == "GET, HEAD"
    assert client.put("/v1/life-data").headers["allow"] == "POST"


def test_an_answer_and_its_log_lines_share_an_id(service, client):
    accepted, refused = client.post("/v1/studies", content=BODY), client.get("/nowhere")
    service.await_log(rf"study_accepted study={accepted.json()['id']} .*request={accepted.headers['x-request-id']}\n")
    service.await_log(rf"request_refused status=404 .*request={refused.headers['x-request-id']}\n")
    assert accepted.headers["x-request-id"] != refused.headers["x-request-id"]
    assert client.get("/healthz", headers={"X-Request-ID": "erp-7"}).headers["x-request-id"] == "erp-7"
    for unfit in ("a event=forged", "a" * 129):
        assert len(client.get("/nowhere", headers={"X-Request-ID": unfit}).headers["x-request-id"]) == 16


def exchange(client, sent):
    with socket.create_connection(("127.0.0.1", client.base_url.port), timeout=30) as connection:
        connection.sendall(sent)
        return connection.makefile("rb").read()


def test_what_is_not_http_gets_a_problem_too(client):
    answer = exchange(client, b"hello\r\n\r\n")
    assert answer.startswith(b"HTTP/1.1 400")
    assert b"x-request-id" in answer
    assert b'"code":"invalid_http"' in answer


def test_an_offer_to_upgrade_is_not_logged(service, client):
    offer = b"GET /healthz HTTP/1.1\r\nHost: localhost\r\nConnection: Upgrade, close\r\nUpgrade: h2c\r\n\r\n"
    assert exchange(client, offer).startswith(b"HTTP/1.1 200")
    assert "upgrade" not in service.log
