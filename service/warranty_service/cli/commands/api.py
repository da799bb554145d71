"""`warranty api`."""

import socket
from typing import Annotated

import typer

from warranty_service.cli.commands.start_up import Host, Port, load_settings


def api(
    host: Host = "127.0.0.1",
    port: Port = 8000,
    inherited: Annotated[int | None, typer.Option("--socket", hidden=True)] = None,
) -> None:
    """Run the API alone, on the Redis that WARRANTY_REDIS_URL names.

    Example: WARRANTY_REDIS_URL=redis://localhost:6379/0 warranty api
    """
    from warranty_service.runtime import preflight
    from warranty_service.runtime.sockets import listen

    settings = load_settings()
    if inherited is None:
        preflight.check_keys(settings)
        preflight.warn_of_ignored_settings(settings)
        listener = listen(host, port, settings)
        preflight.check_store(settings)
    else:
        listener = socket.socket(fileno=inherited)  # from `serve`, which has made the checks
    listener.set_inheritable(False)

    from warranty_service.api.server import run_api

    run_api(listener, settings)
