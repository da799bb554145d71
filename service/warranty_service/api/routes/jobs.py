"""Posting, polling, listing, cancelling and deleting, for any kind of job."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import APIRouter, Response
from pydantic import BaseModel

from warranty_service.api.compute import stored_requests
from warranty_service.api.errors import ApiError
from warranty_service.api.http.answers import job_json, job_of, json_response, next_page_token, polling_response
from warranty_service.api.http.request_parsing import (
    Call,
    Caller,
    IdempotencyKey,
    NewName,
    WaitSeconds,
    id_of,
    json_body,
    query,
)
from warranty_service.api.schemas import JobListQuery, JobSummary
from warranty_service.openapi.operations import JSON, LOCATION, RETRY_AFTER, answer, operation
from warranty_worker.kinds import JobKind
from warranty_worker.logs import event_of
from warranty_worker.store.api_store import NotFound, new_id
from warranty_worker.store.connection import StoreUnavailable
from warranty_worker.store.record import Record, renamed

_REPORT_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'self'"
)


@dataclass(frozen=True)
class Resource:
    """How a kind of job appears in the API."""

    kind: JobKind
    # What posting one does, in a sentence.
    purpose: str
    example: Any
    job: type[JobSummary]
    summary: type[JobSummary]
    page: type[BaseModel]
    list_query: type[JobListQuery]
    # The operationId of the route for its request.
    get_request: str


async def result_fields(caller: Call, kind: JobKind, job_id: str, *names: str) -> list[bytes]:
    """Stored fields of a job that has succeeded."""
    status, *values = await caller.context.store.fields(kind, job_id, caller.tenant, "status", *names)
    if status != b"succeeded":
        cure = "Poll it until it has succeeded." if status in (b"queued", b"running") else f"Post a new {kind.name}."
        raise ApiError(409, "no_result", f"The {kind.name} has no result: its status is {status.decode()}. {cure}")
    return values


def report_response(page: bytes) -> Response:
    return Response(page, media_type="text/html", headers={"Content-Security-Policy": _REPORT_POLICY})


def job_router(resource: Resource) -> APIRouter:
    kind, model = resource.kind, resource.job
    name, plural, its_id = kind.name, kind.plural, id_of(kind.name)
    router = APIRouter(prefix=f"/v1/{plural}", tags=[plural], default_response_class=Response)

    async def polled(caller: Call, record: Record, *, is_done: bool) -> Response:
        body, location = await job_json(caller.context.tables, model, record), f"/v1/{plural}/{record.id}"
        return polling_response(body, caller.base_url + location, record.wait_seconds, is_done=is_done)

    @router.post(
        "",
        description=f"{resource.purpose} An accepted {name} is never lost.",
        **operation(
            f"create{name.title()}",
            f"Start a {name}",
            {
                200: answer(f"The {name} ended within the time that Prefer allowed.", model, LOCATION),
                202: answer(f"The {name} is safely stored. Poll its Location.", model, LOCATION | RETRY_AFTER),
            },
            (429, 503),
        ),
    )
    async def create(
        caller: Caller,
        wait: WaitSeconds,
        key: IdempotencyKey,
        body: Annotated[bytes, json_body(kind.request, resource.example)],
    ) -> Response:
        context, tenant, job_id = caller.context, caller.tenant, new_id()
        job = await context.requests.parse(stored_requests.prepare, body, name, context.settings.limits, bool(key))
        with context.subscriptions.watch(job_id) as update:
            record = await context.store.submit(job_id, job, context.admission(kind, tenant, key, len(job.request)))
            event_of(name, record.id, "accepted" if record.id == job_id else "repeated", tenant=tenant)
            # It is stored. Whatever befalls the wait, the caller must learn its id.
            with suppress(StoreUnavailable, NotFound, ApiError):
                if record.id == job_id:
                    latest = await context.subscriptions.until_final(kind, record, tenant, update, wait)
                else:
                    latest = await context.subscriptions.read(kind, record.id, tenant, wait) if wait else record
                return await polled(caller, latest, is_done=latest.is_final and wait > 0)
        return await polled(caller, record._replace(result=None), is_done=False)

    @router.get(
        "",
        description=f"The caller's {plural}, newest first, without their results.",
        **operation(
            f"list{plural.title()}", f"List {plural}", {200: answer(f"One page of {plural}.", resource.page)}, [503]
        ),
    )
    async def list_all(caller: Caller, asked: Annotated[JobListQuery, query(resource.list_query)]) -> Response:
        size, filters = asked.page_size, asked.model_dump(exclude={"page_size", "page_token"})
        records = await caller.context.store.page(kind, caller.tenant, size=size + 1, before=asked.before, **filters)
        jobs = [job_of(resource.summary, record) for record in records[:size]]
        return json_response(resource.page(**{plural: jobs}, next_page_token=next_page_token(records, size)))

    @router.get(
        "/{id}",
        description=f"The {name}'s status and progress, and its result once it has succeeded.",
        **operation(
            f"get{name.title()}",
            f"Get a {name}",
            {
                200: answer(f"The {name} has ended. Its status says how.", model, LOCATION),
                202: answer(f"The {name} is queued or running.", model, LOCATION | RETRY_AFTER),
            },
        ),
    )
    async def get(caller: Caller, job_id: Annotated[str, its_id], wait: WaitSeconds) -> Response:
        record = await caller.context.subscriptions.read(kind, job_id, caller.tenant, wait)
        return await polled(caller, record, is_done=record.is_final)

    @router.delete(
        "/{id}",
        description=f"Removes everything that is stored for the {name}, and stops it if it is running.",
        **operation(f"delete{name.title()}", f"Delete a {name}", {204: {"description": "It is gone."}}),
    )
    async def delete(caller: Caller, job_id: Annotated[str, its_id]) -> Response:
        await caller.context.store.delete(kind, job_id, caller.tenant)
        caller.context.pricers.forget(job_id)
        event_of(name, job_id, "deleted", tenant=caller.tenant)
        return Response(status_code=204)

    @router.post(
        "/{id}/cancel",
        description=f"Stops a queued or running {name}. One that has ended stays as it is.",
        **operation(f"cancel{name.title()}", f"Cancel a {name}", {200: answer(f"The {name}, ended.", model)}),
    )
    async def cancel(caller: Caller, job_id: Annotated[str, its_id]) -> Response:
        store, tenant = caller.context.store, caller.tenant
        if await store.cancel(kind, job_id, tenant):
            event_of(name, job_id, "cancelled", tenant=tenant)
        record = await store.read(kind, job_id, tenant)
        return Response(await job_json(caller.context.tables, model, record), media_type=JSON)

    @router.post(
        "/{id}/rename",
        description=f"Changes the name in the {name}'s request, and so in its lists and its report.",
        **operation(f"rename{name.title()}", f"Rename a {name}", {200: answer(f"The {name}.", resource.summary)}),
    )
    async def rename(caller: Caller, job_id: Annotated[str, its_id], new_name: NewName) -> Response:
        store, tenant = caller.context.store, caller.tenant
        labels, request = await store.fields(kind, job_id, tenant, "labels", "request")
        request = await caller.context.requests.parse(renamed, request, new_name)
        await store.rename(job_id, tenant, renamed(labels, new_name), request)
        return json_response(job_of(resource.summary, (await store.read(kind, job_id, tenant))._replace(result=None)))

    @router.get(
        "/{id}/request",
        description="The request as it was understood, ready to post again.",
        **operation(
            resource.get_request,
            f"Get a {name}'s request",
            {200: answer("The request, with its defaults filled in.", kind.request)},
        ),
    )
    async def get_request(caller: Caller, job_id: Annotated[str, its_id]) -> Response:
        [stored] = await caller.context.store.fields(kind, job_id, caller.tenant, "request")
        whole = await caller.context.requests.parse(stored_requests.with_defaults, stored, name)
        return Response(whole, media_type=JSON)

    return router
