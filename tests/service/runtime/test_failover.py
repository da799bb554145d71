import re
import time

import psutil
import pytest

from harness.live import ReplicatedStore, Service, eventually, freeze
from tests.reference import paper_request
from tests.service.helpers import at_once, metrics, problem, slow_request


def has_all_parts(server):
    """The API's subscription, and each worker's subscription and wait for a message."""
    subscribed = [count for _, count in server.pubsub_numsub("warranty:0:notices", "warranty:0:roll-call")]
    return subscribed == [1, 2] and server.info("clients")["blocked_clients"] == 2


@pytest.mark.parametrize(
    ("program", "tools"), [(None, False), pytest.param("redis-server", True, marks=pytest.mark.system)]
)
def test_every_part_follows_the_primary_and_is_not_ready_meanwhile(tmp_path, program, tools):
    with ReplicatedStore(program) as stores, Service(tmp_path, redis_url=stores.url, celery_tools=tools) as service:
        client = service.client
        earlier, running = client.run(paper_request()), client.submit(slow_request(100_000))
        service.worker_of(running)
        logged = len(service.log)

        stores.swap_roles()
        for _ in range(25):
            problem(client.post("/v1/studies", json=paper_request()), 503, "store_unavailable")
            problem(client.get("/readyz"), 503, "store_unavailable")
            time.sleep(0.05)
        assert metrics(client)["warranty_store_up"] == 0

        stores.move_address()
        eventually(lambda: client.is_ready() and metrics(client)["warranty_workers"] == 2, 15)
        assert client.outcome(running)["status"] == "succeeded"
        assert client.get(f"/v1/studies/{earlier['id']}").json() == earlier
        assert len(re.findall("level=(?:warning|error)", service.log[logged:])) < 15, service.log
        assert "process_died" not in service.log

        # Nothing is asked of the old primary this time, so no error tells anyone to leave it.
        stores.swap_roles()
        stores.move_address()
        eventually(lambda: has_all_parts(stores.primary.redis), 15)
        assert client.post("/v1/studies", json=paper_request(), headers={"Prefer": "wait=15"}).status_code == 200


@pytest.mark.system
def test_a_primary_that_falls_silent_is_left_with_all_its_connections(tmp_path):
    with ReplicatedStore() as stores, Service(tmp_path, redis_url=stores.url) as service:
        client, old = service.client, stores.primary
        earlier = client.run(paper_request())
        eventually(lambda: old.redis.wait(1, 100) and stores.replica.redis.zcard("warranty:ended"))
        old.redis.client_pause(1000)  # so that each call opens a connection
        at_once(lambda _: client.get("/v1/studies"), 30)

        freeze(psutil.Process(old.process.pid))
        try:
            stores.replica.redis.replicaof("no", "one")
            stores.primary = stores.replica
            stores.move_address()
            eventually(lambda: has_all_parts(stores.primary.redis), 15)
            assert {response.status_code for response in at_once(lambda _: client.get("/readyz"), 30)} == {200}
            assert client.post("/v1/studies", json=paper_request(), headers={"Prefer": "wait=15"}).status_code == 200
            assert client.get(f"/v1/studies/{earlier['id']}").json() == earlier
        finally:
            old.process.kill()
