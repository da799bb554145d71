"""Drafting requests from field data. Nothing here is stored."""

from typing import Annotated

from fastapi import APIRouter, Response
from pydantic import Field

from warranty.advice.form import FormDefaults
from warranty.advice.schema import DefaultsQuestion, Draft, DraftQuestion
from warranty.catalogue.schema import CatalogueDraft, CatalogueQuestion, PriceList, PriceOptions, TableQuestion
from warranty.report.sheets import MEDIA_TYPES, FileFormat
from warranty.schema.base import Input
from warranty_service.api.compute import drafting
from warranty_service.api.http.request_parsing import Caller, Upload, json_body, one_file, query, upload
from warranty_service.openapi.operations import JSON, answer, operation

router = APIRouter(tags=["life data"], default_response_class=Response)

_READING = {
    "data": {"cohorts": [{"shipped": 1000, "returns": [2, 5, 7]}, {"shipped": 1200, "returns": [3, 6]}]},
    "time_unit": "months",
    "dated": True,
    "from_claims": True,
}
_FIGURES = {"price": 240, "unit_cost": 120, "today": 12}
_CATALOGUE = {
    "reading": _READING | {"groups": [_READING | {"product": "Mini"}]},
    "prices": [{"product": "Mini"} | _FIGURES],
}
_ROWS = {"rows": [{"name": "Mini", "status": "failed", "error": "It has no price."}]}
_PRICES = one_file("A CSV, TSV or XLSX file.")
_TABLE = {
    "description": "The table as a file.",
    "content": {media_type: {"schema": {"type": "string", "format": "binary"}} for media_type in MEDIA_TYPES.values()},
}


class FileQuery(Input):
    format: FileFormat = Field("xlsx", description="The kind of file to write.")


@router.post(
    "/v1/requests",
    **operation("draftRequest", "Draft a request", {200: answer("The request, and the defaults in it.", Draft)}),
)
async def draft_request(
    caller: Caller, body: Annotated[bytes, json_body(DraftQuestion, {"reading": _READING} | _FIGURES)]
) -> Response:
    """Turns a file's reading and a few figures into a study's request, with the defaults that suit field data."""
    context = caller.context
    return Response(await context.files.run(drafting.draft, body, context.settings.limits), media_type=JSON)


@router.post(
    "/v1/requests/defaults",
    **operation("findDefaults", "Find what to ask for", {200: answer("What this reading needs.", FormDefaults)}),
)
async def find_defaults(
    caller: Caller, body: Annotated[bytes, json_body(DefaultsQuestion, {"reading": _READING})]
) -> Response:
    """What a form needs before it asks for the figures: each one's label, kind, unit and default."""
    context = caller.context
    return Response(await context.files.run(drafting.find_defaults, body, context.settings.limits), media_type=JSON)


@router.post(
    "/v1/prices",
    **operation("readPrices", "Read a file of prices", {200: answer("Each product's figures.", PriceList)}),
)
async def read_prices(caller: Caller, sent: Annotated[Upload, upload(_PRICES, PriceOptions)]) -> Response:
    """Reads the columns product, price, unit_cost and today, and claim_cost and currency if they are there."""
    context = caller.context
    read = await context.files.run(drafting.read_price_file, *sent, int(context.settings.max_unpacked_bytes))
    return Response(read, media_type=JSON)


@router.post(
    "/v1/requests/catalogue",
    **operation(
        "draftCatalogue", "Draft a request for each product", {200: answer("The studies of a batch.", CatalogueDraft)}
    ),
)
async def draft_catalogue(caller: Caller, body: Annotated[bytes, json_body(CatalogueQuestion, _CATALOGUE)]) -> Response:
    """Gives each product of an export the request that it would get alone, or a row that says why it has none."""
    context = caller.context
    return Response(await context.files.run(drafting.draft_products, body, context.settings.limits), media_type=JSON)


@router.post("/v1/tables", **operation("writeTable", "Write rows as a spreadsheet", {200: _TABLE}))
async def write_table(
    caller: Caller,
    asked: Annotated[FileQuery, query(FileQuery)],
    body: Annotated[bytes, json_body(TableQuestion, _ROWS)],
) -> Response:
    """Writes any rows as a batch's table is written, so that one file can also list the products that had no study."""
    context = caller.context
    content = await context.files.run(drafting.write_rows, body, asked.format, context.settings.limits)
    headers = {"Content-Disposition": f'attachment; filename="offers.{asked.format}"'}
    return Response(content, media_type=MEDIA_TYPES[asked.format], headers=headers)
