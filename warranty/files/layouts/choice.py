"""Picks the layout of a table."""

from warranty.files.columns.named import named_columns
from warranty.files.columns.time_choice import check_one_unit
from warranty.files.findings import Findings
from warranty.files.layouts.ages import read_ages
from warranty.files.layouts.bounds import find_bounds, read_bounds
from warranty.files.layouts.chart import period_columns, read_chart
from warranty.files.layouts.dated import is_dated, read_dated
from warranty.files.layouts.split import find_split, read_split
from warranty.files.layouts.tally import Block
from warranty.files.tables.table import Table


def read_table(table: Table, findings: Findings) -> Block:
    named = named_columns(table, findings)
    if periods := period_columns(table, named):
        return read_chart(table, periods, named, findings)
    check_one_unit(table.columns, findings)
    if bounds := find_bounds(table, named):
        return read_bounds(table, *bounds, named, findings)
    if is_dated(table, named, findings):
        return read_dated(table, named, findings)
    if split := find_split(table, named):
        return read_split(table, *split, named, findings)
    return read_ages(table, named, findings)
