"""The rows of a text file or a sheet, before anything is known of their meaning."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from warranty.files.cells.text import Cell, Row
from warranty.files.errors import FileRefused
from warranty.files.keys import coded, grouped, sums
from warranty.numerics.arrays import Flags, Ints
from warranty.text import bad_files as bad
from warranty.text.findings import Found

# In a workbook, or in the cohorts that a file spans.
MOST_CELLS = 10_000_000
MOST_COLUMNS = 2_000
# Titles, totals and repeated headers do not count towards the limit on rows.
SPARE_ROWS = 1_000
# Cells are coded so many at a time, so that one that repeats is soon let go.
_CHUNK = 30_000

# Some rows: their different cells, each cell's place among those, and the number of cells in each row.
Chunk = tuple[list[Any], Ints, Ints]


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
        texts = "\0".join(self.values if self.delimiter else map(str, self.values))  # type: ignore[arg-type]
        return texts.lower().encode(errors="replace") + b"\0"


def grid_of(chunks: Iterable[Chunk], max_rows: int, clean: Callable[[str], str] | None = None) -> Grid:
    """With `clean` the rows are of text, where a quoted cell may run over several lines."""
    values: list[Any] = [""]
    blocks, number, height, width = [], 1, 0, 1
    for own, flat, widths in chain(chunks, chunks_of([])):
        row, lines = np.repeat(np.arange(len(widths)), widths), np.ones_like(widths)
        if clean and "\n" in "".join(own):
            lines += sums(row, np.array([text.count("\n") for text in own])[flat], len(widths))
        numbers, number = number + np.cumsum(lines) - lines, number + lines.sum()
        own = list(map(clean, own)) if clean else own
        filled = np.flatnonzero(np.fromiter(map(bool, own) if clean else (cell != "" for cell in own), bool)[flat])
        row, column = row[filled], filled - (np.cumsum(widths) - widths)[row[filled]]
        if (width := max(width, column.max(initial=0) + 1)) > MOST_COLUMNS:
            raise FileRefused.of(bad.TOO_MANY_COLUMNS(row=numbers[row[column.argmax()]], most=MOST_COLUMNS))
        places, firsts = grouped(row)
        if (height := height + len(firsts)) > max_rows + SPARE_ROWS:
            raise FileRefused.of(bad.TOO_MANY_ROWS(most=max_rows))
        if height * width > (most := max(MOST_CELLS, 10 * max_rows)):
            raise FileRefused.of(bad.TOO_MANY_CELLS(most=most))
        codes = np.zeros((len(firsts), width), np.int32)
        codes[places, column] = flat[filled] + len(values)
        blocks.append((codes, numbers[row[firsts]], widths[row[firsts]]))
        values += own
    values, merged = coded(values)
    parts, numbered, counted = zip(*blocks, strict=True)
    padded = np.vstack([np.pad(part, ((0, 0), (0, width - part.shape[1]))) for part in parts])
    return Grid(values, merged.astype(np.int32)[padded], np.concatenate(numbered), np.concatenate(counted))


def chunks_of(rows: Iterable[list[Any]]) -> Iterator[Chunk]:
    cells: list[Any] = []
    widths = []
    for row in rows:
        cells += row
        widths.append(len(row))
        if len(cells) > _CHUNK:
            yield *coded(cells), np.array(widths)
            cells, widths = [], []
    yield *coded(cells), np.array(widths, np.intp)
