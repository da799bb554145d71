"""Turns every error into an RFC 9457 problem."""

import math
import time
from collections import Counter
from http import HTTPStatus

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.responses import Response
from starlette.types import Scope

from warranty.schema.explain import FieldError
from warranty_service.api.errors import ApiError
from warranty_service.api.schemas import Problem
from warranty_service.openapi.operations import PROBLEM_JSON
from warranty_worker.logs import event, origin_of
from warranty_worker.store.api_store import KeyReused, NotFound, QueueFull
from warranty_worker.store.connection import StoreFull, StoreUnavailable
from warranty_worker.store.record import UnknownFormat

RETRY_SOON = {"Retry-After": "2"}
_RETRY_LATER = {"Retry-After": "60"}
_LONGEST_RETRY_SECONDS = 30

# In an outage or a flood, thousands of calls fail alike. Each such code is logged at most this often.
_REPEAT_SECONDS = 5.0
_quiet_until: dict[str, float] = {}
_not_logged: Counter[str] = Counter()


def retry_within(backlog_seconds: float) -> dict[str, str]:
    """Half of the backlog, which is only an estimate, so that a caller is seldom late."""
    return {"Retry-After": str(min(max(math.ceil(backlog_seconds / 2), 1), _LONGEST_RETRY_SECONDS))}


def overloaded(what: str) -> ApiError:
    detail = f"The service has as many {what} as it takes at once. Try again shortly, or send fewer at a time."
    return ApiError(503, "overloaded", detail, headers=RETRY_SOON)


def timed_out(seconds: float) -> ApiError:
    detail = f"The request stalled for {seconds:g} s. Send it again, without a pause."
    return ApiError(408, "request_timeout", detail, headers={"Connection": "close"})


def api_error_for(error: Exception) -> ApiError:
    match error:
        case ApiError():
            return error
        case NotFound():
            return ApiError(404, "not_found", f"There is no {error} with this id. Check the id, or list your own.")
        case KeyReused():
            detail = "This Idempotency-Key was used with another request. Send a new key for a new one."
            return ApiError(422, "idempotency_key_reused", detail)
        case QueueFull():
            detail = (
                "With this you would have more jobs waiting than are allowed. "
                "Post again once some have run, cancel some, or post fewer at once."
            )
            return ApiError(429, "queue_full", detail, headers=retry_within(error.backlog_seconds))
        case StoreFull():
            detail = "The store has no room for more. Delete old work, post less at once, or have the store enlarged."
            return ApiError(503, "store_full", detail, headers=_RETRY_LATER)
        case StoreUnavailable():
            detail = "The store does not answer, or takes no writes at present. Try again shortly."
            return ApiError(503, "store_unavailable", detail, headers=RETRY_SOON)
        case UnknownFormat():
            detail = "A later version of the service stored this. Have this one upgraded."
            return ApiError(503, "unknown_format", detail, headers=_RETRY_LATER)
        case ClientDisconnect():
            return ApiError(400, "incomplete_body", "The connection closed before the body ended. Send it again.")
        case HTTPException(status_code=405):
            return ApiError(
                405, "method_not_allowed", "Use a method that the Allow header names.", headers=error.headers
            )
        case HTTPException(status_code=404):
            return ApiError(404, "not_found", "There is nothing at this path. /docs lists the routes.")
    return ApiError(500, "internal_error", "The service met a fault of its own. Tell whoever runs it.")


def problem_response(error: Exception, scope: Scope) -> Response:
    answer = api_error_for(error)
    _log(answer, error, scope)
    whole = FieldError(pointer="", detail=answer.detail, plain=answer.plain)
    problem = Problem(
        type="about:blank",
        title=HTTPStatus(answer.status).phrase,
        status=answer.status,
        code=answer.code,
        detail=answer.detail,
        plain=answer.plain,
        errors=list(answer.errors) or [whole] if answer.status == 422 else None,
        columns=list(answer.columns) or None,
    )
    return Response(problem.model_dump_json(exclude_none=True), answer.status, answer.headers, PROBLEM_JSON)


def _log(answer: ApiError, error: Exception, scope: Scope) -> None:
    """Names the operation, since the path and the detail hold a caller's text."""
    if answer.status in (408, 503):
        if time.monotonic() < _quiet_until.get(answer.code, 0):
            _not_logged[answer.code] += 1
            return
        _quiet_until[answer.code] = time.monotonic() + _REPEAT_SECONDS
    event(
        "request_refused",
        "info" if answer.status < 500 else "error",
        status=answer.status,
        code=answer.code,
        operation=getattr(scope.get("route"), "operation_id", None),
        **scope.get("subject", {}),
        tenant=scope.get("tenant"),
        client=(scope.get("client") or (None,))[0],
        cause=error if isinstance(error, StoreUnavailable) else None,
        error=origin_of(error) if answer.status == 500 else None,
        not_logged=_not_logged.pop(answer.code, None),
    )
