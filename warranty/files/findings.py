"""The notes, warnings and problems of one reading, gathered so that one answer names them all."""

from collections.abc import Callable, Iterable
from copy import copy
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from warranty.files.cells.text import listed, quoted
from warranty.files.errors import FileRefused
from warranty.files.options import ReadOptions
from warranty.files.table import Column
from warranty.numerics.arrays import Flags, Ints
from warranty.schema.explain import FieldError
from warranty.text import bad_files as bad
from warranty.text.findings import Found, Kind, Named, joined
from warranty.text.numbers import counted
from warranty.text.reading import NOTE

_MOST_CELLS_LISTED = 50
_MOST_CHOICES = 200


class AboutRows(NamedTuple):
    """It is put into words only once it is known which products' rows are wanted."""

    kind: Kind
    column: Column
    indexes: Ints
    # One that is a function is called with a row's index.
    values: dict[str, Any]
    # A row that is bad at one stage of reading gives nonsense at the next.
    stage: int

    def of_cell(self, index: int) -> FieldError:
        (pointer, place), cell = self.column.place(index), self.column.cell(index)
        values = {name: value(index) if callable(value) else value for name, value in self.values.items()}
        problem = self.kind(cell=quoted(cell) if cell != "" else "an empty cell", **values)
        return FieldError.of(bad.AT(place=place, problem=problem), pointer)

    def of_all(self) -> Found:
        column, table = self.column, self.column.origin.name or "the file"
        rows = listed(f"{column.rows[index]} ({quoted(column.cell(index))})" for index in self.indexes)
        count = counted(len(self.indexes), "row")
        return self.kind(column=column, rows=f"in {table}, rows {rows}", count=count, **self.values)


@dataclass
class Findings:
    options: ReadOptions
    notes: list[Found] = field(default_factory=list)
    warnings: list[Found] = field(default_factory=list)
    used_options: set[str] = field(default_factory=set)
    about_rows: list[AboutRows] = field(default_factory=list)
    _wrong_options: dict[str, FieldError] = field(default_factory=dict)
    _questions: dict[str, FieldError] = field(default_factory=dict)
    _stage: int = 0

    def fresh(self) -> "Findings":
        return Findings(self.options)

    def copy(self) -> "Findings":
        return replace(self, **{name: copy(value) for name, value in vars(self).items()})

    def add(self, found: Found) -> None:
        if found not in (kept := self.notes if found.code == NOTE else self.warnings):
            kept.append(found)

    def tell(self, kind: Kind, column: Column, where: Flags | Ints, **values: Any) -> None:
        """Of some of a column's cells: a note, a warning, or that they are bad."""
        if len(indexes := np.flatnonzero(where) if where.dtype == bool else np.asarray(where, np.intp)):
            self.about_rows.append(AboutRows(kind, column, indexes, values, self._stage))

    def refuse(self, kind: Kind, column: Column, where: Flags | Ints, **values: Any) -> None:
        """For bad cells without which no product's rows can be placed."""
        alone = self.fresh()
        alone.tell(kind, column, where, **values)
        alone.stop_if_refused()

    def ask(self, option: str, question: Found, choices: Iterable[Column | str] = ()) -> None:
        self._questions.setdefault(option, FieldError.of(question, f"/{option}", _texts(choices)))

    def reject_option(self, option: str, problem: Found, choices: Iterable[Column | str] = ()) -> None:
        self._wrong_options.setdefault(option, FieldError.of(problem, f"/{option}", _texts(choices)))

    def reject_unused_options(self) -> None:
        for option, value in self.options:
            if value and option not in self.used_options:
                self.reject_option(option, bad.NO_BEARING(option=Named(option)))
        self.stop_if_undecided()

    def stop_if_undecided(self) -> None:
        """Cells cannot be judged while it is open what they are."""
        if self._questions or self._wrong_options:
            self.stop_if_refused()

    def end_stage(self) -> None:
        """Where products are read one by one, a bad cell stops only its own, and so not yet."""
        (self.stop_if_undecided if self.options.product or self.options.by_product else self.stop_if_refused)()
        self._stage += 1

    def keep_rows(self, wanted: Callable[[AboutRows], Flags]) -> None:
        narrowed = (about._replace(indexes=about.indexes[wanted(about)]) for about in self.about_rows)
        self.about_rows = [about for about in narrowed if len(about.indexes)]

    def word_rows(self) -> None:
        self.stop_if_refused()
        for about in self.about_rows:
            self.add(about.of_all())
        self.about_rows = []

    def stop_if_refused(self) -> None:
        errors = list((self._questions | self._wrong_options).values())
        found = [about for about in self.about_rows if about.kind.code == bad.CELL]
        found = [about for about in found if about.stage == found[0].stage]
        if not errors and not found:
            return
        cells = list(islice((a.of_cell(index) for a in found for index in a.indexes), _MOST_CELLS_LISTED))
        total = sum(len(about.indexes) for about in found)
        said = [error.said for error in errors + cells[:1]] + [bad.IN_ALL(cells=total)] * (total > 1)
        code = "bad_option" if self._wrong_options else "ambiguous_file" if self._questions else bad.CELL
        refusal = FileRefused(code, joined(said), errors + cells)
        refusal.bad_share = total / len(found[0].column.codes) if found and not errors else 1
        raise refusal


def _texts(choices: Iterable[Column | str]) -> list[str] | None:
    texts = list(dict.fromkeys(choice if isinstance(choice, str) else choice.choice for choice in choices))
    return texts[:-1][: _MOST_CHOICES - 1] + texts[-1:] or None
