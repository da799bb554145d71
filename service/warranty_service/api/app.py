"""Wires the API together."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache
from typing import Any

from fastapi import FastAPI, Request, Response
from starlette.exceptions import HTTPException
from starlette.routing import Match, Route

from warranty.version import __version__
from warranty_service.api.context import Context
from warranty_service.api.http.access import Access
from warranty_service.api.http.middleware import RequestMiddleware
from warranty_service.api.http.problems import problem_response
from warranty_service.api.routes import (
    batches,
    close_drafts,
    closes,
    docs,
    health,
    life_data,
    page,
    requests,
    results,
    studies,
)
from warranty_service.api.schemas import Problem
from warranty_service.openapi.description import describe
from warranty_service.settings import Settings

_ABOUT = (
    "How long should the warranty be? Post life data, a price and a cost as a study, and poll it for the best "
    "free-replacement and pro-rata periods. Then price any other warranty on the same study. Or post a firm's "
    "sales and claims as a close, for what it owes on its warranties."
)
_TAGS: list[dict[str, Any]] = [
    {"name": "studies", "description": "Start studies, and follow them to their end."},
    {"name": "results", "description": "Use a study that has succeeded."},
    {"name": "batches", "description": "Run a whole catalogue in one call, and read it as one table."},
    {"name": "closes", "description": "Find a whole firm's provision at a balance date, and file it."},
    {"name": "life data", "description": "Turn a spreadsheet into a request's data."},
    {"name": "operation", "description": "Watch the service."},
]


async def _no_route(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException) and error.status_code == 405:
        # The router names only the methods of the first route on this path.
        routes = [route for route in request.app.routes if isinstance(route, Route)]
        here = [route for route in routes if route.matches(request.scope)[0] != Match.NONE]
        methods = {method for route in here for method in route.methods or ()}
        error.headers = {"Allow": ", ".join(sorted(methods | {"HEAD"} if "GET" in methods else methods))}
    return problem_response(error, request.scope)


def create_app(settings: Settings) -> FastAPI:
    """Makes no connection: the store is first called when the app starts."""
    context = Context(settings)

    @asynccontextmanager
    async def lifespan(_app: FastAPI) -> AsyncIterator[None]:
        tasks = [
            asyncio.create_task(context.subscriptions.listen()),
            asyncio.create_task(context.requests.keep_warm()),
        ]
        yield
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks)
        await context.store.disconnect()

    app = FastAPI(
        title="Warranty length",
        version=__version__,
        description=_ABOUT,
        openapi_tags=_TAGS,
        # One flat list is matched faster than included routers.
        routes=[
            route
            for module in (studies, results, batches, closes, life_data, requests, close_drafts, health, docs, page)
            for route in module.router.routes
        ],
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        exception_handlers={HTTPException: _no_route},
    )
    app.add_middleware(RequestMiddleware, access=Access(settings), context=context)
    app.state.context = context
    servers = {"servers": [{"url": settings.public_url}]} if settings.public_url else {}
    app.openapi = cache(lambda: describe(app, Problem) | servers)  # type: ignore[method-assign]
    return app
