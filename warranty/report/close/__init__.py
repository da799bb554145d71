"""A close's papers: its table, its workbook and its report, each made from the request and the result alone."""

from warranty.report.close.rows import CloseTable, close_table
from warranty.report.close.statement import read_statement
from warranty.report.close.workbook import write_close_table
from warranty.schema.close_request import CloseRequest
from warranty.schema.close_result import CloseResult

__all__ = ["CloseTable", "close_table", "read_statement", "render_close_report", "write_close_table"]


def render_close_report(request: CloseRequest, result: CloseResult) -> str:
    # Matplotlib takes most of a second to load, and the tables do not need it.
    from warranty.report.close.page import render_page

    return render_page(request, result)
