"""Finds the column of ages."""

from collections.abc import Collection

from warranty.files.cells.values import TIME_UNITS, rough_number, split_unit
from warranty.files.cells.words import key_of
from warranty.files.columns.status_choice import is_headed_as_status
from warranty.files.errors import FileRefused, listed
from warranty.files.findings import Findings
from warranty.files.formats.grid import Cell
from warranty.files.tables.roles import SHIPPED, Role, names_a_time
from warranty.files.tables.table import Column, Table


def headed_as_time(columns: Collection[Column]) -> list[Column]:
    return [
        column
        for column in columns
        if column.role in (Role.TIME, Role.LOWER, Role.UPPER, Role.FAILED, Role.SURVIVED)
        and names_a_time(column.words)
        and not column.holds_dates
        and not _holds_times_of_day(column)
    ]


def _holds_times_of_day(column: Column) -> bool:
    def is_clock(cell: Cell) -> bool:
        hours, unit = split_unit(cell)
        return unit == "h:mm" and isinstance(hours, float) and hours < 24

    return (
        bool(column.sample)
        and column.words <= {"time", "start", "end", "of", "day"}
        and all(map(is_clock, column.sample))
    )


def find_time(table: Table, columns: Collection[Column], findings: Findings) -> Column:
    """If it has to ask, it returns the likeliest, so that the other questions can be asked too."""
    numeric = [column for column in columns if column.holds_numbers]
    headed = headed_as_time(columns)
    candidates = (
        [column for column in headed if column in numeric]
        or [column for column in numeric if column.role in (Role.PERIOD, Role.LOWER, Role.UPPER)]
        or headed
        or [c for c in numeric if c.role in (Role.FAILED, Role.SURVIVED) and not is_headed_as_status(c)]
        or [c for c in numeric if c.role is Role.UNKNOWN and not c.holds_flags and not c.counts_the_rows]
        or [c for c in numeric if c.role is Role.UNKNOWN and not c.holds_flags]
        or numeric
    )
    if not candidates:
        raise FileRefused(
            "unknown_layout",
            f"No column holds ages, or dates of sale and return. The columns are {listed(table.columns, 20)}.",
        )
    if len(candidates) > 1:
        findings.ask(
            "time_column", f"Each of {listed(candidates)} may hold the ages. Give {findings.spelt('time_column')}."
        )
    elif _is_doubtful(candidates[0], table):
        findings.ask(
            "time_column", f"{candidates[0]} may not hold ages. If it does, give it as {findings.spelt('time_column')}."
        )
    return candidates[0]


def _is_doubtful(column: Column, table: Table) -> bool:
    if names_a_time(column.words):
        return _holds_times_of_day(column) or column.role is Role.OTHER
    if column.role is Role.PERIOD:
        return all(1900 <= (rough_number(cell) or 0) <= 2100 for cell in column.sample)
    if column.role in (Role.FAILED, Role.SURVIVED):
        return may_count_units(column, table)
    if column.role is Role.UNKNOWN:
        return bool(column.words & SHIPPED) or any(other.role is Role.PERIOD for other in table.columns)
    return column.role not in (Role.LOWER, Role.UPPER)


def check_one_unit(columns: Collection[Column], findings: Findings) -> None:
    """A column that gives each row's unit of time must give them all the same."""
    for column in columns:
        if len(column.keys) > 1 and column.keys <= TIME_UNITS and column.words & {"unit", "units", "uom"}:
            units = [key_of(cell).removesuffix("s") for cell in column.cells]
            for index in (index for index, unit in enumerate(units) if unit != units[0]):
                findings.reject_cell(column, index, "the unit is not that of the first row. Convert the ages to one.")


def may_count_units(column: Column, table: Table) -> bool:
    """Whole numbers under "failed" are how many failed, not when, if each row is a day, a month or a lot."""
    if names_a_time(column.words):
        return False
    if "#" in column.name or column.words & {
        "number",
        "no",
        "n",
        "count",
        "qty",
        "quantity",
        "units",
        "total",
        "returns",
        "returned",
    }:
        return True
    whole = all((rough_number(cell) or 0.0).is_integer() for cell in column.sample)
    per_row = any(
        other.role is Role.PERIOD or other.holds_dates or other.words & SHIPPED or other.words & {"lot", "batch"}
        for other in table.columns
    )
    return whole and per_row
