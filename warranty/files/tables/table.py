"""A table's columns, and what their cells look like."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, pairwise

from warranty.files.cells.periods import days_of, is_calendar_period, period_of
from warranty.files.cells.values import is_date, is_number, rough_number
from warranty.files.cells.words import NO, YES, is_absent, key_of
from warranty.files.errors import printable, quoted
from warranty.files.formats.grid import Cell, column_letter
from warranty.files.tables.headings import Heading, header_words, heading_of

_SAMPLE = 200


@dataclass(frozen=True)
class Origin:
    """Which table a cell is in, where there are two."""

    # Such as "the claims file" or "the sheet 'Sales'".
    name: str = ""
    pointer: str = ""


@dataclass(eq=False)
class Column:
    index: int
    header: Cell
    cells: Sequence[Cell]
    rows: list[int]
    origin: Origin = field(default_factory=Origin)
    # From a row of units below the header, such as [km].
    unit: str = ""
    has_namesake: bool = False
    # In a table that was turned or reshaped: the row and the header that each cell has in the file.
    places: Sequence[tuple[int, Cell]] | None = None

    def __str__(self) -> str:
        return quoted(self.name) if self.name else self.letter

    @cached_property
    def name(self) -> str:
        return printable(self.header, 200)

    @property
    def letter(self) -> str:
        return column_letter(self.index)

    @property
    def choice(self) -> str:
        """How an option names it."""
        unusable = self.has_namesake or self.name.lower() in ("", "none") or self.name.endswith("…")
        return self.letter if unusable else self.name

    def place(self, index: int) -> tuple[str, str]:
        """Where a cell is, as a pointer and in words."""
        row, cell = self.places[index] if self.places else (self.rows[index], self.name)
        header = printable(cell, 200)
        name = printable(header or self.letter).replace("~", "~0").replace("/", "~1")
        opening = f"In {self.origin.name}, row" if self.origin.name else "Row"
        return (
            f"{self.origin.pointer}/rows/{row}/{name}",
            f"{opening} {row}, column {quoted(header) if header else name}",
        )

    def only(self, indexes: list[int], rows: list[int]) -> "Column":
        places = self.places and [self.places[index] for index in indexes]
        return replace(self, cells=[self.cells[index] for index in indexes], rows=rows, places=places)

    @cached_property
    def words(self) -> set[str]:
        return header_words(self.name)

    @cached_property
    def heading(self) -> Heading:
        return heading_of(self.name)

    @cached_property
    def sample(self) -> list[Cell]:
        """The first different cells that are not empty."""
        for cells in (self.cells[: 10 * _SAMPLE], self.cells):
            found = list(islice((cell for cell in dict.fromkeys(cells) if not is_absent(cell)), _SAMPLE))
            if len(found) == _SAMPLE:
                break
        return found

    @cached_property
    def keys(self) -> set[str]:
        return set(map(key_of, self.sample))

    @cached_property
    def has_blanks(self) -> bool:
        return any(map(is_absent, set(self.cells)))

    @cached_property
    def holds_numbers(self) -> bool:
        return self.mostly(is_number)

    @cached_property
    def holds_dates(self) -> bool:
        return self.mostly(is_date)

    @cached_property
    def holds_periods(self) -> bool:
        """Dates, or such as 2025-01 and Q1 2025."""
        says_when = self.words & {"date", "month", "period", "cohort", "week", "yyyymm"}
        if self.words & {"year", "cohort"} and self.mostly(lambda cell: days_of(period_of(cell))):
            return True
        return self.holds_dates or (bool(says_when or not self.holds_numbers) and self.mostly(is_calendar_period))

    @cached_property
    def holds_flags(self) -> bool:
        return bool(self.keys) and self.keys <= YES | NO

    @cached_property
    def counts_the_rows(self) -> bool:
        """1, 2, 3, and so on, from any start."""
        numbers = [rough_number(cell) for cell in self.cells[:_SAMPLE]]
        return len(numbers) > 2 and all(a is not None and b == a + 1 for a, b in pairwise(numbers))

    @property
    def all_differ(self) -> bool:
        return len(self.sample) == min(len(self.cells), _SAMPLE) > 1

    def mostly(self, test: Callable[[Cell], object]) -> bool:
        """A few bad cells must not change what a column is taken for, or they would go unreported."""
        return bool(self.sample) and 2 * sum(bool(test(cell)) for cell in self.sample) >= len(self.sample)


@dataclass
class Table:
    columns: list[Column]
    rows: list[int]
    # The words above the header and in the sheet's name.
    title: set[str]
    delimiter: str

    @property
    def origin(self) -> Origin:
        return self.columns[0].origin

    def having(self, *headings: Heading) -> list[Column]:
        return [column for column in self.columns if column.heading in headings]
