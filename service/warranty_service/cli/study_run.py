"""What `warranty study` does: read, compute, print, and write the report."""

import io
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as ProgressBar

from warranty.errors import StudyError
from warranty.report import render_report
from warranty.report.wording import printable
from warranty.schema.request import StudyRequest
from warranty.study import Analysis, Progress, analyse
from warranty_service.cli.study_input import DataFiles, load_request
from warranty_service.cli.study_summary import print_summary
from warranty_service.errors import CannotStart

# DEL and C1, line and paragraph separators, and the marks that reorder text.
_CONTROLS = re.compile(r"[\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]")


def run(path: Path, files: DataFiles, report: Path | None, *, as_json: bool) -> None:
    if report and any(_is_same_file(report, source) for source in (path, files.data, files.claims) if source):
        raise CannotStart(f"The report would overwrite {printable(str(report))}. Give --report another path.")
    if report and report.suffix.lower() not in ("", ".html", ".htm"):
        raise CannotStart(
            f"The report is a web page, which {printable(report.name)} would not open as. "
            "Give --report a name that ends in .html. For a PDF, print that page from a browser."
        )
    with _progress("reading") as progress:
        request = load_request(path, files, _note)
        try:
            analysis = analyse(request, progress)
        except StudyError as error:
            sys.exit(f"The study has no answer ({error.code}). {error.detail}")
    # Neither output is lost because the other fails.
    try:
        _print(request, analysis, as_json=as_json)
    finally:
        if report:
            _write_report(request, analysis, report)


def _is_same_file(one: Path, other: Path) -> bool:
    with suppress(OSError):
        return one.is_file() and one.samefile(other)
    return False


def _note(text: str) -> None:
    print(printable(text), file=sys.stderr)


@contextmanager
def _progress(first_stage: str) -> Iterator[Progress]:
    """A bar that leaves no trace, and only on a terminal, whatever FORCE_COLOR says."""
    if not sys.stderr.isatty():
        yield lambda stage, fraction: None
        return
    columns = TextColumn("{task.description}"), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    console = Console(stderr=True, markup=False, emoji=False, highlight=False)
    with ProgressBar(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(first_stage.capitalize(), total=None)
        yield lambda stage, fraction: bar.update(task, description=stage.capitalize(), completed=fraction, total=1)


def _print(request: StudyRequest, analysis: Analysis, *, as_json: bool) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # JSON is UTF-8 everywhere. A summary is in the terminal's encoding, which may lack a letter.
        sys.stdout.reconfigure(encoding="utf-8" if as_json else None, errors="replace")
    try:
        if as_json:
            print(terminal_safe(analysis.result.model_dump_json(exclude_none=True, indent=2)), flush=True)
        else:
            print_summary(request, analysis)
    except BrokenPipeError:
        # Typer ends quietly when a reader such as `head` has had enough.
        raise
    except OSError as error:
        sys.exit(f"Cannot print the result: {error.strerror}. Send the output somewhere else.")


def terminal_safe(json_text: str) -> str:
    """The same JSON, with escapes for the control characters that JSON allows but a terminal would obey."""
    return _CONTROLS.sub(lambda found: f"\\u{ord(found[0]):04x}", json_text)


def _write_report(request: StudyRequest, analysis: Analysis, path: Path) -> None:
    with _progress("drawing the report"):
        page = render_report(request, analysis.result, analysis.predictive)
    try:
        path.write_text(page, encoding="utf-8")
    except OSError as error:
        sys.exit(
            f"Cannot write the report to {printable(str(path))}: {error.strerror}. The result was printed. "
            "Give --report a file in a folder that exists and that you can write to."
        )
    _note(f"Wrote the report to {path}.")
