"""The store as workers and the reconciler use it. Every step is atomic, and safe to repeat."""

import threading
from collections.abc import Iterable
from itertools import chain
from typing import Any, NamedTuple

from redis.exceptions import NoScriptError

from warranty.schema.result import Failure
from warranty_worker.settings import WorkerSettings
from warranty_worker.store import scripts
from warranty_worker.store.connection import CURED_BY_RECONNECTING, Channels, connect, store_errors

_MOST_LENT = 3


class Started(NamedTuple):
    """A study that a worker now holds."""

    id: str
    attempt: int
    request: bytes
    # The requests, by id, of small studies of its batch. The worker may store their results with this one's, or not.
    lent: dict[str, bytes]


class Success(NamedTuple):
    id: str
    seconds: float
    result: str
    predictive: bytes


def _decoded(ids: list[bytes]) -> list[str]:
    return [each.decode() for each in ids]


def _started(reply: Any) -> Started | None:
    if not reply:
        return None
    study_id, attempt, request, lent = reply
    return Started(study_id.decode(), attempt, request, {each.decode(): own for each, own in lent})


class WorkerStore:
    def __init__(self, settings: WorkerSettings) -> None:
        self.redis = connect(settings.store_url)
        self.channels = Channels(settings.store_url)
        self._lease = settings.lease_seconds
        # A lent study that kills its worker costs another an attempt, which must not be its only one.
        self._most_lent = _MOST_LENT if settings.max_attempts > 1 else 0
        self._scripts = scripts.load(self.channels)
        # Used without the client and its pool, which take more time than the store does to answer.
        self._connection: Any = self.redis.connection_pool.make_connection()
        self._connection_lock = threading.Lock()
        self.reconnections = 0

    def close(self) -> None:
        self._connection.disconnect()
        self.redis.close()

    def _run(self, script: str, *arguments: str | bytes | float) -> Any:
        with self._connection_lock, store_errors():
            try:
                return self._exchange(b"EVALSHA", self._scripts[script].sha, 0, *arguments)
            except NoScriptError:
                pass
            except CURED_BY_RECONNECTING:
                # Each connects again when it is next used.
                self._connection.disconnect()
                self.redis.connection_pool.disconnect(inuse_connections=False)
                self.reconnections += 1
            return self._exchange(b"EVAL", self._scripts[script].source, 0, *arguments)

    def _exchange(self, *command: str | bytes | float) -> Any:
        self._connection.send_packed_command(self._connection.pack_command(*command), check_health=False)
        return self._connection.read_response()

    def publish(self, channel: str, message: bytes = b"") -> int:
        """The number who listen on the primary. Fails unless it takes writes."""
        return int(self._run("publish", channel, message))

    def workers(self) -> int:
        return self.publish(self.channels.readiness)

    def start(self, study_id: str, worker: str) -> Started | None:
        """None if the study is not waiting, or must wait longer."""
        return _started(self._run("start", study_id, worker, self._lease, self._most_lent))

    def renew(self, study_id: str, worker: str, stage: str, fraction: float) -> bool:
        return bool(self._run("renew", study_id, worker, self._lease, stage, round(float(fraction), 3)))

    def succeed(self, successes: Iterable[Success], taker: str = "") -> tuple[list[str], Started | None]:
        """Takes a worker's own study, then those lent with it. Returns the ids whose results were stored.

        After a study of a batch, the same step gives `taker` the next in the queue, if that is of a batch too.
        """
        results: Iterable[Any] = chain(*successes)
        stored, following = self._run("succeed", taker, self._lease, self._most_lent, *results)
        return _decoded(stored), _started(following)

    def fail(self, study_id: str, worker: str, failure: Failure) -> bool:
        return bool(self._run("fail", study_id, worker, failure.model_dump_json()))

    def release(self, study_id: str, worker: str) -> bool:
        return bool(self._run("release", study_id, worker))

    def reclaim(self, dead_worker: str | None, max_attempts: int, failure: Failure) -> dict[str, str]:
        """The new status of each study that the dead worker held or, with None, whose lease ran out."""
        reclaimed = self._run("reclaim", dead_worker or "", max_attempts, failure.model_dump_json())
        return {study_id.decode(): status.decode() for study_id, status in reclaimed}

    def resend(self, missed_before: Iterable[str]) -> tuple[list[str], list[str]]:
        """The studies whose message was sent again, and those whose message is missing for the first time."""
        sent, missing = self._run("resend", *missed_before)
        return _decoded(sent), _decoded(missing)

    def expire(self, age_seconds: float) -> tuple[list[str], list[str]]:
        """The single studies that were removed, and the batches."""
        studies, batches = self._run("expire", age_seconds)
        return _decoded(studies), _decoded(batches)

    def discard_drafts(self, age_seconds: float) -> list[str]:
        """Removes what an API wrote of a batch, if it died before the batch was accepted."""
        return _decoded(self._run("batch_discard", "", age_seconds))
