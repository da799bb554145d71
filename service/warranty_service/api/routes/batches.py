"""Many studies in one call, and their table."""

import json
from contextlib import suppress
from typing import Annotated

from fastapi import APIRouter, Response

from warranty.catalogue.rows import OfferTable
from warranty.example import PAPER_STUDY
from warranty.report.sheets import MEDIA_TYPES
from warranty_service.api.compute import batch_table
from warranty_service.api.compute.batch_parsing import NoPlaces, prepare_batch
from warranty_service.api.http.answers import (
    as_json,
    batch_of,
    file_response,
    json_response,
    next_page_token,
    polling_response,
)
from warranty_service.api.http.request_parsing import (
    BatchId,
    Call,
    Caller,
    IdempotencyKey,
    NewName,
    WaitSeconds,
    json_body,
    query,
)
from warranty_service.api.schemas import Batch, BatchList, BatchRequest, ListQuery, TableQuery
from warranty_service.openapi.operations import JSON, LOCATION, RETRY_AFTER, answer, operation, or_file
from warranty_worker.kinds import STUDY
from warranty_worker.logs import event_of
from warranty_worker.store.api_store import NotFound, QueueFull, new_id
from warranty_worker.store.connection import StoreUnavailable
from warranty_worker.store.record import BatchRecord, BatchSubmission

router = APIRouter(prefix="/v1/batches", tags=["batches"], default_response_class=Response)

_EXAMPLE = {"name": "Nightly repricing", "studies": [json.loads(PAPER_STUDY)]}


def _batch_response(base_url: str, batch: BatchRecord, *, is_done: bool) -> Response:
    location = f"{base_url}/v1/batches/{batch.id}"
    return polling_response(as_json(batch_of(batch)), location, batch.wait_seconds, is_done=is_done)


async def _prepared(caller: Call, body: bytes, key: str | None) -> BatchSubmission:
    """A batch with no room in the queue is refused before it is validated, unless it may be a repeat."""
    context, settings = caller.context, caller.context.settings
    backlog = await context.batches.backlog(caller.tenant, key)
    places = None if backlog.has_key else settings.max_queued - backlog.studies
    try:
        return await context.requests.run(
            prepare_batch, body, settings.limits, settings.max_batch_studies, places, key is not None
        )
    except NoPlaces:
        raise QueueFull(backlog.seconds) from None


@router.post(
    "",
    **operation(
        "createBatch",
        "Start many studies",
        {
            200: answer("Every study ended within the time that Prefer allowed.", Batch, LOCATION),
            202: answer("All the studies are safely stored. Poll the batch's Location.", Batch, LOCATION | RETRY_AFTER),
        },
        (429, 503),
    ),
)
async def create_batch(
    caller: Caller, wait: WaitSeconds, key: IdempotencyKey, body: Annotated[bytes, json_body(BatchRequest, _EXAMPLE)]
) -> Response:
    """Stores all the studies or none. A malformed request refuses the batch; one that has no answer fails alone."""
    context, tenant, batch_id = caller.context, caller.tenant, new_id()
    submission = await _prepared(caller, body, key)
    size = len(submission.refused) + sum(len(study.request) for study in submission.studies)
    batch = await context.batches.submit(batch_id, submission, context.admission(STUDY, tenant, key, size))
    event_of("batch", batch.id, "accepted" if batch.id == batch_id else "repeated", tenant=tenant, studies=batch.size)
    if wait:
        # It is stored. Whatever befalls the wait, the caller must learn its id.
        with suppress(StoreUnavailable, NotFound):
            batch = await context.subscriptions.read_batch(batch.id, tenant, wait)
    return _batch_response(caller.base_url, batch, is_done=batch.is_final and wait > 0)


@router.get("", **operation("listBatches", "List batches", {200: answer("One page of batches.", BatchList)}, [503]))
async def list_batches(caller: Caller, asked: Annotated[ListQuery, query(ListQuery)]) -> Response:
    """The caller's batches, newest first."""
    batches = await caller.context.batches.page(
        caller.tenant, size=asked.page_size + 1, before=asked.before, status=asked.status, reference=asked.reference
    )
    shown = [batch_of(batch) for batch in batches[: asked.page_size]]
    return json_response(BatchList(batches=shown, next_page_token=next_page_token(batches, asked.page_size)))


@router.get(
    "/{id}",
    **operation(
        "getBatch",
        "Get a batch",
        {
            200: answer("Every study has ended. The counts say how.", Batch, LOCATION),
            202: answer("Some studies are queued or running.", Batch, LOCATION | RETRY_AFTER),
        },
    ),
)
async def get_batch(caller: Caller, batch_id: BatchId, wait: WaitSeconds) -> Response:
    """The batch's status, and the number of its studies with each status."""
    batch = await caller.context.subscriptions.read_batch(batch_id, caller.tenant, wait)
    return _batch_response(caller.base_url, batch, is_done=batch.is_final)


@router.get(
    "/{id}/table",
    **operation(
        "getTable",
        "Get a batch's table",
        {200: or_file(answer("A row for each study, as JSON or as a file.", OfferTable), *MEDIA_TYPES.values())},
    ),
)
async def get_table(caller: Caller, batch_id: BatchId, asked: Annotated[TableQuery, query(TableQuery)]) -> Response:
    """Each study's offer, payout, provision and warnings, in the order posted; then the refused products."""
    context = caller.context
    refused, rows = await context.batches.refused(batch_id, caller.tenant), []
    async for studies in context.batches.studies(batch_id, caller.tenant):
        rows += await context.tables.run(batch_table.rows_of, studies)
    if asked.format == "json":
        return Response(await context.tables.run(batch_table.table, rows, refused), media_type=JSON)
    content = await context.tables.run(batch_table.table_file, rows, refused, asked.format, asked.decimal == "comma")
    return file_response(content, f"offers-{batch_id[:8]}", asked.format)


@router.post("/{id}/cancel", **operation("cancelBatch", "Cancel a batch", {200: answer("The batch, ended.", Batch)}))
async def cancel_batch(caller: Caller, batch_id: BatchId) -> Response:
    """Stops its queued and running studies. Those that have ended stay as they are."""
    batches, tenant = caller.context.batches, caller.tenant
    if await batches.cancel(batch_id, tenant):
        event_of("batch", batch_id, "cancelled", tenant=tenant)
    return json_response(batch_of(await batches.read(batch_id, tenant)))


@router.post("/{id}/rename", **operation("renameBatch", "Rename a batch", {200: answer("The batch, renamed.", Batch)}))
async def rename_batch(caller: Caller, batch_id: BatchId, name: NewName) -> Response:
    """Its studies keep their own names."""
    await caller.context.batches.rename(batch_id, caller.tenant, name)
    return json_response(batch_of(await caller.context.batches.read(batch_id, caller.tenant)))


@router.delete("/{id}", **operation("deleteBatch", "Delete a batch", {204: {"description": "It is gone."}}))
async def delete_batch(caller: Caller, batch_id: BatchId) -> Response:
    """Removes the batch and all its studies, and stops those that are running."""
    for study_id in await caller.context.batches.delete(batch_id, caller.tenant):
        caller.context.pricers.forget(study_id)
    event_of("batch", batch_id, "deleted", tenant=caller.tenant)
    return Response(status_code=204)
