"""Finds the status column, and makes sure that none is overlooked, since survivors would turn into failures."""

import re
from collections.abc import Collection

from warranty.files.cells.words import SURVIVOR_WORDS, Status, is_absent, key_of, status_of, vocabulary
from warranty.files.columns.status import ask_failed_value, evident_meanings
from warranty.files.errors import listed
from warranty.files.findings import Findings
from warranty.files.mapping.named import Named
from warranty.files.mapping.signs import counts_claims, is_claim_status
from warranty.files.tables.headings import NUMBERS, Heading
from warranty.files.tables.table import Column

_MOST_STATUSES = 6
_ONLY_FAILURES_HAVE = vocabulary("claim rma repair ticket complaint")
_SURVIVAL = re.compile(
    r"\b(still|censor\w*|suspen\w+|surviv\w+|unfailed|running|in service|no fail\w*|not fail\w*|run ?out)\b"
)


def find_status(columns: Collection[Column], named: Named, findings: Findings) -> Column | None:
    if named.settles("status"):
        return named["status"]
    if findings.options.all_failed:
        columns = [column for column in columns if column.mostly(status_of) and not is_claim_status(column)]
    headed = [column for column in columns if is_headed_as_status(column)]
    legible = [column for column in headed if column.holds_flags or column.mostly(status_of)]
    legible += [column for column in columns if column not in headed and _holds_statuses(column)]
    # A unit's number of failures says less than the status of each of its rows.
    legible = [c for c in legible if not (c.words & NUMBERS and counts_claims(c))] or legible
    candidates = legible or [column for column in headed if column.sample] or headed
    if len(candidates) > 1 and not _agree(candidates):
        findings.ask(
            "status_column",
            f"Each of {listed(candidates)} may be the status. Give {findings.spelt('status_column')}.",
            candidates,
        )
        _ask_meaning_too(candidates, findings)
        return None
    return candidates[0] if candidates else None


def is_headed_as_status(column: Column) -> bool:
    if column.heading in (Heading.FAILED, Heading.SURVIVED):
        coded = column.holds_flags or (column.keys == {"1", "2"} and not column.words & NUMBERS)
        return coded or (bool(column.sample) and not column.holds_numbers and not column.holds_dates)
    return column.heading is Heading.STATUS and not column.holds_dates


def check_no_status_missed(columns: Collection[Column], time: Column, named: Named, findings: Findings) -> None:
    """For a file that is about to be read with no status."""
    if "status" in named.denied or findings.options.all_failed:
        return
    if suspects := [column for column in columns if _may_be_status(column, time)]:
        findings.ask(
            "status_column",
            f"No column is clearly the status, but {listed(suspects)} may tell failures from survivors. "
            f"Give {findings.spelt('status_column')}, or {findings.spelt('status_column')}=none to read the file "
            "with no status. "
            "If it holds the survivors' ages, name it suspended, and the other column failed.",
            [*suspects, "none"],
        )
        _ask_meaning_too(suspects, findings)


def _holds_statuses(column: Column) -> bool:
    """Under any header. Left and right alone may be sides, and F alone a size."""
    meanings = evident_meanings(column)
    statuses = [meanings.get(key) for key in column.keys]
    if Status.FAILED not in statuses or None in statuses:
        return False
    if column.heading is Heading.UNKNOWN:
        return len(set(statuses)) > 1 or column.keys != {"f"}
    return Status.SUSPENDED in statuses and max(map(len, column.keys)) > 1


def _agree(columns: list[Column]) -> bool:
    readings = set()
    for column in columns:
        meanings = evident_meanings(column)
        by_cell = {cell: meanings.get(key_of(cell)) for cell in set(column.cells)}
        readings.add(tuple(by_cell[cell] for cell in column.cells))
    return len(readings) == 1 and None not in readings.pop()


def _ask_meaning_too(columns: list[Column], findings: Findings) -> None:
    coded = all(len(column.keys) <= _MOST_STATUSES and not column.holds_dates for column in columns)
    if coded and not findings.options.failed_value and all(c.keys - set(evident_meanings(c)) for c in columns):
        ask_failed_value(columns[0], findings)


def _may_be_status(column: Column, time: Column) -> bool:
    if not column.sample:
        return False
    if column.heading in (Heading.FAILED, Heading.SURVIVED) and not column.holds_dates:
        return True
    words = {key_of(cell) for cell in set(column.cells) if isinstance(cell, str) and not cell[:1].isdigit()}
    if any(_SURVIVAL.search(word) for word in words):
        return True
    says_working = any(len(word) > 1 and word != "right" for word in words & SURVIVOR_WORDS)
    if says_working and len(words) > 1:
        return True
    if column.holds_flags and len(column.keys) + column.has_blanks > 1:
        return True
    if column.heading is Heading.CAUSE or column.holds_dates or column.words & _ONLY_FAILURES_HAVE:
        return column.has_blanks or "0" in column.keys
    # "Unit disposition" names no unit if its words repeat.
    unknown = column.heading is Heading.UNKNOWN or (column.heading is Heading.IDENTIFIER and not column.holds_numbers)
    if not unknown or column.counts_the_rows:
        return False
    if column.holds_numbers:
        beside_failures = not column.name or time.heading is Heading.FAILED
        return column.has_blanks or beside_failures or column.keys <= {"-1", "0", "1", "2"}
    values = len(column.keys) + column.has_blanks
    numbered = len({re.sub(r"\d+", "#", key) for key in column.keys}) == 1 and not column.has_blanks
    repeats = len(column.keys) < sum(not is_absent(cell) for cell in column.cells) or (
        values == 2 and column.heading is Heading.UNKNOWN
    )
    return (values <= _MOST_STATUSES and repeats and not numbered) or says_working
