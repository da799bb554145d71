"""`warranty api`: the HTTP server."""

import gc
import socket

import uvicorn

from service import jobs
from service.app import create_app
from service.listening import local_url
from service.settings import Settings
from worker.logs import event


def run_api(listener: socket.socket, settings: Settings) -> None:
    app = create_app(settings)

    class Server(uvicorn.Server):
        async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
            app.state.context.notices.close()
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
    jobs.warm_up()
    gc.freeze()
    event("api_listening", url=local_url(listener))
    Server(config).run([listener])
