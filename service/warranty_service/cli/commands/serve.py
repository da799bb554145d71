"""`warranty serve`."""

from pathlib import Path
from typing import Annotated

import typer

from warranty_service.cli.commands.start_up import Host, Port, Workers, default_workers, load_settings


def serve(
    host: Host = "127.0.0.1",
    port: Port = 8000,
    data_dir: Annotated[
        Path | None,
        typer.Option(help="Where the embedded store keeps studies.", show_default="~/.local/share/warranty"),
    ] = None,
    workers: Workers = None,
) -> None:
    """Run the API, the workers and, unless WARRANTY_REDIS_URL is set, an embedded store.

    Example: warranty serve --port 8000 --data-dir studies
    """
    from warranty_service.runtime.whole_service import serve

    settings = load_settings(**({"data_dir": data_dir} if data_dir else {}))
    serve(host, port, workers or default_workers(settings), settings)
