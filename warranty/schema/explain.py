"""Turns pydantic's validation errors into a pointer at each field and what to change there."""

import difflib
from collections.abc import Iterator, Sequence
from typing import Any, Self, TypeVar, cast, get_args

from pydantic import BaseModel, Field, ValidationError
from pydantic_core import ErrorDetails

from warranty.errors import Refusal
from warranty.schema.finding import PLAIN, Worded
from warranty.schema.long_lists import MOST_ERRORS
from warranty.text.findings import Found, Named
from warranty.text.refusals import MISSING

Model = TypeVar("Model", bound=BaseModel)

_BOUNDS = {
    "greater_than": ("gt", "above"),
    "greater_than_equal": ("ge", "at least"),
    "less_than": ("lt", "below"),
    "less_than_equal": ("le", "at most"),
}
_EXPECTED = {
    "finite_number": "a finite number",
    "float_parsing": "a number, with a decimal point and no thousands separator",
    "float_type": "a number",
    "int_from_float": "a whole number",
    "int_parsing": "a whole number, with no thousands separator",
    "int_type": "a whole number",
    "list_type": "an array",
    "model_type": "an object",
    "string_type": "text",
}


class FieldError(Worded):
    """One thing to change in the request."""

    pointer: str = Field(description="Where it is, as a JSON Pointer such as /data/failures/3.")
    detail: str = Field(description="What is wrong there, and what to change.")
    plain: str | None = Field(None, description=PLAIN)
    choices: list[str] | None = Field(
        None, description="Where a file reads in two ways: the values of this parameter that settle the question."
    )

    @classmethod
    def of(cls, said: Found | str, pointer: str | None = None, choices: list[str] | None = None) -> Self:
        """With no pointer, it points at what the finding is about."""
        if pointer is None:
            pointer = f"/{said.about}" if isinstance(said, Found) and said.about else ""
        return cls._saying(said, "detail", pointer=pointer, choices=choices)


class InputError(Refusal):
    """A file or a figure that cannot be used. `code` is stable; `errors` point at each thing to change."""

    def __init__(self, code: str, detail: Found | str, errors: Sequence[FieldError] = ()) -> None:
        super().__init__(code, detail)
        self.errors = list(errors)

    @classmethod
    def of(cls, found: Found, pointer: str | None = None, choices: list[str] | None = None) -> Self:
        error = FieldError.of(found, pointer, choices)
        return cls(found.code, found, [error] if error.pointer else [])


def explain(error: ValidationError, model: type[BaseModel]) -> tuple[str, list[FieldError]]:
    """The stable code for an error raised in validating `model`, and its first causes."""
    causes = error.errors(include_url=False)[:MOST_ERRORS]
    code = causes[0].get("ctx", {}).get("code", "invalid_request")
    return code, [FieldError.of(_detail(cause, model), _pointer(cause)) for cause in causes]


def checked(model: type[Model], value: Any) -> Model:
    """Raises `InputError` in place of pydantic's error."""
    try:
        return model.model_validate(value)
    except ValidationError as error:
        code, causes = explain(error, model)
    detail = " ".join(f"{cause.pointer[1:]}: {cause.detail}".removeprefix(": ") for cause in causes)
    raise InputError(code, detail, causes)


def _pointer(cause: ErrorDetails) -> str:
    path = (*cause["loc"], *cause.get("ctx", {}).get("at", ()))
    return "".join("/" + _printable(str(part)[:200]).replace("~", "~0").replace("/", "~1") for part in path)


def _printable(text: str) -> str:
    return text.encode(errors="replace").decode()


def _shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "an array"
    if value is None or isinstance(value, bool):
        return "null" if value is None else str(value).lower()
    if isinstance(value, int) and abs(value) > 10**40:
        return "a number of over 40 digits"
    return repr(value[:40] if isinstance(value, str) else value)


def _detail(cause: ErrorDetails, model: type[BaseModel]) -> Found | str:
    kind, context = cause["type"], cause.get("ctx", {})
    if kind == "refused":
        return cast("Found | str", context["detail"].said)
    if kind == "missing":
        return MISSING(name=Named(str(cause["loc"][-1])))
    if kind == "extra_forbidden":
        return _unknown_field(cause["loc"], model)
    if kind in _BOUNDS:
        key, relation = _BOUNDS[kind]
        expected = f"a value {relation} {context[key]:g}"
    elif kind == "literal_error":
        expected = context["expected"]
    elif kind in _EXPECTED:
        expected = _EXPECTED[kind]
    else:
        return _printable(cause["msg"]) + "."
    return f"Give {expected}, not {_shown(cause['input'])}."


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def _homes_of(name: str, model: type[BaseModel], path: str = "") -> Iterator[str]:
    if name in model.model_fields:
        yield f"{path}/{name}"
    for field, info in model.model_fields.items():
        for inner in _models_in(info.annotation):
            yield from _homes_of(name, inner, f"{path}/{field}")


def _unknown_field(path: tuple[int | str, ...], root: type[BaseModel]) -> str:
    model, name = root, str(path[-1])[:200]
    for part in path[:-1]:
        if isinstance(part, str):
            model = next(_models_in(model.model_fields[part].annotation), model)
    known, unknown = list(model.model_fields), f"Unknown field {_shown(name)}."
    close = difflib.get_close_matches(name.lower(), known, n=1, cutoff=0.8)
    if not close and (home := next(_homes_of(name, root), None)):
        return f"{unknown} It belongs at {home}."
    if close := close or difflib.get_close_matches(name.lower(), known, n=1, cutoff=0.6):
        return f"{unknown} Did you mean '{close[0]}'?"
    return f"{unknown} The fields here are {', '.join(known)}."
