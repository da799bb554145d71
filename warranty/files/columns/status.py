"""What the values of a status column mean."""

import difflib
import re
from collections import Counter

from warranty.files.cells.words import (
    FAILURE_WORDS,
    NO,
    YES,
    Status,
    is_absent,
    key_of,
    status_of,
    vocabulary,
)
from warranty.files.errors import listed, printable, quoted
from warranty.files.findings import Findings
from warranty.files.formats.grid import Cell
from warranty.files.tables.headings import CLAIM_FLAG, FAILED, NEGATIONS, SURVIVED, Heading
from warranty.files.tables.table import Column

Meanings = dict[str, Status]

_BLANK = ""
_MOST_VALUES = 50
_SAYS_NOTHING = vocabulary("? unknown unk tbd missing nan null na n_a")
_PLAIN_WORDS = vocabulary("""
    is has was unit machine device flag indicator right yes no y n or true false 0 1 working running ok still
""")
_FLAG_WORDS = FAILED | SURVIVED | NEGATIONS | CLAIM_FLAG | _PLAIN_WORDS
_BOUND_LETTERS = {"r": Status.SUSPENDED, "l": Status.FAILED_BY, "i": Status.INTERVAL}


def evident_meanings(column: Column) -> Meanings:
    """What the file itself says. A bare 0 or 1 says nothing, since tools disagree on it."""
    meanings = {key_of(cell): status for cell in column.sample if (status := status_of(cell))}
    if column.keys >= {"r", "l"} or column.keys >= {"r", "i"}:
        meanings |= _BOUND_LETTERS if column.keys <= {"f", "r", "l", "i"} else {}
    if column.holds_flags and column.keys != {"f"}:
        meanings = _flag_meanings(column)
    return meanings | _legend(column.name)


def _flag_meanings(column: Column) -> Meanings:
    says = column.heading in (Heading.FAILED, Heading.SURVIVED) and column.words <= _FLAG_WORDS
    if not says or ("=" in column.name and not re.search(r"\b1 ?= ?(yes|true)\b", column.name, re.IGNORECASE)):
        return {}
    yes, no = (Status.FAILED, Status.SUSPENDED)[:: 1 if column.heading is Heading.FAILED else -1]
    blank = {_BLANK: no} if column.keys <= YES else {}
    return dict.fromkeys(YES, yes) | dict.fromkeys(NO, no) | blank


def _legend(header: str) -> Meanings:
    """As in "Status (1 = failed, 0 = running)"."""
    pairs = re.findall(r"\b(\w) ?= ?([^\W\d][^\d,;/()=]*?)(?=\s*(?:[,;/)\]]|\w ?=|$))", header)
    meanings = {key_of(code): status for code, word in pairs if (status := status_of(word))}
    if len(pairs) == len(meanings) == 1 and set(meanings) < {"0", "1"}:
        ((code, status),) = meanings.items()
        opposites = {Status.FAILED: Status.SUSPENDED, Status.SUSPENDED: Status.FAILED}
        meanings |= {str(1 - int(code)): opposites[status]} if status in opposites else {}
    return meanings


def ask_failed_value(column: Column, findings: Findings) -> None:
    evident = evident_meanings(column)
    values = listed([*dict.fromkeys(quoted(cell) for cell in column.sample), *["empty cells"] * column.has_blanks])
    findings.ask(
        "failed_value",
        f"Column {column} holds {values}, which do not all say whether a unit failed. "
        f"Give {findings.spelt('failed_value')}: the value, or the values with commas between, that mean a failure.",
        [printable(cell, 200) for cell in column.sample if evident.get(key_of(cell)) is not Status.SUSPENDED],
    )


def find_meanings(column: Column, findings: Findings) -> Meanings | None:
    """None for a column of dates, where any date is a failure."""
    if column.holds_dates and column.heading is not Heading.STATUS and not findings.options.failed_value:
        findings.notes.append(f"Read a row with a date in {column} as failed, and one without as suspended.")
        return None
    keys = _keys(column)
    tally = Counter(keys[cell] for cell in column.cells)
    meanings = {key: status for key, status in evident_meanings(column).items() if key in tally}
    if findings.options.failed_value:
        meanings = _with_failed_value(column, tally, meanings, findings)
    elif _is_open_question(tally, meanings):
        ask_failed_value(column, findings)
    _note(column, keys, meanings, findings)
    return meanings


def read_statuses(column: Column, meanings: Meanings | None, findings: Findings) -> list[Status]:
    """The result means nothing until `findings.stop_if_refused()` has passed."""
    if meanings is None:
        return _by_presence_of_date(column, findings)
    keys = _keys(column)
    for index, cell in enumerate(() if meanings.keys() >= set(keys.values()) else column.cells):
        if keys[cell] not in meanings:
            findings.reject_cell(column, index, _problem(cell, findings))
    return [meanings.get(keys[cell], Status.SUSPENDED) for cell in column.cells]


def _keys(column: Column) -> dict[Cell, str]:
    return {cell: _BLANK if cell in ("", "-") else key_of(cell) for cell in set(column.cells)}


def _is_gap(key: str) -> bool:
    return key.startswith("#") or key in _SAYS_NOTHING


def _is_open_question(tally: Counter[str], meanings: Meanings) -> bool:
    """Beside a word for each outcome, a stray value is a bad cell. Otherwise it may be the other outcome."""
    unknown = [key for key in tally if key not in meanings and not _is_gap(key)]
    both = Status.SUSPENDED in meanings.values() and len(set(meanings.values())) > 1
    return bool(unknown) and not both


def _with_failed_value(column: Column, tally: Counter[str], evident: Meanings, findings: Findings) -> Meanings:
    findings.used_options.add("failed_value")
    given = findings.options.failed_value or ""
    failed = {key_of(given)} if key_of(given) in tally else {key_of(part.strip()) for part in given.split(",")}
    rest = [key for key in tally if key not in failed and not _is_gap(key)]
    # A file in which nothing failed has one status, and it is not the one named.
    none_failed = len(failed) == len(rest) == len(tally) == 1 and (
        evident.get(rest[0]) is Status.SUSPENDED or (failed | set(rest) <= YES | NO | {"2"})
    )
    if (absent := failed - set(tally)) and not none_failed:
        values = listed(quoted(cell) for cell in column.sample)
        findings.reject_option(
            "failed_value",
            f"{findings.spelt('failed_value')} {quoted(min(absent))} is not in column {column}, which holds {values}.",
            [printable(cell, 200) for cell in column.sample],
        )
    # The caller overrules what a header or a letter suggests, but a whole word keeps its meaning.
    meanings = {key: evident[key] for key in rest if key in evident and (len(key) > 1 and key not in YES | NO)}
    meanings |= {key: evident[key] for key in rest if evident.get(key) in (Status.FAILED_BY, Status.INTERVAL)}
    unknown = [key for key in rest if key not in meanings and key != _BLANK]
    codes = [key for key in unknown if key.lstrip("-").isdigit()]
    if len(codes) > 1 or len(unknown) > _MOST_VALUES:
        # Some tools mean a left- or interval-censored failure by 2, 3 or -1.
        unknown = [max(unknown, key=tally.__getitem__)]
    like_failure = [*failed, *FAILURE_WORDS]
    survivors = [key for key in unknown if not _is_misspelling(key, like_failure)]
    if _BLANK in rest and not survivors and Status.SUSPENDED not in meanings.values():
        survivors = [_BLANK]
    return meanings | dict.fromkeys(survivors, Status.SUSPENDED) | dict.fromkeys(failed & set(tally), Status.FAILED)


def _is_misspelling(key: str, words: list[str]) -> bool:
    close = difflib.get_close_matches(key, [word for word in words if word.isalpha()], n=1, cutoff=0.8)
    return len(key) > 3 and key.isalpha() and key not in YES | NO and bool(close) and not key.startswith(("un", "non"))


def _by_presence_of_date(column: Column, findings: Findings) -> list[Status]:
    for index, cell in enumerate(column.cells):
        if isinstance(cell, str) and not is_absent(cell) and not any(map(str.isdigit, cell[:4])):
            findings.reject_cell(column, index, f"{quoted(cell)} is not a date.")
    return [Status.SUSPENDED if is_absent(cell) else Status.FAILED for cell in column.cells]


def _problem(cell: Cell, findings: Findings) -> str:
    if cell == "":
        return "the cell is empty. Write failed or suspended."
    return (
        f"{quoted(cell)} is not a known status. "
        f"Write failed or suspended, or say with {findings.spelt('failed_value')} what failed."
    )


def _note(column: Column, keys: dict[Cell, str], meanings: Meanings, findings: Findings) -> None:
    spellings = {keys[cell]: cell for cell in reversed(dict.fromkeys(column.cells))}
    parts = (
        f"{quoted(spellings[key]) if key else 'an empty cell'} as {meanings[key].value}" for key in sorted(meanings)
    )
    findings.notes.append(f"Read {column} as the status: {listed(parts, _MOST_VALUES)}.")
