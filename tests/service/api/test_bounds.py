"""Callers who stall, flood or crowd each other, on an API with no worker."""

import asyncio
import select
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import psutil
import pytest

from harness.live import WARRANTY, Client, RedisServer, eventually, frozen, separate_parts, valkey_server
from tests.reference import paper_request
from tests.service.helpers import encoded, problem
from warranty_service.api.compute.fair_shares import Turns

SETTINGS = {"api_keys": "acme:one,rival:two", "max_request_bytes": "10MB", "max_buffered_bytes": "20MB"}
HEAD = b"%b HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer %b\r\n%b\r\n"


@contextmanager
def lone_api(folder, **settings):
    with (
        RedisServer(folder, program=valkey_server()) as store,
        separate_parts(store.url, workers=0, **SETTINGS | settings) as (client, [api]),
    ):
        client.headers["Authorization"] = "Bearer one"
        yield client, api


@pytest.fixture(scope="module")
def impatient(tmp_path_factory):
    with lone_api(tmp_path_factory.mktemp("store"), read_timeout_seconds=2) as parts:
        yield parts


@pytest.fixture
def connect():
    with ExitStack() as stack:

        def connected(client, sent=b""):
            connection = stack.enter_context(socket.create_connection(("127.0.0.1", client.base_url.port), timeout=30))
            connection.sendall(sent)
            return connection

        yield connected


def upload(length, sent, key=b"one"):
    return HEAD % (b"POST /v1/studies", key, b"Content-Length: %d\r\n" % length) + b" " * sent


def is_open(api, connection):
    ends = psutil.Process(api.process.pid).net_connections()
    return connection.getsockname() in [end.raddr for end in ends]


def test_every_way_to_stall_is_timed_but_a_wait_is_not(impatient, connect):
    client, api = impatient
    path = client.submit(paper_request(data={"failures": [1 + n / 7 for n in range(450_000)]})).encode()
    waiter = connect(client, HEAD % (b"GET " + path, b"one", b"Prefer: wait=4\r\n"))
    deaf = connect(client, HEAD % (b"GET " + path + b"/request", b"one", b"") * 3)
    again = connect(client, HEAD % (b"GET /healthz", b"", b""))
    eventually(lambda: again.recv(4096).endswith(b"}"))
    again.sendall(b"GET /hea")
    stalled = [connect(client), connect(client, b"GET /healthz HTTP/1.1\r\n"), connect(client, upload(900, 100)), again]
    refused = connect(client, upload(10**6, 0, b"wrong"))
    assert refused.recv(12) == b"HTTP/1.1 401"
    refused.sendall(b" ")

    trickles = [connect(client, b"GET /"), connect(client, upload(900, 0))]
    for _ in range(100):
        if not (unanswered := set(trickles) - set(select.select(trickles, [], [], 0)[0])):
            break
        for connection in unanswered:
            connection.sendall(b"a")
        time.sleep(0.15)
    assert not unanswered
    for connection in (*stalled, *trickles):
        assert connection.recv(12) == b"HTTP/1.1 408"
    eventually(lambda: not any(is_open(api, connection) for connection in (*stalled, *trickles, refused, deaf)), 15)
    assert waiter.recv(12) == b"HTTP/1.1 202"
    assert "code=request_timeout" in api.log
    client.delete(path.decode())


@pytest.mark.system
def test_an_upload_that_keeps_coming_may_outlast_the_timeout(impatient):
    def slowly():
        for _ in range(5):
            yield b" " * 20_000
            time.sleep(0.5)
        yield encoded(paper_request())

    assert impatient[0].post("/v1/studies", content=slowly()).status_code == 202


def test_retry_after_follows_the_backlog(impatient):
    waits = [int(impatient[0].post("/v1/studies", json=paper_request()).headers["retry-after"]) for _ in range(100)]
    assert waits == sorted(waits)
    assert (waits[0], waits[-1]) == (1, 3)


@pytest.fixture(scope="module")
def cramped(tmp_path_factory):
    command = ("sh", "-c", 'ulimit -n 1024 && exec "$@"', "sh", *WARRANTY)
    with (
        lone_api(tmp_path_factory.mktemp("store"), command=command) as (client, api),
        Client(client.base_url, "two") as rival,
    ):
        yield client, rival, api


@pytest.mark.system
def test_stalled_uploads_hold_only_their_tenants_share_of_memory(cramped, connect):
    client, rival, _ = cramped
    body = encoded(paper_request())
    stalled = [connect(client, upload(10**7, 7_500_000)), connect(client, upload(7_500_001, 7_500_000))]
    # They fill the share but for three bodies' free 64 KiB, so this is refused only once their last byte has been read.
    # A body sent any sooner could take the room, and have one of them refused in its place.
    length = b"Content-Length: %d\r\n" % (3 * 2**16 + 1)
    asking = HEAD % (b"POST /v1/studies", b"one", length + b"Expect: 100-continue\r\n")
    eventually(lambda: connect(client, asking).recv(12) == b"HTTP/1.1 503")
    problem(client.post("/v1/studies", content=iter([body.ljust(10**6)])), 503, "overloaded")
    assert client.post("/v1/studies", content=body).status_code == 202
    assert rival.post("/v1/studies", content=body.ljust(4 * 10**6)).status_code == 202
    for connection in stalled:
        connection.close()
    eventually(lambda: client.post("/v1/studies", content=body.ljust(10**7)).status_code == 202)


@pytest.mark.system
def test_one_tenant_never_holds_every_helper(cramped):
    """With the helpers that serve it frozen, so that nothing depends on speed."""
    client, rival, api = cramped
    heavy = encoded(paper_request(data={"observations": [{"time": n + 1, "status": "failed"} for n in range(40_000)]}))
    eventually(lambda: not any(helper.cpu_percent(0.1) for helper in api.descendants()))
    held, looks = [], []

    def freeze_the_busy(stack):
        # Not one that only stirs for a moment: it would be frozen on its way back to the idle ones.
        used = {helper: sum(helper.cpu_times()[:2]) for helper in api.descendants() if helper not in held}
        time.sleep(0.05)
        for helper, before in used.items():
            if sum(helper.cpu_times()[:2]) > before + 0.015 and helper.status() == psutil.STATUS_RUNNING:
                stack.enter_context(frozen(helper))
                held.append(helper)
        # Until the tenant has been given no other helper for a long while.
        looks.append(len(held))
        return len(held) >= 2 and looks.count(len(held)) > 30

    with ThreadPoolExecutor(8) as threads:
        posts = [threads.submit(client.post, "/v1/studies", content=heavy) for _ in range(8)]
        with ExitStack() as stack:
            eventually(lambda: freeze_the_busy(stack))
            for body in (encoded(paper_request()).ljust(20_000), heavy):
                assert rival.post("/v1/studies", content=body).status_code == 202
            assert not all(post.done() for post in posts)
    assert {post.result().status_code for post in posts} == {202}


@pytest.mark.system
def test_at_the_usual_limit_on_files_a_flood_gets_503_and_health_still_answers(cramped, connect):
    client, rival, api = cramped
    assert "max_connections=768" in api.log

    def flood(caller, key, count):
        path = caller.submit(paper_request()).encode()
        return [connect(caller, HEAD % (b"GET " + path, key, b"Prefer: wait=30\r\n")) for _ in range(count)]

    first = flood(client, b"one", 600)
    assert first[-1].recv(12) == b"HTTP/1.1 503"
    assert rival.get("/v1/studies").status_code == 200
    second = flood(rival, b"two", 600)
    assert {connection.recv(12) for connection in second[200:]} == {b"HTTP/1.1 503"}
    with Client(client.base_url, "two") as newcomer:
        assert newcomer.get("/healthz").status_code == 200
        problem(newcomer.get("/v1/studies"), 503, "overloaded")
        for connection in second:
            connection.close()
        eventually(lambda: newcomer.get("/v1/studies").status_code == 200)
    assert 0 < api.log.count("code=overloaded") < 10


def test_turns_go_round_and_a_cancelled_wait_costs_none():
    async def order_served():
        turns, served = Turns(1, 1), []

        async def call(tenant):
            async with turns.take(tenant):
                served.append(tenant)
                await asyncio.sleep(0)

        calls = [asyncio.create_task(call(tenant)) for tenant in "aaaaxbbc"]
        await asyncio.sleep(0)
        calls[4].cancel()
        await asyncio.wait(calls, timeout=5)
        return "".join(served)

    assert asyncio.run(order_served()) == "aabcaba"
