"""The answer to a post or a poll of something that takes time."""

from starlette.responses import Response

from warranty_service.api.http.problems import retry_within
from warranty_service.openapi.operations import JSON


def polling_response(body: bytes, location: str, wait_seconds: float, *, is_done: bool) -> Response:
    headers = {"Location": location} | ({} if is_done else retry_within(wait_seconds))
    return Response(body, 200 if is_done else 202, headers, JSON)
