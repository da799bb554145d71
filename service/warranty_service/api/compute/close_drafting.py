"""Drafts a close and reads an earlier one, from bytes to bytes, so that both can run in a helper process."""

from dataclasses import replace

from warranty.advice.close_draft import draft_close
from warranty.advice.close_schema import CloseQuestion
from warranty.report.close import read_statement
from warranty.schema.explain import InputError
from warranty.schema.limits import Limits
from warranty_service.api.compute.multipart import split_form
from warranty_service.api.compute.pool_tasks import check_values, most_values, parse_as
from warranty_service.api.errors import ApiError


def draft(body: bytes, limits: Limits) -> str:
    # Two tables, of which a row has up to twice the values of a row of life data. The request checks their lengths.
    asked = parse_as(body, CloseQuestion, replace(limits, rows=4 * limits.rows))
    try:
        return draft_close(asked.reading, asked, asked.prices, limits).model_dump_json(exclude_defaults=True)
    except InputError as refused:
        raise ApiError.of(refused) from None


def statement_in(body: bytes, content_type: str, limits: Limits, max_unpacked_bytes: int) -> str:
    if content_type.lower().startswith("multipart/"):
        body, *_ = split_form(body, content_type)
    check_values(body, most_values(limits), "The file holds too many values. Send the close's workbook in its place.")
    try:
        return read_statement(body, max_unpacked_bytes).model_dump_json(exclude_none=True)
    except InputError as refused:
        raise ApiError.of(refused) from None
