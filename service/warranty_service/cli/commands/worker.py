"""`warranty worker`."""

from typing import Annotated

import typer

from warranty_service.cli.commands.start_up import Workers, default_workers, load_settings


def worker(
    workers: Workers = None, is_checked: Annotated[bool, typer.Option("--checked", hidden=True)] = False
) -> None:
    """Run workers alone, on the Redis that WARRANTY_REDIS_URL names.

    Example: WARRANTY_REDIS_URL=redis://localhost:6379/0 warranty worker --workers 4
    """
    from warranty_service.runtime import preflight

    settings = load_settings()
    if not is_checked:  # by `serve`
        preflight.warn_of_ignored_settings(settings)
        preflight.check_store(settings)

    from warranty_service.runtime.workers import run_workers

    run_workers(workers or default_workers(settings), settings)
