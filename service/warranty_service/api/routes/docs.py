"""Swagger UI, with every file served from here, so that it needs no internet."""

from importlib.resources import files

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.openapi.docs import get_swagger_ui_html
from fastapi.responses import FileResponse, JSONResponse, RedirectResponse

router = APIRouter(include_in_schema=False)

_ASSETS = ("swagger-ui-bundle.js", "swagger-ui.css", "favicon.png")


@router.get("/docs/")
async def page_with_slash() -> Response:
    return RedirectResponse("../docs")


@router.get("/docs")
async def page(request: Request) -> Response:
    # Relative addresses also hold behind a proxy that adds a prefix.
    return get_swagger_ui_html(
        openapi_url="docs/openapi.json",
        title=request.app.title,
        swagger_js_url="docs/swagger-ui-bundle.js",
        swagger_css_url="docs/swagger-ui.css",
        swagger_favicon_url="docs/favicon.png",
        swagger_ui_parameters={"validatorUrl": None},
    )


@router.get("/docs/openapi.json")
async def description(request: Request) -> Response:
    """The page's own copy, whose calls go to wherever the page was found."""
    return JSONResponse(request.app.openapi() | {"servers": [{"url": ".."}]})


@router.get("/docs/{name}")
async def asset(name: str) -> Response:
    if name not in _ASSETS:
        raise HTTPException(404)
    return FileResponse(str(files("fastapi_offline") / "static" / name))
