"""A worker's presence: the store counts it by its subscription, on which it answers the API's readiness checks."""

import time
from contextlib import suppress

from warranty_worker.store.connection import HEARTBEAT_SECONDS, MOST_SILENT_HEARTBEATS, StoreUnavailable, store_errors
from warranty_worker.store.worker_store import WorkerStore

_RECONNECT_SECONDS = 0.2


def answer_readiness_checks(worker_store: WorkerStore) -> None:
    """Runs for ever in a thread."""
    while True:
        with suppress(StoreUnavailable), store_errors():
            _answer_while_on_primary(worker_store)
        time.sleep(_RECONNECT_SECONDS)


def _answer_while_on_primary(worker_store: WorkerStore) -> None:
    channels, silent = worker_store.channels, 0
    heartbeat = channels.new_heartbeat()
    with worker_store.redis.pubsub() as subscription:
        subscription.subscribe(channels.readiness, channels.crew, heartbeat)
        while silent < MOST_SILENT_HEARTBEATS:
            worker_store.enlist()
            due, silent = time.monotonic() + HEARTBEAT_SECONDS, silent + 1
            while (left := due - time.monotonic()) > 0 and (message := subscription.get_message(timeout=left)):
                silent = 0
                if message["type"] == "message" and message["data"]:
                    worker_store.publish(channels.notices, message["data"])
            if not worker_store.publish(heartbeat):
                return
