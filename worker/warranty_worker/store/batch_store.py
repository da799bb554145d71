"""Batches, as the API uses them. A batch is accepted, cancelled and deleted in one step each."""

from collections.abc import AsyncIterator, Iterator
from contextlib import suppress
from typing import NamedTuple

from warranty_worker.kinds import STUDY
from warranty_worker.store.api_store import Admission, ApiStore, NotFound, list_name, new_id, raise_if_refused
from warranty_worker.store.connection import StoreUnavailable
from warranty_worker.store.record import (
    PREFIX,
    BatchRecord,
    BatchSubmission,
    Record,
    Status,
    Submission,
    check_format,
    digest,
    renamed,
)

# The most that is written or read in one call, which takes the store a few milliseconds.
_PART_STUDIES = 200
_PART_BYTES = 2**20


class Backlog(NamedTuple):
    """A tenant's waiting studies."""

    studies: int
    seconds: float
    # Whether the idempotency key that was asked about is in use.
    has_key: bool


def _key_of(batch_id: str) -> str:
    return f"{PREFIX}batch:{batch_id}"


def _parts(studies: dict[str, Submission]) -> Iterator[list[str | bytes]]:
    """The arguments of each call to batch_draft.lua."""
    part: list[str | bytes] = []
    count = size = 0
    for study_id, study in studies.items():
        if count == _PART_STUDIES or size >= _PART_BYTES:
            yield part
            part, count, size = [], 0, 0
        part += (study_id, study.labels, study.terms, study.request, study.failure)
        count, size = count + 1, size + len(study.request)
    yield part


class BatchStore:
    def __init__(self, store: ApiStore) -> None:
        self._store = store

    async def backlog(self, tenant: str, key: str | None) -> Backlog:
        studies, wait, has_key = await self._store.run("backlog", tenant, digest(key) if key else "")
        return Backlog(studies, wait / 1e6, bool(has_key))

    async def submit(self, batch_id: str, batch: BatchSubmission, admission: Admission) -> BatchRecord:
        """Stores and enqueues all its studies or none, or returns the batch that the idempotency key made before.

        The requests go first, in parts, to a draft. So the one step that accepts them is short, whatever their size.
        """
        studies = {new_id(): study for study in batch.studies}
        arguments = [*self._store.post(batch_id, STUDY.name, batch, admission), batch.refused]
        for study_id, study in studies.items():
            arguments += (study_id, study.reference, "" if study.failure else study.room)

        async def accept() -> BatchRecord | None:
            """None if nothing is against it, but there is no whole draft."""
            outcome, summary, wait = await self._store.run("batch_submit", *arguments)
            raise_if_refused(outcome, wait)
            return BatchRecord.of(*summary)._replace(wait_seconds=wait / 1e6) if summary else None

        # A repeat or a refusal writes nothing.
        if accepted := await accept():
            return accepted
        try:
            for part in _parts(studies):
                await self._store.run("batch_draft", batch_id, *part)
            accepted = await accept()
        finally:
            if not accepted or accepted.id != batch_id:
                with suppress(StoreUnavailable):  # a reconciler will do it
                    await self._store.run("batch_discard", batch_id)
        if not accepted:
            raise StoreUnavailable("The store lost part of a batch before it was accepted.")
        return accepted

    async def read(self, batch_id: str, tenant: str) -> BatchRecord:
        if not (found := await self._store.run("batch_read", batch_id, tenant)):
            raise NotFound("batch")
        summary, last_queued = found
        wait = await self._store.wait_seconds(last_queued[0].decode()) if last_queued else 0.0
        return BatchRecord.of(*summary)._replace(wait_seconds=wait)

    async def page(
        self, tenant: str, *, size: int, before: int | None, status: Status | None, reference: str | None
    ) -> list[BatchRecord]:
        """Newest first."""
        name = list_name(tenant, None if reference is None else digest(reference), status)
        summaries = await self._store.run("batch_page", name, "+inf" if before is None else before, size)
        return [BatchRecord.of(*summary) for summary in summaries]

    async def _field(self, batch_id: str, tenant: str, name: str) -> bytes:
        owner, stored_format, needs, value = await self._store.hash_fields(
            _key_of(batch_id), "tenant", "format", "needs", name
        )
        if owner != tenant.encode():
            raise NotFound("batch")
        check_format(stored_format, needs)
        return value

    async def refused(self, batch_id: str, tenant: str) -> bytes | None:
        """As in BatchSubmission."""
        return await self._field(batch_id, tenant, "refused")

    async def rename(self, batch_id: str, tenant: str, name: str) -> None:
        labels = renamed(await self._field(batch_id, tenant, "labels"), name)
        await self._store.run("rename", _key_of(batch_id), tenant, "labels", labels)

    async def studies(self, batch_id: str, tenant: str) -> AsyncIterator[list[Record]]:
        """With their results, in the order posted, a part at a time."""
        after = 0
        while rows := await self._store.run("batch_studies", batch_id, tenant, after, _PART_STUDIES, _PART_BYTES):
            part = [Record.of(study_id.decode(), values) for study_id, values in rows]
            after = part[-1].created
            yield part
        if rows is None:
            raise NotFound("batch")

    async def cancel(self, batch_id: str, tenant: str) -> bool:
        """Whether this call is what ended the batch."""
        return bool(await self._store.run("batch_cancel", batch_id, tenant))

    async def delete(self, batch_id: str, tenant: str) -> list[str]:
        """Returns the ids of its studies, which go with it."""
        if (ids := await self._store.run("batch_delete", batch_id, tenant)) is None:
            raise NotFound("batch")
        return [study_id.decode() for study_id in ids]
