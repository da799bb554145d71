"""The Celery application. It only carries ids: the record in the store is the truth."""

import ssl
from collections.abc import Callable
from typing import Any
from urllib.parse import quote

from celery import Celery
from celery.worker.consumer import Consumer
from kombu.entity import Queue
from redis.connection import parse_url

from worker.connection import TIMEOUT_SECONDS
from worker.message import QUEUE, TASK


class PromptConsumer(Consumer):  # type: ignore[misc]
    """Celery's own backs off to 30 s, for which studies would wait after the store is back."""

    def ensure_connected(self, conn: Any) -> Any:
        return conn.ensure_connection(max_retries=None, interval_start=0.2, interval_step=0, interval_max=0.2)


def _broker_url(store_url: str) -> str:
    """Kombu spells a socket's address in its own way."""
    if not store_url.startswith("unix://"):
        return store_url
    parts = parse_url(store_url)  # type: ignore[no-untyped-call]
    login = ":".join(quote(parts.get(name, ""), safe="") for name in ("username", "password"))
    return (
        f"redis+socket://{'' if login == ':' else login + '@'}{quote(parts['path'])}?virtual_host={parts.get('db', 0)}"
    )


def create_celery(store_url: str, run_study: Callable[[str], None]) -> Celery:
    app = Celery("warranty", fixups=[])
    app.conf.update(
        # Unlike broker_url, this is not overridden by a CELERY_BROKER_URL that is meant for something else.
        broker_read_url=_broker_url(store_url),
        broker_write_url=_broker_url(store_url),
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
    if store_url.startswith("rediss://") and "ssl_cert_reqs" not in store_url:
        # Kombu would otherwise accept any certificate.
        app.conf.broker_use_ssl = {"ssl_cert_reqs": ssl.CERT_REQUIRED}

    def task(study_id: str) -> None:
        run_study(study_id)

    app.task(name=TASK, shared=False)(task)
    return app
