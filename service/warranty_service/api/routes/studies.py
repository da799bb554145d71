"""Posting, polling, listing, cancelling and deleting studies."""

import json
from contextlib import suppress

from fastapi import APIRouter, Request, Response

from warranty.example import PAPER_STUDY
from warranty_service.api import pool_tasks
from warranty_service.api.context import context_of
from warranty_service.api.errors import validated_parameters
from warranty_service.api.operations import (
    BODY_PROBLEMS,
    IDEMPOTENCY_KEY,
    JSON,
    LOCATION,
    PREFER,
    RETRY_AFTER,
    STUDY_ID,
    answer,
    json_body,
    operation,
)
from warranty_service.api.request_parsing import base_url_of, body_of, idempotency_key_of, study_of, wait_of
from warranty_service.api.schemas import ListQuery
from warranty_service.api.study_json import page_json, study_json
from warranty_service.runtime.disk import room_for_studies
from warranty_worker.logs import event
from warranty_worker.store.api_store import NoSuchStudy, new_study_id
from warranty_worker.store.connection import StoreUnavailable
from warranty_worker.store.record import Record

router = APIRouter(prefix="/v1/studies", tags=["studies"], default_response_class=Response)


def _study_response(request: Request, record: Record, *, is_done: bool) -> Response:
    headers = {"Location": f"{base_url_of(request, context_of(request).settings)}/v1/studies/{record.id}"}
    if not is_done:
        headers["Retry-After"] = "1"
    return Response(study_json(record), 200 if is_done else 202, headers, JSON)


@router.post(
    "",
    **operation(
        "createStudy",
        "Start a study",
        {
            200: answer("The study ended within the time that Prefer allowed.", "Study", LOCATION),
            202: answer("The study is safely stored. Poll its Location.", "Study", LOCATION | RETRY_AFTER),
        },
        (*BODY_PROBLEMS, 429, 503),
        parameters=(PREFER, IDEMPOTENCY_KEY),
        body=json_body("StudyRequest", json.loads(PAPER_STUDY)),
    ),
)
async def create_study(request: Request) -> Response:
    """Finds the best warranty for the life data, the price and the cost. An accepted study is never lost."""
    context, tenant = context_of(request), request.scope["tenant"]
    settings, key, wait = context.settings, idempotency_key_of(request), wait_of(request)
    body = await body_of(request, settings)
    submission = await context.requests.parse(pool_tasks.prepare_study, body, settings.limits, key is not None)
    study_id, room = new_study_id(), room_for_studies(settings, len(submission.request))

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
    return _study_response(request, record, is_done=record.is_final and wait > 0)


@router.get(
    "", **operation("listStudies", "List studies", {200: answer("One page of studies.", "StudyList")}, (422, 503))
)
async def list_studies(request: Request) -> Response:
    """The caller's studies, newest first, without their results."""
    query = validated_parameters(ListQuery, request.query_params.multi_items())
    records = await context_of(request).store.page(
        request.scope["tenant"],
        size=query.page_size + 1,
        before=int(query.page_token) if query.page_token else None,
        status=query.status,
        reference=query.reference,
    )
    return Response(page_json(records[: query.page_size], has_more=len(records) > query.page_size), media_type=JSON)


@router.get(
    "/{id}",
    **operation(
        "getStudy",
        "Get a study",
        {
            200: answer("The study has ended. Its status says how.", "Study", LOCATION),
            202: answer("The study is queued or running.", "Study", LOCATION | RETRY_AFTER),
        },
        (404, 503),
        parameters=(STUDY_ID, PREFER),
    ),
)
async def get_study(request: Request) -> Response:
    """The study's status and progress, and its result once it has succeeded."""
    record = await context_of(request).subscriptions.read(*study_of(request), wait_of(request))
    return _study_response(request, record, is_done=record.is_final)


@router.delete(
    "/{id}",
    **operation(
        "deleteStudy", "Delete a study", {204: {"description": "It is gone."}}, (404, 503), parameters=[STUDY_ID]
    ),
)
async def delete_study(request: Request) -> Response:
    """Removes everything that is stored for the study, and stops it if it is running."""
    context, (study_id, tenant) = context_of(request), study_of(request)
    await context.store.delete(study_id, tenant)
    context.pricers.forget(study_id)
    event("study_deleted", study=study_id, tenant=tenant)
    return Response(status_code=204)


@router.post(
    "/{id}/cancel",
    **operation(
        "cancelStudy", "Cancel a study", {200: answer("The study, ended.", "Study")}, (404, 503), parameters=[STUDY_ID]
    ),
)
async def cancel_study(request: Request) -> Response:
    """Stops a queued or running study. One that has ended stays as it is."""
    studies, (study_id, tenant) = context_of(request).store, study_of(request)
    if await studies.cancel(study_id, tenant):
        event("study_cancelled", study=study_id, tenant=tenant)
    return Response(study_json(await studies.read(study_id, tenant)), media_type=JSON)


@router.get(
    "/{id}/request",
    **operation(
        "getRequest",
        "Get a study's request",
        {200: answer("The request, with its defaults filled in.", "StudyRequest")},
        (404, 503),
        parameters=[STUDY_ID],
    ),
)
async def get_request(request: Request) -> Response:
    """The request as it was understood, ready to post again."""
    [stored] = await context_of(request).store.fields(*study_of(request), "request")
    return Response(stored, media_type=JSON)
