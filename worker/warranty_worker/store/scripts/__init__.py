"""Each change to a job is one Lua script, which the store runs atomically."""

from functools import cache
from importlib.resources import files

from warranty_worker.kinds import KINDS
from warranty_worker.needs import CREW, FORMAT, VOCABULARY
from warranty_worker.store.connection import Channels
from warranty_worker.store.message import MESSAGE, QUEUE
from warranty_worker.store.record import BATCH_FIELDS, PREFIX, RECORD_FIELDS, STATUSES

# Upper bounds, in seconds, of the histograms of waiting and running time.
BUCKETS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 120, 600)
_SHARED = ("base", "crews", "queue", "batch", "record", "admission")


def load(channels: Channels) -> dict[str, str]:
    """Each script's source, by its name."""
    names = {file.name.removesuffix(".lua") for file in files(__name__).iterdir() if file.name.endswith(".lua")}
    return {name: _source_of(name, channels) for name in names.difference(_SHARED)}


def _source_of(name: str, channels: Channels) -> str:
    """A script's first line, which holds its flags; then the constants and the shared files; then the rest of it."""
    first_line, body = _read(name).split("\n", 1)
    constants = (
        f"local FORMAT, PREFIX, QUEUE = {FORMAT}, '{PREFIX}', '{QUEUE}'",
        f"local NOTICES, READINESS = '{channels.notices}', '{channels.readiness}'",
        f"local KINDS, CREW, VOCABULARY = {_table(tuple(KINDS))}, '{CREW}', [==[{' '.join(sorted(VOCABULARY))}]==]",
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
