"""The request of `warranty study`, from its file and perhaps a file of life data."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from warranty.files import FileRefused, ReadOptions, read_life_data
from warranty.report.wording import printable
from warranty.schema.life_data import LifeData
from warranty.schema.request import StudyRequest
from warranty_service.api.errors import ApiError, validated
from warranty_service.errors import CannotStart
from warranty_service.strict_json import parse_json

Note = Callable[[str], None]

_MOST_CAUSES = 10
# The reader names an option as HTTP does. Quoted text is the user's, and sheet and decimal are also plain words.
_OPTION_NAME = re.compile(
    rf"(?<!\w)'[^']*'|\b({'|'.join(name for name in ReadOptions.model_fields if '_' in name)}"
    r"|(?<=[Gg]ive )(?:sheet|decimal)|^(?:sheet|decimal)(?= has))\b"
)


def load_request(path: Path, data_path: Path | None, reader_flags: dict[str, str], note: Note) -> StudyRequest:
    if reader_flags and not data_path:
        raise CannotStart(f"{_flag(next(iter(reader_flags)))} says how to read a data file. Add --data, or remove it.")
    body = _parse(path)
    if isinstance(body, dict):
        if data_path:
            body["data"] = _in_place_of(body, _read_data(data_path, reader_flags, note), note)
        elif body.get("data") is None:
            raise CannotStart(f"{_shown(path)} has no life data. Add a data block to it, or give --data FILE.")
    try:
        return validated(StudyRequest, body)
    except ApiError as refusal:
        causes = (f"{error.pointer}: {error.detail}".removeprefix(": ") for error in refusal.errors)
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
        return parse_json(content)
    except ApiError as refusal:
        cause = refusal.detail.replace("The body", "The file").replace(". Send ", ". Write ")
        raise _stopped(f"Cannot read {_shown(path)}.", [cause]) from None


def _flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def _with_flags(text: str, pointer: str = "") -> str:
    text = _OPTION_NAME.sub(lambda found: _flag(found[1]) if found[1] else found[0], text)
    option = pointer.removeprefix("/")
    return f"{_flag(option)}: {text}" if option in ReadOptions.model_fields and _flag(option) not in text else text


def _read_data(path: Path, reader_flags: dict[str, str], note: Note) -> LifeData:
    try:
        read = read_life_data(_content(path), validated(ReadOptions, reader_flags))
    except (ApiError, FileRefused) as refusal:
        causes = [_with_flags(error.detail, error.pointer) for error in refusal.errors]
        raise _stopped(f"Cannot read {_shown(path)}.", causes or [_with_flags(refusal.detail)]) from None
    for text in read.notes:
        note(_with_flags(text))
    return read.data


def _in_place_of(body: dict[str, Any], read: LifeData, note: Note) -> dict[str, Any]:
    """The file's rows, with what the request says of periods, which a file cannot say."""
    given, forecast = (block if isinstance(block := body.get(name), dict) else {} for name in ("data", "forecast"))
    applies = {
        "period_length": read.cohorts or (forecast and forecast.get("period_length") is None),
        "returns_at": read.cohorts,
    }
    kept = {name: given[name] for name in applies if applies[name] and given.get(name) is not None}
    for name, value in kept.items():
        if value != getattr(read, name):
            note(f"Kept the request's {name} of {value}, in place of {getattr(read, name)}.")
    if given.get("test_plan"):
        note("Left out the request's test_plan with the rest of its data, so the file must list the survivors too.")
    # A misspelt setting is passed on to be refused, since dropping it would change the answer in silence.
    unknown = {name: value for name, value in given.items() if name not in LifeData.model_fields}
    return dict(read) | kept | unknown
