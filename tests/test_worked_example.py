"""Runs the commands of docs/worked-example.md, and holds the page to what they print."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.reference import ROOT

PAGE = (ROOT / "docs/worked-example.md").read_text(encoding="utf-8")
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


def assert_prints(printed, page):
    """Each of the page's blocks of text is a run of the printed lines."""
    lines = printed.splitlines()
    for quoted in blocks(page, "text"):
        opening = re.match(r"[^\d\n]+", quoted)[0]
        start = next(place for place, line in enumerate(lines) if line.startswith(opening))
        assert_reads_as("\n".join(lines[start : start + len(quoted.splitlines())]), quoted)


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


@pytest.mark.system
def test_the_commands_print_what_the_page_says(service, folder):
    script = "".join(blocks(PAGE, "sh")).replace("http://127.0.0.1:8000", service.url)
    assert service.url in script

    printed = run(script, folder)
    assert_prints(printed, PAGE)
    drafted = json.loads((folder / "study.json").read_text())["result"]["findings"]
    assert drafted == json.loads((folder / "mini.json").read_text())["findings"]
    assert "Mini" in (folder / "report.html").read_text(encoding="utf-8")
    assert json.loads((folder / "washer.json").read_text())["scenarios"][0]["optimum"]["w2"] % 12 == 0
