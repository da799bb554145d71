"""Cuts the table out of a grid, and accounts for every row that it leaves out."""

from collections import Counter, defaultdict

import numpy as np

from warranty.files.cells.headings import header_words
from warranty.files.cells.text import Row, listed, quoted
from warranty.files.cells.values import is_number, is_value
from warranty.files.errors import FileRefused
from warranty.files.findings import Findings
from warranty.files.formats.grid import Grid
from warranty.files.table import Column, Origin, Table
from warranty.files.tables.header import find_header, is_datum, is_remark
from warranty.files.tables.summaries import find_summaries, first_cell, grand_total
from warranty.files.tables.turned import turned_chart
from warranty.numerics.arrays import Ints
from warranty.text import bad_files as bad
from warranty.text import reading as say

_TOP = 200


def holds_data(grid: Grid) -> bool:
    """False for a sheet of remarks. Generous, since passing over a sheet of survivors would be a misreading."""
    top = grid.top(_TOP)
    rows = [[cell for cell in row if cell != ""][:20] for row in top]
    valued = [row for row in rows if any(map(is_datum, row))]
    if any(is_number(row[0]) or len(row) > 2 for row in valued):
        return True
    header = find_header(top)
    return len(valued) > 4 or bool(header and header.known_names and len(rows[header.index]) > 1)


def find_table(grid: Grid, findings: Findings, origin: Origin, *, may_be_empty: bool = False) -> Table:
    findings.notes += grid.notes
    if not (top := grid.top(_TOP)):
        raise FileRefused.of(bad.EMPTY_FILE())
    if may_be_empty and len(top) == 1 and not any(map(is_datum, top[0])):
        findings.add(say.ONLY_A_HEADER())
        return table_of(grid, top[0], np.arange(0), origin)
    if turned := turned_chart(grid, findings, origin):
        return turned
    no_data = FileRefused.of(bad.NO_TABLE(first=listed(quoted(cell) for cell in top[0] if cell != "")))
    header = find_header(top)
    start = header.body if header else next((n for n, row in enumerate(top) if any(map(is_value, row))), None)
    if start is None or not (header or all(is_remark(row) or len(row) == 1 for row in top[:start])):
        raise no_data
    left_out = dict.fromkeys(range(start), "a title or remark")
    if header:
        left_out |= dict.fromkeys(range(header.index + 1, start), "units")
        del left_out[header.index]
    summaries = find_summaries(grid, start)
    if not len(kept := np.delete(np.arange(len(grid)), [*range(start), *summaries])):
        raise no_data
    if header and grid.delimiter:
        _check_widths(grid, kept, max(grid.widths[header.index], len(header.names)))
    _note_left_out(grid, left_out | summaries, findings)
    table = table_of(grid, header.names if header else (), kept, origin)
    units, total = top[start - 1] if header and start > header.index + 1 else (), grand_total(grid, summaries, kept)
    for column in table.columns:
        column.unit = str(units[column.index]) if column.index < len(units) else ""
        column.total = (grid.values[grid.codes[total, column.index]], grid.numbers[total]) if total else None
    above = [cell for row in top[: header.index if header else start] for cell in row[:20]]
    table.title = {word for cell in (grid.name, *above) for word in header_words(str(cell))}
    return table


def table_of(grid: Grid, names: Row, kept: Ints, origin: Origin) -> Table:
    names, columns = (*names, *[""] * (grid.codes.shape[1] - len(names))), []
    uses = Counter(names)
    for index, name in enumerate(names):
        if name != "" or grid.codes[kept, index].any():
            whole = Column(index, name, grid.values, grid.codes[:, index], grid.numbers, origin, "", uses[name] > 1)
            columns.append(whole.only(kept))
    return Table(columns, set(), grid.delimiter, grid.name)


def _check_widths(grid: Grid, kept: Ints, width: int) -> None:
    """An unquoted 1,234 shifts the rest of its row into the wrong columns."""
    wide = kept[grid.codes[kept, width:].any(axis=1)]
    # What looked like a header may be the title of a table that has none.
    if len(wide) and not (width == 1 and len(wide) == len(kept)):
        row = grid.numbers[wide[0]]
        raise FileRefused.of(bad.SHIFTED_ROW(row=row, delimiter=quoted(grid.delimiter)), f"/rows/{row}")


def _note_left_out(grid: Grid, left_out: dict[int, str], findings: Findings) -> None:
    by_kind = defaultdict(list)
    for index, kind in sorted(left_out.items()):
        by_kind[kind].append(index)
    for kind, indexes in by_kind.items():
        rows = listed(f"{grid.numbers[index]} ({quoted(first_cell(grid.row(index)))})" for index in indexes)
        findings.add(say.LEFT_OUT_AS(kind=kind, places=f"row{'s' * (len(indexes) > 1)} {rows}"))
