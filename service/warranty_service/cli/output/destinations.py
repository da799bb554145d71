"""Where the commands that compute send things: notes, a progress bar, the answer, and files."""

import io
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as ProgressBar

from warranty.text.wording import printable
from warranty_service.errors import CannotStart

# DEL and C1, line and paragraph separators, and the marks that reorder text.
_CONTROLS = re.compile(r"[\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]")


def note(text: str) -> None:
    print(printable(text), file=sys.stderr)


@contextmanager
def progress_bar(first_stage: str) -> Iterator[Callable[[str, float], None]]:
    """A bar that leaves no trace, and only on a terminal, whatever FORCE_COLOR says."""
    if not sys.stderr.isatty():
        yield lambda stage, fraction: None
        return
    columns = TextColumn("{task.description}"), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    console = Console(stderr=True, markup=False, emoji=False, highlight=False)
    with ProgressBar(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(first_stage.capitalize(), total=None)
        yield lambda stage, fraction: bar.update(task, description=stage.capitalize(), completed=fraction, total=1)


@contextmanager
def printing(*, as_json: bool) -> Iterator[None]:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # JSON is UTF-8 everywhere. A summary is in the terminal's encoding, which may lack a letter.
        sys.stdout.reconfigure(encoding="utf-8" if as_json else None, errors="replace")
    try:
        yield
        sys.stdout.flush()
    except BrokenPipeError:
        # Typer ends quietly when a reader such as `head` has had enough.
        raise
    except OSError as error:
        sys.exit(f"Cannot print the result: {error.strerror}. Send the output somewhere else.")


def terminal_safe(json_text: str) -> str:
    """The same JSON, with escapes for the control characters that JSON allows but a terminal would obey."""
    return _CONTROLS.sub(lambda found: f"\\u{ord(found[0]):04x}", json_text)


def check_outputs(outputs: Mapping[str, Path | None], inputs: Iterable[Path | None]) -> None:
    """`outputs` are by their flags. None may be written over an input, or over another."""
    taken = [path for path in inputs if path]
    for flag, path in outputs.items():
        if path and any(_is_same_file(path, other) for other in taken):
            raise CannotStart(f"That would overwrite {printable(str(path))}. Give {flag} another path.")
        taken += [path] if path else []


def _is_same_file(one: Path, other: Path) -> bool:
    with suppress(OSError):
        return (one.is_file() and one.samefile(other)) if one.exists() else one.resolve() == other.resolve()
    return False


def write_file(path: Path, content: bytes, what: str, flag: str, aside: str = "") -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        sys.exit(
            f"Cannot write {what} to {printable(str(path))}: {error.strerror}. {aside}"
            f"Give {flag} a file in a folder that exists and that you can write to."
        )
    note(f"Wrote {what} to {path}.")
