import asyncio
import json
from dataclasses import replace

import pytest

from harness.live import RedisServer, valkey_server
from tests.reference import paper_request, small_close
from warranty.schema.close_request import CloseRequest
from warranty.schema.request import StudyRequest
from warranty_worker.kinds import CLOSE, STUDY, BatchHead
from warranty_worker.needs import CREW
from warranty_worker.settings import WorkerSettings
from warranty_worker.store.api_store import Admission, ApiStore, new_id
from warranty_worker.store.batch_store import BatchStore
from warranty_worker.store.message import QUEUE
from warranty_worker.store.record import BatchSubmission, Submission
from warranty_worker.store.worker_store import Success, WorkerStore


class Store:
    """Both sides of a real store, with no worker on it."""

    def __init__(self, url, loop):
        self.settings = WorkerSettings(redis_url=url, lease_seconds=1)
        self.studies = ApiStore(url)
        self.shared = ApiStore(url, is_shared=True)
        self.batches = BatchStore(self.studies)
        self.subscriptions = []
        # With one attempt nothing is lent, so that studies run in their order.
        self.worker_store = WorkerStore(self.settings.model_copy(update={"max_attempts": 1}))
        self.redis = self.worker_store.redis
        self.wait = loop.run

    def submit(self, key=None, tenant=None, **blocks):
        """A tenant that is named is one of several."""
        request = StudyRequest.model_validate(paper_request(**blocks))
        return self.post(Submission.of(STUDY, request, repeatable=bool(key)), key, tenant)

    def submit_close(self, tenant=None):
        return self.post(Submission.of(CLOSE, CloseRequest.model_validate(small_close())), tenant=tenant)

    def post(self, submission, key=None, tenant=None):
        studies = self.shared if tenant else self.studies
        return self.wait(studies.submit(new_id(), submission, Admission(tenant or "acme", key, 9999, None))).id

    def submit_batch(self, size, key=None, tenant=None, failing=(), max_queued=9999, disk=None, **blocks):
        """Returns its id and its studies' ids. Those at the `failing` places have no answer. `disk` is in studies."""
        batches, tenant = BatchStore(self.shared if tenant else self.studies), tenant or "acme"
        request = StudyRequest.model_validate(paper_request(reference="ERP-1", **blocks))
        study = Submission.of(STUDY, request, repeatable=True)
        studies = [replace(study, failure=b"{}") if place in failing else study for place in range(size)]
        posted = BatchSubmission.of(BatchHead(), studies, repeatable=True)
        batch = self.wait(
            batches.submit(new_id(), posted, Admission(tenant, key, max_queued, disk and disk * study.room))
        )
        return batch.id, [
            study.decode() for study in self.redis.zrange(f"warranty:list:{tenant}:batch:{batch.id}", 0, -1)
        ]

    def batch(self, batch_id, tenant="acme"):
        return self.wait(self.batches.read(batch_id, tenant))

    def add_workers(self, count, crew=None):
        """As the store counts them. They take no message. With no crew, they are of a release up to format 3."""
        readiness = self.worker_store.channels.readiness
        for _ in range(count):
            self.subscriptions.append(subscription := self.redis.pubsub())
            channels = [readiness, f"{readiness}:{crew}"] if crew else [readiness]
            subscription.subscribe(*channels)
            assert all(subscription.get_message(timeout=30) for _ in channels)
        if crew == CREW:
            self.worker_store.enlist()

    def remove_workers(self):
        for subscription in self.subscriptions:
            subscription.unsubscribe()
            while subscription.subscribed:
                subscription.get_message(timeout=30)

    def queue(self, name=QUEUE):
        """The studies that have a message, front first."""
        return [json.loads(message)["headers"]["id"] for message in reversed(self.redis.lrange(name, 0, -1))]

    def take(self, queue=QUEUE):
        """Starts the study at the front, as a worker would. None if there is none, or it may not start."""
        message = self.redis.rpop(queue)
        study_id = message and json.loads(message)["headers"]["id"]
        return study_id if study_id and self.worker_store.start(study_id, "one") else None

    def succeed(self, study_id):
        assert self.offer(study_id)
        return study_id

    def offer(self, study_id, result="{}", predictive=b""):
        """Whether the store takes this result."""
        return bool(self.worker_store.succeed([Success(study_id, 0.01, result, predictive)])[0])

    def read(self, study_id):
        return self.wait(self.studies.read(STUDY, study_id, "acme"))

    def cancel(self, study_id):
        return self.wait(self.studies.cancel(STUDY, study_id, "acme"))

    def delete(self, study_id):
        self.wait(self.studies.delete(STUDY, study_id, "acme"))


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
        for subscription in store.subscriptions:
            subscription.close()
        store.worker_store.close()
        loop.run(store.shared.disconnect())
        loop.run(store.studies.disconnect())
