"""Drafts requests from field data, from bytes to bytes, so that it can run in a helper process."""

from collections.abc import Iterator
from contextlib import contextmanager

from warranty.advice.schema import DefaultsQuestion, DraftQuestion
from warranty.schema.explain import InputError
from warranty.schema.limits import Limits
from warranty_service.api.errors import ApiError
from warranty_service.api.pool_tasks import parse_as


@contextmanager
def _as_api_errors() -> Iterator[None]:
    try:
        yield
    except InputError as refused:
        raise ApiError(
            413 if refused.code == "too_large" else 422, refused.code, refused.detail, refused.errors
        ) from None


def draft(body: bytes, limits: Limits) -> str:
    from warranty.advice.draft import draft_request

    asked = parse_as(body, DraftQuestion, limits)
    with _as_api_errors():
        return draft_request(asked.reading, asked, limits).model_dump_json(exclude_defaults=True)


def find_defaults(body: bytes, limits: Limits) -> str:
    from warranty.advice.draft import form_defaults

    asked = parse_as(body, DefaultsQuestion, limits)
    with _as_api_errors():
        return form_defaults(asked.reading, asked.time_unit).model_dump_json(exclude_none=True)
