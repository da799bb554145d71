"""Takes jobs from waiting to their end, one at a time."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import TypeVar

from warranty.errors import StudyError
from warranty.schema.result import Failure
from warranty_worker import failures
from warranty_worker.attempt import Attempt, OutOfTime, Withdrawn
from warranty_worker.computing import compute
from warranty_worker.kinds import JobKind
from warranty_worker.logs import event, event_of, origin_of
from warranty_worker.settings import WorkerSettings
from warranty_worker.store.connection import StoreUnavailable
from warranty_worker.store.worker_store import Started, Success, WorkerStore

T = TypeVar("T")

# Also how stale the progress can be, and how long a cancelled job runs on.
_RENEW_SECONDS = 0.2
_RETRY_SECONDS = 0.2
# A task goes on to further studies of batches for this long. Celery does nothing else until it ends.
_TASK_SECONDS = 0.5
# Lent studies are given up this long after the start of the one that they came with, whose result waits for them.
_LOAN_SECONDS = 0.25


class Runner:
    def __init__(self, name: str, settings: WorkerSettings, worker_store: WorkerStore) -> None:
        self._name = name
        self._max_seconds = settings.max_seconds
        self._store = worker_store
        self._attempt: Attempt | None = None
        self._is_busy = False
        self._is_stopping = False

    def run(self, job_id: str) -> None:
        """One task: this job and, if it is of a batch, perhaps a few more. It holds one lease at a time."""
        self._is_busy = True
        try:
            started = self._persist(lambda: self._store.start(job_id, self._name))
            deadline = time.monotonic() + _TASK_SECONDS
            while started:
                event_of(started.kind.name, started.id, "started", attempt=started.attempt)
                self._attempt = Attempt(started.id, self._max_seconds(started.kind.name))
                started = self._finish(self._attempt, started, deadline)
        finally:
            self._attempt, self._is_busy = None, False
            if self._is_stopping:
                os._exit(0)

    def stop(self) -> None:
        """Ends the process, once a job in hand is handed back. Safe in a signal handler."""
        self._is_stopping = True
        if not self._is_busy:
            os._exit(0)

    def keep_leases(self) -> None:
        """Runs for ever in a thread. A job that is over within one round costs no renewal."""
        while True:
            time.sleep(_RENEW_SECONDS)
            attempt = self._attempt
            if attempt and attempt.seconds >= _RENEW_SECONDS:
                with suppress(StoreUnavailable):
                    if not self._store.renew(attempt.job_id, self._name, *attempt.progress):
                        attempt.withdraw()

    def _compute(self, attempt: Attempt, kind: JobKind, request_json: bytes) -> Success:
        def report(stage: str, fraction: float) -> None:
            if self._is_stopping:
                raise Withdrawn
            attempt.report(stage, fraction)

        with attempt:
            computed = compute(kind, request_json, report)
        return Success(attempt.job_id, attempt.seconds, *computed)

    def _compute_lent(self, started: Started, held: Attempt) -> Iterator[Success]:
        """One that fails or is slow is still queued, and will have a turn of its own."""
        for job_id, request_json in started.lent.items():
            if (seconds := min(_LOAN_SECONDS - held.seconds, self._max_seconds(started.kind.name))) > 0:
                with suppress(Exception, OutOfTime, Withdrawn):
                    yield self._compute(Attempt(job_id, seconds, is_lent=True), started.kind, request_json)

    def _finish(self, attempt: Attempt, started: Started, deadline: float) -> Started | None:
        """Returns the task's next study. It takes none after the deadline."""
        kind = started.kind
        try:
            success = self._compute(attempt, kind, started.request)
        except Withdrawn:
            released = self._persist(lambda: self._store.release(started.id, self._name))
            event_of(kind.name, started.id, "released" if released else "dropped")
        except OutOfTime:
            self._fail(started, failures.timed_out(kind, self._max_seconds(kind.name)))
        except StudyError as error:
            self._fail(started, Failure.of(error))
        except Exception as error:
            event("internal_error", "error", **{kind.name: started.id}, error=origin_of(error))
            self._fail(started, failures.internal(kind))
        else:
            return self._succeed(kind, [success, *self._compute_lent(started, attempt)], deadline)
        return None

    def _succeed(self, kind: JobKind, successes: list[Success], deadline: float) -> Started | None:
        taker = self._name if time.monotonic() < deadline and not self._is_stopping else ""
        stored, following = self._persist(lambda: self._store.succeed(successes, taker)) or ([], None)
        for each in successes:
            event_of(kind.name, each.id, "succeeded" if each.id in stored else "dropped", seconds=f"{each.seconds:.4f}")
        return following

    def _fail(self, started: Started, failure: Failure) -> None:
        if self._persist(lambda: self._store.fail(started.id, self._name, failure)):
            event_of(started.kind.name, started.id, "failed", "warning", code=failure.code)

    def _persist(self, step: Callable[[], T]) -> T | None:
        """Repeats a step through an outage. A worker that must stop gives up, and leaves it to the reconciler."""
        is_logged = False
        while True:
            try:
                return step()
            except StoreUnavailable as error:
                if not is_logged:
                    event("store_unavailable", "error", cause=error)
                    is_logged = True
                if self._is_stopping:
                    return None
                time.sleep(_RETRY_SECONDS)
