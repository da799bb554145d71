"""Reads columns of ages, counts and amounts, under the one decimal mark that fits the file.

An empty cell is NaN. So is a bad one, which is reported.
"""

import math
import re
from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from warranty.files.cells.money import bare_amount
from warranty.files.cells.text import Cell, quoted
from warranty.files.cells.values import TIME_UNITS, number_of, split_unit
from warranty.files.cells.words import DASHES, is_absent
from warranty.files.findings import Findings
from warranty.files.options import DecimalMark
from warranty.files.table import Column
from warranty.numerics.arrays import Floats, Ints
from warranty.schema.base import LARGEST, LARGEST_COUNT, SMALLEST
from warranty.schema.ledger import LARGEST_AMOUNT
from warranty.text import bad_files as bad
from warranty.text import reading as say
from warranty.text.findings import Kind

_TWO_WAYS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_TO_SHAPE = str.maketrans("23456789", "11111111")
_ENDLESS = frozenset({"inf", "+inf", "infinity", "∞"})


def read_ages(column: Column, mark: DecimalMark, findings: Findings, *, needed: bool, upper: bool = False) -> Floats:
    units = Counter(split_unit(cell)[1] for cell in column.sample)
    usual = units.most_common(1)[0][0] if units else ""
    named = {word.removesuffix("s") for word in column.words & TIME_UNITS}
    allowed = {usual} | (named | {""} if usual in named or not usual else set())
    if usual == "h:mm":
        findings.add(say.DURATIONS(column=column))

    def read(cell: Cell) -> float | Kind:
        bare, unit = split_unit(cell)
        if isinstance(age := _number(bare, mark), Kind):
            return math.nan if upper and str(cell).lower() in _ENDLESS else age
        if unit not in allowed:
            return bad.OTHER_UNIT
        return bad.BELOW_0 if age < 0 else bad.NO_AGE if age and not SMALLEST <= age <= LARGEST else abs(age)

    if not needed:
        note_marks_for_empty(column, findings)
    return _read(column, read, mark, findings, needed)


def read_counts(column: Column, mark: DecimalMark, findings: Findings, *, needed: bool, signed: bool = False) -> Floats:
    def read(cell: Cell) -> float | Kind:
        if isinstance(count := _number(bare_amount(cell) if signed and str(cell)[-1] in "-)" else cell, mark), Kind):
            return count
        if count < 0 and not signed:
            return bad.BELOW_0
        return count if count.is_integer() and abs(count) <= LARGEST_COUNT else bad.NO_COUNT

    return _check_total(column, _read(column, read, mark, findings, needed), mark, findings)


def read_amounts(column: Column, mark: DecimalMark, findings: Findings) -> Floats:
    """A cost that cannot be read is only left out, since the ages do not depend on it."""
    amounts = column.map(lambda cell: number_of(bare_amount(cell), mark), float)
    amounts[abs(amounts) > LARGEST_AMOUNT] = np.nan
    findings.tell(say.UNREADABLE, column, np.isnan(amounts) & ~column.absent, what="a cost")
    return _check_total(column, amounts, mark, findings)


def whole(numbers: Floats) -> Ints:
    return np.nan_to_num(numbers).astype(np.intp)


def note_marks_for_empty(column: Column, findings: Findings) -> None:
    if column.has_blanks:
        findings.tell(say.MARKS_FOR_EMPTY, column, column.absent & ~column.map(DASHES.__contains__))


def _read(
    column: Column, read: Callable[[Cell], float | Kind], mark: DecimalMark, findings: Findings, needed: bool
) -> Floats:
    found = [
        math.nan if is_absent(cell) and not needed else read(cell) if cell != "" else bad.EMPTY
        for cell in column.values
    ]
    for kind in dict.fromkeys(value for value in found if isinstance(value, Kind)):
        findings.tell(kind, column, np.array([value is kind for value in found])[column.codes], mark=mark)
    return np.array([math.nan if isinstance(value, Kind) else value for value in found])[column.codes]


def _number(cell: Cell, mark: DecimalMark) -> float | Kind:
    if (number := number_of(cell, mark)) is not None:
        return number
    return bad.NO_NUMBER if number_of(cell, "comma" if mark == "point" else "point") is None else bad.OTHER_MARK


def _check_total(column: Column, numbers: Floats, mark: DecimalMark, findings: Findings) -> Floats:
    if column.total and (stated := number_of(bare_amount(column.total[0]), mark)) is not None:
        found = float(np.nansum(numbers))
        # A sum of money may be that of the amounts before they were rounded.
        if abs(found - stated) > (0.5 if found.is_integer() else 0.005 * len(numbers) + 0.5):
            findings.add(say.TOTAL_DISAGREES(column=column, row=column.total[1], stated=stated, found=found))
    return numbers


def find_mark(delimiter: str, ages: Sequence[Column], counts: Sequence[Column], findings: Findings) -> DecimalMark:
    """Amounts of money go with the ages."""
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
        for text in cells:
            if not _TWO_WAYS.fullmatch(text):
                votes.update(_only_mark(text))
            elif _groups_thousands(text, count_lengths if is_count else lengths[column], is_count=is_count):
                votes["point" if "," in text else "comma"] += 1
            else:
                doubts.append((column, text))
    mark = votes.most_common(1)[0][0] if votes else "point"
    if doubts and not votes:
        column, text = doubts[0]
        if delimiter != "," or len({text[-4] for _, text in doubts}) > 1:
            question = say.WHICH_MARK(text=quoted(text), column=column, large=text[:-4] + text[-3:], small=text[:-4])
            findings.ask("decimal", question, ("point", "comma"))
        elif "," in text:
            findings.add(say.THOUSANDS_COMMA(text=quoted(text)))
    if mark == "comma":
        findings.add(say.DECIMAL_COMMA())
    return mark


def _texts(column: Column) -> list[str]:
    """One text of each shape, such as 12.50 for 37.80 too, since a column has few shapes and many values."""
    shapes = {cell.translate(_TO_SHAPE): cell for cell in reversed(column.values) if isinstance(cell, str)}
    bare = (split_unit(bare_amount(cell))[0] for cell in reversed(shapes.values()))
    return [text for text in bare if isinstance(text, str) and text]


def _only_mark(text: str) -> list[DecimalMark]:
    point, comma = number_of(text, "point") is not None, number_of(text, "comma") is not None
    return [] if point == comma else ["point" if point else "comma"]


def _groups_thousands(text: str, plain_lengths: set[int], *, is_count: bool) -> bool:
    if is_count:
        return not text.endswith("000") or bool(plain_lengths)
    # A format that writes 950 with no decimals would not write the last 0 of 1.050 as one.
    return text.endswith("0") and max(plain_lengths, default=0) == 3
