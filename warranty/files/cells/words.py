"""Words as people type them, and the ones that give a unit's status."""

import re
import unicodedata
from datetime import date
from enum import IntEnum, auto
from itertools import product
from typing import cast

from warranty.files.cells.text import Cell, text_of

# timeLow and nFailed are two words each, but kW and pH are one.
_WORD_BREAK = re.compile(
    r"(?<=[A-Za-z][a-z])(?=[A-Z])|(?<=[a-z])(?=[A-Z][a-z]{2})|(?<=[^\W\d_])(?=\d)|(?<=\d)(?=[^\W\d_])"
)
_CODE = re.compile(r"([-+]?\d{1,9})([.,]0*)?([eE]\+00?)?")


class Status(IntEnum):
    FAILED = auto()
    SUSPENDED = auto()
    FAILED_BY = auto()
    INTERVAL = auto()


def vocabulary(text: str) -> frozenset[str]:
    """Entries are separated by white space. An underscore stands for a space within one."""
    return frozenset(entry.replace("_", " ") for entry in text.split())


FAILURE_WORDS = vocabulary("""
    f fail fails failed failure failures exact exact_failure uncensored not_censored dead died death broken broke
    defect defective faulty returned ausfall ausgefallen defekt defaillant defaillance panne fallo falla falha guasto
""")
SURVIVOR_WORDS = vocabulary("""
    s c suspended suspension suspensions suspend susp censored censor cens right right_censored rightcensored rc
    survived survivor survivors survive surviving survival alive running still_running working still_working
    operating operational functioning in_service still_in_service in_use active ok okay good pass passed unfailed
    not_failed non_failed no_failure no_fail did_not_fail not_returned runout run_out intact intakt zensiert
    in_betrieb censure suspendu censurado suspendido
""")
_STATUSES = {
    **dict.fromkeys(FAILURE_WORDS, Status.FAILED),
    **dict.fromkeys(SURVIVOR_WORDS, Status.SUSPENDED),
    **dict.fromkeys(vocabulary("left left_censored leftcensored lc failed_by failed_before"), Status.FAILED_BY),
    **dict.fromkeys(vocabulary("interval interval_censored intervalcensored ic"), Status.INTERVAL),
}
YES = vocabulary("1 yes y true t x ja j wahr oui vrai si sim ✓ ✔")
NO = vocabulary("0 no n false f nein falsch non faux nao nee")
DASHES = frozenset({"", "-", "--", "---"})
_MARKS_FOR_EMPTY = {
    "".join(letters)
    for word in vocabulary("* . na n/a n.a. nan nat null none nil \\n")
    for letters in product(*zip(word, word.upper(), strict=True))
}
# What SAP, Dynamics and SQL databases write where there is no date.
_NO_DATES = {date.max} | {
    day + clock
    for day in vocabulary("""
        0000-00-00 00.00.0000 00/00/0000 00000000 0001-01-01 1753-01-01 1900-01-01 01.01.1900 01/01/1900 1/1/1900
        9999-12-31 31.12.9999 31/12/9999 12/31/9999
    """)
    for clock in ("", " 00:00:00", " 00:00:00.000", "T00:00:00")
}
# Empty, or a database's or a typist's mark for empty. A spreadsheet's #N/A is an error instead.
is_absent = frozenset(DASHES | _MARKS_FOR_EMPTY | _NO_DATES).__contains__


def words_of(text: str) -> list[str]:
    """Without case, accents or punctuation. timeLow, TIME_LOW and Time (low) all give the same."""
    text = text[:200]
    if not text.isascii():
        text = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return re.findall(r"[^\W_]+", _WORD_BREAK.sub(" ", text).casefold())


def key_of(cell: Cell) -> str:
    """One spelling for all the ways to write a word or a code."""
    text = text_of(cell)
    if code := _CODE.fullmatch(text):
        return str(int(code[1]))
    if text.startswith("#"):
        return text
    return " ".join(words_of(text.lower())) or text


def status_of(cell: Cell) -> Status | None:
    return _STATUSES.get(key_of(cell)) or (_STATUSES.get(" ".join(words_of(cell))) if isinstance(cell, str) else None)


def identity_of(cell: Cell) -> str:
    """One spelling of a serial number or a name. A spreadsheet drops leading zeros, and a data frame adds .0."""
    text = text_of(cell)
    text = (text if text.isascii() else unicodedata.normalize("NFC", text)).upper().strip(".'")
    text = " ".join(text.split()) if " " in text else text
    digits = text.removesuffix(".0")
    return (digits.lstrip("0") or "0") if digits.isdigit() else text


def identities_of(cells: list[Cell]) -> list[str]:
    """`identity_of` each. A million plain serial numbers are done as one text, in a tenth of the time."""
    try:
        plain = "\0".join(cast("list[str]", ["", *cells]))
    except TypeError:
        plain = "."
    if not plain.isascii() or any(mark in plain for mark in ". '"):
        return list(map(identity_of, cells))
    spelt = re.sub(r"\x000+(?=\d+(?![^\0]))", "\0", plain.upper())
    return cast("list[str]", cells) if spelt == plain else spelt.split("\0")[1:]
