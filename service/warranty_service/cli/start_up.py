"""What the commands that run the service share: their flags, and reading the settings."""

import os
from typing import TYPE_CHECKING, Annotated, Any

import typer

from warranty_service.errors import CannotStart

if TYPE_CHECKING:
    from warranty_service.settings import Settings

Host = Annotated[str, typer.Option(help="Address to listen on. Beyond loopback, it needs WARRANTY_API_KEYS.")]
Port = Annotated[int, typer.Option(min=0, max=65535, help="Port to listen on; 0 takes a free one.")]
Workers = Annotated[int | None, typer.Option(min=1, help="Number of studies to run at once.", show_default="cores + 1")]


def default_workers() -> int:
    """The extra one keeps a core busy while another waits for the store's disk."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return cores + 1


def load_settings(**overrides: Any) -> "Settings":
    from pydantic import ValidationError

    from warranty_service.settings import Settings
    from warranty_worker import logs

    logs.configure()
    try:
        return Settings(**overrides)
    except ValidationError as error:
        causes = (
            f"WARRANTY_{str(e['loc'][0]).upper()}: {e['msg'].removeprefix('Value error, ')}." for e in error.errors()
        )
        raise CannotStart("\n".join(causes)) from None


def warn_if_no_store(settings: "Settings") -> None:
    from warranty_worker.logs import event

    if not settings.redis_url and not settings.store_socket.exists():
        cure = "Set WARRANTY_REDIS_URL, or run `warranty serve`, which has a store of its own."
        event("no_store", "warning", cure=cure)
