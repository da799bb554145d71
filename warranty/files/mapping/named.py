"""The columns that the caller named."""

from collections.abc import Iterable
from dataclasses import dataclass

from warranty.files.cells.words import words_of
from warranty.files.errors import listed, quoted
from warranty.files.findings import Findings
from warranty.files.options import Role
from warranty.files.tables.table import Column, Table

_NEVER_NONE = ("time", "start", "end", "claim_date")


@dataclass(frozen=True)
class Named:
    columns: dict[Role, Column]
    # The roles that no column has, on the caller's word.
    denied: set[Role]

    def __getitem__(self, role: Role) -> Column | None:
        return self.columns.get(role)

    def choose(self, role: Role, candidates: list[Column]) -> list[Column]:
        """The caller's column, or none, in place of the candidates."""
        return [self.columns[role]] if role in self.columns else [] if role in self.denied else candidates

    def settles(self, role: Role) -> bool:
        return role in self.columns or role in self.denied


def named_columns(table: Table, roles: Iterable[Role], findings: Findings) -> Named:
    named = Named({}, set())
    for role in roles:
        option = f"{role}_column"
        name: str | None = getattr(findings.options, option)
        if name is None:
            continue
        findings.used_options.add(option)
        matches = columns_named(table, name)
        if not matches and name.lower() == "none" and role not in _NEVER_NONE:
            named.denied.add(role)
        elif not matches:
            findings.reject_option(
                option,
                f"{findings.spelt(option)} names no column: {quoted(name)}. "
                f"The columns are {listed(table.columns, 20)}.",
                table.columns,
            )
        elif len(matches) > 1:
            letters = [column.letter for column in matches]
            findings.reject_option(
                option,
                f"Columns {listed(letters)} are all named {quoted(name)}. Give {findings.spelt(option)} as a letter.",
                letters,
            )
        elif matches[0] in named.columns.values():
            findings.reject_option(
                option, f"{findings.spelt(option)} names {matches[0]}, and so does another parameter."
            )
        else:
            named.columns[role] = matches[0]
    findings.stop_if_refused()
    return named


def columns_named(table: Table, name: str) -> list[Column]:
    words = "".join(words_of(name))
    return (
        [column for column in table.columns if column.name == name]
        or [column for column in table.columns if words and "".join(words_of(column.name)) == words]
        or [column for column in table.columns if name.upper() in (column.letter, str(column.index + 1))]
    )
