"""A finished close's table, workbook and report, made in helper processes from what is stored."""

import json

from warranty.report.close import close_table, render_close_report, write_close_table
from warranty.report.sheets import FileFormat
from warranty.schema.close_request import CloseRequest
from warranty.schema.close_result import CloseResult
from warranty.schema.limits import UNLIMITED


def _opened(request: bytes, result: bytes) -> tuple[CloseRequest, CloseResult]:
    return CloseRequest.model_validate(json.loads(request), context=UNLIMITED), CloseResult.model_validate_json(result)


def table(request: bytes, result: bytes) -> str:
    return close_table(*_opened(request, result)).model_dump_json(exclude_none=True)


def table_file(request: bytes, result: bytes, file_format: FileFormat, decimal_comma: bool) -> bytes:
    return write_close_table(*_opened(request, result), file_format, decimal_comma=decimal_comma)


def report(request: bytes, result: bytes) -> bytes:
    return render_close_report(*_opened(request, result)).encode()
