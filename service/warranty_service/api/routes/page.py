"""The web page. Its addresses are all relative, so it also works behind a proxy that adds a prefix."""

from functools import cache
from hashlib import sha256

from fastapi import APIRouter, HTTPException, Request, Response

from warranty_service.web.assets import Asset, assets, index

router = APIRouter(include_in_schema=False)

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "Referrer-Policy": "same-origin",
    # A browser keeps the file but asks each time, so that it never mixes the scripts of two releases.
    "Cache-Control": "no-cache",
}


@cache
def _etag(content: bytes) -> str:
    return f'"{sha256(content).hexdigest()[:32]}"'


def _response(asset: Asset, request: Request) -> Response:
    headers = _HEADERS | {"ETag": _etag(asset.content)}
    # A proxy that compresses the file marks its tag as weak.
    kept = {tag.strip().removeprefix("W/") for tag in ",".join(request.headers.getlist("if-none-match")).split(",")}
    if kept & {headers["ETag"], "*"}:
        return Response(status_code=304, headers=headers)
    return Response(asset.content, media_type=asset.media_type, headers=headers)


@router.get("/")
async def page(request: Request) -> Response:
    return _response(index(), request)


@router.get("/web/{address:path}")
async def page_file(address: str, request: Request) -> Response:
    if address not in assets():
        raise HTTPException(404)
    return _response(assets()[address], request)
