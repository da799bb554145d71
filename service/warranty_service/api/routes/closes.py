"""Closes as a kind of job, and the papers of a finished one."""

from typing import Annotated

from fastapi import Response

from warranty.report.close import CloseTable
from warranty.report.sheets import MEDIA_TYPES
from warranty_service.api.compute import close_papers
from warranty_service.api.http.answers import file_response
from warranty_service.api.http.request_parsing import Caller, CloseId, query
from warranty_service.api.routes.jobs import Resource, job_router, report_response, result_fields
from warranty_service.api.schemas import Close, CloseList, CloseSummary, JobListQuery, TableQuery
from warranty_service.openapi.operations import JSON, answer, operation, or_file, text_answer
from warranty_worker.kinds import CLOSE

_EXAMPLE = {
    "as_of": "2025-12-31",
    "products": [{"name": "Mini", "cover": 24, "price": 600}],
    "sales": [{"sold": "2025-01", "units": 400}, {"sold": "2025-07", "units": 500}],
    "claims": [
        {"sold": "2025-01", "failed": "2025-03", "count": 3, "cost": 240},
        {"sold": "2025-01", "failed": "2025-10", "count": 2, "cost": 190},
        {"sold": "2025-07", "failed": "2025-09", "count": 4, "cost": 310},
    ],
}

router = job_router(
    Resource(
        kind=CLOSE,
        purpose="Finds what a firm owes on its warranties at a balance date, from its sales and claims.",
        example=_EXAMPLE,
        job=Close,
        summary=CloseSummary,
        page=CloseList,
        list_query=JobListQuery,
        get_request="getCloseRequest",
    )
)


@router.get(
    "/{id}/table",
    **operation(
        "getCloseTable",
        "Get a close's table or workbook",
        {200: or_file(answer("The provisions, as JSON or as a file.", CloseTable), *MEDIA_TYPES.values())},
        [409],
    ),
)
async def get_table(caller: Caller, close_id: CloseId, asked: Annotated[TableQuery, query(TableQuery)]) -> Response:
    """Each product's provision and roll-forward, and the total. As xlsx, it is the whole workbook."""
    request, result = await result_fields(caller, CLOSE, close_id, "request", "result")
    if asked.format == "json":
        return Response(await caller.context.tables.run(close_papers.table, request, result), media_type=JSON)
    decimal_comma = asked.decimal == "comma"
    content = await caller.context.tables.run(close_papers.table_file, request, result, asked.format, decimal_comma)
    return file_response(content, f"close-{close_id[:8]}", asked.format)


@router.get(
    "/{id}/report",
    **operation(
        "getCloseReport",
        "Get a close's report",
        {200: text_answer("One self-contained page.", "text/html")},
        (409, 422),
    ),
)
async def get_report(caller: Caller, close_id: CloseId) -> Response:
    """The provision, with all that it rests on, as a page to read, print or sign."""
    request, result = await result_fields(caller, CLOSE, close_id, "request", "result")
    return report_response(await caller.context.reports.run(close_papers.report, request, result))
