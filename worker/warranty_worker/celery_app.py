"""The Celery application. It only carries ids: the record in the store is the truth."""

import time
from collections.abc import Callable
from contextlib import closing
from typing import Any
from urllib.parse import quote

from celery import Celery
from celery.worker.consumer import Consumer, Control
from celery.worker.state import maybe_shutdown
from kombu.entity import Queue
from redis import OutOfMemoryError
from redis.connection import parse_url

from warranty_worker.logs import event
from warranty_worker.settings import WorkerSettings
from warranty_worker.store.connection import TIMEOUT_SECONDS, StoreUnavailable
from warranty_worker.store.message import CREW_QUEUE, QUEUE, TASK
from warranty_worker.store.worker_store import WorkerStore

_RECONNECT_SECONDS = 0.2


class _ControlIfRoom(Control):  # type: ignore[misc]
    """Joining remote control is a write, which a full store refuses. Its studies must still be run."""

    def __init__(self, consumer: Any, **options: Any) -> None:
        super().__init__(consumer, **options)
        self.start = self._start

    def _start(self, consumer: Any) -> None:
        try:
            self.box.start(consumer)
        except OutOfMemoryError:
            event("no_remote_control", "warning", cure="Make room in the store, and restart this worker.")


def _consumer(settings: WorkerSettings) -> type:
    class PromptConsumer(Consumer):  # type: ignore[misc]
        class Blueprint(Consumer.Blueprint):  # type: ignore[misc]
            default_steps = tuple(
                _ControlIfRoom if step.endswith(":Control") else step for step in Consumer.Blueprint.default_steps
            )

        def __init__(self, *arguments: Any, **options: Any) -> None:
            # Workers have nothing to tell each other.
            quiet = {"without_gossip": True, "without_mingle": True, "without_heartbeat": not settings.celery_tools}
            super().__init__(*arguments, **options | quiet)

        def ensure_connected(self, conn: Any) -> Any:
            """Celery's own backs off to 30 s, and takes a replica for a broker, again and again."""
            with closing(WorkerStore(settings)) as store:
                while True:
                    maybe_shutdown()
                    try:
                        store.workers()
                        return conn.ensure_connection(max_retries=0, reraise_as_library_errors=False)
                    except (StoreUnavailable, *self.connection_errors):
                        time.sleep(_RECONNECT_SECONDS)

    return PromptConsumer


def _broker(store_url: str) -> dict[str, Any]:
    """Kombu reads a URL differently from redis-py, so it is given one that is rebuilt from the parts."""
    parts = parse_url(store_url)  # type: ignore[no-untyped-call]
    login = ":".join(quote(parts.get(name, ""), safe="") for name in ("username", "password"))
    login, database = "" if login == ":" else f"{login}@", parts.get("db", 0)
    if "path" in parts:
        url = f"redis+socket://{login}{quote(parts['path'])}?virtual_host={database}"
    else:
        host = parts.get("host", "localhost")
        url = f"redis://{login}{f'[{host}]' if ':' in host else host}:{parts.get('port', 6379)}/{database}"
    tls = {"ssl_cert_reqs": "required"} | {name: value for name, value in parts.items() if name.startswith("ssl_")}
    # Unlike broker_url, these are not overridden by a CELERY_BROKER_URL that is meant for something else.
    return {"broker_read_url": url, "broker_write_url": url, "broker_use_ssl": store_url.startswith("rediss:") and tls}


def create_celery(settings: WorkerSettings, run_job: Callable[[str], None]) -> Celery:
    app = Celery("warranty", fixups=[])
    app.conf.update(
        **_broker(settings.store_url),
        broker_connection_retry_on_startup=True,
        broker_channel_error_retry=True,
        broker_transport_options={
            # Leases do this job. With it on, a busy worker exits or stalls when Redis restarts.
            "ack_emulation": False,
            "priority_steps": [0],
            "socket_timeout": TIMEOUT_SECONDS,
            "socket_connect_timeout": TIMEOUT_SECONDS,
            "health_check_interval": 3,
        },
        accept_content=["json"],
        task_ignore_result=True,
        # Declaring is a write, which a full store would refuse.
        task_queues=[Queue(name, no_declare=True) for name in (QUEUE, CREW_QUEUE)],  # type: ignore[no-untyped-call]
        task_default_queue=QUEUE,
        worker_prefetch_multiplier=1,
        worker_disable_prefetch=True,
        worker_consumer=_consumer(settings),
        # No task here is acknowledged late, so this only spares a warning.
        worker_cancel_long_running_tasks_on_connection_loss=True,
        worker_enable_remote_control=settings.celery_tools,
        worker_send_task_events=settings.celery_tools,
        worker_disable_rate_limits=True,
    )

    def task(job_id: str) -> None:
        run_job(job_id)

    app.task(name=TASK, shared=False)(task)
    return app
