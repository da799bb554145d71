"""Keeps the embedded store off the last of its disk: it exits when a write fails."""

import shutil
from pathlib import Path

from warranty_service.settings import Settings

_MEBIBYTE = 2**20


def _margin(total: int) -> int:
    return min(64 * _MEBIBYTE, total // 10)


def free_for_results(settings: Settings, request_bytes: int) -> int | None:
    """The bytes that results may take once this request is stored. None if the disk is not ours."""
    if settings.redis_url:
        return None
    try:
        disk = shutil.disk_usage(settings.store_dir)
    except OSError:
        return None
    return max(disk.free - _margin(disk.total) - request_bytes, 0)


def is_short_of_room(folder: Path) -> bool:
    disk = shutil.disk_usage(folder)
    return disk.free < 2 * _margin(disk.total)


def tend_ballast(folder: Path) -> None:
    """Holds a little space in a file, and gives it up if something else has filled the disk.

    The store can then start, finish what it has accepted, and record deletions.
    """
    ballast, disk = folder / "ballast", shutil.disk_usage(folder)
    size = _margin(disk.total) // 4
    if disk.free < size:
        ballast.unlink(missing_ok=True)
    elif not (is_short_of_room(folder) or ballast.exists()):
        ballast.write_bytes(bytes(size))
