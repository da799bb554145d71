"""The store as the API uses it. Every step is atomic, and sees only one tenant's studies."""

import re
import secrets
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

from redis.exceptions import NoScriptError, ResponseError

from warranty_worker.store import scripts
from warranty_worker.store.async_pool import AsyncPool
from warranty_worker.store.connection import Channels, StoreFull, StoreUnavailable
from warranty_worker.store.record import RECORD_FIELDS, Record, Status, Submission, check_format, digest, study_key

_EPOCH = datetime.fromtimestamp(0, UTC)


class NoSuchStudy(Exception):
    """It never existed, was deleted, or is another tenant's."""


class KeyReused(Exception):
    """The idempotency key belongs to another request."""


class QueueFull(Exception):
    """The tenant has no room for so many more waiting studies."""

    def __init__(self, backlog_seconds: float) -> None:
        self.backlog_seconds = backlog_seconds


@dataclass(frozen=True)
class Census:
    waiting: int
    running: int
    open_batches: int
    longest_wait_seconds: float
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


def list_name(*parts: str | None) -> str:
    return ":".join(filter(None, parts))


class ApiStore:
    def __init__(self, url: str, *, is_shared: bool = False) -> None:
        """`is_shared` says that there are several tenants, so that none may hold every worker."""
        self.is_shared = is_shared
        self.pool = AsyncPool(url)
        self.channels = Channels(url)
        self._scripts = scripts.load(self.channels)

    async def run(self, script: str, *arguments: str | bytes | int) -> Any:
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
        outcome, value, wait = await self.run(
            "submit",
            *(study_id, tenant, digest(key) if key else "", submission.fingerprint, submission.reference),
            *(submission.labels, submission.terms, submission.request, max_queued, "" if room is None else room),
            int(self.is_shared),
        )
        raise_if_refused(outcome, wait)
        if outcome == b"accepted":
            return Record(study_id, "queued", submission.labels, int(value), wait_seconds=wait / 1e6)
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
            return record._replace(wait_seconds=await self.wait_seconds(study_id, tenant))
        return record

    async def wait_seconds(self, study_id: str, tenant: str) -> float:
        """About how long until the study's turn."""
        with suppress(StoreUnavailable):  # a store that takes no writes can still be read
            return float(await self.run("wait", study_id, tenant) / 1e6)
        return 0.0

    async def _owned(self, study_id: str, tenant: str, names: tuple[str, ...]) -> list[bytes]:
        values: list[bytes] = await self.pool.call(b"HMGET", study_key(study_id), *names)
        if values[1] != tenant.encode():
            raise NoSuchStudy
        check_format(values[0])
        return values

    async def page(
        self,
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
            rows, place = await self.run("page", name, place, size - len(records), *filters)
            records += [Record.of(study_id.decode(), values) for study_id, values in rows]
        return records

    async def cancel(self, study_id: str, tenant: str) -> bool:
        """Whether this call is what ended the study."""
        return bool(await self.run("cancel", study_id, tenant))

    async def delete(self, study_id: str, tenant: str) -> None:
        if not await self.run("delete", study_id, tenant):
            raise NoSuchStudy

    async def publish(self, channel: str, message: str = "") -> int:
        """The number who listen on the primary. Fails unless it takes writes."""
        return int(await self.run("publish", channel, message))

    async def census(self) -> Census:
        waiting, running, batches, longest_wait, workers, flat = await self.run("census")
        totals = {name.decode(): int(value) for name, value in zip(flat[::2], flat[1::2], strict=True)}
        return Census(waiting, running, batches, longest_wait / 1e6, workers, await self._memory_bytes(), totals)

    async def _memory_bytes(self) -> int | None:
        """None where the store will not say."""
        try:
            used = re.search(rb"used_memory:(\d+)", await self.pool.call(b"INFO", b"memory"))
        except StoreUnavailable as error:
            if isinstance(error.__cause__, ResponseError):
                return None
            raise
        return int(used[1]) if used else None
