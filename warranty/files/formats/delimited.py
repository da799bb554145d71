"""Splits text into cells, by the separator that makes the most sense of it."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from warranty.files.cells.headings import Heading, heading_of
from warranty.files.cells.text import tidy
from warranty.files.cells.values import is_number, is_value
from warranty.files.cells.words import status_of
from warranty.files.errors import FileRefused
from warranty.files.findings import Findings
from warranty.files.formats.grid import Grid, chunks_of, grid_of
from warranty.files.formats.plain import NotPlain, plain_chunks
from warranty.text import bad_files as bad
from warranty.text import reading as say

# In order of preference: a comma is the likeliest to be part of a cell.
_DELIMITERS = "\t;|,"
_ONE_COLUMN = "\0"
_HINT = re.compile(r'"?sep=([^\r\n"\w ])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_TWO_GROUPS = re.compile(r" *\d{1,3} [1-9]\d\d *")
_SAMPLE_LINES = 200


def read_delimited(text: str, findings: Findings, max_rows: int) -> Grid:
    if hint := _HINT.match(text):
        text, delimiter = text[hint.end() :], hint[1]
    else:
        delimiter = _find_delimiter(text, findings)
    content, clean = text.encode(errors="replace"), str.strip if text.isascii() else tidy
    content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in content else content
    with suppress(NotPlain):
        if delimiter in _DELIMITERS:
            return replace(grid_of(plain_chunks(content, delimiter), max_rows, clean), delimiter=delimiter)
    return replace(grid_of(chunks_of(_records(content, delimiter)), max_rows, clean), delimiter=delimiter)


def _records(content: bytes, delimiter: str) -> Iterator[list[str]]:
    records = csv.reader(io.TextIOWrapper(io.BytesIO(content), "utf-8"), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for record in records:
            if records.line_num > number and _swallows_rows(record, delimiter):
                raise csv.Error
            yield record
            number = records.line_num + 1
    except csv.Error:
        raise FileRefused.of(bad.OPEN_QUOTE(row=number), f"/rows/{number}") from None


def _swallows_rows(record: list[str], delimiter: str) -> bool:
    """Whether the further lines of a quoted cell are really rows of the table."""
    lines = (line for cell in record for line in cell.split("\n")[1:])
    return any(
        line.count(delimiter) >= len(record) - 1 and any(is_value(part.strip()) for part in line.split(delimiter))
        for line in lines
    )


def _find_delimiter(text: str, findings: Findings) -> str:
    lines = [line[:5000] for line in islice(filter(str.strip, text[:100_000].splitlines()), _SAMPLE_LINES)]
    present = [mark for mark in _DELIMITERS if any(mark in line for line in lines)]
    if not present and _spaces_separate_columns(lines):
        return " "
    if not present:
        _check_spaces_are_in_numbers(lines, findings)
        return _ONE_COLUMN
    best = max(present, key=lambda mark: _sense(lines, mark))
    return _ONE_COLUMN if best == "," and _commas_are_in_numbers(lines, findings) else best


def _spaces_separate_columns(lines: list[str]) -> bool:
    """As in a textbook's data: a header, and as many cells in each line, which are not one value such as 120 h."""
    rows = [line.split() for line in lines[:-1] or lines]
    if len(rows) < 2 or len(set(map(len, rows))) > 1 or len(rows[0]) < 2 or any(map(is_value, rows[0])):
        return False
    return not all(is_value(tidy(line)) for line in lines[1:]) and all(any(map(is_value, row)) for row in rows[1:])


def _check_spaces_are_in_numbers(lines: list[str], findings: Findings) -> None:
    """100 200 is one age with its thousands set off, unless the header or the lack of one suggests two columns."""
    first = next((index for index, line in enumerate(lines) if is_number(tidy(line))), None)
    if first is None or findings.options.decimal or not all(_TWO_GROUPS.fullmatch(line) for line in lines[first:]):
        return
    headings = [heading_of(word) for word in lines[first - 1].split()] if first else []
    if not first or (len(headings) == 2 and headings[1] in (Heading.COUNT, Heading.UPPER, Heading.SURVIVED)):
        findings.ask("decimal", say.SPACES_IN_NUMBERS(), ("point", "comma"))


def _sense(lines: list[str], delimiter: str) -> int:
    """How many cells are a value or a known word, less those that still hold a likelier separator."""
    likelier = _DELIMITERS[: _DELIMITERS.index(delimiter)]
    score = 0
    for line in lines:
        for cell in map(tidy, next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))[:50]):
            if any(mark in cell for mark in _DELIMITERS) and not is_value(cell):
                score -= any(re.search(rf"\d{re.escape(mark)}|{re.escape(mark)}\d", cell) for mark in likelier)
            else:
                score += is_value(cell) or status_of(cell) is not None or heading_of(cell) is not Heading.UNKNOWN
    return score


def _commas_are_in_numbers(lines: list[str], findings: Findings) -> bool:
    """A single column is saved with no separator, so its 17,88 is not quoted."""
    lines = [tidy(line) for line in lines]
    first = next((index for index, line in enumerate(lines) if is_number(line)), None)
    if first is None or (first and "," in lines[first - 1]):
        return False
    numbers = [line for line in lines[first:] if "," in line]
    if not numbers or sum(map(is_number, numbers)) <= len(numbers) / 2:
        return False
    if findings.options.decimal == "comma" or any(re.search(r"\d\.\d{3},", line) for line in numbers):
        return True
    # With no header, or with nothing but codes after the commas, these may be two columns.
    codes = all(re.search(r",[012]$", line) for line in lines[first:])
    if first and not codes:
        return True
    named = findings.options.time_column or findings.options.status_column or findings.options.count_column
    if not named and not findings.options.decimal:
        findings.ask("decimal", say.COMMAS_IN_NUMBERS(), ("point", "comma"))
    return not named and findings.options.decimal == "point"
