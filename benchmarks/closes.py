"""A close's processor time and memory, each in a new process, from the files to the answer."""

import os
import statistics
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.measures import Row
from harness.firm import Firm, write
from harness.live import WARRANTY

_ROUNDS = 3


def _files(folder: Path, times: int) -> list[str]:
    """The arguments for a firm of so many times 25 products."""
    firm = Firm(launches=Firm().launches * times)
    sales, claims, owed = firm.exports(1)
    prices = [{"product": name, "price": 600, "unit_cost": 420, "today": firm.cover} for name in owed]
    paths = [folder / f"{name}-{times}.csv" for name in ("sales", "claims", "prices")]
    for path, rows in zip(paths, (sales, claims, prices), strict=True):
        write(path, rows)
    return [str(paths[0]), f"--claims={paths[1]}", f"--prices={paths[2]}", "--as-of=2025-12-31", "--json"]


def _cost(command: Sequence[str]) -> tuple[float, float]:
    """Seconds of processor time, its children's too, and the peak in MB."""
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6


def closes() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        (small, _), (large, _), (largest, peak) = (
            _cost([*WARRANTY, "close", *_files(Path(folder), times)]) for times in (1, 10, 12)
        )
    yield Row(
        "a close of 250 products with offers, against 25", large / small, "×", f"{large:.3g} s and {small:.3g} s", 12
    )
    yield Row("peak memory of a close of 300 products", peak, " MB", f"in {largest:.3g} s", 2_000)


def close_against_release(release: Path) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        files = _files(Path(folder), 1)
        commands = [*WARRANTY, "close", *files], [str(release), "catalogue", *files, "--workers=1"]
        rounds = [[_cost(command)[0] for command in commands] for _ in range(_ROUNDS)]
    ours, theirs = map(statistics.median, zip(*rounds, strict=True))
    detail = f"{ours:.3g} s and {theirs:.3g} s"
    yield Row("a close of 25 products with offers, against that release's catalogue", ours / theirs, "×", detail, 3, 1)
