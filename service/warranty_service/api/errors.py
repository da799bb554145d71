"""The one error that the API raises. It imports no web framework, so that helper processes start quickly."""

from collections.abc import Mapping, Sequence
from typing import Any, Self, TypeVar

from pydantic import BaseModel, ValidationError

from warranty.files import FileRefused
from warranty.files.result import FileColumn
from warranty.schema.explain import FieldError, InputError, explain
from warranty.schema.limits import Limits
from warranty.text.doors import for_people
from warranty.text.findings import Found, worded

Model = TypeVar("Model", bound=BaseModel)


class ApiError(Exception):
    """`code` is stable, and `detail` names the cause and the cure."""

    def __init__(
        self,
        status: int,
        code: str,
        detail: Found | str,
        errors: Sequence[FieldError] = (),
        headers: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(status, code, detail, errors, headers)
        self.status = status
        self.code = code
        self.detail = worded(detail)
        self.plain = detail.words(for_people) if isinstance(detail, Found) else None
        self.errors = errors
        self.headers = headers
        self.columns: Sequence[FileColumn] = ()

    @classmethod
    def of(cls, refused: InputError) -> Self:
        error = cls(413 if refused.code == "too_large" else 422, refused.code, refused.said, refused.errors)
        error.columns = refused.columns if isinstance(refused, FileRefused) else ()
        return error


def validated(model: type[Model], value: Any, limits: Limits | None = None) -> Model:
    try:
        return model.model_validate(value, context=limits)
    except ValidationError as error:
        code, errors = explain(error, model)
    raise refusal(code, errors)


def refusal(code: str, errors: Sequence[FieldError]) -> ApiError:
    first = errors[0]
    detail = f"{first.pointer}: {first.detail}" if first.pointer else first.detail
    return ApiError(422, code, detail + (" See errors for the rest." if errors[1:] else ""), errors)


def validated_parameters(model: type[Model], parameters: Sequence[tuple[str, str]]) -> Model:
    """Low-code mappers send a parameter that has no value as an empty one."""
    given: dict[str, str] = {}
    for name, value in parameters:
        if value and given.setdefault(name, value) != value:
            raise ApiError(422, "invalid_request", f"The parameter {name[:40]!a} has two values. Give it once.")
    return validated(model, given)
