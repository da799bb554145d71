"""What routes read from a request."""

import re

from starlette.requests import ClientDisconnect, Request

from warranty_service.api.access import HOST
from warranty_service.api.errors import ApiError
from warranty_service.settings import Settings
from warranty_worker.store.api_store import NoSuchStudy

MAX_WAIT_SECONDS = 30
MAX_KEY_LENGTH = 255

_is_study_id = re.compile(r"[0-9a-f]{32}").fullmatch
_find_wait = re.compile(r'(?:^|[,;])\s*wait\s*=\s*"?([0-9]+(?:\.[0-9]+)?)', re.IGNORECASE).search


def study_of(request: Request) -> tuple[str, str]:
    """The id in the path, and the tenant that asks for it."""
    study_id = request.path_params["id"]
    if not _is_study_id(study_id):
        raise NoSuchStudy
    request.scope["study"] = study_id  # for the log
    return study_id, request.scope["tenant"]


def wait_of(request: Request) -> float:
    """The seconds in Prefer: wait=N. RFC 7240 has a preference that is not understood ignored."""
    wait = _find_wait(",".join(request.headers.getlist("prefer")))
    return min(float(wait[1]), MAX_WAIT_SECONDS) if wait else 0


def idempotency_key_of(request: Request) -> str | None:
    key = request.headers.get("idempotency-key", "").strip()
    if len(key) > 1 and key[0] == key[-1] == '"':
        key = re.sub(r"\\(.)", r"\1", key[1:-1])
    if len(key) > MAX_KEY_LENGTH:
        detail = f"The Idempotency-Key is over {MAX_KEY_LENGTH} characters long. Use a shorter one, such as a UUID."
        raise ApiError(400, "invalid_idempotency_key", detail)
    return key or None


def base_url_of(request: Request, settings: Settings) -> str:
    if settings.public_url:
        return settings.public_url
    host = request.headers.get("host", "")
    if not HOST.fullmatch(host):
        address, port = request.scope["server"]
        host = f"[{address}]:{port}" if ":" in address else f"{address}:{port}"
    return f"{request.scope['scheme']}://{host}"


async def body_of(request: Request, settings: Settings) -> bytes:
    """Stops reading at the limit, whether or not the length was declared."""
    if request.headers.get("content-encoding", "").lower() in ("gzip", "x-gzip", "deflate", "br", "zstd", "compress"):
        raise ApiError(415, "unsupported_encoding", "The body is compressed. Send it without a Content-Encoding.")
    most, size, chunks = settings.max_request_bytes, 0, []
    declared = int(request.headers.get("content-length", 0))
    while max(declared, size) <= most:
        message = await request.receive()
        if message["type"] == "http.disconnect":
            raise ClientDisconnect
        chunks.append(message.get("body", b""))
        size += len(chunks[-1])
        if size <= most and not message.get("more_body"):
            return b"".join(chunks)
    detail = (
        f"The body is over the limit of {most:,} bytes. Send less, for instance by merging equal rows with a count."
    )
    raise ApiError(413, "too_large", detail)
