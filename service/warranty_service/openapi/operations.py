"""The pieces from which routes, and the parameters that they take, describe themselves."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from pydantic import BaseModel

Reader = TypeVar("Reader", bound=Callable[..., Any])

PROBLEM_JSON = "application/problem+json"
JSON = "application/json"
Description = dict[str, Any]


def _header(description: str, kind: str = "string") -> Description:
    return {"description": description, "schema": {"type": kind}}


def parameter(name: str, place: str, description: str, **schema: Any) -> Description:
    required = place == "path"
    return {"name": name, "in": place, "required": required, "description": description, "schema": schema}


LOCATION = {"Location": _header("Its absolute URL.")}
RETRY_AFTER = {"Retry-After": _header("How long to wait before asking again, in seconds.", "integer")}

_PROBLEMS: dict[int, tuple[str, Description]] = {
    400: ("The body or a header cannot be read.", {}),
    401: ("The API key is missing or wrong.", {"WWW-Authenticate": _header("The ways to send a key.")}),
    403: ("The request came from a web page on another site, or under an unknown host name.", {}),
    404: ("There is no such study, batch or close, or it is another tenant's.", {}),
    408: ("The body came too slowly.", {}),
    409: ("It has no result: it is unfinished, failed or cancelled.", {}),
    413: ("The body is too large.", {}),
    415: ("The body is compressed, and not as gzip.", {"Accept-Encoding": _header("The coding that is read.")}),
    422: ("The request cannot be carried out as it stands. errors says what to change.", {}),
    429: ("The tenant would have too many jobs waiting.", RETRY_AFTER),
    503: ("The service cannot do this at present. Try again.", RETRY_AFTER),
}


@dataclass(frozen=True)
class Reads:
    """What a dependency reads of a request, and the errors that it can raise. Use it as the dependency's decorator.

    The description of every route that takes the dependency then has them, so nothing is declared twice.
    """

    parameters: Sequence[Description] = ()
    query: type[BaseModel] | None = None
    # The content of the body, by media type. A schema may be given as its model.
    body: Description | None = None
    problems: Sequence[int] = ()

    def __call__(self, reader: Reader) -> Reader:
        vars(reader)["reads"] = self
        return reader


def answer(description: str, model: type[BaseModel], headers: Description | None = None) -> Description:
    return {"description": description, "content": {JSON: {"schema": model}}} | _with(headers)


def text_answer(description: str, media_type: str) -> Description:
    return {"description": description, "content": {media_type: {"schema": {"type": "string"}}}}


def or_file(described: Description, *media_types: str) -> Description:
    """An answer that may come as a file instead."""
    file = {"schema": {"type": "string", "format": "binary"}}
    return described | {"content": described["content"] | dict.fromkeys(media_types, file)}


def _with(headers: Description | None) -> Description:
    return {"headers": headers} if headers else {}


def problem(status: int, model: type[BaseModel]) -> Description:
    description, headers = _PROBLEMS[status]
    return {"description": description, "content": {PROBLEM_JSON: {"schema": model}}} | _with(headers)


def operation(
    name: str, summary: str, answers: dict[int, Description], problems: Sequence[int] = (), *, needs_key: bool = True
) -> dict[str, Any]:
    """The arguments for a route's decorator. `problems` are those that its parameters do not already bring."""
    own = {"answers": answers, "problems": problems, "needs_key": needs_key}
    return {"operation_id": name, "summary": summary, "openapi_extra": own}
