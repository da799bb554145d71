"""`warranty serve`: the store, the workers and the API under one supervisor."""

import os
import shlex
import socket
import sys
from contextlib import suppress
from http.client import HTTPConnection, HTTPException
from typing import Any, NoReturn
from urllib.parse import urlsplit

from warranty.example import PAPER_STUDY
from warranty_service.errors import CannotStart
from warranty_service.runtime.embedded_store import EmbeddedStore
from warranty_service.runtime.sockets import listen, local_url
from warranty_service.runtime.supervisor import Child, Supervisor
from warranty_service.settings import Settings
from warranty_worker.store.connection import Channels, StoreUnavailable, connect, store_errors

_MOST_FALSE_STARTS = 3


def _become_command(*arguments: str) -> NoReturn:
    os.execv(sys.executable, [sys.executable, "-m", "warranty_service", *arguments])


def _become_api(listener: socket.socket) -> NoReturn:
    listener.set_inheritable(True)
    _become_command("api", "--socket", str(listener.fileno()))


def _workers_connected(settings: Settings) -> int:
    with suppress(StoreUnavailable), store_errors(), connect(settings.store_url) as client:
        counts: Any = client.pubsub_numsub(Channels(settings.store_url).readiness)
        return int(counts[0][1])
    return 0


def _api_answers(url: str) -> bool:
    connection = HTTPConnection(urlsplit(url).netloc, timeout=0.5)
    try:
        connection.request("GET", "/healthz")
        return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False
    finally:
        connection.close()


def _welcome(url: str, settings: Settings) -> str:
    key = ' -H "Authorization: Bearer $KEY"' if settings.api_keys else ""
    kept = "the Redis that WARRANTY_REDIS_URL names" if settings.redis_url else settings.data_dir
    return (
        f"\nServing on {url}, with the API's docs at {url}/docs\n"
        f"Studies are kept in {kept}. Ctrl-C stops the service.\n\n"
        f"To run the paper's example{', with KEY set to an API key' if key else ''}:\n\n"
        f"curl -s {url}/v1/studies{key} -H 'Content-Type: application/json' -H 'Prefer: wait=30' "
        f"-d {shlex.quote(PAPER_STUDY)}\n"
    )


def _insist_on_starting(*children: Child) -> None:
    for child in children:
        if child.exits >= _MOST_FALSE_STARTS:
            raise CannotStart(f"The {child.name} process will not start. The lines above say why.")


def serve(host: str, port: int, workers: int, settings: Settings) -> None:
    os.environ["WARRANTY_DATA_DIR"] = str(settings.data_dir)
    # The socket is held here, so that callers wait through a restart of the API instead of being refused.
    with listen(host, port, settings) as listener, Supervisor() as supervisor:
        store = None if settings.redis_url else EmbeddedStore(settings)
        if store:
            server = Child("store", store.become_server, grace_seconds=30)
            supervisor.add(server)

            def store_is_up() -> bool:
                _insist_on_starting(server)
                return store.answers()

            supervisor.run_until(store_is_up)

        url = local_url(listener)
        parts = (
            Child("workers", lambda: _become_command("worker", "--workers", str(workers)), grace_seconds=6),
            Child("api", lambda: _become_api(listener), grace_seconds=6),
        )
        supervisor.add(*parts)

        def service_is_up() -> bool:
            _insist_on_starting(*parts)
            return _workers_connected(settings) >= workers and _api_answers(url)

        if supervisor.run_until(service_is_up):
            print(_welcome(url, settings), flush=True)
        supervisor.run_until(store.tend_disk if store else lambda: None)
