"""Tells each period's own returns from a running total."""

from itertools import pairwise

from warranty.files.cells.values import rough_number
from warranty.files.errors import FileRefused
from warranty.files.findings import Findings
from warranty.files.formats.grid import Cell
from warranty.files.mapping.triangle import Returns

# Counts that vary by chance seldom go this many steps without falling once.
_SUSPICIOUS_STEPS = 6
# Nor do they go this many, even where wear makes them rise.
_TELLING_STEPS = 20


def are_running_totals(
    histories: list[Returns], totals: list[Cell] | None, *, said_cumulative: bool, findings: Findings
) -> bool:
    own = [[cell or 0 for cell in row] for row in histories]
    steps = [pair for row in histories for pair in pairwise(cell for cell in row if cell is not None)]
    never_falls = all(earlier <= later for earlier, later in steps)
    stated = [rough_number(cell) or 0 for cell in totals or ()]
    if stated == [sum(row) for row in own]:
        return False
    if said_cumulative and not never_falls:
        raise FileRefused(
            "bad_chart", "The chart is headed as cumulative, but some of its rows fall. Correct the one or the other."
        )
    if said_cumulative or (never_falls and stated == [max(row, default=0) for row in own]):
        findings.notes.append("The returns are running totals, so each period's own were found by subtraction.")
        return True
    rises = sum(earlier > 0 for earlier, _ in steps) * never_falls
    if rises >= _SUSPICIOUS_STEPS:
        (findings.doubt if rises >= _TELLING_STEPS else findings.notes.append)(
            "No cohort's returns ever fall, as with running totals, but they were read as each period's own. "
            "If they are running totals, put the title Cumulative above the table."
        )
    return False
