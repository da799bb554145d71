"""`warranty api`: the HTTP server."""

import gc
import socket
from functools import partial
from typing import Any

import uvicorn

from warranty_service.api.app import create_app
from warranty_service.api.compute import pool_tasks
from warranty_service.api.http.connections import Connection, Connections, connections_that_fit
from warranty_service.runtime.sockets import local_url
from warranty_service.settings import Settings
from warranty_worker.logs import event

_TICKS_PER_SECOND = 10


def run_api(listener: socket.socket, settings: Settings) -> None:
    settings = settings.model_copy(update={"max_connections": connections_that_fit(settings.max_connections)})
    app = create_app(settings)
    connections = Connections(settings.max_connections, settings.read_timeout_seconds)
    protocol: Any = partial(Connection, connections)

    class Server(uvicorn.Server):
        async def on_tick(self, counter: int) -> bool:
            if counter % _TICKS_PER_SECOND == 0:
                connections.close_stalled()
            return await super().on_tick(counter)

        async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
            app.state.context.subscriptions.close()
            await super().shutdown(sockets)

    config = uvicorn.Config(
        app,
        http=protocol,
        ws="none",
        log_config=None,
        access_log=False,
        server_header=False,
        # Longer than proxies keep an idle connection, so that it is never this end that closes one in use.
        timeout_keep_alive=75,
        timeout_graceful_shutdown=4,
    )
    pool_tasks.warm_up()
    gc.freeze()
    event("api_listening", url=local_url(listener))
    Server(config).run([listener])
