"""Celery's own commands, as the manual gives them."""

import signal
import subprocess
import sys

import psutil
import pytest
import redis

from harness.live import Command, RedisServer, Service, environment, eventually, freeze, separate_parts, valkey_server
from tests.reference import paper_request
from tests.service.helpers import failure_to_start, metrics, slow_request
from warranty_worker.store.record import job_key

pytestmark = pytest.mark.system

CELERY = (sys.executable, "-u", "-m", "celery", "-A", "warranty_worker")


def ping(**settings):
    command = [*CELERY, "inspect", "ping", "--timeout", "5"]
    return subprocess.run(command, env=environment(**settings), capture_output=True, text=True, timeout=60).stdout


@pytest.mark.parametrize(("options", "count"), [(("--concurrency", 2), 2), (("--pool", "solo"), 1)])
def test_celerys_worker_runs_studies(tmp_path, options, count):
    with RedisServer(tmp_path, program=valkey_server()) as store, separate_parts(store.url, workers=0) as (client, _):
        lost = client.submit(paper_request())
        with redis.Redis.from_url(store.url) as raw:
            assert raw.delete("warranty:queue")
        settings = {"redis_url": store.url, "celery_tools": True, "lease_seconds": 1}
        with Command(*CELERY, "worker", *options, **settings) as worker, redis.Redis.from_url(store.url) as raw:
            assert client.outcome(lost)["status"] == "succeeded"
            eventually(lambda: client.is_ready() and metrics(client)["warranty_workers"] == count)
            paths = [client.submit(paper_request()) for _ in range(20)]
            assert {client.outcome(path)["status"] for path in paths} == {"succeeded"}
            assert "pong" in ping(**settings)
            if count > 1:
                path = client.submit(slow_request(200_000))
                name = eventually(lambda: raw.hget(job_key(path.rpartition("/")[2]), "worker"))
                process = psutil.Process(int(name.partition(b"-")[0]))
                assert process in worker.descendants()
                process.send_signal(signal.SIGKILL)
                assert client.outcome(path)["status"] == "succeeded"
        assert worker.process.returncode == 0


def test_a_pool_of_threads_is_refused(tmp_path):
    assert "--pool prefork" in failure_to_start("worker", "--pool", "threads", command=CELERY, data_dir=tmp_path)


def test_with_the_setting_our_workers_answer_and_send_events(tmp_path):
    with (
        Service(tmp_path, celery_tools=True) as service,
        Command(*CELERY, "events", "--dump", data_dir=tmp_path) as events,
    ):
        assert ping(data_dir=tmp_path).count("pong") == 2
        events.await_log("heartbeat")
        study_id = service.client.run(paper_request())["id"]
        for name in ("received", "started", "succeeded"):
            events.await_log(rf"task {name}: warranty.run_study\({study_id}\)")


def test_with_the_setting_a_worker_still_starts_on_a_full_store(tmp_path):
    with Service(tmp_path, workers=1, celery_tools=True) as service:
        [worker] = service.part("workers").children()
        freeze(worker)
        path = service.client.submit(paper_request())
        service.redis.config_set("maxmemory", 1)
        worker.kill()
        assert service.client.outcome(path)["status"] == "succeeded"
        eventually(service.client.is_ready)
        assert service.log.count("event=no_remote_control") == 1
