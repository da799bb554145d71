"""The rows of a text file or a sheet, before anything is known of their meaning."""

import re
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, count, islice
from typing import Any

import numpy as np

from warranty.files.cells.text import Cell, Row
from warranty.files.errors import FileRefused
from warranty.numerics.arrays import Flags, Ints
from warranty.text import bad_files as bad
from warranty.text.findings import Found

# In a workbook, or in the cohorts that a file spans.
MOST_CELLS = 10_000_000
MOST_COLUMNS = 2_000
# Titles, totals and repeated headers do not count towards the limit on rows.
SPARE_ROWS = 1_000


@dataclass
class Grid:
    """Each different cell is held once, in `values`, whose first is the empty one. No row is empty."""

    values: list[Cell]
    codes: Ints
    # Each row's number as an editor shows it, and its fields with the empty ones, by which a shifted row is found.
    numbers: Ints
    widths: Ints
    name: str = ""
    delimiter: str = ""
    notes: list[Found] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.codes)

    def row(self, index: int) -> Row:
        """Without the empty cells at its end."""
        return tuple(map(self.values.__getitem__, np.trim_zeros(self.codes[index], "b").tolist()))

    def top(self, rows: int) -> list[Row]:
        return list(map(self.row, range(min(rows, len(self)))))

    def head(self, rows: int) -> "Grid":
        used, codes = np.unique(np.append(0, self.codes[:rows]), return_inverse=True)
        values, codes = [self.values[code] for code in used], codes[1:].reshape(self.codes[:rows].shape)
        return replace(self, values=values, codes=codes, numbers=self.numbers[:rows], widths=self.widths[:rows])

    def rows_with(self, stems: Iterable[str], test: Callable[[Cell], object]) -> Ints:
        """Those with a cell that has one of the stems, and passes the test. A NUL stands for a cell's edge."""
        places = [hit.start() for stem in map(str.encode, stems) for hit in re.finditer(re.escape(stem), self._text)]
        ends = np.flatnonzero(np.frombuffer(self._text, np.uint8) == 0) if places else np.arange(0)
        marked: Flags = np.zeros(len(self.values), bool)
        marked[[code for code in set(np.searchsorted(ends, places, "right")) if test(self.values[code])]] = True
        return np.flatnonzero(marked[self.codes].any(axis=1) if marked.any() else [])

    @cached_property
    def _text(self) -> bytes:
        return "\0".join(map(str, self.values)).lower().encode(errors="replace") + b"\0"


def most_cells(max_rows: int) -> int:
    return max(MOST_CELLS, 10 * max_rows)


def grid_of(records: Iterable[tuple[int, list[Any]]], max_rows: int, clean: Callable[[str], str] | None = None) -> Grid:
    """From each row's number and cells."""
    numbers, widths = array("q"), array("q")

    def filled() -> Iterator[list[Cell]]:
        for number, cells in records:
            if cells.count("") < (width := len(cells)):
                if width > MOST_COLUMNS:
                    if cells[MOST_COLUMNS:].count("") < width - MOST_COLUMNS:
                        raise FileRefused.of(bad.TOO_MANY_COLUMNS(row=number, most=MOST_COLUMNS))
                    width, cells = MOST_COLUMNS, cells[:MOST_COLUMNS]
                numbers.append(number)
                widths.append(width)
                yield cells

    known: dict[Any, int] = defaultdict(count(1).__next__, {"": 0})
    cells = chain.from_iterable(islice(filled(), max_rows + SPARE_ROWS + 1))
    flat = np.fromiter(map(known.__getitem__, islice(cells, most_cells(max_rows) + 1)), np.int32)
    values, lengths = list(known), np.array(widths)
    if len(lengths) > max_rows + SPARE_ROWS:
        raise FileRefused.of(bad.TOO_MANY_ROWS(most=max_rows))
    if len(lengths) * lengths.max(initial=0) > most_cells(max_rows):
        raise FileRefused.of(bad.TOO_MANY_CELLS(most=most_cells(max_rows)))
    if clean and (cleaned := list(map(clean, values))) != values:
        known = defaultdict(count().__next__)
        flat = np.fromiter(map(known.__getitem__, cleaned), np.int32)[flat]
        values = list(known)
    codes: Any = np.zeros((len(lengths), lengths.max(initial=0)), np.int32)
    codes[np.arange(codes.shape[1]) < lengths[:, None]] = flat
    kept = codes.any(axis=1)
    return Grid(values, codes[kept], np.array(numbers)[kept], lengths[kept])
