"""`warranty api`: the HTTP server."""

import gc
import socket

import uvicorn

from warranty_service.api import pool_tasks
from warranty_service.api.app import create_app
from warranty_service.runtime.sockets import local_url
from warranty_service.settings import Settings
from warranty_worker.logs import event


def run_api(listener: socket.socket, settings: Settings) -> None:
    app = create_app(settings)

    class Server(uvicorn.Server):
        async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
            app.state.context.subscriptions.close()
            await super().shutdown(sockets)

    config = uvicorn.Config(
        app,
        # httptools loses the body of a request that offers an upgrade to HTTP/2, as Java's client does.
        http="h11",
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
