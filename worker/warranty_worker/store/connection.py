"""How the store is reached, and the two ways in which it says no."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import redis
from redis.connection import parse_url

from warranty_worker.store.record import PREFIX

TIMEOUT_SECONDS = 2.0
# No retries here: each caller knows whether to try again, and the API must answer at once.
OPTIONS: dict[str, Any] = {"socket_timeout": TIMEOUT_SECONDS, "socket_connect_timeout": TIMEOUT_SECONDS, "protocol": 2}


class StoreUnavailable(Exception):
    """The store did not answer. The step may or may not have been taken."""


class StoreFull(StoreUnavailable):
    """The store has no memory or disk for the step."""


@contextmanager
def store_errors() -> Iterator[None]:
    try:
        yield
    except (redis.RedisError, OSError) as error:
        is_full = isinstance(error, redis.OutOfMemoryError) or "MISCONF" in str(error)
        raise (StoreFull if is_full else StoreUnavailable)(str(error)[:200] or "Timed out") from error


def connect(url: str) -> redis.Redis:
    return redis.Redis.from_pool(redis.ConnectionPool.from_url(url, **OPTIONS))


class Channels:
    """The publish/subscribe channels. They carry the database's number, since Redis shares them among databases."""

    def __init__(self, url: str) -> None:
        stem = f"{PREFIX}{parse_url(url).get('db', 0)}"  # type: ignore[no-untyped-call]
        # The id of a study that has ended or is gone, or a worker's answer to a readiness check. See record.lua.
        self.notices = f"{stem}:notices"
        self.readiness = f"{stem}:roll-call"
