"""The `warranty` command. Each subcommand imports what it needs, so that none waits for another's libraries."""

import os
import socket
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from warranty_service.cli.openapi import openapi
from warranty_service.cli.study import study
from warranty_service.errors import CannotStart

if TYPE_CHECKING:
    from warranty_service.settings import Settings

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

Host = Annotated[str, typer.Option(help="Address to listen on. Beyond loopback, it needs WARRANTY_API_KEYS.")]
Port = Annotated[int, typer.Option(min=0, max=65535, help="Port to listen on; 0 takes a free one.")]
Workers = Annotated[int | None, typer.Option(min=1, help="Number of studies to run at once.", show_default="cores + 1")]


def _default_workers() -> int:
    """The extra one keeps a core busy while another waits for the store's disk."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return cores + 1


def _start_up(**overrides: Any) -> "Settings":
    from pydantic import ValidationError

    from warranty_service.settings import Settings
    from warranty_worker import logs

    logs.capture_libraries()
    try:
        return Settings(**overrides)
    except ValidationError as error:
        causes = (
            f"WARRANTY_{str(e['loc'][0]).upper()}: {e['msg'].removeprefix('Value error, ')}." for e in error.errors()
        )
        raise CannotStart("\n".join(causes)) from None


def _warn_if_no_store(settings: "Settings") -> None:
    from warranty_worker.logs import event

    if not settings.redis_url and not settings.store_socket.exists():
        cure = "Set WARRANTY_REDIS_URL, or run `warranty serve`, which has a store of its own."
        event("no_store", "warning", cure=cure)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        from warranty.version import __version__

        print(__version__)
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    """How long should the warranty be? A Bayesian answer from life data, a price and a cost."""


@app.command()
def serve(
    host: Host = "127.0.0.1",
    port: Port = 8000,
    data_dir: Annotated[
        Path | None,
        typer.Option(help="Where the embedded store keeps studies.", show_default="~/.local/share/warranty"),
    ] = None,
    workers: Workers = None,
) -> None:
    """Run the API, the workers and, unless WARRANTY_REDIS_URL is set, an embedded store."""
    from warranty_service.runtime.whole_service import serve

    serve(host, port, workers or _default_workers(), _start_up(**({"data_dir": data_dir} if data_dir else {})))


@app.command()
def api(
    host: Host = "127.0.0.1",
    port: Port = 8000,
    inherited: Annotated[int | None, typer.Option("--socket", hidden=True)] = None,
) -> None:
    """Run the API alone, on the Redis that WARRANTY_REDIS_URL names."""
    from warranty_service.runtime.sockets import listen

    settings = _start_up()
    listener = listen(host, port, settings) if inherited is None else socket.socket(fileno=inherited)
    listener.set_inheritable(False)
    _warn_if_no_store(settings)

    from warranty_service.api.server import run_api

    run_api(listener, settings)


@app.command()
def worker(workers: Workers = None) -> None:
    """Run workers alone, on the Redis that WARRANTY_REDIS_URL names."""
    settings = _start_up()
    _warn_if_no_store(settings)

    from warranty_service.runtime.workers import run_workers

    run_workers(workers or _default_workers(), settings)


app.command()(study)
app.command()(openapi)


def main() -> None:
    # Before NumPy loads. Studies run side by side, and one BLAS thread also keeps their sums in one order.
    for library in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ[library] = "1"
    # For child processes: a worker.py in the user's folder must not stand in for a module.
    os.environ["PYTHONSAFEPATH"] = "1"
    try:
        app(prog_name="warranty")
    except CannotStart as error:
        sys.exit(str(error))
