"""One line an event, as key=value pairs. Never a key, and never a caller's data."""

import json
import logging
import re
import time
import traceback
from pathlib import Path

_logger = logging.getLogger("warranty")
_is_bare = re.compile(r"[\w./:@{}-]+", re.ASCII).fullmatch


def event(name: str, level: int = logging.INFO, /, **fields: object) -> None:
    _logger.log(level, name, extra={"fields": fields})


def origin_of(error: BaseException) -> str:
    """The type of an error and where it arose. Its message is left out, since it may quote the data."""
    frames = traceback.extract_tb(error.__traceback__)[-6:]
    return f"{type(error).__name__} at " + " < ".join(f"{Path(f.filename).name}:{f.lineno}" for f in reversed(frames))


class _Pairs(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        fields = getattr(record, "fields", None)
        if fields is None:
            fields = {"event": "library", "source": record.name, "message": record.getMessage().strip()}
        else:
            fields = {"event": record.msg, **fields}
        if record.exc_info and record.exc_info[1]:
            fields["error"] = origin_of(record.exc_info[1])
        moment = time.strftime("%Y-%m-%dT%H:%M:%S", time.gmtime(record.created))
        pairs = " ".join(f"{name}={_quoted(str(value))}" for name, value in fields.items() if value is not None)
        return f"time={moment}.{int(record.msecs):03d}Z level={record.levelname.lower()} pid={record.process} {pairs}"


def _quoted(text: str) -> str:
    return text if _is_bare(text) else json.dumps(text)


def configure() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Pairs())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    _logger.setLevel(logging.INFO)
