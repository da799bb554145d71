"""Reading a file of life data, or of sales and claims."""

from typing import Annotated

from fastapi import APIRouter, Response

from warranty import files
from warranty.files import LedgerFile, LifeDataFile, ReadOptions
from warranty_service.api.compute.file_reading import Reader, read_file
from warranty_service.api.http.request_parsing import Caller, Upload, upload
from warranty_service.openapi.operations import JSON, answer, operation

router = APIRouter(tags=["life data"], default_response_class=Response)

_FILE = {"type": "string", "format": "binary", "description": "A CSV, TSV or XLSX file."}
_CLAIMS = _FILE | {"description": "The claims, where the file has the sales alone."}
_CONTENT = {
    "multipart/form-data": {
        "schema": {"type": "object", "properties": {"file": _FILE, "claims": _CLAIMS}, "required": ["file"]}
    },
    "application/octet-stream": {"schema": _FILE},
}


@router.post(
    "/v1/life-data",
    **operation(
        "readLifeData",
        "Read a file of life data",
        {200: answer("The data, ready for a request, and how it was read.", LifeDataFile)},
    ),
)
async def read_life_data(caller: Caller, sent: Annotated[Upload, upload(_CONTENT, ReadOptions)]) -> Response:
    """Finds the file's layout by itself, and says which parameter to add if it is in doubt. Nothing is stored."""
    return await _read(caller, sent, files.read_life_data)


@router.post(
    "/v1/ledgers",
    **operation(
        "readLedger",
        "Read sales and claims for a close",
        {200: answer("Every product's sales and claims, and how they were read.", LedgerFile)},
    ),
)
async def read_ledger(caller: Caller, sent: Annotated[Upload, upload(_CONTENT, ReadOptions)]) -> Response:
    """Takes the same files and options as POST /v1/life-data, and gives the ledger with no life data."""
    return await _read(caller, sent, files.read_ledger)


async def _read(caller: Caller, sent: Upload, reader: Reader) -> Response:
    context = caller.context
    return Response(await context.files.run(read_file, *sent, reader, context.settings.file_limits), media_type=JSON)
