"""The pieces from which routes describe themselves.

Routes read their own bodies and write their own JSON, so FastAPI cannot infer the description from them.
"""

from collections.abc import Sequence
from typing import Any

from warranty_service.api.problems import PROBLEM_JSON
from warranty_service.api.request_parsing import MAX_KEY_LENGTH, MAX_WAIT_SECONDS

JSON = "application/json"
Description = dict[str, Any]


def _header(description: str, kind: str = "string") -> Description:
    return {"description": description, "schema": {"type": kind}}


def _parameter(name: str, place: str, description: str, **schema: Any) -> Description:
    required = place == "path"
    return {"name": name, "in": place, "required": required, "description": description, "schema": schema}


LOCATION = {"Location": _header("The study's absolute URL.")}
RETRY_AFTER = {"Retry-After": _header("How long to wait before asking again, in seconds.", "integer")}

STUDY_ID = _parameter("id", "path", "The study's id.", type="string")
PREFER = _parameter(
    "Prefer",
    "header",
    f"wait=N holds the answer until the study ends, up to N seconds ({MAX_WAIT_SECONDS} at most).",
    type="string",
)
IDEMPOTENCY_KEY = _parameter(
    "Idempotency-Key",
    "header",
    "Makes the post safe to repeat: the same key and request give the same study.",
    type="string",
    maxLength=MAX_KEY_LENGTH,
)

_PROBLEMS: dict[int, tuple[str, Description]] = {
    400: ("The body or a header cannot be read.", {}),
    401: ("The API key is missing or wrong.", {"WWW-Authenticate": _header("The ways to send a key.")}),
    403: ("The request came from a web page on another site, or under an unknown host name.", {}),
    404: ("There is no such study, or it is another tenant's.", {}),
    409: ("The study has no result: it is unfinished, failed or cancelled.", {}),
    413: ("The body is too large.", {}),
    415: ("The body is compressed.", {}),
    422: ("The request cannot be carried out as it stands. errors says what to change.", {}),
    429: ("The tenant has too many studies waiting.", RETRY_AFTER),
    503: ("The service cannot do this at present. Try again.", RETRY_AFTER),
}
BODY_PROBLEMS = (400, 413, 415, 422)


def schema(name: str) -> Description:
    return {"$ref": f"#/components/schemas/{name}"}


def answer(description: str, model: str, headers: Description | None = None) -> Description:
    return {"description": description, "content": {JSON: {"schema": schema(model)}}} | _with(headers)


def text_answer(description: str, media_type: str) -> Description:
    return {"description": description, "content": {media_type: {"schema": {"type": "string"}}}}


def json_body(model: str, example: Any) -> Description:
    return {"required": True, "content": {JSON: {"schema": schema(model), "example": example}}}


def _with(headers: Description | None) -> Description:
    return {"headers": headers} if headers else {}


def _problem(status: int) -> Description:
    description, headers = _PROBLEMS[status]
    return {"description": description, "content": {PROBLEM_JSON: {"schema": schema("Problem")}}} | _with(headers)


def operation(
    name: str,
    summary: str,
    answers: dict[int, Description],
    problems: Sequence[int] = (),
    *,
    parameters: Sequence[Description] = (),
    body: Description | None = None,
    needs_key: bool = True,
) -> dict[str, Any]:
    """The arguments for a route's decorator."""
    statuses = sorted((*problems, 403, *([401] if needs_key else [])))
    extra: Description = {"security": [{"bearer": []}, {"basic": []}] if needs_key else []}
    if parameters:
        extra["parameters"] = list(parameters)
    if body:
        extra["requestBody"] = body
    return {
        "operation_id": name,
        "summary": summary,
        "status_code": min(answers),
        "responses": answers | {status: _problem(status) for status in statuses},
        "openapi_extra": extra,
    }
