"""Reads columns of ages and of counts, under the one decimal mark that fits the file."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from warranty.files.cells.values import TIME_UNITS, number_of, split_unit
from warranty.files.cells.words import is_absent
from warranty.files.errors import quoted
from warranty.files.findings import Findings
from warranty.files.formats.grid import Cell
from warranty.files.options import DecimalMark
from warranty.files.tables.table import Column
from warranty.schema.base import LARGEST, LARGEST_COUNT, SMALLEST

_TWO_WAYS = re.compile(r"\+?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_TO_SHAPE = str.maketrans("23456789", "11111111")
_ENDLESS = frozenset({"inf", "+inf", "infinity", "∞"})


class _BadCell(Exception):
    pass


class Numbers:
    """Its values mean nothing until `findings.stop_if_refused()` has passed."""

    def __init__(self, mark: DecimalMark, findings: Findings) -> None:
        self._findings = findings
        self._mark = mark

    def ages(self, column: Column) -> list[float]:
        return [age or 0.0 for age in self._read(column, self._age_reader(column), "an age")]

    def optional_ages(self, column: Column, *, endless_is_blank: bool = False) -> list[float | None]:
        read = self._age_reader(column)
        self._findings.note_marks_for_empty(column)
        return self._read(column, lambda cell: None if endless_is_blank and _is_endless(cell) else read(cell), None)

    def counts(self, column: Column) -> list[int]:
        return [int(count or 0) for count in self._read(column, self._count, "the number of units")]

    def optional_counts(self, column: Column) -> list[int | None]:
        return [None if count is None else int(count) for count in self._read(column, self._count, None)]

    def _read(self, column: Column, read: Callable[[Cell], float | None], needed: str | None) -> list[float | None]:
        values: dict[Cell, float | None] = {}
        problems: dict[Cell, str] = {}
        for cell in dict.fromkeys(column.cells):
            try:
                if needed and cell == "":
                    raise _BadCell(f"the cell is empty. Give {needed}, or delete the row.")
                values[cell] = None if not needed and is_absent(cell) else read(cell)
            except _BadCell as problem:
                values[cell], problems[cell] = None, str(problem)
        for index, cell in enumerate(column.cells if problems else ()):
            if cell in problems:
                self._findings.reject_cell(column, index, problems[cell])
        return [values[cell] for cell in column.cells]

    def _number(self, cell: Cell, shown: Cell) -> float:
        number = number_of(cell, self._mark)
        if number is None:
            other: DecimalMark = "comma" if self._mark == "point" else "point"
            hint = "" if number_of(cell, other) is None else f" with a decimal {self._mark}, as the file is read"
            raise _BadCell(f"{quoted(shown)} is not a number{hint}.")
        if number < 0:
            raise _BadCell(f"{quoted(shown)} is below 0.")
        return abs(number)

    def _age_reader(self, column: Column) -> Callable[[Cell], float]:
        units = Counter(split_unit(cell)[1] for cell in column.sample)
        usual = units.most_common(1)[0][0] if units else ""
        named = {word.removesuffix("s") for word in column.words & TIME_UNITS}
        allowed = {usual} | (named | {""} if usual in named or not usual else set())
        if usual == "h:mm":
            self._findings.notes.append(f"Read the durations in {column} as hours and minutes, and gave them in hours.")

        def read(cell: Cell) -> float:
            bare, unit = split_unit(cell)
            age = self._number(bare, cell)
            if unit not in allowed:
                raise _BadCell(f"{quoted(cell)} is not in the unit of the rest of the column.")
            if age and not SMALLEST <= age <= LARGEST:
                raise _BadCell(f"{quoted(cell)} is outside the range of an age, {SMALLEST:g} to {LARGEST:g}.")
            return age

        return read

    def _count(self, cell: Cell) -> float:
        count = self._number(cell, cell)
        if count > LARGEST_COUNT or not count.is_integer():
            raise _BadCell(f"{quoted(cell)} is not a whole number of units up to {LARGEST_COUNT:,}.")
        return count


def find_mark(delimiter: str, ages: Sequence[Column], counts: Sequence[Column], findings: Findings) -> DecimalMark:
    texts = {column: _texts(column) for column in (*ages, *counts)}
    if any(texts.values()):
        findings.used_options.add("decimal")
    if findings.options.decimal:
        return findings.options.decimal
    votes: Counter[DecimalMark] = Counter()
    doubts: list[tuple[Column, str]] = []
    lengths = {column: {len(text) for text in cells if text.isdigit()} for column, cells in texts.items()}
    count_lengths = {length for column in counts for length in lengths[column]}
    for column, cells in texts.items():
        is_count = column in counts
        plain_lengths = count_lengths if is_count else lengths[column]
        for text in cells:
            if not _TWO_WAYS.fullmatch(text):
                votes.update(_only_mark(text))
            elif _groups_thousands(text, plain_lengths, is_count=is_count):
                votes["point" if "," in text else "comma"] += 1
            else:
                doubts.append((column, text))
    mark = votes.most_common(1)[0][0] if votes else "point"
    if doubts and not votes:
        column, text = doubts[0]
        if delimiter != "," or len({text[-4] for _, text in doubts}) > 1:
            findings.ask(
                "decimal",
                f"{quoted(text)} in column {column} may be {text[:-4]}{text[-3:]}, or about {text[:-4]}. "
                f"Give {findings.spelt('decimal')}: point or comma, whichever is the file's decimal mark.",
                ("point", "comma"),
            )
        elif "," in text:
            findings.notes.append(f"Read the comma in {quoted(text)} as a thousands separator.")
    if mark == "comma":
        findings.notes.append("Read the numbers with a decimal comma.")
    return mark


def _texts(column: Column) -> list[str]:
    """One text of each shape, such as 12.50 for 37.80 too, since a column has few shapes and many values."""
    shapes = {cell.translate(_TO_SHAPE): cell for cell in reversed(column.cells) if isinstance(cell, str)}
    bare = (split_unit(cell)[0] for cell in reversed(shapes.values()))
    return [text for text in bare if isinstance(text, str) and text]


def _only_mark(text: str) -> list[DecimalMark]:
    if text.isdigit():
        return []
    point, comma = number_of(text, "point") is not None, number_of(text, "comma") is not None
    return [] if point == comma else ["point" if point else "comma"]


def _groups_thousands(text: str, plain_lengths: set[int], *, is_count: bool) -> bool:
    if is_count:
        return not text.endswith("000") or bool(plain_lengths)
    # A format that writes 950 with no decimals would not write the last 0 of 1.050 as one.
    return text.endswith("0") and max(plain_lengths, default=0) == 3


def _is_endless(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _ENDLESS
