"""Reading a file of life data."""

from fastapi import APIRouter, Request, Response

from warranty_service.api import pool_tasks
from warranty_service.api.context import context_of
from warranty_service.api.operations import BODY_PROBLEMS, JSON, answer, operation
from warranty_service.api.request_parsing import body_of

router = APIRouter(tags=["life data"], default_response_class=Response)

_FILE = {"type": "string", "format": "binary", "description": "A CSV, TSV or XLSX file."}
_BODY = {
    "required": True,
    "content": {
        "multipart/form-data": {"schema": {"type": "object", "properties": {"file": _FILE}, "required": ["file"]}},
        "application/octet-stream": {"schema": _FILE},
    },
}


@router.post(
    "/v1/life-data",
    **operation(
        "readLifeData",
        "Read a file of life data",
        {200: answer("The data, ready for a request, and how it was read.", "LifeDataFile")},
        BODY_PROBLEMS,
        body=_BODY,
    ),
)
async def read_life_data(request: Request) -> Response:
    """Finds the file's layout by itself, and says which parameter to add if it is in doubt. Nothing is stored."""
    context = context_of(request)
    read = await context.files.run(
        pool_tasks.read_file,
        await body_of(request, context.settings),
        request.headers.get("content-type", ""),
        request.query_params.multi_items(),
        context.settings.max_rows,
        int(context.settings.max_unpacked_bytes),
    )
    return Response(read, media_type=JSON)
