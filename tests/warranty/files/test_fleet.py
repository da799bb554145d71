"""Every shape of one fleet gives the fleet's rows, at once or through the choices of its questions."""

import os

import pytest

from tests.warranty.files.fleet import SHAPES, Fleet
from tests.warranty.files.reading_support import answers, codes, rows_in

SEEDS = range(int(os.environ.get("FLEETS", "8")))


@pytest.mark.parametrize("shape", SHAPES)
def test_a_fleet_reads_as_itself(shape):
    for seed in SEEDS:
        fleet = Fleet(seed)
        export = shape(fleet)
        files = fleet.saved(export)
        readings = list(answers(*files, **export.options))
        right = [answer for answer in readings if rows_in(answer.data) == export.rows]
        shown = seed, [list(table) for table in export.tables], [answer.notes for answer in readings]
        assert right, shown
        assert "check_reading" not in codes(right[0]), (shown, right[0].warnings)
