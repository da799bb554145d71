"""The one middleware: it names a request, lets it in, answers its errors and times it. Plain ASGI, for speed."""

import re
import secrets
import time
from functools import partial

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from warranty_service.api.compute.fair_shares import Allowance, current_tenant
from warranty_service.api.compute.process_pool import caller_leaves
from warranty_service.api.context import Context
from warranty_service.api.http.access import Access
from warranty_service.api.http.problems import overloaded, problem_response
from warranty_worker.logs import request_id

_is_request_id = re.compile(rb"[\w.:=+/@-]{1,128}").fullmatch
# Answered even past the bound on connections, or a busy service would be taken for a dead one.
_WATCHING_PATHS = ("/healthz", "/readyz", "/metrics")


def name_request(offered: bytes = b"") -> list[tuple[bytes, bytes]]:
    """Gives the log the caller's id for this request, or a new one, and returns the headers that its answer has."""
    name = offered.decode() if _is_request_id(offered) else secrets.token_hex(8)
    request_id.set(name)
    return [(b"x-content-type-options", b"nosniff"), (b"cache-control", b"no-store"), (b"x-request-id", name.encode())]


async def _until_disconnect(receive: Receive) -> None:
    """For use once the route has read all that it wants of the body."""
    while (await receive())["type"] != "http.disconnect":
        pass


class RequestMiddleware:
    def __init__(self, app: ASGIApp, access: Access, context: Context) -> None:
        self._app = app
        self._access = access
        self._context = context
        self._calls = Allowance(context.settings.max_connections, is_shared=context.settings.is_shared)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        if scope["method"] == "HEAD":
            scope = {**scope, "method": "GET"}  # the server drops the body
        began, status, headers = time.perf_counter(), 0, dict(scope["headers"])
        marks = name_request(headers.get(b"x-request-id", b""))

        async def send_marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                own = dict(message["headers"])
                message["headers"] = [*message["headers"], *(mark for mark in marks if mark[0] not in own)]
            await send(message)

        try:
            scope["tenant"] = self._access.tenant_of(scope["method"], scope["path"], headers)
            await self._within_bounds(scope, receive, send_marked)
        except Exception as error:
            if status:
                raise
            await problem_response(error, scope)(scope, receive, send_marked)
        operation = getattr(scope.get("route"), "operation_id", None) or "other"
        self._context.metrics.observe_request(operation, status, time.perf_counter() - began)

    async def _within_bounds(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["path"] in _WATCHING_PATHS:
            return await self._app(scope, receive, send)
        tenant, scope["buffered"] = scope["tenant"], 0
        if scope.get("state", {}).get("is_surplus") or not self._calls.take(tenant, 1):
            raise overloaded("connections")
        current_tenant.set(tenant)
        caller_leaves.set(partial(_until_disconnect, receive))
        try:
            await self._app(scope, receive, send)
        finally:
            self._calls.give_back(tenant, 1)
            self._context.buffered_bytes.give_back(tenant, scope["buffered"])
