"""Requests with exact answers. Those on public data that may not be redistributed are read from beside the checkout."""

import json

import pytest

from harness.live import ROOT

SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference data is not beside this checkout")

# Named here, so that each is collected, and skipped visibly where it is absent.
_ELSEWHERE = (
    "life-ball-bearings",
    "life-bearing-cage",
    "life-fan-exponential",
    "life-heat-exchanger",
    "life-locomotive",
    "life-rocket-motor",
    "life-shock-absorber",
    "life-turbine-wheel",
    "life-vehicles",
)
_FILES = {name: SHARED / f"studies/{name}.json" for name in _ELSEWHERE}
_FILES |= {path.stem: path for path in (ROOT / "tests/studies").glob("*.json")}


def study_names(prefix=""):
    return sorted(name for name in _FILES if name.startswith(prefix))


def load_study(name):
    """A fresh copy of {"request": …, "expected": …}; skips the test if the study is absent."""
    if not _FILES[name].exists():
        pytest.skip(f"{name} is not beside this checkout")
    return json.loads(_FILES[name].read_text())


def paper_request(**blocks):
    return load_study("paper-linear")["request"] | blocks


def misses(result, expected):
    """The figures of a result, as JSON, that are outside their tolerance."""
    found = {}
    for path, target in expected.items():
        value = result
        for key in path.split("."):
            value = value[int(key)] if key.isdigit() else value[key]
        if not abs(value - target["value"]) <= target["within"]:
            found[path] = (value, target)
    return found


def small_close(**fields):
    return json.loads((ROOT / "examples/close.json").read_text()) | fields
