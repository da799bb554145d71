"""A mapping: all that was decided about a table, so that its rows can be read with no further choice."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from warranty.files.cells.text import excerpt, listed, quoted
from warranty.files.cells.words import words_of
from warranty.files.columns.status import Meanings
from warranty.files.errors import FileRefused
from warranty.files.findings import Findings
from warranty.files.options import LEDGER_ROLES, DecimalMark, Layout, ReadOptions
from warranty.files.result import FileColumn
from warranty.files.roles.rules import Rule
from warranty.files.table import Column, Table
from warranty.schema.base import Input
from warranty.text import bad_files as bad
from warranty.text import reading as say
from warranty.text.findings import Found, Kind, Named

_ROWS_SHOWN = 5


@dataclass
class Mapping:
    table: Table
    findings: Findings
    roles: dict[Column, str] = field(default_factory=dict)
    # The caller's word on a role: its column, or None for none.
    given: dict[str, Column | None] = field(default_factory=dict)
    layout: Layout = "ages"
    decimal: DecimalMark = "point"
    # None where the costs do not show it, and are left out.
    cost_decimal: DecimalMark | None = None
    date_order: str = "dmy"
    meanings: Meanings | None = None
    time_unit: str | None = None
    # Whether a serial number names a unit only together with its product.
    serial_within_product: bool = False
    # Whether the failures' column and the survivors' are two lists, with nothing in common within a row.
    separate_lists: bool = False
    claims: "Mapping | None" = None

    @property
    def options(self) -> ReadOptions:
        return self.findings.options

    def __getitem__(self, role: str) -> Column:
        return self.all(role)[0]

    def get(self, role: str) -> Column | None:
        return next(iter(self.all(role)), None)

    def all(self, *roles: str) -> list[Column]:
        return [column for column, role in self.roles.items() if role in roles]

    def named(self, role: str) -> Column | None:
        return self.given.get(role)

    def denies(self, role: str) -> bool:
        return role in self.given and not self.given[role]

    def free(self, *also_named: str) -> list[Column]:
        """The columns that have no role yet, and that the caller named for none, or for one of these."""
        taken = {column for role, column in self.given.items() if role not in also_named}
        return [column for column in self.table.columns if column not in self.roles and column not in taken]

    def assign(self, role: str, column: Column | None, what: str = "") -> None:
        if column:
            self.roles[column] = role
            if what:
                self.findings.add(say.READ_AS(column=column, what=what))

    def choose(self, role: str, candidates: list[Column]) -> list[Column]:
        """The caller's column, or none, in place of the candidates."""
        return list(filter(None, [self.given[role]])) if role in self.given else candidates

    def find(self, rule: Rule) -> list[Column]:
        return self.choose(rule.role, rule.among(self.free()))

    def settle(self, rule: Rule, candidates: list[Column] | None = None, *, asked_as: str = "") -> Column | None:
        """If it has to ask, it takes the likeliest, so that the other questions can be asked too."""
        found = self.find(rule) if candidates is None else self.choose(rule.role, candidates)
        if len(found) > 1 and rule.asks:
            self.ask(asked_as or rule.role, found, rule.what)
        self.assign(rule.role, column := next(iter(found), None), rule.what)
        return column

    def ask(self, role: str, columns: list[Column], what: str = "", question: Found | None = None) -> None:
        option, where = Named(f"{role}_column"), f" in {name}" if (name := self.table.origin.name) else ""
        if role in self.given:
            raise FileRefused.of(bad.NO_COLUMN_FOR(what=what or "what is needed", columns=self.headers))
        question = question or say.MAY_BE(columns=" or ".join(map(str, columns[:8])) + where, what=what, option=option)
        self.findings.ask(option.name, question, [*columns, "none"])

    def doubt(self, kind: Kind, role: str, column: Column, **values: Any) -> None:
        """Its cure is to give the column that role."""
        self.findings.add(kind(column=column, option=Named(f"{role}_column"), about=column.name, **values))

    @property
    def headers(self) -> str:
        return listed(self.table.columns, 20)

    def take_names(self, roles: Iterable[str], options: Input) -> None:
        for role in roles:
            if (name := getattr(options, option := f"{role}_column")) is None:
                continue
            self.findings.used_options.add(option)
            found = _columns_named(self.table, name)
            if len(found) == 1 and found[0] not in self.given.values():
                self.given[role] = found[0]
            elif not found and name.lower() == "none":
                self.given[role] = None
            else:
                problem = bad.NO_SUCH_COLUMN(option=Named(option), name=quoted(name), columns=self.headers)
                self.findings.reject_option(option, problem, found if len(found) > 1 else self.free())
        self.findings.stop_if_undecided()

    def note_ignored(self) -> None:
        if left := self.free():
            where = f" of {name}" if (name := self.table.origin.name) else ""
            self.findings.add(say.IGNORED(where=where, columns=listed(left, 20)))

    def described(self, table: str = "file") -> Iterator[FileColumn]:
        roles = {column: role for role, column in self.given.items()} | dict(self.roles.items())
        for column in self.table.columns:
            role = roles.get(column, "ignored")
            said = {"role": "ignored", "used_as": role} if role in LEDGER_ROLES else {"role": role}
            place = {"table": table, "sheet": self.table.sheet or None, "name": column.name, "letter": column.letter}
            yield FileColumn.model_validate(
                said | place | {"first_cells": list(map(excerpt, column.cells(_ROWS_SHOWN)))}
            )
        yield from self.claims.described("claims") if self.claims else ()


def _columns_named(table: Table, name: str) -> list[Column]:
    words = "".join(words_of(name))
    return (
        [column for column in table.columns if column.name == name]
        or [column for column in table.columns if words and "".join(words_of(column.name)) == words]
        or [column for column in table.columns if name.upper() in (column.letter, str(column.index + 1))]
    )
