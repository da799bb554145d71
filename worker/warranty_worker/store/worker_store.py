"""The store as workers and the reconciler use it. Every step is atomic, and safe to repeat."""

import threading
from collections.abc import Iterable
from typing import Any

from redis.exceptions import NoScriptError

from warranty.schema.result import Failure
from warranty_worker.settings import WorkerSettings
from warranty_worker.store import scripts
from warranty_worker.store.connection import CURED_BY_RECONNECTING, Channels, connect, store_errors


class WorkerStore:
    def __init__(self, settings: WorkerSettings) -> None:
        self.redis = connect(settings.store_url)
        self.channels = Channels(settings.store_url)
        self._lease = settings.lease_seconds
        names = ("start", "renew", "succeed", "fail", "release", "reclaim", "resend", "expire", "publish")
        self._scripts = scripts.load(self.channels, *names)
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

    def start(self, study_id: str, worker: str) -> tuple[int, bytes] | None:
        """The attempt's number and the request; None if the study is not waiting, or must wait longer."""
        started = self._run("start", study_id, worker, self._lease)
        return (started[0], started[1]) if started else None

    def renew(self, study_id: str, worker: str, stage: str, fraction: float) -> bool:
        return bool(self._run("renew", study_id, worker, self._lease, stage, round(float(fraction), 3)))

    def succeed(self, study_id: str, result: str, predictive: bytes) -> bool:
        return bool(self._run("succeed", study_id, result, predictive))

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
        return [study_id.decode() for study_id in sent], [study_id.decode() for study_id in missing]

    def expire(self, age_seconds: float) -> list[str]:
        return [study_id.decode() for study_id in self._run("expire", age_seconds)]
