"""One line an event, as key=value pairs on standard error. Never a key, and never a caller's data."""

import json
import logging
import re
import time
import traceback
from contextvars import ContextVar
from pathlib import Path

_LOGGER = logging.getLogger("warranty")
_LEVELS = logging.getLevelNamesMapping()
_is_bare = re.compile(r"[\w./:@-]+", re.ASCII).fullmatch

# The id of the HTTP request that is being answered, which each of its lines carries.
request_id: ContextVar[str | None] = ContextVar("request_id", default=None)


def event(name: str, level: str = "info", /, **fields: object) -> None:
    _LOGGER.log(_LEVELS[level.upper()], name, extra={"fields": fields | {"request": request_id.get()}})


def event_of(kind: str, its_id: str, what: str, level: str = "info", /, **fields: object) -> None:
    """What befell a study, a close or a batch, as in event=study_started study=ID."""
    event(f"{kind}_{what}", level, **{kind: its_id}, **fields)


def origin_of(error: BaseException) -> str:
    """The type of an error and where it arose. Its message is left out, since it may quote the data."""
    frames = traceback.extract_tb(error.__traceback__)[-6:]
    return f"{type(error).__name__} at " + " < ".join(f"{Path(f.filename).name}:{f.lineno}" for f in reversed(frames))


def _quoted(text: str) -> str:
    return text if _is_bare(text) else json.dumps(text)


class _KeyValueFormatter(logging.Formatter):
    converter = staticmethod(time.gmtime)
    default_time_format = "%Y-%m-%dT%H:%M:%S"
    default_msec_format = "%s.%03dZ"

    def format(self, record: logging.LogRecord) -> str:
        name, fields = record.getMessage().strip(), getattr(record, "fields", None)
        if fields is None:
            error = record.exc_info[1] if record.exc_info else None
            name, fields = "library", {"source": record.name, "message": name, "error": error and origin_of(error)}
        pairs = "".join(f" {field}={_quoted(str(value))}" for field, value in fields.items() if value is not None)
        return (
            f"time={self.formatTime(record)} level={record.levelname.lower()} pid={record.process} event={name}{pairs}"
        )


def configure() -> None:
    """Our events, and the libraries' warnings, in one format."""
    handler = logging.StreamHandler()
    handler.setFormatter(_KeyValueFormatter())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    _LOGGER.setLevel(logging.INFO)
    # A log on a full disk must not stop a study.
    logging.raiseExceptions = False
