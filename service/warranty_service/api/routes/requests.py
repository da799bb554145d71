"""Drafting requests from field data. Nothing here is stored."""

from typing import Annotated

from fastapi import APIRouter, Response

from warranty.advice.schema import DefaultsQuestion, Draft, DraftQuestion, FormDefaults
from warranty_service.api import drafting
from warranty_service.api.request_parsing import Caller, json_body
from warranty_service.openapi.operations import JSON, answer, operation

router = APIRouter(tags=["life data"], default_response_class=Response)

_READING = {
    "data": {"cohorts": [{"shipped": 1000, "returns": [2, 5, 7]}, {"shipped": 1200, "returns": [3, 6]}]},
    "time_unit": "months",
    "dated": True,
    "from_claims": True,
}
_FIGURES = {"price": 240, "unit_cost": 120, "today": 12}


@router.post(
    "/v1/requests",
    **operation("draftRequest", "Draft a request", {200: answer("The request, and the defaults in it.", Draft)}),
)
async def draft_request(
    caller: Caller, body: Annotated[bytes, json_body(DraftQuestion, {"reading": _READING} | _FIGURES)]
) -> Response:
    """Turns a file's reading and a few figures into a study's request, with the defaults that suit field data."""
    context = caller.context
    return Response(await context.files.run(drafting.draft, body, context.settings.limits), media_type=JSON)


@router.post(
    "/v1/requests/defaults",
    **operation("findDefaults", "Find what to ask for", {200: answer("What this reading needs.", FormDefaults)}),
)
async def find_defaults(
    caller: Caller, body: Annotated[bytes, json_body(DefaultsQuestion, {"reading": _READING})]
) -> Response:
    """What a form needs before it asks for the figures: their unit of time, and the claim cost to offer."""
    context = caller.context
    return Response(await context.files.run(drafting.find_defaults, body, context.settings.limits), media_type=JSON)
