"""What comes before a close is posted. Nothing here is stored."""

from typing import Annotated

from fastapi import APIRouter, Response

from warranty.advice.close_schema import CloseDraft, CloseQuestion
from warranty.schema.base import Input
from warranty.schema.statement import Statement
from warranty_service.api.compute import close_drafting
from warranty_service.api.http.request_parsing import Caller, Upload, json_body, one_file, upload
from warranty_service.openapi.operations import JSON, answer, operation

router = APIRouter(tags=["life data"], default_response_class=Response)

_LEDGER = {
    "sales": [{"product": "Mini", "sold": "2025-01", "units": 400}],
    "claims": [{"product": "Mini", "sold": "2025-01", "failed": "2025-03", "count": 2, "cost": 160}],
}
_QUESTION = {"reading": {"ledger": _LEDGER, "as_of": "2025-12-31"}, "today": 24}
_EARLIER = one_file("An earlier close's workbook, or its JSON.")


@router.post(
    "/v1/requests/close",
    **operation("draftClose", "Draft a close", {200: answer("The request, with its findings.", CloseDraft)}),
)
async def draft_close(caller: Caller, body: Annotated[bytes, json_body(CloseQuestion, _QUESTION)]) -> Response:
    """Turns a reading of sales and claims, perhaps prices, and a few figures into a close's request."""
    context = caller.context
    return Response(await context.files.run(close_drafting.draft, body, context.settings.limits), media_type=JSON)


@router.post(
    "/v1/statements",
    **operation("readStatement", "Read an earlier close", {200: answer("Give it as previous.", Statement)}),
)
async def read_statement(caller: Caller, sent: Annotated[Upload, upload(_EARLIER, Input)]) -> Response:
    """Takes the statement out of an earlier close's workbook or JSON, for the next close's roll-forward."""
    settings = caller.context.settings
    read = await caller.context.files.run(
        close_drafting.statement_in, sent.body, sent.content_type, settings.limits, int(settings.max_unpacked_bytes)
    )
    return Response(read, media_type=JSON)
