"""The store as the API uses it. Every step is atomic, and sees only one tenant's studies."""

import re
import secrets
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from redis.exceptions import NoScriptError, ResponseError

from warranty_worker.store import scripts
from warranty_worker.store.async_pool import AsyncPool
from warranty_worker.store.connection import Channels, StoreFull, StoreUnavailable
from warranty_worker.store.record import RECORD_FIELDS, Record, Status, Submission, check_format, digest, study_key


class NoSuchStudy(Exception):
    """It never existed, was deleted, or is another tenant's."""


class KeyReused(Exception):
    """The idempotency key belongs to a study with another request."""


class QueueFull(Exception):
    """The tenant has as many studies waiting as it may."""

    def __init__(self, backlog_seconds: float) -> None:
        self.backlog_seconds = backlog_seconds


@dataclass(frozen=True)
class Census:
    waiting: int
    running: int
    longest_wait_seconds: float
    workers: int
    memory_bytes: int | None
    totals: dict[str, int]


def new_study_id() -> str:
    return secrets.token_hex(16)


class ApiStore:
    def __init__(self, url: str, *, is_shared: bool = False) -> None:
        """`is_shared` says that there are several tenants, so that none may hold every worker."""
        self._is_shared = is_shared
        self.pool = AsyncPool(url)
        self.channels = Channels(url)
        self._scripts = scripts.load(self.channels, "submit", "cancel", "delete", "page", "census", "publish", "wait")

    async def _run(self, script: str, *arguments: str | bytes | int) -> Any:
        try:
            return await self.pool.call(b"EVALSHA", self._scripts[script].sha, 0, *arguments)
        except StoreUnavailable as error:
            if not isinstance(error.__cause__, NoScriptError):
                raise
        return await self.pool.call(b"EVAL", self._scripts[script].source, 0, *arguments)

    async def submit(
        self, study_id: str, tenant: str, submission: Submission, *, key: str | None, max_queued: int, room: int | None
    ) -> Record:
        """Stores and enqueues a study, or returns the one that the idempotency key made before.

        `room` is the number of waiting studies, of all tenants, whose results the disk can hold.
        """
        outcome, value, wait = await self._run(
            "submit",
            *(study_id, tenant, digest(key) if key else "", submission.fingerprint, submission.reference),
            *(submission.labels, submission.terms, submission.request, max_queued, "" if room is None else room),
            int(self._is_shared),
        )
        match outcome:
            case b"accepted":
                return Record(study_id, "queued", submission.labels, int(value), wait_seconds=wait / 1e6)
            case b"key_reused":
                raise KeyReused
            case b"queue_full":
                raise QueueFull(wait / 1e6)
            case b"disk_full":
                raise StoreFull("The data folder's disk is nearly full.")
        try:
            return await self.read(value.decode(), tenant)
        except NoSuchStudy:
            # It was deleted this instant, and its key with it.
            return await self.submit(study_id, tenant, submission, key=key, max_queued=max_queued, room=room)

    async def fields(self, study_id: str, tenant: str, *names: str) -> list[bytes]:
        """The stored values of the named fields; None for one that the study does not have yet."""
        return (await self._owned(study_id, tenant, ("format", "tenant", *names)))[2:]

    async def read(self, study_id: str, tenant: str) -> Record:
        record = Record.of(study_id, await self._owned(study_id, tenant, RECORD_FIELDS))
        if record.status == "queued":
            with suppress(StoreUnavailable):  # a store that takes no writes can still be read
                return record._replace(wait_seconds=await self._run("wait", study_id, tenant) / 1e6)
        return record

    async def _owned(self, study_id: str, tenant: str, names: tuple[str, ...]) -> list[bytes]:
        values: list[bytes] = await self.pool.call(b"HMGET", study_key(study_id), *names)
        if values[1] != tenant.encode():
            raise NoSuchStudy
        check_format(values[0])
        return values

    async def page(
        self, tenant: str, *, size: int, before: int | None, status: Status | None, reference: str | None
    ) -> list[Record]:
        """Newest first, without results."""
        name = ":".join(filter(None, (tenant, None if reference is None else digest(reference), status)))
        rows = await self._run("page", name, "+inf" if before is None else before, size)
        return [Record.of(study_id.decode(), values) for study_id, values in rows]

    async def cancel(self, study_id: str, tenant: str) -> bool:
        """Whether this call is what ended the study."""
        return bool(await self._run("cancel", study_id, tenant))

    async def delete(self, study_id: str, tenant: str) -> None:
        if not await self._run("delete", study_id, tenant):
            raise NoSuchStudy

    async def publish(self, channel: str, message: str = "") -> int:
        """The number who listen on the primary. Fails unless it takes writes."""
        return int(await self._run("publish", channel, message))

    async def census(self) -> Census:
        waiting, running, longest_wait, workers, flat = await self._run("census")
        totals = {name.decode(): int(value) for name, value in zip(flat[::2], flat[1::2], strict=True)}
        return Census(waiting, running, longest_wait / 1e6, workers, await self._memory_bytes(), totals)

    async def _memory_bytes(self) -> int | None:
        """None where the store will not say."""
        try:
            used = re.search(rb"used_memory:(\d+)", await self.pool.call(b"INFO", b"memory"))
        except StoreUnavailable as error:
            if isinstance(error.__cause__, ResponseError):
                return None
            raise
        return int(used[1]) if used else None
