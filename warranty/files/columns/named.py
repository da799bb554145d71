"""The columns that the caller named."""

from dataclasses import dataclass

from warranty.files.cells.words import words_of
from warranty.files.errors import listed, quoted
from warranty.files.findings import Findings
from warranty.files.tables.table import Column, Table


@dataclass(frozen=True)
class Named:
    time: Column | None
    status: Column | None
    count: Column | None
    no_status: bool
    no_count: bool

    def others(self, table: Table) -> list[Column]:
        return [column for column in table.columns if column not in (self.time, self.status, self.count)]


def named_columns(table: Table, findings: Findings) -> Named:
    found: dict[str, Column] = {}
    denied = set()
    for option in ("time_column", "status_column", "count_column"):
        name: str | None = getattr(findings.options, option)
        if name is None:
            continue
        matches = _matches(table, name)
        if not matches and name.lower() == "none" and option != "time_column":
            denied.add(option)
        elif not matches:
            findings.reject_option(
                option,
                f"{findings.spelt(option)} names no column: {quoted(name)}. "
                f"The columns are {listed(table.columns, 20)}.",
            )
        elif len(matches) > 1:
            letters = listed(column.letter for column in matches)
            findings.reject_option(
                option, f"Columns {letters} are all named {quoted(name)}. Give {findings.spelt(option)} as a letter."
            )
        elif matches[0] in found.values():
            findings.reject_option(
                option, f"{findings.spelt(option)} names {matches[0]}, and so does another parameter."
            )
        else:
            found[option] = matches[0]
    findings.stop_if_refused()
    # Every layout either uses a named column or rejects the option itself.
    findings.used_options |= {*found, *denied}
    return Named(
        time=found.get("time_column"),
        status=found.get("status_column"),
        count=found.get("count_column"),
        no_status="status_column" in denied,
        no_count="count_column" in denied,
    )


def _matches(table: Table, name: str) -> list[Column]:
    words = "".join(words_of(name))
    return (
        [column for column in table.columns if column.name == name]
        or [column for column in table.columns if words and "".join(words_of(column.name)) == words]
        or [column for column in table.columns if name.upper() in (column.letter, str(column.index + 1))]
    )
