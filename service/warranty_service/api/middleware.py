"""The one middleware: it lets a request in, answers its errors and times it. Plain ASGI, for speed."""

import time

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from warranty_service.api.access import Access
from warranty_service.api.metrics import Metrics
from warranty_service.api.problems import problem_response

_ALWAYS = [(b"x-content-type-options", b"nosniff"), (b"cache-control", b"no-store")]


class RequestMiddleware:
    def __init__(self, app: ASGIApp, access: Access, metrics: Metrics) -> None:
        self._app = app
        self._access = access
        self._metrics = metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        if scope["method"] == "HEAD":
            scope = {**scope, "method": "GET"}  # the server drops the body
        began, status = time.perf_counter(), 0

        async def send_marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [*message["headers"], *_ALWAYS]
            await send(message)

        try:
            scope["tenant"] = self._access.tenant_of(scope["method"], scope["path"], dict(scope["headers"]))
            await self._app(scope, receive, send_marked)
        except Exception as error:
            if status:
                raise
            await problem_response(error, scope)(scope, receive, send_marked)
        operation = getattr(scope.get("route"), "operation_id", None) or "other"
        self._metrics.observe_request(operation, status, time.perf_counter() - began)
