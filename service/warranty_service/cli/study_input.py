"""The request of `warranty study`, from its file and perhaps a file of life data."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from warranty.files import FileRefused, ReadOptions, read_life_data
from warranty.files.merge import with_data
from warranty.report.wording import printable
from warranty.schema.explain import explain
from warranty.schema.life_data import LifeData
from warranty.schema.request import StudyRequest
from warranty.schema.strict_json import InvalidJson, parse_json
from warranty_service.errors import CannotStart

Note = Callable[[str], None]

_MOST_CAUSES = 10


def load_request(path: Path, data_path: Path | None, reader_flags: dict[str, str], note: Note) -> StudyRequest:
    if reader_flags and not data_path:
        raise CannotStart(f"{_flag(next(iter(reader_flags)))} says how to read a data file. Add --data, or remove it.")
    body = _parse(path)
    if isinstance(body, dict):
        if data_path:
            body, notes = with_data(body, _read_data(data_path, reader_flags, note))
            for text in notes:
                note(text)
        elif body.get("data") is None:
            raise CannotStart(f"{_shown(path)} has no life data. Add a data block to it, or give --data FILE.")
    try:
        return StudyRequest.model_validate(body)
    except ValidationError as error:
        causes = (f"{cause.pointer}: {cause.detail}".removeprefix(": ") for cause in explain(error, StudyRequest)[1])
        raise _stopped(f"{_shown(path)} is not a valid request.", causes) from None


def _shown(path: Path) -> str:
    return printable(str(path))


def _stopped(heading: str, causes: Iterable[str]) -> CannotStart:
    lines = [printable(cause) for cause in causes]
    if len(lines) > _MOST_CAUSES:
        lines[_MOST_CAUSES:] = ["There are more. Mend these, and run it again."]
    return CannotStart("\n  ".join([heading, *lines]))


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise CannotStart(f"Cannot read {_shown(path)}: {error.strerror}. Give the path of a readable file.") from None


def _parse(path: Path) -> Any:
    content = _content(path)
    if content.startswith(b"PK\x03\x04") or path.suffix.lower() in (".csv", ".tsv"):
        raise CannotStart(f"{_shown(path)} is not JSON. Name the request first, and give a spreadsheet with --data.")
    try:
        return parse_json(content, "The file")
    except InvalidJson as error:
        raise _stopped(f"Cannot read {_shown(path)}.", [error.detail]) from None


def _flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def _read_data(path: Path, reader_flags: dict[str, str], note: Note) -> LifeData:
    heading = f"Cannot read {_shown(path)}."
    try:
        read = read_life_data(_content(path), ReadOptions.model_validate(reader_flags), spelt=_flag)
    except ValidationError as error:
        causes = [f"{_flag(cause.pointer[1:])}: {cause.detail}" for cause in explain(error, ReadOptions)[1]]
        raise _stopped(heading, causes) from None
    except FileRefused as refused:
        raise _stopped(heading, [cause.detail for cause in refused.errors] or [refused.detail]) from None
    for text in read.notes:
        note(text)
    return read.data
