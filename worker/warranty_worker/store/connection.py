"""How the store is reached, and the two ways in which it says no."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import redis
import redis.asyncio
from redis.connection import parse_url

from warranty_worker.needs import CREW
from warranty_worker.store.record import PREFIX

TIMEOUT_SECONDS = 2.0
# No retries here: each caller knows whether to try again, and the API must answer at once.
OPTIONS: dict[str, Any] = {"socket_timeout": TIMEOUT_SECONDS, "socket_connect_timeout": TIMEOUT_SECONDS, "protocol": 2}
# Of one API process.
MOST_CONNECTIONS = 64
# After these, a new connection may do better: the store has restarted, or another server is now the primary.
CURED_BY_RECONNECTING = (redis.ConnectionError, redis.ReadOnlyError, redis.exceptions.MasterDownError)

# A subscription shows no error when its server is demoted or cut off. So its owner publishes to it, this often, by way
# of the primary, and subscribes anew if it is not there or has heard nothing for this many rounds.
HEARTBEAT_SECONDS = 1.0
MOST_SILENT_HEARTBEATS = 3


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


def _check_server(hello: Any) -> None:
    """Takes the reply to HELLO, which no access rule can forbid, or nothing if a proxy does not know the command."""
    facts = hello if isinstance(hello, dict) else dict(zip(hello[::2], hello[1::2], strict=True))
    mode, version = facts.get(b"mode", b"standalone").decode(), facts.get(b"version", b"7").decode()
    if mode != "standalone":
        raise redis.ResponseError(f"It runs in {mode} mode")
    if int(version.partition(".")[0]) < 7:
        raise redis.ResponseError(f"Its version is {version}")
    if facts.get(b"role", b"master") != b"master":
        raise redis.ReadOnlyError("The store is a replica, not the primary")


def _greet(connection: Any) -> None:
    """HELLO is asked even if the login failed, since a Sentinel's refusal of SELECT does not say what it is."""
    refusal, hello = None, ()
    try:
        connection.on_connect()
    except redis.ResponseError as error:
        refusal = error
    with suppress(redis.ResponseError):
        connection.send_command(b"HELLO", check_health=False)
        hello = connection.read_response()
    _check_server(hello)
    if refusal:
        raise refusal


async def _greet_async(connection: Any) -> None:
    await connection.on_connect()
    hello = ()
    with suppress(redis.ResponseError):
        await connection.send_command(b"HELLO", check_health=False)
        hello = await connection.read_response()
    _check_server(hello)


def connect(url: str) -> redis.Redis:
    """A client whose connections are only ever made to a primary."""
    return redis.Redis.from_pool(redis.ConnectionPool.from_url(url, **OPTIONS, redis_connect_func=_greet))


def connect_async(url: str) -> redis.asyncio.Redis:
    """The same for the API, which times each whole call itself."""
    options = OPTIONS | {"socket_timeout": None, "timeout": None, "max_connections": MOST_CONNECTIONS}
    pool = redis.asyncio.BlockingConnectionPool.from_url(url, **options, redis_connect_func=_greet_async)
    return redis.asyncio.Redis.from_pool(pool)


class Channels:
    """The publish/subscribe channels. They carry the database's number, since Redis shares them among databases."""

    def __init__(self, url: str) -> None:
        self._stem = f"{PREFIX}{parse_url(url).get('db', 0)}"  # type: ignore[no-untyped-call]
        # The id of a job that has ended or is gone, or a worker's answer to a readiness check. See record.lua.
        self.notices = f"{self._stem}:notices"
        self.readiness = f"{self._stem}:roll-call"
        self.crew = f"{self.readiness}:{CREW}"

    def new_heartbeat(self) -> str:
        return f"{self._stem}:heartbeat:{secrets.token_hex(8)}"
