"""What `warranty study` does: read, compute, print, and write the report."""

import sys
from pathlib import Path

from warranty.errors import StudyError
from warranty.report import render_report
from warranty.schema.finding import ASSUMED, doubts_in
from warranty.schema.request import StudyRequest
from warranty.study.run import analyse
from warranty.text.doors import Door, as_flag, in_json
from warranty.text.wording import printable
from warranty_service.cli.output.destinations import (
    check_outputs,
    note,
    printing,
    progress_bar,
    terminal_safe,
    write_file,
)
from warranty_service.cli.output.study_summary import print_summary
from warranty_service.cli.work.study_input import DataFiles, load_request
from warranty_service.errors import CannotStart


def run(path: Path, files: DataFiles, report: Path | None, *, as_json: bool) -> None:
    check_outputs({"--report": report}, (path, files.data, files.claims))
    check_report_name(report)
    with progress_bar("reading"):
        request = load_request(path, files, note)
    note_defaults(request, as_flag.having([]))
    answer(request, report, as_json=as_json)


def note_defaults(request: StudyRequest, door: Door) -> None:
    """As the report will show them, each with the flag that changes it."""
    for finding in request.findings:
        if finding.code == ASSUMED:
            flag = f" ({door.write(finding.about)})" if finding.about and door.has(finding.about) else ""
            note(f"Default{flag}: {finding.message}")


def check_report_name(report: Path | None) -> None:
    if report and report.suffix.lower() not in ("", ".html", ".htm"):
        raise CannotStart(
            f"The report is a web page, which {printable(report.name)} would not open as. "
            "Give --report a name that ends in .html. For a PDF, print that page from a browser."
        )


def answer(request: StudyRequest, report: Path | None, *, as_json: bool, door: Door = in_json) -> None:
    """`door` is the one by which the request was given."""
    with progress_bar("sampling") as progress:
        try:
            analysis = analyse(request, progress)
        except StudyError as error:
            sys.exit(f"The study has no answer ({error.code}). {error.words(door)}")
    # Neither output is lost because the other fails.
    try:
        with printing(as_json=as_json):
            if as_json:
                print(terminal_safe(analysis.result.model_dump_json(exclude_none=True, indent=2)))
            else:
                print_summary(request, analysis, is_plain=door != in_json)
    finally:
        if report:
            with progress_bar("drawing the report"):
                page = render_report(request, analysis.result, analysis.predictive)
            write_file(report, page.encode(), "the report", "--report", "The result was printed. ")
    # Last, since what was said before the answer has scrolled away.
    for doubt in [] if as_json else doubts_in(request.findings):
        note(f"Before you rely on this: {doubt}")
