"""Finds the column of ages."""

from collections.abc import Collection

from warranty.files.cells.values import TIME_UNITS, rough_number, split_unit
from warranty.files.cells.words import key_of
from warranty.files.errors import FileRefused, listed
from warranty.files.findings import Findings
from warranty.files.formats.grid import Cell
from warranty.files.mapping.signs import holds_days, is_entry
from warranty.files.mapping.status import is_headed_as_status
from warranty.files.tables.headings import SHIPPED, Heading, names_a_time, unknown_words
from warranty.files.tables.table import Column, Table
from warranty.files.units import unit_in

_ANY_NUMBER = frozenset({"x", "y", "value", "values", "data"})


def headed_as_time(columns: Collection[Column]) -> list[Column]:
    return [
        column
        for column in columns
        if column.heading in (Heading.TIME, Heading.LOWER, Heading.UPPER, Heading.FAILED, Heading.SURVIVED)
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
    columns = [column for column in columns if not _holds_years(column)]
    numeric = [column for column in columns if column.holds_numbers and not holds_days(column)]
    headed = headed_as_time(columns)
    if any(map(is_entry, table.columns)):
        headed += [column for column in numeric if column.words == {"exit"}]
    candidates = (
        [column for column in headed if column in numeric]
        or [column for column in numeric if column.heading in (Heading.PERIOD, Heading.LOWER, Heading.UPPER)]
        or headed
        or [c for c in numeric if c.heading in (Heading.FAILED, Heading.SURVIVED) and not is_headed_as_status(c)]
        or [c for c in numeric if c.heading is Heading.UNKNOWN and not c.holds_flags and not c.counts_the_rows]
        or [c for c in numeric if c.heading is Heading.UNKNOWN and not c.holds_flags]
        or [c for c in numeric if not _is_surely_no_age(c) and (len(numeric) == 1 or not c.holds_flags)]
    )
    if not candidates:
        forced = f" If one does, give it as {findings.spelt('time_column')}." * bool(numeric)
        if any(column.holds_periods for column in table.columns):
            forced += f" If these are sales, give their claims as {findings.spelt('claims')}."
        raise FileRefused(
            "unknown_layout",
            f"No column holds ages, or dates of sale and return. The columns are {listed(table.columns, 20)}.{forced}",
        )
    time, option = candidates[0], findings.spelt("time_column")
    if len(candidates) > 1:
        findings.ask("time_column", f"Each of {listed(candidates)} may hold the ages. Give {option}.", candidates)
    elif _is_doubtful(time, table):
        findings.ask("time_column", f"{time} may not hold ages. If it does, give it as {option}.", candidates)
    elif rivals := _rivals(time, columns):
        findings.doubt(f"{time} was read as the age, but {listed(rivals)} may hold it. Give {option} to say which.")
    elif time.heading is Heading.UNKNOWN and unknown_words(time.words) - _ANY_NUMBER and len(table.columns) > 1:
        findings.doubt(f"{time} was read as the age, though its header does not say so. If it is, give it as {option}.")
    return time


def _holds_years(column: Column) -> bool:
    dated = column.heading is Heading.PERIOD or "year" in column.words
    return dated and bool(column.sample) and all(1900 <= (rough_number(cell) or 0) <= 2100 for cell in column.sample)


def _is_surely_no_age(column: Column) -> bool:
    """Such as a price, a rating or the days to close a claim."""
    return column.heading in (Heading.OTHER, Heading.IDENTIFIER, Heading.COUNT, Heading.CAUSE)


def _is_doubtful(column: Column, table: Table) -> bool:
    if names_a_time(column.words) or column.heading is Heading.PERIOD:
        return _holds_times_of_day(column)
    if column.heading in (Heading.FAILED, Heading.SURVIVED):
        return may_count_units(column, table)
    if column.heading is Heading.UNKNOWN:
        others_tell = any(other.heading is Heading.PERIOD or other.holds_dates for other in table.columns)
        return bool(column.words & SHIPPED) or others_tell
    return column.heading not in (Heading.LOWER, Heading.UPPER)


def _rivals(time: Column, columns: Collection[Column]) -> list[Column]:
    """A header such as "curing time" may be some other duration, with the age under a word that is not known."""
    if not names_a_time(time.words) or not unknown_words(time.words) or time.heading is not Heading.TIME:
        return []
    unknown = [c for c in columns if c.heading is Heading.UNKNOWN and c.holds_numbers and not c.holds_flags]
    return [column for column in unknown if not column.counts_the_rows]


def time_unit_of(columns: list[Column], table: Table) -> str | None:
    """By the cells, a row or a column of units, or the header."""
    in_cells = {split_unit(cell)[1].replace("h:mm", "h") for column in columns for cell in column.sample} - {""}
    beside = {key for column in table.columns if _gives_units(column) for key in column.keys}
    for texts in (in_cells, beside, {f"{column.name} {column.unit}" for column in columns}):
        if units := {unit for text in texts if (unit := unit_in(text))}:
            return units.pop() if len(units) == 1 else None
    return None


def _gives_units(column: Column) -> bool:
    return column.keys <= TIME_UNITS and bool(column.words & {"unit", "units", "uom"})


def check_one_unit(columns: Collection[Column], findings: Findings) -> None:
    """A column that gives each row's unit of time must give them all the same."""
    for column in columns:
        if len(column.keys) > 1 and _gives_units(column):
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
        other.heading is Heading.PERIOD or other.holds_dates or other.words & SHIPPED or other.words & {"lot", "batch"}
        for other in table.columns
    )
    return whole and per_row
