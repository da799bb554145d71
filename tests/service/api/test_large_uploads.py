"""Large uploads, beside small calls and without their callers. The helpers that read them are frozen, not timed."""

import socket
from contextlib import ExitStack

import pytest

from harness.live import RedisServer, eventually, frozen, is_alive, separate_parts, valkey_server

FILE = b"age,status\n" + b"".join(b"%d.5,failed\n" % age for age in range(1, 400_000))
UPLOAD = b"POST /v1/life-data HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%b" % (len(FILE), FILE)
SMALL = {"reading": {"data": {"failures": [3, 5, 9, 14, 20]}}, "price": 240, "unit_cost": 120, "today": 12}


@pytest.fixture
def busy(tmp_path):
    """An API with two uploads in its helpers, which is as many as it takes, and a third in line."""
    with ExitStack() as stack:
        store = stack.enter_context(RedisServer(tmp_path, program=valkey_server()))
        client, [api] = stack.enter_context(separate_parts(store.url, workers=0))
        assert client.post("/v1/requests", json=SMALL).status_code == 200
        at_rest = max(helper.memory_info().rss for helper in api.descendants())
        callers, held = [], []

        def freeze_a_reader():
            for helper in api.descendants():
                if helper not in held and helper.memory_info().rss > at_rest + 4 * len(FILE):
                    stack.enter_context(frozen(helper))
                    held.append(helper)
            return len(held) == min(len(callers), 2)

        for _ in range(3):
            callers.append(stack.enter_context(socket.create_connection(("127.0.0.1", client.base_url.port))))
            callers[-1].sendall(UPLOAD)
            eventually(freeze_a_reader, 90)
        yield client, api, callers, held


@pytest.mark.system
def test_a_small_call_passes_large_uploads_and_they_stop_when_their_callers_leave(busy):
    client, api, callers, held = busy
    helpers = api.descendants()
    assert client.post("/v1/requests", json=SMALL).status_code == 200
    assert api.descendants() == helpers, "one was ready for it"

    callers.pop().close()
    eventually(lambda: api.log.count("code=abandoned") == 1)
    assert all(map(is_alive, held)), "their callers still wait"
    callers.pop().close()
    eventually(lambda: not is_alive(held[1]))
    held[0].resume()
    assert callers[0].recv(12) == b"HTTP/1.1 200"
    assert api.log.count("code=abandoned") == 2
