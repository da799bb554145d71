"""The store as the API uses it. Every step is atomic, and sees only one tenant's jobs."""

import asyncio
import secrets
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

import redis

from warranty_worker.kinds import KINDS, STUDY, JobKind
from warranty_worker.needs import mark_for
from warranty_worker.store import scripts
from warranty_worker.store.connection import (
    CURED_BY_RECONNECTING,
    Channels,
    StoreFull,
    StoreUnavailable,
    connect_async,
    store_errors,
)
from warranty_worker.store.record import (
    RECORD_FIELDS,
    BatchSubmission,
    Record,
    Status,
    Submission,
    check_format,
    digest,
    job_key,
)

_EPOCH = datetime.fromtimestamp(0, UTC)
# For the whole call: the wait for a connection, connecting, the command and the reply.
_CALL_SECONDS = 3.0


class NotFound(Exception):
    """It never existed, was deleted, or is another tenant's. The argument is what was looked for, such as a batch."""


class KeyReused(Exception):
    """The idempotency key belongs to another request."""


class QueueFull(Exception):
    """The tenant has no room for so many more waiting jobs."""

    def __init__(self, backlog_seconds: float) -> None:
        self.backlog_seconds = backlog_seconds


class Admission(NamedTuple):
    """Who posts, and the bounds within which the post is accepted."""

    tenant: str
    key: str | None
    # The tenant's waiting jobs of this kind.
    max_queued: int
    # The bytes that the results of all unfinished jobs may take. None if the disk is not ours.
    free_disk: int | None


class Load(NamedTuple):
    """The unfinished jobs of one kind."""

    waiting: int
    running: int
    longest_wait_seconds: float


@dataclass(frozen=True)
class Census:
    loads: dict[JobKind, Load]
    open_batches: int
    # The waiting jobs whose needs no connected worker meets.
    unmet: int
    workers: int
    memory_bytes: int | None
    totals: dict[str, int]


def new_id() -> str:
    return secrets.token_hex(16)


def raise_if_refused(outcome: bytes, wait_microseconds: int) -> None:
    """Takes what scripts/admission.lua answered."""
    match outcome:
        case b"key_reused":
            raise KeyReused
        case b"queue_full":
            raise QueueFull(wait_microseconds / 1e6)
        case b"disk_full":
            raise StoreFull("The data folder's disk is nearly full.")
        case b"memory_full":
            raise StoreFull("The results that are owed would pass maxmemory.")


def list_name(*parts: str | None) -> str:
    return ":".join(filter(None, parts))


class ApiStore:
    def __init__(self, url: str, *, is_shared: bool = False) -> None:
        """`is_shared` says that there are several tenants, so that none may hold every worker."""
        self._is_shared = is_shared
        self._redis: Any = connect_async(url)
        self.channels = Channels(url)
        self._scripts = {name: self._redis.register_script(text) for name, text in scripts.load(self.channels).items()}

    async def disconnect(self) -> None:
        """Connections in use are closed when their calls end. A later call connects anew."""
        await self._redis.connection_pool.update_active_connections_for_reconnect()
        with suppress(redis.RedisError, OSError):
            await self._redis.connection_pool.disconnect(inuse_connections=False)

    async def _call(self, command: Callable[[], Awaitable[Any]]) -> Any:
        """The command must be safe to send twice."""
        with store_errors():
            async with asyncio.timeout(_CALL_SECONDS):
                try:
                    return await command()
                except CURED_BY_RECONNECTING:
                    # The others lead to the same server, and a replica would go on answering their reads.
                    await self.disconnect()
                    return await command()

    async def run(self, script: str, *arguments: str | bytes | int) -> Any:
        return await self._call(lambda: self._scripts[script](args=arguments))

    async def hash_fields(self, key: str, *names: str) -> list[bytes]:
        """None for a field that is not there."""
        values: list[bytes] = await self._call(lambda: self._redis.hmget(key, names))
        return values

    def post(
        self, its_id: str, kind: str, posted: Submission | BatchSubmission, admission: Admission
    ) -> tuple[str | bytes | int, ...]:
        """What read_post takes, in scripts/admission.lua."""
        tenant, key, max_queued, free_disk = admission
        return (
            *(its_id, tenant, digest(key) if key else "", max_queued, "" if free_disk is None else free_disk),
            *(int(self._is_shared), kind, *mark_for(posted.words), posted.fingerprint, posted.reference, posted.labels),
        )

    async def submit(self, job_id: str, job: Submission, admission: Admission) -> Record:
        """Stores and enqueues a job, or returns the one that the idempotency key made before."""
        post = self.post(job_id, job.kind, job, admission)
        outcome, value, wait = await self.run("submit", *post, job.room, job.terms, job.request)
        raise_if_refused(outcome, wait)
        if outcome == b"accepted":
            return Record(job_id, "queued", job.labels, int(value), wait_seconds=wait / 1e6)
        try:
            return await self.read(KINDS[job.kind], value.decode(), admission.tenant)
        except NotFound:
            # It was deleted this instant, and its key with it.
            return await self.submit(job_id, job, admission)

    async def fields(self, kind: JobKind, job_id: str, tenant: str, *names: str) -> list[bytes]:
        """The stored values of the named fields; None for one that the job does not have yet."""
        owner, own_kind, stored_format, needs, *values = await self.hash_fields(
            job_key(job_id), "tenant", "kind", "format", "needs", *names
        )
        if owner != tenant.encode() or (own_kind.decode() if own_kind else STUDY.name) != kind.name:
            raise NotFound(kind.name)
        check_format(stored_format, needs)
        return values

    async def read(self, kind: JobKind, job_id: str, tenant: str) -> Record:
        record = Record.of(job_id, await self.fields(kind, job_id, tenant, *RECORD_FIELDS))
        if record.status == "queued":
            return record._replace(wait_seconds=await self.wait_seconds(job_id))
        return record

    async def wait_seconds(self, job_id: str) -> float:
        """About how long until the job's turn."""
        with suppress(StoreUnavailable):  # a store that takes no writes can still be read
            return float(await self.run("wait", job_id) / 1e6)
        return 0.0

    async def page(
        self,
        kind: JobKind,
        tenant: str,
        *,
        size: int,
        before: int | None,
        status: Status | None,
        reference: str | None,
        batch: str | None = None,
        finished_after: datetime | None = None,
    ) -> list[Record]:
        """Newest first, without results."""
        if reference is None:
            name, filters = list_name(tenant, batch and f"batch:{batch}", status), [""]
        else:
            name, filters = list_name(tenant, digest(reference), status), [batch or ""]
        filters.append("" if finished_after is None else str((finished_after - _EPOCH) // timedelta(microseconds=1)))
        records: list[Record] = []
        place = "+inf" if before is None else str(before)
        while place:
            rows, place = await self.run("page", kind.name, name, place, size - len(records), *filters)
            records += [Record.of(job_id.decode(), values) for job_id, values in rows]
        return records

    async def rename(self, job_id: str, tenant: str, labels: bytes, request: bytes) -> None:
        await self.run("rename", job_key(job_id), tenant, "labels", labels, "request", request)

    async def cancel(self, kind: JobKind, job_id: str, tenant: str) -> bool:
        """Whether this call is what ended the job."""
        return bool(await self.run("cancel", job_id, tenant, kind.name))

    async def delete(self, kind: JobKind, job_id: str, tenant: str) -> None:
        if not await self.run("delete", job_id, tenant, kind.name):
            await self.fields(kind, job_id, tenant)  # says why
            raise NotFound(kind.name)

    async def publish(self, channel: str, message: str = "") -> int:
        """The number who listen on the primary. Fails unless it takes writes."""
        return int(await self.run("publish", channel, message))

    async def census(self) -> Census:
        by_kind, batches, unmet, workers, flat = await self.run("census")
        loads = {
            kind: Load(waiting, running, longest_wait / 1e6)
            for kind, (waiting, running, longest_wait) in zip(KINDS.values(), by_kind, strict=True)
        }
        totals = {name.decode(): int(value) for name, value in zip(flat[::2], flat[1::2], strict=True)}
        return Census(loads, batches, unmet, workers, await self._memory_bytes(), totals)

    async def _memory_bytes(self) -> int | None:
        """None where the store will not say."""
        try:
            memory: dict[str, int] = await self._call(lambda: self._redis.info("memory"))
        except StoreUnavailable as error:
            if isinstance(error.__cause__, redis.ResponseError):
                return None
            raise
        return memory.get("used_memory")
