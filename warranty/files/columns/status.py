"""What the values of a status column mean."""

import difflib
import re
from collections import Counter

import numpy as np

from warranty.files.cells.headings import CLAIM_FLAG, FAILED, NEGATIONS, SURVIVED, Heading
from warranty.files.cells.text import Cell, excerpt, listed, quoted
from warranty.files.cells.words import FAILURE_WORDS, NO, YES, Status, key_of, status_of, vocabulary
from warranty.files.findings import Findings
from warranty.files.table import Column
from warranty.numerics.arrays import Ints
from warranty.text import bad_files as bad
from warranty.text import reading as say
from warranty.text.findings import Named

Meanings = dict[str, Status]

_BLANK = ""
_MOST_VALUES = 50
_MOST_CODES = 5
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


def find_meanings(column: Column, findings: Findings) -> Meanings | None:
    """None for a column of dates, where any date is a failure."""
    if column.holds_dates and column.heading is not Heading.STATUS and not findings.options.failed_value:
        findings.add(say.DATE_AS_STATUS(column=column))
        return None
    tally: Counter[str] = Counter()
    for cell, rows in zip(column.values, np.bincount(column.codes).tolist(), strict=True):
        tally[status_key(cell)] += rows
    meanings = {key: status for key, status in evident_meanings(column).items() if key in tally}
    if findings.options.failed_value or findings.options.failed_by_value:
        meanings = _as_the_caller_says(column, tally, meanings, findings)
    elif _is_open_question(tally, meanings):
        ask_failed_value(column, [c for c in column.sample if meanings.get(key_of(c)) != Status.SUSPENDED], findings)
    spellings = {status_key(cell): quoted(cell) for cell in reversed(column.values)} | {_BLANK: "an empty cell"}
    parts = (f"{spellings[key]} as {meanings[key].name.lower().replace('_', ' ')}" for key in sorted(meanings))
    findings.add(say.STATUSES(column=column, meanings=listed(parts, _MOST_VALUES)))
    return meanings


def ask_failed_value(column: Column, cells: list[Cell], findings: Findings) -> None:
    choices = [excerpt(cell, 200) for cell in cells]
    if 2 < len(choices) <= _MOST_CODES and all(choice.lstrip("-").isdigit() for choice in choices):
        # Only one code can mean a survivor.
        choices += [",".join(other for other in choices if other != survivor) for survivor in choices]
    values = listed([*dict.fromkeys(map(quoted, column.sample)), *["empty cells"] * column.has_blanks])
    findings.ask("failed_value", say.WHICH_FAILED(column=column, values=values), [*choices, "none"])


def named_values(option: str, column: Column, findings: Findings) -> set[str]:
    """The statuses that an option lists."""
    findings.used_options.add(option)
    given, keys = getattr(findings.options, option) or "none", set(map(status_key, column.values))
    if key_of(given) in keys and getattr(findings.options, option):
        return {key_of(given)}
    return set() if given.lower() == "none" else {key_of(part.strip()) for part in given.split(",")}


def read_statuses(column: Column, meanings: Meanings | None, findings: Findings) -> Ints:
    """Each row's `Status`. One that has none is reported, and is 0."""
    if meanings is None:
        undated = column.map(lambda cell: isinstance(cell, str) and not any(map(str.isdigit, cell[:4])))
        findings.tell(bad.NO_DATE, column, undated & ~column.absent)
        return np.where(column.absent, Status.SUSPENDED, Status.FAILED)
    statuses = column.map(lambda cell: meanings.get(status_key(cell), 0), np.intp)
    findings.tell(bad.NO_STATUS, column, statuses == 0)
    return statuses


def status_key(cell: Cell) -> str:
    return _BLANK if cell in ("", "-") else key_of(cell)


def _is_gap(key: str) -> bool:
    return key.startswith("#") or key in _SAYS_NOTHING


def _is_open_question(tally: Counter[str], meanings: Meanings) -> bool:
    """Beside a word for each outcome, a stray value is a bad cell. Otherwise it may be the other outcome."""
    unknown = [key for key in tally if key not in meanings and not _is_gap(key)]
    both = Status.SUSPENDED in meanings.values() and len(set(meanings.values())) > 1
    return bool(unknown) and not both


def _as_the_caller_says(column: Column, tally: Counter[str], evident: Meanings, findings: Findings) -> Meanings:
    by_then = named_values("failed_by_value", column, findings)
    failed = named_values("failed_value", column, findings) | by_then
    rest = [key for key in tally if key not in failed and not _is_gap(key)]
    # A file in which nothing failed has one status, and it is not the one named.
    none_failed = len(failed) == len(rest) == len(tally) == 1 and (
        evident.get(rest[0]) is Status.SUSPENDED or (failed | set(rest) <= YES | NO | {"2"})
    )
    if (absent := failed - set(tally)) and not none_failed:
        option = "failed_by_value" if absent <= by_then else "failed_value"
        values = listed(map(quoted, column.sample))
        problem = bad.NO_SUCH_STATUS(option=Named(option), value=quoted(min(absent)), column=column, values=values)
        findings.reject_option(option, problem, [excerpt(cell, 200) for cell in column.sample])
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
    failures = {key: Status.FAILED_BY if key in by_then else Status.FAILED for key in failed & set(tally)}
    return meanings | dict.fromkeys(survivors, Status.SUSPENDED) | failures


def _is_misspelling(key: str, words: list[str]) -> bool:
    close = difflib.get_close_matches(key, [word for word in words if word.isalpha()], n=1, cutoff=0.8)
    return len(key) > 3 and key.isalpha() and key not in YES | NO and bool(close) and not key.startswith(("un", "non"))
