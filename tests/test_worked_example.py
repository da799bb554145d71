"""Runs the commands of docs/worked-example.md, and holds the page to what they print."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.reference import ROOT

PAGE = (ROOT / "docs/worked-example.md").read_text(encoding="utf-8")
LOCAL, OVER_HTTP = PAGE.split("## The same over HTTP")
FIGURE = re.compile(r"(?<!\w)\d+(?:,\d{3})*(?:\.\d+)?")


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def words(text):
    return re.findall(r"[A-Za-z]\w*", text)


def assert_reads_as(printed, quoted):
    """Other draws move a figure by a few parts in a thousand, and the end of a range of returns by one."""
    assert words(printed) == words(quoted)
    for found, stated in zip(FIGURE.findall(printed), FIGURE.findall(quoted), strict=True):
        slack = 0 if "." in stated else 1
        assert float(found.replace(",", "")) == pytest.approx(float(stated.replace(",", "")), rel=0.02, abs=slack)


@pytest.fixture
def folder(tmp_path):
    for name in ("examples", "warranty"):
        (tmp_path / name).symlink_to(ROOT / name)
    return tmp_path


def run(script, folder):
    path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", script],
        cwd=folder,
        env=os.environ | {"COLUMNS": "80", "PATH": path, "no_proxy": "127.0.0.1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_page_shows_the_example_request():
    assert blocks(PAGE, "json") == [(ROOT / "examples/washer.json").read_text()]


def test_the_command_prints_what_the_page_says(folder):
    summary = run("".join(blocks(LOCAL, "sh")), folder)

    [quoted] = blocks(LOCAL, "text")
    assert_reads_as(summary, quoted)
    recommendation = quoted.splitlines()[2]
    assert recommendation in summary
    assert recommendation in (folder / "report.html").read_text(encoding="utf-8")


@pytest.mark.system
def test_the_http_commands_print_what_the_page_says(service, folder):
    script = "".join(blocks(OVER_HTTP, "sh")).replace("http://127.0.0.1:8000", service.url)
    assert service.url in script

    assert_reads_as(run(script, folder), "".join(blocks(OVER_HTTP, "text")))
    assert "Mini washer" in (folder / "report.html").read_text(encoding="utf-8")
