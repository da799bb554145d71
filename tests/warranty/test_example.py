import json

from tests.reference import ROOT
from warranty.example import PAPER_STUDY


def test_the_packaged_example_is_the_one_in_examples():
    assert json.loads(PAPER_STUDY) == json.loads((ROOT / "examples/paper.json").read_text())
