"""What `warranty advise` does: read the file, draft the request, and answer as `warranty study` does."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from warranty.advice.defaults import time_unit
from warranty.advice.draft import draft_request
from warranty.advice.listed import not_given
from warranty.advice.schema import Figures, FileData
from warranty.schema.explain import FieldError, InputError, explain
from warranty.text.doors import as_flag, flag_of
from warranty.text.inputs.figures import FIGURES
from warranty_service.cli.flags.figures import figures_in, how_to_give
from warranty_service.cli.output.destinations import check_outputs, note, progress_bar, write_file
from warranty_service.cli.work.price_input import read_price_list
from warranty_service.cli.work.study import answer, check_report_name, note_defaults
from warranty_service.cli.work.study_input import DataFiles, read_data, stopped

_DOOR = as_flag.having(FIGURES)


def run(
    files: DataFiles,
    prices: tuple[Path | None, dict[str, str]],
    flags: dict[str, str],
    report: Path | None,
    saved: Path | None,
    *,
    as_json: bool,
) -> None:
    """`prices` is the price list's path, and the flags that say how to read it."""
    check_outputs({"--report": report, "--save-request": saved}, (files.data, files.claims, prices[0]))
    check_report_name(report)
    given, listed = figures_in(flags), read_price_list(*prices, partial=True)
    with progress_bar("reading"):
        reading = FileData.model_validate(dict(read_data(files, note)))
    with stopping_at_flags(), progress_bar("fitting"):
        given |= not_given(given, reading, listed)
        _ask_for_missing(reading, given)
        draft = draft_request(reading, Figures.model_validate(given), None, listed)
    note_defaults(draft.request, files.door)
    for warning in draft.warnings:
        note(f"Warning ({warning.code}): {warning.words(files.door)}")
    if saved:
        write_file(saved, draft.request_json().encode(), "the request", "--save-request")
    answer(draft.request, report, as_json=as_json, door=files.door)


def _ask_for_missing(reading: FileData, given: dict[str, Any]) -> None:
    unit = time_unit(reading, given.get("time_unit")) or "the same unit as the file's ages"
    missing = [
        f"{flag_of(name)}: {figure.description.lower()}{f', in {unit}' * (figure.kind == 'time')}."
        for name, figure in FIGURES.items()
        if Figures.model_fields[name].is_required() and name not in given
    ]
    if missing:
        raise stopped("The file was read. Now add these:", missing)


@contextmanager
def stopping_at_flags() -> Iterator[None]:
    """Turns an error in the figures into a message that names their flags."""
    try:
        yield
    except ValidationError as error:
        raise stopped("These figures cannot be used.", map(_at_flag, explain(error, Figures)[1])) from None
    except InputError as error:
        if error.code != "undecidable":
            raise stopped("These figures cannot be used.", map(_at_flag, error.errors)) from None
        raise stopped(
            "The data alone cannot decide.", [error.words(_DOOR), how_to_give(error.errors[0].pointer[1:])]
        ) from None


def _at_flag(error: FieldError) -> str:
    (figure, *within), said = error.pointer[1:].split("/"), error.words(_DOOR)
    if figure not in FIGURES or said.startswith(f"{flag_of(figure)} "):
        return said
    part = "".join(f" ({name})" for name in within[:1] if not name.isdigit())
    return f"{flag_of(figure)}{part}: {said}"
