"""Drafts requests from field data, from bytes to bytes, so that it can run in a helper process."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from warranty.advice.schema import DefaultsQuestion, DraftQuestion
from warranty.catalogue.schema import CatalogueQuestion, PriceOptions, TableQuestion
from warranty.catalogue.spreadsheet import write_table
from warranty.report.sheets import FileFormat
from warranty.schema.explain import InputError
from warranty.schema.limits import Limits
from warranty_service.api.compute.multipart import split_form
from warranty_service.api.compute.pool_tasks import parse_as
from warranty_service.api.errors import ApiError, validated_parameters


@contextmanager
def _as_api_errors() -> Iterator[None]:
    try:
        yield
    except InputError as refused:
        raise ApiError.of(refused) from None


def draft(body: bytes, limits: Limits) -> str:
    from warranty.advice.draft import draft_request

    asked = parse_as(body, DraftQuestion, limits)
    with _as_api_errors():
        return draft_request(asked.reading, asked, limits, asked.prices).model_dump_json(exclude_defaults=True)


def find_defaults(body: bytes, limits: Limits) -> str:
    from warranty.advice.form import form_defaults

    asked = parse_as(body, DefaultsQuestion, limits)
    with _as_api_errors():
        return form_defaults(asked.reading, asked.time_unit).model_dump_json(exclude_none=True)


def draft_products(body: bytes, limits: Limits) -> str:
    from warranty.catalogue.drafts import draft_catalogue

    # The reading has each row twice: in the whole file's data, and in its product's.
    asked = parse_as(body, CatalogueQuestion, replace(limits, rows=2 * limits.rows))
    with _as_api_errors():
        return draft_catalogue(asked.reading, asked.prices, asked, limits).model_dump_json(exclude_defaults=True)


def read_price_file(body: bytes, content_type: str, parameters: list[tuple[str, str]], max_unpacked_bytes: int) -> str:
    from warranty.catalogue.prices import read_prices

    if content_type.lower().startswith("multipart/"):
        body, _, fields = split_form(body, content_type)
        parameters = parameters + fields
    options = validated_parameters(PriceOptions, parameters)
    with _as_api_errors():
        return read_prices(body, options, max_unpacked_bytes=max_unpacked_bytes).model_dump_json(exclude_none=True)


def write_rows(body: bytes, file_format: FileFormat, limits: Limits) -> bytes:
    return write_table(parse_as(body, TableQuestion, limits).rows, file_format)
