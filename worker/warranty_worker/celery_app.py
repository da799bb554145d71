"""The Celery application. It only carries ids: the record in the store is the truth."""

from collections.abc import Callable
from typing import Any
from urllib.parse import quote

from celery import Celery
from celery.worker.consumer import Consumer
from kombu.entity import Queue
from redis.connection import parse_url

from warranty_worker.store.connection import TIMEOUT_SECONDS
from warranty_worker.store.message import QUEUE, TASK


class PromptConsumer(Consumer):  # type: ignore[misc]
    """Celery's own backs off to 30 s, for which studies would wait after the store is back."""

    def ensure_connected(self, conn: Any) -> Any:
        return conn.ensure_connection(max_retries=None, interval_start=0.2, interval_step=0, interval_max=0.2)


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


def create_celery(store_url: str, run_study: Callable[[str], None]) -> Celery:
    app = Celery("warranty", fixups=[])
    app.conf.update(
        **_broker(store_url),
        broker_connection_retry_on_startup=True,
        broker_channel_error_retry=True,
        broker_transport_options={
            # Leases do this job. With it on, a busy worker exits or stalls when Redis restarts.
            "ack_emulation": False,
            "priority_steps": [0],
            "socket_timeout": TIMEOUT_SECONDS,
            "socket_connect_timeout": TIMEOUT_SECONDS,
            "health_check_interval": 5,
        },
        accept_content=["json"],
        task_ignore_result=True,
        # Declaring is a write, which a full store would refuse.
        task_queues=[Queue(QUEUE, no_declare=True)],  # type: ignore[no-untyped-call]
        task_default_queue=QUEUE,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_disable_rate_limits=True,
    )

    def task(study_id: str) -> None:
        run_study(study_id)

    app.task(name=TASK, shared=False)(task)
    return app
