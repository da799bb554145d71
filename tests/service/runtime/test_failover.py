import re
import time

import pytest

from tests.live import ReplicatedStore, Service, eventually
from tests.reference import paper_request
from tests.service.helpers import metrics, problem, slow_request

SUBSCRIBED = [(b"warranty:0:notices", 1), (b"warranty:0:roll-call", 2)]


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
        eventually(
            lambda: stores.primary.redis.pubsub_numsub("warranty:0:notices", "warranty:0:roll-call") == SUBSCRIBED, 15
        )
        eventually(lambda: stores.primary.redis.info("clients")["blocked_clients"] == 2, 15)
        assert client.post("/v1/studies", json=paper_request(), headers={"Prefer": "wait=15"}).status_code == 200
