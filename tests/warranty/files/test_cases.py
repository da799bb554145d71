"""Small invented files, one for each way in which a column's meaning is easily mistaken."""

import json
from collections import Counter
from pathlib import Path

import pytest

from tests.warranty.files.reading_support import INF, answers, codes, read, refused, rows_in

FOLDER = Path(__file__).parent / "cases"
CASES = [case for case in json.loads((FOLDER / "cases.json").read_text()) if "study_warning" not in case]


def rounded(found):
    return {tuple(round(age, 6) for age in ages): count for ages, count in found.items()}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_case(case):
    files = [(FOLDER / case[part]).read_bytes() for part in ("file", "claims") if part in case]
    if "refused" in case:
        assert refused(*files, **case["options"]).code == case["refused"] or not case["refused"]
        return
    readings = list(answers(*files, **case["options"])) if case.get("may_ask") else [read(*files, **case["options"])]
    if "rows" in case:
        expected = Counter()
        for low, high, count, *entered in case["rows"]:
            expected[low, INF if high is None else high, *entered] += count
        readings = [answer for answer in readings if rounded(rows_in(answer.data)) == expected]
    (answer,) = readings
    assert "check_reading" not in codes(answer)
    assert "warning" not in case or case["warning"] in codes(answer)
    for name in case.keys() & {"products", "time_unit", "mean_claim_cost", "claims_per_failed_unit"}:
        assert getattr(answer, name) == case[name]
