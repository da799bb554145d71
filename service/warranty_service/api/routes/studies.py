"""Posting, polling, listing, cancelling and deleting studies."""

import json
from contextlib import suppress
from typing import Annotated

from fastapi import APIRouter, Response

from warranty.example import PAPER_STUDY
from warranty.schema.request import StudyRequest
from warranty_service.api.compute import pool_tasks
from warranty_service.api.http.polling import polling_response
from warranty_service.api.http.request_parsing import Caller, IdempotencyKey, StudyId, WaitSeconds, json_body, query
from warranty_service.api.http.study_json import page_json, study_json
from warranty_service.api.schemas import Study, StudyList, StudyListQuery
from warranty_service.openapi.operations import JSON, LOCATION, RETRY_AFTER, answer, operation
from warranty_service.runtime.disk import room_for_studies
from warranty_worker.logs import event
from warranty_worker.store.api_store import NoSuchStudy, new_id
from warranty_worker.store.connection import StoreUnavailable
from warranty_worker.store.record import Record

router = APIRouter(prefix="/v1/studies", tags=["studies"], default_response_class=Response)


def _study_response(base_url: str, record: Record, *, is_done: bool) -> Response:
    location = f"{base_url}/v1/studies/{record.id}"
    return polling_response(study_json(record), location, record.wait_seconds, is_done=is_done)


@router.post(
    "",
    **operation(
        "createStudy",
        "Start a study",
        {
            200: answer("The study ended within the time that Prefer allowed.", Study, LOCATION),
            202: answer("The study is safely stored. Poll its Location.", Study, LOCATION | RETRY_AFTER),
        },
        (429, 503),
    ),
)
async def create_study(
    caller: Caller,
    wait: WaitSeconds,
    key: IdempotencyKey,
    body: Annotated[bytes, json_body(StudyRequest, json.loads(PAPER_STUDY))],
) -> Response:
    """Finds the best warranty for the life data, the price and the cost. An accepted study is never lost."""
    context, tenant, settings = caller.context, caller.tenant, caller.context.settings
    submission = await context.requests.parse(pool_tasks.prepare_study, body, settings.limits, key is not None)
    study_id, room = new_id(), room_for_studies(settings, len(submission.request))

    with context.subscriptions.watch(study_id) as update:
        record = await context.store.submit(
            study_id, tenant, submission, key=key, max_queued=settings.max_queued, room=room
        )
        event("study_accepted" if record.id == study_id else "study_repeated", study=record.id, tenant=tenant)
        # It is stored. Whatever befalls the wait, the caller must learn its id.
        with suppress(StoreUnavailable, NoSuchStudy):
            if record.id == study_id:
                record = await context.subscriptions.until_final(record, tenant, update, wait)
            elif wait:
                record = await context.subscriptions.read(record.id, tenant, wait)
    return _study_response(caller.base_url, record, is_done=record.is_final and wait > 0)


@router.get("", **operation("listStudies", "List studies", {200: answer("One page of studies.", StudyList)}, [503]))
async def list_studies(caller: Caller, asked: Annotated[StudyListQuery, query(StudyListQuery)]) -> Response:
    """The caller's studies, newest first, without their results."""
    records = await caller.context.store.page(
        caller.tenant,
        size=asked.page_size + 1,
        before=asked.before,
        status=asked.status,
        reference=asked.reference,
        batch=asked.batch,
        finished_after=asked.finished_after,
    )
    return Response(page_json(b"studies", records, asked.page_size, study_json), media_type=JSON)


@router.get(
    "/{id}",
    **operation(
        "getStudy",
        "Get a study",
        {
            200: answer("The study has ended. Its status says how.", Study, LOCATION),
            202: answer("The study is queued or running.", Study, LOCATION | RETRY_AFTER),
        },
    ),
)
async def get_study(caller: Caller, study_id: StudyId, wait: WaitSeconds) -> Response:
    """The study's status and progress, and its result once it has succeeded."""
    record = await caller.context.subscriptions.read(study_id, caller.tenant, wait)
    return _study_response(caller.base_url, record, is_done=record.is_final)


@router.delete("/{id}", **operation("deleteStudy", "Delete a study", {204: {"description": "It is gone."}}))
async def delete_study(caller: Caller, study_id: StudyId) -> Response:
    """Removes everything that is stored for the study, and stops it if it is running."""
    await caller.context.store.delete(study_id, caller.tenant)
    caller.context.pricers.forget(study_id)
    event("study_deleted", study=study_id, tenant=caller.tenant)
    return Response(status_code=204)


@router.post("/{id}/cancel", **operation("cancelStudy", "Cancel a study", {200: answer("The study, ended.", Study)}))
async def cancel_study(caller: Caller, study_id: StudyId) -> Response:
    """Stops a queued or running study. One that has ended stays as it is."""
    store, tenant = caller.context.store, caller.tenant
    if await store.cancel(study_id, tenant):
        event("study_cancelled", study=study_id, tenant=tenant)
    return Response(study_json(await store.read(study_id, tenant)), media_type=JSON)


@router.get(
    "/{id}/request",
    **operation(
        "getRequest", "Get a study's request", {200: answer("The request, with its defaults filled in.", StudyRequest)}
    ),
)
async def get_request(caller: Caller, study_id: StudyId) -> Response:
    """The request as it was understood, ready to post again."""
    [stored] = await caller.context.store.fields(study_id, caller.tenant, "request")
    return Response(stored, media_type=JSON)
