"""The typed parameters that routes take. Each is read from the request, and described, in one place.

They are all async, since FastAPI would give a plain function a thread.
"""

import re
from typing import Annotated, Any, NamedTuple
from urllib.request import parse_http_list

from fastapi import Depends, Request
from pydantic import BaseModel

from warranty_service.api.compute.pool_tasks import parse_as
from warranty_service.api.context import Context
from warranty_service.api.errors import ApiError, validated_parameters
from warranty_service.api.http.access import HOST
from warranty_service.api.http.body import read_body
from warranty_service.api.schemas import Rename
from warranty_service.openapi.operations import JSON, Description, Reads, parameter
from warranty_worker.store.api_store import NotFound

MAX_WAIT_SECONDS = 30
MAX_KEY_LENGTH = 255

_BODY_PROBLEMS = (400, 408, 413, 415, 422, 503)
_is_id = re.compile(r"[0-9a-f]{32}").fullmatch
_as_wait = re.compile(r'wait\s*=\s*"?([0-9]+(?:\.[0-9]+)?)', re.IGNORECASE).match


class Call(NamedTuple):
    """Who is calling, at which address, and what the routes share."""

    context: Context
    tenant: str
    base_url: str


class Upload(NamedTuple):
    """A file or a multipart form, and the options in the query, all still to be read."""

    body: bytes
    content_type: str
    parameters: list[tuple[str, str]]


async def _call(request: Request) -> Call:
    context = request.app.state.context
    return Call(context, request.scope["tenant"], context.settings.public_url or _base_url(request))


def _base_url(request: Request) -> str:
    host = request.headers.get("host", "")
    if not HOST.fullmatch(host):
        address, port = request.scope["server"]
        host = f"[{address}]:{port}" if ":" in address else f"{address}:{port}"
    return f"{request.scope['scheme']}://{host}"


def id_of(kind: str) -> Any:
    """For the id in the path."""

    @Reads([parameter("id", "path", f"The {kind}'s id.", type="string")], problems=(404, 503))
    async def read(request: Request) -> str:
        given: str = request.path_params["id"]
        if not _is_id(given):
            raise NotFound(kind)
        request.scope["subject"] = {kind: given}  # for the log
        return given

    return Depends(read)


_WAIT = f"wait=N holds the answer until the work ends, up to N seconds ({MAX_WAIT_SECONDS} at most)."


@Reads([parameter("Prefer", "header", _WAIT, type="string")])
async def _wait(request: Request) -> float:
    """By RFC 7240, what follows a semicolon is only a parameter, and a preference that is not understood is ignored."""
    preferences = parse_http_list(",".join(request.headers.getlist("prefer")))
    wait = next(filter(None, map(_as_wait, preferences)), None)
    return min(float(wait[1]), MAX_WAIT_SECONDS) if wait else 0


_KEY = "Makes the post safe to repeat: the same key and request give the same study, batch or close."


@Reads([parameter("Idempotency-Key", "header", _KEY, type="string", maxLength=MAX_KEY_LENGTH)], problems=[400])
async def _idempotency_key(request: Request) -> str | None:
    key = request.headers.get("idempotency-key", "").strip()
    if len(key) > 1 and key[0] == key[-1] == '"':
        key = re.sub(r"\\(.)", r"\1", key[1:-1])
    if len(key) > MAX_KEY_LENGTH:
        detail = f"The Idempotency-Key is over {MAX_KEY_LENGTH} characters long. Use a shorter one, such as a UUID."
        raise ApiError(400, "invalid_idempotency_key", detail)
    return key or None


Caller = Annotated[Call, Depends(_call)]
StudyId = Annotated[str, id_of("study")]
BatchId = Annotated[str, id_of("batch")]
CloseId = Annotated[str, id_of("close")]
WaitSeconds = Annotated[float, Depends(_wait)]
IdempotencyKey = Annotated[str | None, Depends(_idempotency_key)]


def query(model: type[BaseModel]) -> Any:
    """For a parameter of this type."""

    @Reads(query=model, problems=[422])
    async def read(request: Request) -> BaseModel:
        return validated_parameters(model, request.query_params.multi_items())

    return Depends(read)


def json_body(model: type[BaseModel], example: Any) -> Any:
    """For a parameter of bytes, which the route has parsed as `model`, in a helper process if they are many."""

    @Reads(body={JSON: {"schema": model, "example": example}}, problems=_BODY_PROBLEMS)
    async def read(request: Request) -> bytes:
        return await read_body(request)

    return Depends(read)


def one_file(description: str) -> Description:
    """The content of an upload that is a file, alone or in a form."""
    file = {"type": "string", "format": "binary", "description": description}
    form = {"type": "object", "properties": {"file": file}, "required": ["file"]}
    return {"multipart/form-data": {"schema": form}, "application/octet-stream": {"schema": file}}


def upload(content: Description, options: type[BaseModel]) -> Any:
    """For an `Upload` parameter."""

    @Reads(query=options, body=content, problems=_BODY_PROBLEMS)
    async def read(request: Request) -> Upload:
        return Upload(
            await read_body(request, is_file=True),
            request.headers.get("content-type", ""),
            request.query_params.multi_items(),
        )

    return Depends(read)


async def _new_name(caller: Caller, body: Annotated[bytes, json_body(Rename, {"name": "As booked"})]) -> str:
    return (await caller.context.requests.parse(parse_as, body, Rename, caller.context.settings.limits)).name


NewName = Annotated[str, Depends(_new_name)]
