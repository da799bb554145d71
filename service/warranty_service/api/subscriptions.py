"""One subscription for the whole API process, which wakes the callers who wait on a job or a batch."""

import asyncio
import secrets
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from redis.asyncio import Redis

from warranty_worker.kinds import JobKind
from warranty_worker.store.api_store import ApiStore
from warranty_worker.store.batch_store import BatchStore
from warranty_worker.store.connection import (
    HEARTBEAT_SECONDS,
    MOST_SILENT_HEARTBEATS,
    OPTIONS,
    TIMEOUT_SECONDS,
    StoreUnavailable,
    store_errors,
)
from warranty_worker.store.record import BatchRecord, Record

_RECONNECT_SECONDS = 0.2


class Update(asyncio.Event):
    """Set by a notice, and whenever one may have been missed. A succeeded study's notice holds its times and result."""

    notice: bytes | None = None


class Subscriptions:
    def __init__(self, store: ApiStore, batches: BatchStore, url: str) -> None:
        self._batches = batches
        self._store = store
        self._url = url
        self._watchers: defaultdict[str, set[Update]] = defaultdict(set)
        self._closing = False

    @contextmanager
    def watch(self, subject: str) -> Iterator[Update]:
        """Enter before reading the job, so that no update falls in between."""
        update = Update()
        self._watchers[subject].add(update)
        try:
            yield update
        finally:
            self._watchers[subject].remove(update)
            if not self._watchers[subject]:
                del self._watchers[subject]

    async def read(self, kind: JobKind, job_id: str, tenant: str, wait_seconds: float) -> Record:
        with self.watch(job_id) as update:
            record = await self._store.read(kind, job_id, tenant)
            return await self.until_final(kind, record, tenant, update, wait_seconds)

    async def until_final(self, kind: JobKind, record: Record, tenant: str, update: Update, seconds: float) -> Record:
        """The job once it has ended, or as it is after `seconds`."""
        deadline = asyncio.get_running_loop().time() + seconds
        while not record.is_final and await self._woken(update, deadline):
            if update.notice:
                started, finished, result = update.notice.split(b" ", 2)
                times = (record.created, int(started) if started else None, int(finished))
                return Record(record.id, "succeeded", record.labels, *times, result=result)
            record = await self._store.read(kind, record.id, tenant)
        return record

    async def read_batch(self, batch_id: str, tenant: str, wait_seconds: float) -> BatchRecord:
        deadline = asyncio.get_running_loop().time() + wait_seconds
        with self.watch(batch_id) as update:
            while True:
                batch = await self._batches.read(batch_id, tenant)
                if batch.is_final or not await self._woken(update, deadline):
                    return batch

    async def _woken(self, update: Update, deadline: float) -> bool:
        """Waits for the update or the deadline. False at once if there is no time left."""
        loop = asyncio.get_running_loop()
        if self._closing or (left := deadline - loop.time()) <= 0:
            return False
        timer = loop.call_later(left, update.set)
        try:
            await update.wait()
        finally:
            timer.cancel()
        update.clear()
        return True

    async def a_worker_answers(self) -> bool:
        """Asks now, by way of the primary. A stored sign of life would be stale, and would need the disk."""
        token, channel = secrets.token_hex(8), self._store.channels.readiness
        deadline = asyncio.get_running_loop().time() + TIMEOUT_SECONDS
        with self.watch(token) as update:
            while await self._store.publish(channel, token) and await self._woken(update, deadline):
                if update.notice is not None:
                    return True
        return False

    def close(self) -> None:
        """Lets every caller go with the job as it stands."""
        self._closing = True
        self._wake_all()

    async def listen(self) -> None:
        while True:
            with suppress(StoreUnavailable), store_errors():
                await self._relay()
            await self._store.disconnect()  # its connections are as stale, and each would cost a caller a timeout
            self._wake_all()
            await asyncio.sleep(_RECONNECT_SECONDS)

    async def _relay(self) -> None:
        """Returns if the subscription falls silent, or is no longer on the primary."""
        loop, heartbeat, silent = asyncio.get_running_loop(), self._store.channels.new_heartbeat(), 0
        async with Redis.from_url(self._url, **OPTIONS) as client, client.pubsub() as subscription:
            await subscription.subscribe(self._store.channels.notices, heartbeat)
            while silent < MOST_SILENT_HEARTBEATS:
                due, silent = loop.time() + HEARTBEAT_SECONDS, silent + 1
                while (left := due - loop.time()) > 0 and (message := await subscription.get_message(timeout=left)):
                    silent = 0
                    self._deliver(message)
                if not await self._store.publish(heartbeat):
                    return

    def _deliver(self, message: dict[str, Any]) -> None:
        if message["type"] == "subscribe":
            self._wake_all()  # for what ended while nobody listened
        elif message["type"] == "message":
            subject, _, notice = message["data"].partition(b" ")
            for update in self._watchers.get(subject.decode(errors="replace"), ()):
                update.notice = notice
                update.set()

    def _wake_all(self) -> None:
        for watchers in self._watchers.values():
            for update in watchers:
                update.set()
