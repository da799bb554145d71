"""A worker's answer when the API asks whether any is there."""

import time
from contextlib import suppress

from warranty_worker.store.connection import StoreUnavailable, store_errors
from warranty_worker.store.worker_store import Ledger

_RECONNECT_SECONDS = 0.2
_QUIET_SECONDS = 5.0


def answer_roll_calls(ledger: Ledger) -> None:
    """Runs for ever in a thread."""
    while True:
        with suppress(StoreUnavailable), store_errors():
            _answer_until_silent(ledger)
        time.sleep(_RECONNECT_SECONDS)


def _answer_until_silent(ledger: Ledger) -> None:
    with ledger.redis.pubsub() as subscription:
        subscription.subscribe(ledger.channels.roll_call)
        pinged = False
        while True:
            message = subscription.get_message(timeout=_QUIET_SECONDS)
            if message is None:
                if pinged:
                    return
                subscription.ping()
            elif message["type"] == "message":
                ledger.redis.publish(ledger.channels.notices, message["data"])
            pinged = message is None
