"""Finds the column of counts, and makes sure that none is overlooked."""

from collections.abc import Collection
from itertools import pairwise

from warranty.files.cells.periods import CUMULATIVE_WORDS
from warranty.files.cells.values import rough_number
from warranty.files.cells.words import vocabulary
from warranty.files.errors import FileRefused, listed
from warranty.files.findings import Findings
from warranty.files.mapping.model import Mapping
from warranty.files.mapping.named import Named
from warranty.files.mapping.signs import is_serial
from warranty.files.tables.headings import NUMBERS, SHIPPED, Heading
from warranty.files.tables.table import Column

# Grouped life data has small groups somewhere. Whole numbers that are all larger are codes or measures.
_SMALL_COUNT = 30
_THOUSANDS = vocabulary("thousand thousands 000 1000 tsd million millions mio")
_STOCKS = vocabulary("base population fleet parc field")


def find_count(columns: Collection[Column], named: Named, findings: Findings) -> Column | None:
    if named.settles("count"):
        return named["count"]
    headed = [column for column in columns if column.heading is Heading.COUNT and not _is_something_else(column)]
    doubtful = [column for column in headed if _may_be_row_number(column)]
    sure = [column for column in headed if column not in doubtful]
    if len(sure) == 1:
        return sure[0]
    # Beside a serial number a row is one unit, and other whole numbers are measures of it.
    unheaded = [] if any(map(is_serial, columns)) else list(filter(_may_be_count, columns))
    if suspects := sure or doubtful + unheaded:
        findings.ask(
            "count_column",
            f"{listed(suspects)} may give the number of units in each row. "
            f"Give {findings.spelt('count_column')}, or {findings.spelt('count_column')}=none if each row is one unit.",
            [*suspects, "none"],
        )
    return None


def check_counts_units(mapping: Mapping, findings: Findings) -> None:
    """Neither thousands of units, nor all that were sold so far."""
    count = mapping.get("count")
    if not count or mapping.named["count"]:
        return
    option = findings.spelt("count_column")
    if count.words & _THOUSANDS or "(k)" in count.name.lower():
        detail = f"{count} seems to count thousands. Multiply it out, or give it as {option} if it counts single units."
        raise FileRefused("unknown_layout", detail)
    if not mapping.claims and mapping.layout != "chart":
        return
    cure = f"Give the units sold in each period, or give it as {option} if it has those."
    if count.words & CUMULATIVE_WORDS:
        raise FileRefused("unknown_layout", f"{count} seems to be a running total. {cure}")
    sizes = [rough_number(cell) or 0 for cell in count.sample]
    if count.words & _STOCKS and len(sizes) > 2 and sizes == sorted(sizes):
        findings.doubt(f"{count} only rises, as a running total does, but was read as each period's sales. {cure}")


def _is_something_else(column: Column) -> bool:
    if column.words <= NUMBERS:
        return (column.counts_the_rows and column.words != {"n"}) or not column.holds_numbers
    # "Units" may hold the unit of time.
    return column.words == {"units"} and not column.holds_numbers


def _may_be_row_number(column: Column) -> bool:
    if column.words == {"n"}:
        return column.counts_the_rows
    return column.all_differ if column.words == {"number"} else column.words <= NUMBERS


def _may_be_count(column: Column) -> bool:
    if column.heading not in (Heading.UNKNOWN, Heading.FAILED, Heading.SURVIVED) or not column.holds_numbers:
        return False
    numbers = [number for number in map(rough_number, column.sample) if number is not None]
    if column.counts_the_rows or max(numbers, default=0) <= 1 or not all(n >= 0 and n.is_integer() for n in numbers):
        return False
    if column.heading is not Heading.UNKNOWN or column.words & (NUMBERS | SHIPPED) or not column.name:
        rising = column.all_differ and len(numbers) > 4 and all(a < b for a, b in pairwise(numbers))
        return not rising
    return min(numbers) <= _SMALL_COUNT
