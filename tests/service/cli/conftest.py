import os
import sys

import pytest

from warranty_service.cli.main import main


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs `warranty` in this process, and gives its failure message, if any, with its two streams."""
    monkeypatch.chdir(tmp_path)
    # Rich keeps the mapping that it saw on import, and the command sets variables of its own.
    monkeypatch.setenv("COLUMNS", "100")
    monkeypatch.setattr(os, "environ", dict(os.environ))

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["warranty", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run
