"""What the commands that run the service share: their flags, and reading the settings."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from warranty_service.errors import CannotStart
from warranty_service.runtime.cores import count_cores

if TYPE_CHECKING:
    from warranty_service.settings import Settings

Host = Annotated[str, typer.Option(help="Address to listen on. Beyond loopback, it needs WARRANTY_API_KEYS.")]
Port = Annotated[int, typer.Option(min=0, max=65535, help="Port to listen on; 0 takes a free one.")]
Workers = Annotated[
    int | None,
    typer.Option(
        min=1, help="Number of studies to run at once.", show_default="cores + 1, or + 2 with several tenants"
    ),
]


def default_workers(settings: "Settings") -> int:
    """One more keeps a core busy while another waits for the store's disk. Tenants leave yet another for each other."""
    return count_cores() + 1 + settings.is_shared


def load_settings(**overrides: Any) -> "Settings":
    from warranty_service.settings import Settings
    from warranty_worker import logs
    from warranty_worker.settings import WrongSettings

    logs.configure()
    try:
        return Settings.load(**overrides)
    except WrongSettings as error:
        raise CannotStart(str(error)) from None
