"""Each change to a study is one Lua script, which the store runs atomically."""

import hashlib
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from warranty_worker.store.connection import Channels
from warranty_worker.store.message import MESSAGE, QUEUE
from warranty_worker.store.record import BATCH_FIELDS, FORMAT, PREFIX, RECORD_FIELDS, STATUSES

# Upper bounds, in seconds, of the histograms of waiting and running time.
BUCKETS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 120, 600)
_SHARED = ("base", "queue", "batch", "record", "admission")


class Script(NamedTuple):
    source: str
    sha: str


def load(channels: Channels) -> dict[str, Script]:
    names = {file.name.removesuffix(".lua") for file in files(__name__).iterdir() if file.name.endswith(".lua")}
    sources = {name: _source_of(name, channels) for name in names.difference(_SHARED)}
    return {name: Script(source, hashlib.sha1(source.encode()).hexdigest()) for name, source in sources.items()}


def _source_of(name: str, channels: Channels) -> str:
    """A script's first line, which holds its flags; then the constants and the shared files; then the rest of it."""
    first_line, body = _read(name).split("\n", 1)
    constants = (
        f"local FORMAT, PREFIX, QUEUE = {FORMAT}, '{PREFIX}', '{QUEUE}'",
        f"local NOTICES, READINESS = '{channels.notices}', '{channels.readiness}'",
        f"local MESSAGE = [==[{MESSAGE}]==]",
        f"local BUCKETS, STATUSES = {_table(BUCKETS)}, {_table(STATUSES)}",
        f"local RECORD_FIELDS, BATCH_FIELDS = {_table(RECORD_FIELDS)}, {_table(BATCH_FIELDS)}",
    )
    return "\n".join((first_line, *constants, *map(_read, _SHARED), body))


def _table(values: tuple[object, ...]) -> str:
    return f"{{{', '.join(map(repr, values))}}}"


@cache
def _read(name: str) -> str:
    return (files(__name__) / f"{name}.lua").read_text()
