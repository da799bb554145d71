"""What a load balancer and Prometheus ask."""

from fastapi import APIRouter, Response
from prometheus_client import CONTENT_TYPE_LATEST

from warranty_service.api.errors import ApiError
from warranty_service.api.http.problems import RETRY_SOON
from warranty_service.api.http.request_parsing import Caller
from warranty_service.api.schemas import Health
from warranty_service.openapi.operations import JSON, answer, operation, text_answer
from warranty_worker.store.connection import StoreUnavailable

router = APIRouter(tags=["operation"], default_response_class=Response)


@router.get("/healthz", **operation("getHealth", "Is it alive?", {200: answer("It is.", Health)}, needs_key=False))
async def get_health() -> Response:
    """Answers as long as this process does, whatever the state of the store."""
    return Response(b'{"status":"ok"}', media_type=JSON)


@router.get(
    "/readyz", **operation("getReadiness", "Is it ready?", {200: answer("It is.", Health)}, [503], needs_key=False)
)
async def get_readiness(caller: Caller) -> Response:
    """Succeeds if the store is a writable primary, even a full one, and at least one worker answers."""
    if not await caller.context.subscriptions.a_worker_answers():
        detail = "The store answers, but no worker does. Studies will wait until `warranty worker` runs."
        raise ApiError(503, "no_worker", detail, headers=RETRY_SOON)
    return Response(b'{"status":"ready"}', media_type=JSON)


@router.get("/metrics", **operation("getMetrics", "Get metrics", {200: text_answer("Prometheus text.", "text/plain")}))
async def get_metrics(caller: Caller) -> Response:
    """The queue's depth and age, outcomes and durations, over all tenants."""
    context = caller.context
    try:
        census = await context.store.census()
    except StoreUnavailable:
        census = None
    return Response(context.metrics.text(census), media_type=CONTENT_TYPE_LATEST)
