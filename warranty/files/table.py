"""A table's columns, and what their cells look like."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from warranty.files.cells.headings import Heading, header_words, heading_of
from warranty.files.cells.periods import days_of, is_calendar_period, period_of
from warranty.files.cells.text import Cell, column_letter, excerpt, quoted
from warranty.files.cells.values import is_date, is_number, rough_number
from warranty.files.cells.words import NO, YES, identities_of, is_absent, key_of
from warranty.files.keys import coded, grouped, places_among
from warranty.numerics.arrays import Flags, Floats, Ints

_SAMPLE = 200
_OF_YEARS = {"year", "cohort", "origin", "vintage", "development"}


@dataclass(frozen=True, eq=False)
class Origin:
    """Which table a cell is in. With one table it has no name."""

    # Such as "the claims file" or "the sheet 'Sales'".
    name: str = ""
    pointer: str = ""


@dataclass(eq=False)
class Column:
    """Each different cell is held once, in `values`, so that it is read once."""

    index: int
    header: Cell
    values: list[Cell]
    codes: Ints
    # Each cell's row in the file.
    rows: Ints
    origin: Origin
    # From a row of units below the header, such as [km].
    unit: str = ""
    has_namesake: bool = False
    # What a row of totals says of it, and that row.
    total: tuple[Cell, int] | None = None
    # In a table that was turned or unpivoted: the header that each cell has in the file.
    headers: Sequence[Cell] | None = None

    @classmethod
    def of(cls, index: int, header: Cell, cells: Sequence[Cell], rows: Ints, origin: Origin, **more: Any) -> Self:
        return cls(index, header, *coded(cells), rows, origin, **more)

    def only(self, indexes: Ints | slice) -> Self:
        codes, firsts = grouped(self.codes[indexes])
        values = list(map(self.values.__getitem__, self.codes[indexes][firsts].tolist()))
        return replace(self, values=values, codes=codes, rows=self.rows[indexes], total=None)

    def __str__(self) -> str:
        return quoted(self.name) if self.name else self.letter

    def cell(self, index: int | np.integer) -> Cell:
        return self.values[int(self.codes[index])]

    def cells(self, most: int | None = None) -> list[Cell]:
        return list(map(self.values.__getitem__, self.codes[:most].tolist()))

    def map(self, read: Callable[[Cell], object], dtype: Any = bool) -> NDArray[Any]:
        """What `read` gives for each row. As a float, None is NaN."""
        return np.array(list(map(read, self.values)), dtype)[self.codes]

    def mostly(self, test: Callable[[Cell], object]) -> bool:
        """A few bad cells must not change what a column is taken for, or they would go unreported."""
        return bool(self.sample) and 2 * sum(bool(test(cell)) for cell in self.sample) >= len(self.sample)

    def place(self, index: int) -> tuple[str, str]:
        """Where a cell is, as a pointer and in words."""
        row, header = self.rows[index], excerpt(self.headers[index], 200) if self.headers else self.name
        name = excerpt(header or self.letter).replace("~", "~0").replace("/", "~1")
        opening = f"In {self.origin.name}, row" if self.origin.name else "Row"
        words = f"{opening} {row}, column {quoted(header) if header else name}"
        return f"{self.origin.pointer}/rows/{row}/{name}", words

    @cached_property
    def name(self) -> str:
        return excerpt(self.header, 200)

    @property
    def letter(self) -> str:
        return column_letter(self.index)

    @property
    def choice(self) -> str:
        """How an option names it."""
        unusable = self.has_namesake or self.name.lower() in ("", "none") or self.name.endswith("…")
        return self.letter if unusable else self.name

    @cached_property
    def words(self) -> set[str]:
        return header_words(self.name)

    @cached_property
    def heading(self) -> Heading:
        return heading_of(self.name)

    @cached_property
    def sample(self) -> list[Cell]:
        """The first different cells that are not empty."""
        for codes in (self.codes[: 10 * _SAMPLE], self.codes):
            cells = map(self.values.__getitem__, dict.fromkeys(codes.tolist()))
            found = list(islice((cell for cell in cells if not is_absent(cell)), _SAMPLE))
            if len(found) == _SAMPLE or len(found) == len(self.values):
                break
        return found

    @cached_property
    def keys(self) -> set[str]:
        return set(map(key_of, self.sample))

    @cached_property
    def absent(self) -> Flags:
        return np.fromiter(map(is_absent, self.values), bool, len(self.values))[self.codes]

    @cached_property
    def rough_numbers(self) -> Floats:
        return self.map(rough_number, float)

    @cached_property
    def _identities(self) -> tuple[list[Any], Ints]:
        names = identities_of(self.values)
        if names is self.values:
            return self.values, self.codes
        names, codes = coded(names)
        return names, codes[self.codes]

    @cached_property
    def ids(self) -> Ints:
        """A number for the serial or the name in each row, however it is spelt. -1 where there is none."""
        return np.where(self.absent, -1, self._identities[1])

    def ids_in(self, other: "Column") -> Ints:
        """The same by the other column's numbers, which may be many more. -1 for a name that it lacks."""
        (names, codes), theirs = self._identities, other._identities[0]
        found = places_among(theirs, names)
        return np.where(self.absent, -1, found[codes])

    @property
    def has_blanks(self) -> bool:
        return bool(self.absent.any())

    @cached_property
    def holds_numbers(self) -> bool:
        return self.mostly(is_number)

    @cached_property
    def holds_dates(self) -> bool:
        return self.mostly(is_date)

    @cached_property
    def holds_periods(self) -> bool:
        """Dates, or such as 2025-01 and Q1 2025."""
        if self.holds_dates or (self.words & _OF_YEARS and self.mostly(lambda cell: days_of(period_of(cell)))):
            return True
        says_when = self.words & {"date", "month", "period", "cohort", "week", "yyyymm"}
        return bool(says_when or not self.holds_numbers) and self.mostly(is_calendar_period)

    @property
    def holds_flags(self) -> bool:
        return bool(self.keys) and self.keys <= YES | NO

    @cached_property
    def counts_the_rows(self) -> bool:
        """1, 2, 3, and so on, from any start."""
        numbers = list(map(rough_number, self.cells(_SAMPLE)))
        return len(numbers) > 2 and all(a is not None and b == a + 1 for a, b in pairwise(numbers))

    @property
    def all_differ(self) -> bool:
        return len(self.sample) == min(len(self.codes), _SAMPLE) > 1


@dataclass
class Table:
    columns: list[Column]
    # The words above the header and in the sheet's name.
    title: set[str] = field(default_factory=set)
    delimiter: str = ""
    sheet: str = ""

    def __len__(self) -> int:
        return len(self.columns[0].codes)

    @property
    def origin(self) -> Origin:
        return self.columns[0].origin

    def known_as(self, origin: Origin) -> "Table":
        return replace(self, columns=[replace(column, origin=origin) for column in self.columns])
