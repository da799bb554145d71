"""Drafts a close's request, from bytes to bytes, so that it can run in a helper process."""

from dataclasses import replace

from warranty.advice.close_draft import draft_close
from warranty.advice.close_schema import CloseQuestion
from warranty.schema.explain import InputError
from warranty.schema.limits import Limits
from warranty_service.api.compute.pool_tasks import parse_as
from warranty_service.api.errors import ApiError


def draft(body: bytes, limits: Limits) -> str:
    # Two tables, of which a row has up to twice the values of a row of life data. The request checks their lengths.
    asked = parse_as(body, CloseQuestion, replace(limits, rows=4 * limits.rows))
    try:
        return draft_close(asked.reading, asked, asked.prices, limits).model_dump_json(exclude_defaults=True)
    except InputError as refused:
        raise ApiError.of(refused) from None
