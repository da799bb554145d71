"""A table's columns, and what their cells look like."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise

from warranty.files.cells.values import is_date, is_number, rough_number
from warranty.files.cells.words import NO, YES, is_absent, key_of
from warranty.files.errors import printable, quoted
from warranty.files.formats.grid import Cell, column_letter
from warranty.files.tables.roles import Role, header_words, role_of

_SAMPLE = 200


@dataclass(eq=False)
class Column:
    index: int
    header: Cell
    cells: Sequence[Cell]
    rows: list[int]

    def __str__(self) -> str:
        return quoted(self.name) if self.name else self.letter

    @cached_property
    def name(self) -> str:
        return printable(self.header, 200)

    @property
    def letter(self) -> str:
        return column_letter(self.index)

    @cached_property
    def words(self) -> set[str]:
        return header_words(self.name)

    @cached_property
    def role(self) -> Role:
        return role_of(self.name)

    @cached_property
    def sample(self) -> list[Cell]:
        """The first different cells that are not empty."""
        return list(islice((cell for cell in dict.fromkeys(self.cells) if not is_absent(cell)), _SAMPLE))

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

    def having(self, *roles: Role) -> list[Column]:
        return [column for column in self.columns if column.role in roles]
