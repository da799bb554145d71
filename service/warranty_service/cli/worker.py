"""`warranty worker`."""

from warranty_service.cli.start_up import Workers, default_workers, load_settings, warn_if_no_store


def worker(workers: Workers = None) -> None:
    """Run workers alone, on the Redis that WARRANTY_REDIS_URL names.

    Example: WARRANTY_REDIS_URL=redis://localhost:6379/0 warranty worker --workers 4
    """
    settings = load_settings()
    warn_if_no_store(settings)

    from warranty_service.runtime.workers import run_workers

    run_workers(workers or default_workers(), settings)
