"""Reading a file of life data."""

from typing import Annotated

from fastapi import APIRouter, Response

from warranty.files import LifeDataFile, ReadOptions
from warranty_service.api.compute.file_reading import read_file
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
    settings = caller.context.settings
    read = await caller.context.files.run(read_file, *sent, settings.max_rows, int(settings.max_unpacked_bytes))
    return Response(read, media_type=JSON)
