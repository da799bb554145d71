"""`warranty serve`: the store, the workers and the API under one supervisor."""

import os
import shlex
import socket
import sys
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException
from typing import NoReturn
from urllib.parse import urlsplit

from warranty.example import PAPER_STUDY
from warranty_service.runtime import preflight
from warranty_service.runtime.embedded_store import EmbeddedStore
from warranty_service.runtime.sockets import listen, local_url
from warranty_service.runtime.supervisor import Child, Supervisor
from warranty_service.settings import Settings
from warranty_worker.store.connection import StoreUnavailable
from warranty_worker.store.worker_store import WorkerStore


def _become_command(*arguments: str) -> NoReturn:
    os.execv(sys.executable, [sys.executable, "-m", "warranty_service", *arguments])


def _become_api(listener: socket.socket) -> NoReturn:
    listener.set_inheritable(True)
    _become_command("api", "--socket", str(listener.fileno()))


def _workers_connected(settings: Settings) -> int:
    with suppress(StoreUnavailable), closing(WorkerStore(settings)) as store:
        return store.workers()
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
    key = ' -H "Authorization: Bearer $KEY"' if settings.tenants_by_key else ""
    warning = "" if key else f"{preflight.NO_KEYS}\n"
    kept = "the Redis that WARRANTY_REDIS_URL names" if settings.redis_url else settings.data_dir
    return (
        f"\nServing on {url}, with the page there and the API's docs at {url}/docs\n"
        f"Studies are kept in {kept}. Ctrl-C stops the service.\n"
        f"{warning}\n"
        f"To run the paper's example{', with KEY set to an API key' if key else ''}:\n\n"
        f"curl -s {url}/v1/studies{key} -H 'Content-Type: application/json' -H 'Prefer: wait=30' "
        f"-d {shlex.quote(PAPER_STUDY)}\n"
    )


def serve(host: str, port: int, workers: int, settings: Settings) -> None:
    os.environ["WARRANTY_DATA_DIR"] = str(settings.data_dir)
    preflight.check_keys(settings)
    preflight.warn_of_ignored_settings(settings)
    # The socket is held here, so that callers wait through a restart of the API instead of being refused.
    with listen(host, port, settings) as listener, Supervisor() as supervisor:
        store = None if settings.redis_url else EmbeddedStore(settings)
        if store:
            server = Child("store", store.become_server, grace_seconds=30)
            supervisor.add(server)

            def store_is_up() -> bool:
                server.insist_on_starting()
                return store.answers()

            supervisor.run_until(store_is_up)

        url = local_url(listener)
        worker_line = ("worker", "--workers", str(workers), "--checked")
        pool = Child("workers", lambda: _become_command(*worker_line), grace_seconds=6)
        api = Child("api", lambda: _become_api(listener), grace_seconds=6)

        def service_is_up() -> bool:
            pool.insist_on_starting()
            api.insist_on_starting()
            if not (connected := _workers_connected(settings)):
                preflight.check_store(settings)  # it may have been down until now
            return connected >= workers and _api_answers(url)

        def tend() -> None:
            pool.insist_on_starting(is_at_work=True)  # workers can connect, and only then fail
            if store:
                store.tend_disk()

        preflight.check_store(settings)
        supervisor.add(pool, api)
        if supervisor.run_until(service_is_up):
            print(_welcome(url, settings), flush=True)
        supervisor.run_until(tend)
