"""One line an event, as key=value pairs on standard error. Never a key, and never a caller's data."""

import json
import logging
import os
import re
import time
import traceback
from contextlib import suppress
from pathlib import Path

_is_bare = re.compile(r"[\w./:@-]+", re.ASCII).fullmatch


def event(name: str, level: str = "info", /, **fields: object) -> None:
    """Written directly: every study logs three lines, and through `logging` they would cost it several per cent."""
    seconds, milliseconds = divmod(time.time_ns() // 10**6, 1000)
    moment = time.strftime("%Y-%m-%dT%H:%M:%S", time.gmtime(seconds))
    pairs = "".join([f" {field}={_quoted(str(value))}" for field, value in fields.items() if value is not None])
    line = f"time={moment}.{milliseconds:03d}Z level={level} pid={os.getpid()} event={name}{pairs}\n"
    # A log on a full disk must not stop a study.
    with suppress(OSError):
        os.write(2, line.encode())


def origin_of(error: BaseException) -> str:
    """The type of an error and where it arose. Its message is left out, since it may quote the data."""
    frames = traceback.extract_tb(error.__traceback__)[-6:]
    return f"{type(error).__name__} at " + " < ".join(f"{Path(f.filename).name}:{f.lineno}" for f in reversed(frames))


def _quoted(text: str) -> str:
    return text if _is_bare(text) else json.dumps(text)


class _AsEvents(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        error = record.exc_info[1] if record.exc_info else None
        message, origin = record.getMessage().strip(), origin_of(error) if error else None
        event("library", record.levelname.lower(), source=record.name, message=message, error=origin)


def capture_libraries() -> None:
    logging.basicConfig(level=logging.WARNING, handlers=[_AsEvents()], force=True)
    logging.captureWarnings(True)
