"""What `warranty advise` does: read the file, draft the request, and answer as `warranty study` does."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pydantic import ValidationError

from warranty.advice.doubts import doubtful
from warranty.advice.draft import draft_request, form_defaults
from warranty.advice.schema import Figures, FileData
from warranty.schema.explain import FieldError, InputError, explain
from warranty.text.doors import as_flag, flag_of
from warranty_service.cli.flags.figures import figures_in, how_to_give
from warranty_service.cli.output.destinations import check_outputs, note, progress_bar, write_file
from warranty_service.cli.work.study import answer, check_report_name
from warranty_service.cli.work.study_input import DataFiles, read_data, stopped


def run(files: DataFiles, flags: dict[str, str], report: Path | None, saved: Path | None, *, as_json: bool) -> None:
    check_outputs({"--report": report, "--save-request": saved}, (files.data, files.claims))
    check_report_name(report)
    given = figures_in(flags)
    with progress_bar("reading"):
        read = read_data(files, note)
    reading = FileData.model_validate(dict(read))
    with stopping_at_flags():
        _ask_for_missing(reading, flags)
        draft = draft_request(reading, Figures.model_validate(given))
    for default in draft.defaults:
        note(f"Default ({flag_of(default.figure)}): {default.message}")
    for warning in draft.warnings:
        note(f"Warning ({warning.code}): {warning.message}")
    if saved:
        write_file(saved, draft.request_json().encode(), "the request", "--save-request")
    answer(draft.request, report, as_json=as_json, is_plain=True)
    # By now they have scrolled away.
    for warning in [] if as_json else [*doubtful(read), *draft.warnings]:
        note(f"Before you rely on this: {warning.message}")


def _ask_for_missing(reading: FileData, flags: dict[str, str]) -> None:
    unit = form_defaults(reading, flags.get("time_unit")).time_unit or "the same unit as the file's ages"
    needed = {
        "price": "the sales price of one unit",
        "unit_cost": "the cost of making one unit",
        "today": f"the length of today's free warranty, in {unit}",
    }
    if missing := [f"{flag_of(name)}: {what}." for name, what in needed.items() if name not in flags]:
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
            "The data alone cannot decide.", [error.words(as_flag), how_to_give(error.errors[0].pointer[1:])]
        ) from None


def _at_flag(error: FieldError) -> str:
    figure, *within = error.pointer[1:].split("/")
    if figure not in Figures.model_fields:
        return error.words(as_flag)
    part = "".join(f" ({name})" for name in within[:1] if not name.isdigit())
    return f"{flag_of(figure)}{part}: {error.words(as_flag)}"
