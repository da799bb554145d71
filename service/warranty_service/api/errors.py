"""The one error that the API raises. It imports no web framework, so that helper processes start quickly."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from warranty.schema.explain import FieldError, explain
from warranty.schema.limits import Limits

Model = TypeVar("Model", bound=BaseModel)


class ApiError(Exception):
    """`code` is stable, and `detail` names the cause and the cure."""

    def __init__(
        self,
        status: int,
        code: str,
        detail: str,
        errors: Sequence[FieldError] = (),
        headers: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(status, code, detail, errors, headers)
        self.status = status
        self.code = code
        self.detail = detail
        self.errors = errors
        self.headers = headers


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
