"""The notes, warnings and problems of one reading, gathered so that one answer names them all."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import islice

from warranty.files.cells.words import DASHES, is_absent
from warranty.files.errors import FileRefused, listed, quoted
from warranty.files.options import ReadOptions
from warranty.files.result import FileWarning
from warranty.files.tables.table import Column
from warranty.schema.explain import FieldError

_MOST_CELLS_LISTED = 50
_MOST_CHOICES = 200


@dataclass
class Findings:
    options: ReadOptions
    # How the caller writes an option's name, such as --as-of on the command line.
    spelt: Callable[[str], str]
    notes: list[str] = field(default_factory=list)
    warnings: list[FileWarning] = field(default_factory=list)
    used_options: set[str] = field(default_factory=set)
    _wrong_options: dict[str, FieldError] = field(default_factory=dict)
    _questions: dict[str, FieldError] = field(default_factory=dict)
    _bad_cells: list[FieldError] = field(default_factory=list)
    _bad_cell_count: int = 0

    def fresh(self) -> "Findings":
        return Findings(self.options, self.spelt)

    def warn(self, code: str, message: str) -> None:
        if (warning := FileWarning(code=code, message=message)) not in self.warnings:
            self.warnings.append(warning)

    def doubt(self, message: str) -> None:
        self.warn("check_reading", message)

    def ask(self, option: str, detail: str, choices: Iterable[Column | str]) -> None:
        self._questions.setdefault(option, option_error(option, detail, choices))

    def ask_which(self, option: str, columns: list[Column], what: str) -> None:
        where = f" in {name}" if (name := columns[0].origin.name) else ""
        self.ask(option, f"Give {self.spelt(option)}: which of {listed(columns)}{where} has {what}.", columns)

    def reject_option(self, option: str, detail: str, choices: Iterable[Column | str] = ()) -> None:
        self._wrong_options.setdefault(option, option_error(option, detail, choices))

    def reject_cell(self, column: Column, index: int, problem: str) -> None:
        self._bad_cell_count += 1
        if len(self._bad_cells) < _MOST_CELLS_LISTED:
            pointer, place = column.place(index)
            self._bad_cells.append(FieldError(pointer=pointer, detail=f"{place}: {problem}"))

    def note_marks_for_empty(self, column: Column) -> None:
        if marks := {cell for cell in set(column.cells) if is_absent(cell) and cell not in DASHES}:
            rows = listed(row for row, cell in zip(column.rows, column.cells, strict=True) if cell in marks)
            self.notes.append(f"Read {listed(sorted(map(quoted, marks)))} in {column} as empty, in rows {rows}.")

    def reject_unused_options(self) -> None:
        for option, value in self.options:
            if value and option not in self.used_options:
                self.reject_option(option, f"{self.spelt(option)} has no bearing on this file. Remove it.")

    def stop_if_undecided(self) -> None:
        """Cells cannot be judged while it is open what they are."""
        if self._questions or self._wrong_options:
            self.stop_if_refused()

    def stop_if_refused(self) -> None:
        errors = list((self._questions | self._wrong_options).values())
        if not errors and not self._bad_cells:
            return
        sentences = [error.detail for error in errors + self._bad_cells[:1]]
        if self._bad_cell_count > 1:
            sentences.append(f"There are {self._bad_cell_count:,} bad cells in all.")
        code = "bad_option" if self._wrong_options else "ambiguous_file" if self._questions else "bad_cell"
        raise FileRefused(code, " ".join(sentences), errors + self._bad_cells)


def option_error(option: str, detail: str, choices: Iterable[Column | str]) -> FieldError:
    values = [choice if isinstance(choice, str) else choice.choice for choice in islice(choices, _MOST_CHOICES)]
    return FieldError(pointer=f"/{option}", detail=detail, choices=list(dict.fromkeys(values)) or None)
