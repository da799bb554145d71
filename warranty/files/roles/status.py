"""Finds the status and the count, and makes sure that neither is overlooked, since each changes every row."""

import re
from itertools import pairwise

import numpy as np

from warranty.files.cells.headings import NUMBERS, Heading
from warranty.files.cells.values import rough_number
from warranty.files.cells.words import SURVIVOR_WORDS, Status, key_of, status_of
from warranty.files.columns.status import evident_meanings
from warranty.files.roles import rules
from warranty.files.roles import signs as s
from warranty.files.roles.mapping import Mapping
from warranty.files.roles.signs import Sign, headed, mostly, named, only, says
from warranty.files.table import Column
from warranty.text import reading as say

_MOST_STATUSES = 6
_SURVIVAL = re.compile(
    r"\b(still|censor\w*|suspen\w+|surviv\w+|unfailed|running|in service|no fail\w*|not fail\w*|run ?out)\b"
)
# Grouped life data has small groups somewhere. Whole numbers that are all larger are codes or measures.
_SMALL_COUNT = 30


def status_candidates(mapping: Mapping, columns: list[Column]) -> list[Column]:
    if mapping.options.all_failed:
        columns = (mostly(status_of) & ~s.claim_status).among(columns)
    titled = s.status.among(columns)
    legible = (s.flags | mostly(status_of)).among(titled) + (~s.status & _holds_statuses).among(columns)
    # A unit's number of failures says less than the status of each of its rows.
    found = (~(says(NUMBERS) & s.claim_count)).among(legible) or legible or s.filled.among(titled) or titled
    readings = [_reading_of(column) for column in found] if len(found) > 1 else []
    return found[:1] if readings and readings[0].all() and all((r == readings[0]).all() for r in readings) else found


def _reading_of(column: Column) -> np.ndarray:
    meanings = evident_meanings(column)
    return column.map(lambda cell: meanings.get(key_of(cell), 0), int)


@Sign
def _holds_statuses(column: Column) -> bool:
    """Under any header. Left and right alone may be sides, and F alone a size."""
    statuses = list(map(evident_meanings(column).get, column.keys))
    if Status.FAILED not in statuses or None in statuses:
        return False
    if s.unknown(column):
        return len(set(statuses)) > 1 or column.keys != {"f"}
    return Status.SUSPENDED in statuses and max(map(len, column.keys)) > 1


def check_no_status_missed(mapping: Mapping, columns: list[Column], time: Column) -> None:
    """For a file that is about to be read with no status."""
    suspects = [] if mapping.options.all_failed else [column for column in columns if may_be_status(column, time)]
    if suspects and "status" not in mapping.given:
        mapping.ask("status", suspects, question=say.MAY_BE_STATUS(columns=" or ".join(map(str, suspects[:8]))))


def may_be_status(column: Column, time: Column) -> bool:
    if not column.sample:
        return False
    words = {key_of(cell) for cell in column.values if isinstance(cell, str) and not cell[:1].isdigit()}
    says_working = any(len(word) > 1 and word != "right" for word in words & SURVIVOR_WORDS)
    if (s.outcome & ~s.dates | s.flags & s.varies)(column) or any(map(_SURVIVAL.search, words)):
        return True
    if says_working and len(words) > 1:
        return True
    if (headed(Heading.CAUSE) | s.dates | says("claim rma repair ticket complaint"))(column):
        return column.has_blanks or "0" in column.keys
    # "Unit disposition" names no unit if its words repeat.
    if not ((s.unknown | headed(Heading.IDENTIFIER) & ~s.numbers) & ~s.row_numbers)(column):
        return False
    if column.holds_numbers:
        beside_failures = not column.name or time.heading is Heading.FAILED
        return column.has_blanks or beside_failures or column.keys <= {"-1", "0", "1", "2"}
    values = len(column.keys) + column.has_blanks
    numbered = len({re.sub(r"\d+", "#", key) for key in column.keys}) == 1 and not column.has_blanks
    repeats = len(column.keys) < (~column.absent).sum() or (values == 2 and s.unknown(column))
    return bool((values <= _MOST_STATUSES and repeats and not numbered) or says_working)


# "Units" may hold the unit of time.
_no_count = only(NUMBERS) & (s.row_numbers & ~named("n") | ~s.numbers) | named("units") & ~s.numbers
_may_number_rows = named("n") & s.row_numbers | named("number") & s.all_differ | only(NUMBERS) & ~named("n", "number")


def propose_count(mapping: Mapping, columns: list[Column]) -> None:
    titled = (headed(Heading.COUNT) & ~_no_count).among(columns)
    sure = (~_may_number_rows).among(titled)
    # Beside a serial number a row is one unit, and other whole numbers are measures of it.
    untitled = [] if s.serial.among(columns) else _may_be_count.among(columns)
    if len(sure) == 1 or "count" in mapping.given:
        mapping.settle(rules.COUNT, sure)
    elif suspects := sure or titled + untitled:
        mapping.ask("count", suspects, rules.COUNT.what)


@Sign
def _may_be_count(column: Column) -> bool:
    if not ((s.unknown | s.outcome) & s.numbers & ~s.row_numbers)(column):
        return False
    numbers = [number for number in map(rough_number, column.sample) if number is not None]
    if max(numbers, default=0) <= 1 or not all(number >= 0 and number.is_integer() for number in numbers):
        return False
    if (~s.unknown | says(NUMBERS) | s.shipped)(column) or not column.name:
        return not (column.all_differ and len(numbers) > 4 and all(a < b for a, b in pairwise(numbers)))
    return min(numbers) <= _SMALL_COUNT
