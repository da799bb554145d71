"""The store as workers and the reconciler use it. Every step is atomic, and safe to repeat."""

from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any, NamedTuple

from warranty.schema.result import Failure
from warranty_worker.kinds import KINDS, JobKind
from warranty_worker.settings import WorkerSettings
from warranty_worker.store import scripts
from warranty_worker.store.connection import CURED_BY_RECONNECTING, Channels, connect, store_errors

_MOST_LENT = 3


class Started(NamedTuple):
    """A job that a worker now holds."""

    id: str
    kind: JobKind
    attempt: int
    request: bytes
    # The requests, by id, of small studies of its batch. The worker may store their results with this one's, or not.
    lent: dict[str, bytes]


class Success(NamedTuple):
    id: str
    seconds: float
    result: str
    predictive: bytes
    format: int = 1


def _decoded(ids: list[bytes]) -> list[str]:
    return [each.decode() for each in ids]


def _kinds_by_id(pairs: list[list[bytes]]) -> dict[str, str]:
    return {its_id.decode(): kind.decode() for its_id, kind in pairs}


def _started(reply: Any) -> Started | None:
    if not reply:
        return None
    job_id, kind, attempt, request, lent = reply
    return Started(job_id.decode(), KINDS[kind.decode()], attempt, request, {each.decode(): own for each, own in lent})


class WorkerStore:
    def __init__(self, settings: WorkerSettings) -> None:
        self.redis = connect(settings.store_url)
        self.channels = Channels(settings.store_url)
        self._lease = settings.lease_seconds
        # A lent study that kills its worker costs another an attempt, which must not be its only one.
        self._most_lent = _MOST_LENT if settings.max_attempts > 1 else 0
        self._scripts = {name: self.redis.register_script(text) for name, text in scripts.load(self.channels).items()}
        self.reconnections = 0

    def close(self) -> None:
        self.redis.close()

    def _run(self, script: str, *arguments: str | bytes | float) -> Any:
        with store_errors():
            try:
                return self._scripts[script](args=arguments)
            except CURED_BY_RECONNECTING:
                # Each connects again when it is next used.
                self.redis.connection_pool.disconnect(inuse_connections=False)
                self.reconnections += 1
            return self._scripts[script](args=arguments)

    def enlist(self) -> None:
        """Says what this release's workers can run."""
        self._run("enlist")

    def publish(self, channel: str, message: bytes = b"") -> int:
        """The number who listen on the primary. Fails unless it takes writes."""
        return int(self._run("publish", channel, message))

    def workers(self) -> int:
        return self.publish(self.channels.readiness)

    def start(self, job_id: str, worker: str) -> Started | None:
        """None if the job is not waiting, or must wait longer."""
        return _started(self._run("start", job_id, worker, self._lease, self._most_lent))

    def renew(self, job_id: str, worker: str, stage: str, fraction: float) -> bool:
        return bool(self._run("renew", job_id, worker, self._lease, stage, round(float(fraction), 3)))

    def succeed(self, successes: Iterable[Success], taker: str = "") -> tuple[list[str], Started | None]:
        """Takes a worker's own job, then those lent with it. Returns the ids whose results were stored.

        After a study of a batch, the same step gives `taker` the next in the queue, if that is of a batch too.
        """
        results: Iterable[Any] = chain(*successes)
        stored, following = self._run("succeed", taker, self._lease, self._most_lent, *results)
        return _decoded(stored), _started(following)

    def fail(self, job_id: str, worker: str, failure: Failure) -> bool:
        return bool(self._run("fail", job_id, worker, failure.model_dump_json()))

    def release(self, job_id: str, worker: str) -> bool:
        return bool(self._run("release", job_id, worker))

    def reclaim(
        self, dead_worker: str | None, max_attempts: int, failure_of: Callable[[JobKind], Failure]
    ) -> dict[str, tuple[JobKind, str]]:
        """The kind and new status of each job that the dead worker held or, with None, whose lease ran out."""
        failures = (failure_of(kind).model_dump_json() for kind in KINDS.values())
        reclaimed = map(_decoded, self._run("reclaim", dead_worker or "", max_attempts, *failures))
        return {job_id: (KINDS[kind], status) for job_id, kind, status in reclaimed}

    def resend(self, missed_before: Iterable[str]) -> tuple[dict[str, str], list[str]]:
        """The kinds, by id, of the jobs whose message was sent again; and those that lack one for the first time."""
        sent, missing = self._run("resend", *missed_before)
        return _kinds_by_id(sent), _decoded(missing)

    def expire(self, age_seconds: float) -> dict[str, str]:
        """The kinds, by id, of the single jobs and the batches that were removed."""
        return _kinds_by_id(self._run("expire", age_seconds))

    def discard_drafts(self, age_seconds: float) -> list[str]:
        """Removes what an API wrote of a batch, if it died before the batch was accepted."""
        return _decoded(self._run("batch_discard", "", age_seconds))
