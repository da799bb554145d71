"""The request of `warranty study`, from its file and perhaps a file of life data."""

import shlex
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from pydantic import ValidationError

from warranty.advice.doubts import doubtful
from warranty.catalogue.drafts import OF_THE_POOL
from warranty.files import FileLimits, FileRefused, LedgerFile, LifeDataFile, ReadOptions, read_ledger, read_life_data
from warranty.files.errors import listed
from warranty.files.merge import with_data
from warranty.schema.explain import FieldError, explain
from warranty.schema.finding import ASSUMED
from warranty.schema.request import StudyRequest
from warranty.schema.strict_json import InvalidJson, parse_json
from warranty.text.doors import Door, as_flag, flag_of
from warranty.text.wording import printable
from warranty_service.errors import CannotStart
from warranty_service.file_settings import FileSettings

Note = Callable[[str], None]
Read = TypeVar("Read", LifeDataFile, LedgerFile)

_MOST_CAUSES = 10
_MOST_CHOICES = 12


class DataFiles(NamedTuple):
    """What --data, --claims and the reader's flags gave."""

    data: Path | None
    claims: Path | None
    reader_flags: dict[str, str]
    door: Door = as_flag


def load_request(path: Path, files: DataFiles, note: Note) -> StudyRequest:
    if files.claims and not files.data:
        raise CannotStart("--claims goes beside the sales. Give those with --data.")
    if files.reader_flags and not files.data:
        flag = flag_of(next(iter(files.reader_flags)))
        raise CannotStart(f"{flag} says how to read a data file. Add --data, or remove it.")
    body = _parse(path)
    if isinstance(body, dict):
        if files.data and body.get("curves"):
            raise CannotStart(f"{_shown(path)} has curves, so other data would not change it. Use warranty advise.")
        if files.data:
            body = _with_file(body, read_data(files, note), note)
        elif body.get("data") is None and not body.get("curves"):
            raise CannotStart(f"{_shown(path)} has no life data. Add a data block to it, or give --data FILE.")
    try:
        return StudyRequest.model_validate(body)
    except ValidationError as error:
        causes = (f"{cause.pointer}: {cause.detail}".removeprefix(": ") for cause in explain(error, StudyRequest)[1])
        raise stopped(f"{_shown(path)} is not a valid request.", causes) from None


def _shown(path: Path) -> str:
    return printable(str(path))


def stopped(heading: str, causes: Iterable[str]) -> CannotStart:
    lines = [printable(cause) for cause in causes]
    if len(lines) > _MOST_CAUSES:
        lines[_MOST_CAUSES:] = ["There are more. Mend these, and run it again."]
    return CannotStart("\n  ".join([heading, *lines]))


def content_of(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise CannotStart(f"Cannot read {_shown(path)}: {error.strerror}. Give the path of a readable file.") from None


def _parse(path: Path) -> Any:
    content = content_of(path)
    if content.startswith(b"PK\x03\x04") or path.suffix.lower() in (".csv", ".tsv"):
        raise stopped(
            f"{_shown(path)} is not JSON. From a spreadsheet, ask like this, with your own figures:",
            [
                f"warranty advise {shlex.quote(str(path))} --price 240 --unit-cost 120 --today 12",
                "If you do have a request, name it first, and give the spreadsheet with --data.",
            ],
        )
    try:
        return parse_json(content, "The file")
    except InvalidJson as error:
        raise stopped(f"Cannot read {_shown(path)}.", [error.detail]) from None


def read_data(files: DataFiles, note: Note) -> LifeDataFile:
    return _read(read_life_data, files, note)


def read_ledger_of(files: DataFiles, note: Note) -> LedgerFile:
    return _read(read_ledger, files, note)


def _read(reader: Callable[..., Read], files: DataFiles, note: Note) -> Read:
    """Passes on the reader's notes, and then its warnings."""
    paths = [path for path in (files.data, files.claims) if path]
    heading = f"Cannot read {' with '.join(map(_shown, paths))}."
    (content, *claims), limits = map(content_of, paths), _file_limits()
    try:
        options = ReadOptions.model_validate(files.reader_flags)
        read = reader(content, options, claims=claims[0] if claims else None, limits=limits)
    except ValidationError as error:
        causes = [f"{flag_of(cause.pointer[1:])}: {cause.detail}" for cause in explain(error, ReadOptions)[1]]
        raise stopped(heading, causes) from None
    except FileRefused as refused:
        if [error.pointer for error in refused.errors] == ["/by_product"]:
            raise stopped(heading, [refused.words(files.door), "For one product, use warranty advise."]) from None
        raise stopped(heading, causes_of(refused, files.door)) from None
    for text in read.notes:
        note(text)
    for warning in read.warnings:
        if not (options.by_product and warning.code in OF_THE_POOL):
            note(f"Warning ({warning.code}): {warning.words(files.door)}")
    return read


def _file_limits() -> FileLimits:
    try:
        return FileSettings().file_limits
    except ValidationError as error:
        causes = (f"WARRANTY_{cause.pointer[1:].upper()}: {cause.detail}" for cause in explain(error, FileSettings)[1])
        raise stopped("A setting is wrong.", causes) from None


def causes_of(refused: FileRefused, door: Door) -> list[str]:
    """A question ends with its answers, as flags to paste."""

    def answers(cause: FieldError) -> str:
        flags = (door.write(cause.pointer[1:], shlex.quote(choice)) for choice in cause.choices or ())
        return f" Add one of: {listed(flags, _MOST_CHOICES)}" if cause.choices else ""

    return [cause.words(door) + answers(cause) for cause in refused.errors] or [refused.words(door)]


def _with_file(body: dict[str, Any], read: LifeDataFile, note: Note) -> dict[str, Any]:
    try:
        body, notes = with_data(body, read)
    except FileRefused as refused:
        raise stopped("The data does not fit the request.", [refused.detail]) from None
    for text in notes:
        note(text)
    if body.get("curves"):
        note("The request's curves are of other data, so a life law is fitted. warranty advise would renew them.")
    findings = [*(warning.stored() for warning in doubtful(read.warnings)), *filter(_still_holds, _findings(body))]
    return body | {"curves": None, "as_of": None, "findings": findings}


def _findings(body: dict[str, Any]) -> list[dict[str, Any]]:
    given = body.get("findings")
    return [finding for finding in given if isinstance(finding, dict)] if isinstance(given, list) else []


def _still_holds(finding: dict[str, Any]) -> bool:
    """The figures that were assumed stay in the request. All else was about the data that is replaced."""
    return finding.get("code") == ASSUMED and finding.get("about") not in (None, "distribution", "prices", "claim_cost")
