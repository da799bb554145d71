"""What all input models share: the kinds of number, and the way to refuse a value."""

from functools import cache
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetCoreSchemaHandler,
    model_validator,
)
from pydantic_core import CoreSchema, PydanticCustomError

from warranty.schema.long_lists import bound_errors
from warranty.schema.notebook import as_html
from warranty.text.findings import Found, worded

# Far past any real unit of time or money, and far enough from overflow to multiply a few together.
SMALLEST = 1e-30
LARGEST = 1e30
LARGEST_COUNT = 10**12


class _Detail(str):
    """Text to a caller who writes pydantic's errors out as JSON, and a finding to `explain`."""

    said: Found | str


def invalid(said: Found | str, *at: str | int) -> PydanticCustomError:
    """An error for a validator to raise. `at` is the path from the validated object to the culprit.

    A plain text will do if it names no input, or if only those who write JSON can meet it. A finding has its own code.
    """
    detail = _Detail(worded(said))
    detail.said = said
    code = said.code if isinstance(said, Found) else "invalid_request"
    return PydanticCustomError("refused", "{detail}", {"at": at, "code": code, "detail": detail})


def _not_boolean(value: Any) -> Any:
    if value is True or value is False:
        raise invalid("Give a number here, not true or false.")
    return value


def _not_vanishing(value: float) -> float:
    if 0 < value < SMALLEST:
        raise invalid(f"{value:g} is too small to compute with. Use a unit that makes it at least {SMALLEST:g}.")
    return value


NUMERIC = BeforeValidator(_not_boolean)
INT64 = Field(json_schema_extra={"format": "int64"})
_DOUBLE = Field(json_schema_extra={"format": "double"})
_SIZABLE = AfterValidator(_not_vanishing)

Positive = Annotated[float, Field(gt=0, le=LARGEST), _DOUBLE, NUMERIC, _SIZABLE]
NonNegative = Annotated[float, Field(ge=0, le=LARGEST), _DOUBLE, NUMERIC, _SIZABLE]
Share = Annotated[float, Field(ge=0, le=1), _DOUBLE, NUMERIC]
Fraction = Annotated[float, Field(gt=0, lt=1), _DOUBLE, NUMERIC, _SIZABLE]
BenefitRatio = Annotated[float, Field(gt=0.5, lt=1), _DOUBLE, NUMERIC]
LogTime = Annotated[float, Field(ge=-70, le=70), _DOUBLE, NUMERIC]
Count = Annotated[int, Field(ge=0, le=LARGEST_COUNT), INT64, NUMERIC]
PositiveCount = Annotated[int, Field(ge=1, le=LARGEST_COUNT), INT64, NUMERIC]
Label = Annotated[str, Field(max_length=200, coerce_numbers_to_str=True)]

Double = Annotated[float, _DOUBLE]
Long = Annotated[int, INT64]


def _literals(annotation: Any) -> set[str]:
    inner = get_args(annotation)
    return set(inner) if get_origin(annotation) is Literal else set().union(*map(_literals, inner))


@cache
def _choices_in(model: type[BaseModel]) -> list[tuple[str, set[str]]]:
    return [(name, choices) for name, field in model.model_fields.items() if (choices := _literals(field.annotation))]


class Input(BaseModel):
    """Strict about names and values, lenient about the habits of low-code mappers."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: type[BaseModel], handler: GetCoreSchemaHandler, /) -> CoreSchema:
        schema = handler(source)
        bound_errors(handler.resolve_ref_schema(schema))
        return schema

    @model_validator(mode="before")
    @classmethod
    def _forgive_habits(cls, value: Any) -> Any:
        """null means absent, and a choice such as Weibull is taken in any letter case."""
        if not isinstance(value, dict):
            return value
        if any(item is None for item in value.values()):
            known = cls.model_fields
            value = {key: item for key, item in value.items() if item is not None or key not in known}
        for name, choices in _choices_in(cls):
            if isinstance(given := value.get(name), str) and given not in choices and given.lower() in choices:
                value = value | {name: given.lower()}
        return value


class Output(BaseModel):
    """Never holds NaN or Infinity. Write it with `exclude_none=True`: what does not apply is left out."""

    model_config = ConfigDict(allow_inf_nan=False, frozen=True)

    def _repr_html_(self) -> str:
        return as_html(self)
