"""What `warranty close` does: read the files, draft the request, close, and write the papers."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from warranty.advice.close_draft import draft_close
from warranty.advice.close_schema import CloseDraft, CloseFigures, CloseReading
from warranty.close.run import analyse_close
from warranty.errors import StudyError
from warranty.report.close import read_statement, render_close_report, write_close_table
from warranty.schema.close_request import CloseRequest, OfferTerms, Source
from warranty.schema.close_result import CloseResult
from warranty.schema.explain import InputError, checked
from warranty.schema.statement import Statement
from warranty.text.doors import Door, flag_of
from warranty.text.wording import printable
from warranty_service.cli.flags.figures import figures_in
from warranty_service.cli.output.close_summary import print_close
from warranty_service.cli.output.destinations import (
    check_outputs,
    note,
    printing,
    progress_bar,
    terminal_safe,
    write_file,
)
from warranty_service.cli.work.advise import stopping_at_flags
from warranty_service.cli.work.catalogue import check_table_path
from warranty_service.cli.work.price_input import read_price_list
from warranty_service.cli.work.study import check_report_name
from warranty_service.cli.work.study_input import DataFiles, content_of, read_ledger_of, stopped
from warranty_service.errors import CannotStart

_LONGEST_NAME = 200
_PRINTED = "Its main figures were printed. "


class Papers(NamedTuple):
    table: Path | None
    report: Path | None
    request: Path | None

    def check(self, inputs: Iterable[Path | None]) -> None:
        check_outputs({"--out": self.table, "--report": self.report, "--save-request": self.request}, inputs)
        check_table_path(self.table)
        check_report_name(self.report)


def draft(
    files: DataFiles,
    prices: Path | None,
    price_flags: dict[str, str],
    previous: Path | None,
    flags: dict[str, str],
    *,
    track_record: bool,
) -> CloseDraft:
    # The reader takes the two in either order, and its notes say which was which.
    ledger = [("sales and claims", path) for path in (files.data, files.claims)]
    sources = list(_sources([*ledger, ("prices", prices), ("the earlier close", previous)]))
    given = {"track_record": track_record, "previous": previous and _statement(previous), "sources": sources}
    figures, listed = (
        _figures(flags, given, has_prices=bool(prices)),
        read_price_list(prices, price_flags, partial=True),
    )
    with progress_bar("reading"):
        reading = CloseReading.model_validate(dict(read_ledger_of(files, note)))
    try:
        drafted = draft_close(reading, figures, listed)
    except InputError as error:
        raise stopped("This cannot be closed.", (cause.words(files.door) for cause in error.errors)) from None
    for warning in drafted.warnings:
        note(f"Warning ({warning.code}): {warning.words(files.door)}")
    return drafted


def _figures(flags: dict[str, str], given: dict[str, Any], *, has_prices: bool) -> CloseFigures:
    figures = figures_in(flags)
    terms = {name: figures.pop(name) for name in OfferTerms.model_fields if name in figures}
    if terms and not (has_prices or "price" in flags):
        raise CannotStart(f"{flag_of(next(iter(terms)))} is for the offers. Add --prices, or remove it.")
    with stopping_at_flags():
        return checked(CloseFigures, figures | given | {"offer": checked(OfferTerms, terms) if terms else None})


def _sources(paths: Iterable[tuple[str, Path | None]]) -> Iterator[Source]:
    for holds, path in paths:
        # A pipe can be read only once, so it is named with no checksum.
        if path and path.is_file():
            content, name = content_of(path), printable(path.name)[:_LONGEST_NAME]
            yield Source(name=name, holds=holds, size=len(content), sha256=sha256(content).hexdigest())
        elif path:
            yield Source(name=printable(str(path))[:_LONGEST_NAME], holds=holds)


def _statement(path: Path) -> Statement:
    try:
        return read_statement(content_of(path))
    except InputError as error:
        raise stopped(f"Cannot take {printable(str(path))} as the earlier close.", [error.plain]) from None


def run(drafted: CloseDraft, papers: Papers, door: Door, *, as_json: bool) -> None:
    request = drafted.request
    if papers.request:
        write_file(papers.request, drafted.request_json().encode(), "the request", "--save-request")
    with progress_bar("fitting") as progress:
        try:
            result = analyse_close(request, progress).result
        except StudyError as error:
            sys.exit(f"The close has no answer ({error.code}). {error.words(door)}")
    # No output is lost because another fails.
    with ExitStack() as afterwards:
        if papers.report:
            afterwards.callback(_write_report, papers.report, request, result)
        if papers.table:
            afterwards.callback(_write_table, papers.table, request, result)
        with printing(as_json=as_json):
            if as_json:
                print(terminal_safe(result.model_dump_json(exclude_none=True, indent=2)))
            else:
                print_close(request, result, door)


def _write_table(path: Path, request: CloseRequest, result: CloseResult) -> None:
    is_csv = path.suffix.lower() == ".csv"
    content = write_close_table(request, result, "csv" if is_csv else "xlsx")
    write_file(path, content, "the table" if is_csv else "the workbook", "--out", _PRINTED)


def _write_report(path: Path, request: CloseRequest, result: CloseResult) -> None:
    with progress_bar("drawing the report"):
        page = render_close_report(request, result)
    write_file(path, page.encode(), "the report", "--report", _PRINTED)
