"""`warranty api`."""

import socket
from typing import Annotated

import typer

from warranty_service.cli.start_up import Host, Port, load_settings, warn_if_no_store


def api(
    host: Host = "127.0.0.1",
    port: Port = 8000,
    inherited: Annotated[int | None, typer.Option("--socket", hidden=True)] = None,
) -> None:
    """Run the API alone, on the Redis that WARRANTY_REDIS_URL names.

    Example: WARRANTY_REDIS_URL=redis://localhost:6379/0 warranty api
    """
    from warranty_service.runtime.sockets import listen

    settings = load_settings()
    listener = listen(host, port, settings) if inherited is None else socket.socket(fileno=inherited)
    listener.set_inheritable(False)
    warn_if_no_store(settings)

    from warranty_service.api.server import run_api

    run_api(listener, settings)
