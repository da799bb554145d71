"""Puts right what a kill or an outage left behind. Any number of reconcilers may run at once."""

import threading
import time
from collections.abc import Callable

from warranty.schema.result import Failure
from warranty_worker import failures
from warranty_worker.kinds import JobKind
from warranty_worker.logs import event, event_of
from warranty_worker.settings import WorkerSettings
from warranty_worker.store.checks import warn_of_risks
from warranty_worker.store.connection import StoreUnavailable
from warranty_worker.store.worker_store import WorkerStore

_DAY = 86_400
# After an outage every lease may look expired, though its worker is about to renew it.
_SECONDS_TO_RENEW = 3.0
# An API that is storing a batch writes to its draft more often than this, or gives up.
_DRAFT_SECONDS = 10.0


class Reconciler:
    def __init__(self, settings: WorkerSettings) -> None:
        self._settings = settings
        self._store = WorkerStore(settings)
        self._missing: list[str] = []
        self._reachable_since: float | None = None
        self._reconnections = 0
        self._outage_is_logged = False
        self._due = time.monotonic()

    def run_in_thread(self) -> None:
        def run_for_ever() -> None:
            while True:
                self.run_if_due()
                time.sleep(self._settings.reconcile_seconds)

        threading.Thread(target=run_for_ever, daemon=True).start()

    def run_if_due(self) -> None:
        if time.monotonic() < self._due:
            return
        try:
            self.run()
        except StoreUnavailable as error:
            if not self._outage_is_logged:
                event("store_unavailable", "error", cause=error)
            self._reachable_since, self._outage_is_logged = None, True
        self._due = time.monotonic() + self._settings.reconcile_seconds

    def run(self) -> None:
        settings = self._settings
        sent, self._missing = self._store.resend(self._missing)
        for job_id, kind in sent.items():
            event_of(kind, job_id, "requeued", "warning", cause="message_lost")
        # A new connection may lead to another server, with other settings.
        if self._reachable_since is None or self._reconnections != self._store.reconnections:
            self._reconnections = self._store.reconnections
            warn_of_risks(self._store.redis)
            event("store_connected")
            self._reachable_since, self._outage_is_logged = time.monotonic(), False
        if time.monotonic() - self._reachable_since >= min(_SECONDS_TO_RENEW, settings.lease_seconds):
            self._reclaim(None, "lease_expired", settings.max_attempts, self._worker_lost)
        if settings.retention_days:
            for its_id, kind in self._store.expire(settings.retention_days * _DAY).items():
                event_of(kind, its_id, "expired")
        for batch_id in self._store.discard_drafts(_DRAFT_SECONDS):
            event_of("batch", batch_id, "abandoned", "warning")

    def worker_died(self, worker: str, *, out_of_time: bool) -> None:
        """Spares the worker's job the wait for its lease to run out."""
        try:
            if out_of_time:
                self._reclaim(worker, "hard_stop", 0, self._timed_out)
            else:
                self._reclaim(worker, "worker_died", self._settings.max_attempts, self._worker_lost)
        except StoreUnavailable:
            pass  # the lease will run out

    def _timed_out(self, kind: JobKind) -> Failure:
        return failures.timed_out(kind, self._settings.max_seconds(kind.name))

    def _worker_lost(self, kind: JobKind) -> Failure:
        return failures.worker_lost(kind, self._settings.max_attempts)

    def _reclaim(self, worker: str | None, cause: str, attempts: int, failure_of: Callable[[JobKind], Failure]) -> None:
        for job_id, (kind, status) in self._store.reclaim(worker, attempts, failure_of).items():
            if status == "failed":
                event_of(kind.name, job_id, "failed", "warning", code=failure_of(kind).code, cause=cause)
            else:
                event_of(kind.name, job_id, "requeued", "warning", cause=cause)
