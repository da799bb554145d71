"""Installs the last release from this repository's own history, to run it beside today's code."""

import subprocess
import sys

from harness.live import ROOT

COMMIT = "b7b44ff"


def install_release(folder):
    """With the versions of the libraries that it was released with. Returns its `warranty`."""
    archive, source, python = folder / "source.tar", folder / "source", folder / "venv/bin/python"
    source.mkdir()
    for command in (
        ("git", "-C", ROOT, "archive", "--output", archive, COMMIT),
        ("tar", "-xf", archive, "-C", source),
        (sys.executable, "-m", "venv", folder / "venv"),
        (python, "-m", "pip", "install", "--quiet", "--constraint", source / "constraints.txt", source),
    ):
        subprocess.run(command, check=True, timeout=900)
    return python.with_name("warranty")
