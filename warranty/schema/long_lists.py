"""Stops validating a list once it has given enough errors. An error costs far more to build than a row to accept."""

from typing import Any, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails, InitErrorDetails, PydanticCustomError, core_schema

MOST_ERRORS = 50
# Items validated at a time after the first error, so that resuming does not copy all the rest.
_SLICE = 1000
_BUILT_IN = frozenset(get_args(core_schema.ErrorType))


def bound_errors(schema: Any) -> Any:
    """Changes each list among a model's fields, in its core schema. Those of inner models are already changed."""
    if schema["type"] == "model-fields":
        for field in schema["fields"].values():
            bound_errors(field)
    elif schema["type"] == "list":
        if "fail_fast" not in schema and "items_schema" in schema:
            stopping = schema | {"fail_fast": True, "items_schema": bound_errors(schema["items_schema"])}
            return core_schema.no_info_wrap_validator_function(_with_first_errors, stopping)
    elif "schema" in schema:
        schema["schema"] = bound_errors(schema["schema"])
    return schema


def _with_first_errors(items: Any, validate: core_schema.ValidatorFunctionWrapHandler) -> Any:
    """`validate` stops at a wrong item, so it is resumed after each, and no item is validated twice."""
    try:
        return validate(items)
    except ValidationError as error:
        causes = error.errors(include_url=False)
        if not (isinstance(items, list) and causes[0]["loc"]):
            raise
    start = int(causes[0]["loc"][0]) + 1
    found = [_shifted(cause, 0) for cause in causes]
    while len(found) < MOST_ERRORS and start < len(items):
        causes = _errors_of_first_wrong(items[start : start + _SLICE], validate)
        found += [_shifted(cause, start) for cause in causes]
        start += int(causes[0]["loc"][0]) + 1 if causes else _SLICE
    raise ValidationError.from_exception_data("list", found[:MOST_ERRORS])


def _errors_of_first_wrong(part: list[Any], validate: core_schema.ValidatorFunctionWrapHandler) -> list[ErrorDetails]:
    try:
        validate(part)
    except ValidationError as error:
        # One with no place is about the length, and this is only part of the list.
        return [cause for cause in error.errors(include_url=False) if cause["loc"]]
    return []


def _shifted(cause: ErrorDetails, start: int) -> InitErrorDetails:
    index, *within = cause["loc"]
    kind: Any = cause["type"]
    if kind not in _BUILT_IN:
        message: Any = cause["msg"]
        kind = PydanticCustomError(kind, message, cause.get("ctx"))
    shifted = InitErrorDetails(type=kind, loc=(start + int(index), *within), input=cause["input"])
    if "ctx" in cause:
        shifted["ctx"] = cause["ctx"]
    return shifted
