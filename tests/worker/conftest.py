import asyncio

import pytest

from tests.live import RedisServer, valkey_server
from tests.reference import paper_request
from warranty.schema.request import StudyRequest
from warranty_worker.settings import WorkerSettings
from warranty_worker.store.api_store import ApiStore, new_study_id
from warranty_worker.store.record import Submission
from warranty_worker.store.worker_store import WorkerStore


class Store:
    """Both sides of a real store, with no worker on it."""

    def __init__(self, url, loop):
        self.settings = WorkerSettings(redis_url=url, lease_seconds=1)
        self.studies = ApiStore(url)
        self.worker_store = WorkerStore(self.settings)
        self.redis = self.worker_store.redis
        self.wait = loop.run

    def submit(self, key=None, **blocks):
        submission = Submission.of(StudyRequest.model_validate(paper_request(**blocks)), repeatable=bool(key))
        return self.wait(
            self.studies.submit(new_study_id(), "acme", submission, key=key, max_queued=9999, room=None)
        ).id

    def read(self, study_id):
        return self.wait(self.studies.read(study_id, "acme"))

    def cancel(self, study_id):
        return self.wait(self.studies.cancel(study_id, "acme"))

    def delete(self, study_id):
        self.wait(self.studies.delete(study_id, "acme"))


@pytest.fixture(scope="module", params=["valkey", pytest.param("redis", marks=pytest.mark.system)])
def server(request, tmp_path_factory):
    program = valkey_server() if request.param == "valkey" else "redis-server"
    with RedisServer(tmp_path_factory.mktemp("store"), program=program) as running:
        yield running


@pytest.fixture
def store(server):
    with asyncio.Runner() as loop:
        store = Store(server.url, loop)
        store.redis.flushall()
        yield store
        store.redis.close()
        loop.run(store.studies.pool.close())
