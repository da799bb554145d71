"""The web page. Its addresses are all relative, so it also works behind a proxy that adds a prefix."""

from fastapi import APIRouter, HTTPException, Response

from warranty_service.web.assets import Asset, assets, index

router = APIRouter(include_in_schema=False)

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "Referrer-Policy": "same-origin",
}


def _response(asset: Asset) -> Response:
    return Response(asset.content, media_type=asset.media_type, headers=_HEADERS)


@router.get("/")
async def page() -> Response:
    return _response(index())


@router.get("/web/{address:path}")
async def page_file(address: str) -> Response:
    if address not in assets():
        raise HTTPException(404)
    return _response(assets()[address])
