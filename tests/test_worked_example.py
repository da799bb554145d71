"""Runs the commands of docs/worked-example.md, and holds the page to what they print."""

import json
import os
import re
import shlex
import subprocess

import pytest

from tests.live import WARRANTY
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
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    return tmp_path


def run(command, folder):
    done = subprocess.run(
        command, cwd=folder, env=os.environ | {"COLUMNS": "80"}, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_page_shows_the_example_request():
    request = json.loads((ROOT / "examples/returns.json").read_text())
    del request["data"]
    assert [json.loads(block) for block in blocks(PAGE, "json")] == [request]


def test_the_commands_print_what_the_page_says(folder):
    summary, result = (run([*WARRANTY, *shlex.split(line)[1:]], folder) for line in blocks(LOCAL, "sh"))

    [quoted] = blocks(LOCAL, "text")
    assert_reads_as(summary, quoted)
    recommendation = quoted.splitlines()[2]
    assert recommendation in summary
    assert recommendation in (folder / "report.html").read_text(encoding="utf-8")

    alone = json.loads(run([*WARRANTY, "study", "examples/returns.json", "--json"], folder))
    assert alone["optimum"] == json.loads(result)["optimum"], "the request's own data is not the spreadsheet's"


@pytest.mark.system
def test_the_http_commands_print_what_the_page_says(service, folder):
    script = "".join(blocks(OVER_HTTP, "sh")).replace("http://127.0.0.1:8000", service.url)
    assert service.url in script

    printed = run(["bash", "-euo", "pipefail", "-c", f"export no_proxy=127.0.0.1\n{script}"], folder)

    assert_reads_as(printed, "".join(blocks(OVER_HTTP, "text")))
    assert "Circulation pump" in (folder / "report.html").read_text(encoding="utf-8")
