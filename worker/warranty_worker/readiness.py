"""A worker's answer when the API asks whether any is there."""

import time
from contextlib import suppress

from warranty_worker.store.connection import StoreUnavailable, store_errors
from warranty_worker.store.worker_store import WorkerStore

_RECONNECT_SECONDS = 0.2
_QUIET_SECONDS = 5.0


def answer_readiness_checks(worker_store: WorkerStore) -> None:
    """Runs for ever in a thread."""
    while True:
        with suppress(StoreUnavailable), store_errors():
            _answer_until_silent(worker_store)
        time.sleep(_RECONNECT_SECONDS)


def _answer_until_silent(worker_store: WorkerStore) -> None:
    with worker_store.redis.pubsub() as subscription:
        subscription.subscribe(worker_store.channels.readiness)
        pinged = False
        while True:
            message = subscription.get_message(timeout=_QUIET_SECONDS)
            if message is None:
                if pinged:
                    return
                subscription.ping()
            elif message["type"] == "message":
                worker_store.redis.publish(worker_store.channels.notices, message["data"])
            pinged = message is None
