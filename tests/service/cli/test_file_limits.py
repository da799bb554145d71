"""The commands honour the settings that bound a file."""

import os

import pytest


@pytest.mark.parametrize(("most", "words"), [("2", "over 2 rows"), ("many", "Give a whole number")])
def test_a_refusal_names_the_setting(command, tmp_path, most, words):
    (tmp_path / "ages.csv").write_text("hours,status\n5,F\n6,F\n7,S\n")
    os.environ["WARRANTY_MAX_FILE_ROWS"] = most
    message, _, _ = command("advise", "ages.csv", "--price", 9, "--unit-cost", 5, "--today", 2)
    assert words in message
    assert "WARRANTY_MAX_FILE_ROWS" in message
