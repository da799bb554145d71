"""Cuts the table out of a grid, and accounts for every row that it leaves out."""

from collections import Counter, defaultdict
from itertools import zip_longest

from warranty.files.cells.values import is_number, is_value
from warranty.files.errors import FileRefused, listed, quoted, refused_at
from warranty.files.findings import Findings
from warranty.files.formats.grid import MOST_CELLS, Grid, Row, too_many_cells
from warranty.files.tables.header import find_header, is_datum, is_remark
from warranty.files.tables.headings import header_words
from warranty.files.tables.summaries import find_summaries
from warranty.files.tables.table import Column, Origin, Table
from warranty.files.tables.turned import turned_chart


def holds_data(grid: Grid) -> bool:
    """False for a sheet of remarks. Generous, since passing over a sheet of survivors would be a misreading."""
    rows = [[cell for cell in row if cell != ""][:20] for row in grid.rows[:200]]
    valued = [row for row in rows if any(map(is_datum, row))]
    if any(is_number(row[0]) for row in valued) or any(len(row) > 2 for row in valued):
        return True
    header = find_header(grid.rows)
    return len(valued) > 4 or bool(header and header.known_names and len(rows[header.index]) > 1)


def find_table(grid: Grid, findings: Findings, origin: Origin) -> Table:
    findings.notes += grid.notes
    if not grid.rows:
        raise FileRefused("empty_file", "The file is empty.")
    if len(grid.rows) * max(map(len, grid.rows)) > MOST_CELLS:
        raise too_many_cells()
    if origin.pointer and len(grid.rows) == 1 and not any(map(is_datum, grid.rows[0])):
        # No claim has come yet.
        return Table(_columns(grid.rows[0], [], [], origin), [], set(), grid.delimiter)
    if turned := turned_chart(grid, findings, origin):
        return turned
    header = find_header(grid.rows)
    if not header and not any(is_value(cell) for row in grid.rows[:200] for cell in row):
        raise _no_data(grid)
    start = header.body if header else next(n for n, row in enumerate(grid.rows) if any(map(is_value, row)))
    left_out = dict.fromkeys(range(start), "a title or remark")
    if header:
        left_out |= dict.fromkeys(range(header.index + 1, start), "units")
        del left_out[header.index]
    elif not all(is_remark(row) or len(row) == 1 for row in grid.rows[:start]):
        raise _no_data(grid)
    summaries = find_summaries(grid.rows[start:], grid.numbers[start:], grid.rows[:start])
    left_out |= {start + index: kind for index, kind in summaries.items()}
    kept = [index for index in range(start, len(grid.rows)) if index not in left_out]
    if not kept:
        raise _no_data(grid)
    if header and grid.delimiter:
        _check_widths(grid, kept, max(grid.widths[header.index], len(header.names)))
    _note_left_out(grid, left_out, findings)
    numbers = [grid.numbers[index] for index in kept]
    columns = _columns(header.names if header else (), [grid.rows[index] for index in kept], numbers, origin)
    units = grid.rows[start - 1] if header and start > header.index + 1 else ()
    for column in columns:
        column.unit = str(units[column.index]) if column.index < len(units) else ""
    above = [cell for row in grid.rows[: header.index if header else start] for cell in row[:20]]
    return Table(columns, numbers, {w for cell in (grid.name, *above) for w in header_words(str(cell))}, grid.delimiter)


def _columns(names: Row, rows: list[Row], numbers: list[int], origin: Origin) -> list[Column]:
    uses = Counter(names)
    columns = [
        Column(index, cells[0], cells[1:], numbers, origin, has_namesake=uses[cells[0]] > 1)
        for index, cells in enumerate(zip_longest(names, *rows, fillvalue=""))
    ]
    return [column for column in columns if column.name or any(cell != "" for cell in column.cells)]


def _check_widths(grid: Grid, kept: list[int], width: int) -> None:
    """An unquoted 1,234 shifts the rest of its row into the wrong columns."""
    wide = [index for index in kept if len(grid.rows[index]) > width]
    # What looked like a header may be the title of a table that has none.
    if wide and not (width == 1 and len(wide) == len(kept)):
        number = grid.numbers[wide[0]]
        raise refused_at(
            "bad_cell",
            f"/rows/{number}",
            f"Row {number} has {len(grid.rows[wide[0]])} cells, but the header has {width}. "
            f"Put quotation marks around any cell that holds {quoted(grid.delimiter)}, or name every column.",
        )


def _note_left_out(grid: Grid, left_out: dict[int, str], findings: Findings) -> None:
    by_kind = defaultdict(list)
    for index, kind in sorted(left_out.items()):
        by_kind[kind].append(index)
    for kind, indexes in by_kind.items():
        rows = listed(
            f"{grid.numbers[index]} ({quoted(next(cell for cell in grid.rows[index] if cell != ''))})"
            for index in indexes
        )
        findings.notes.append(f"Left out as {kind}: row{'s' * (len(indexes) > 1)} {rows}.")


def _no_data(grid: Grid) -> FileRefused:
    first = listed(quoted(cell) for cell in grid.rows[0] if cell != "")
    return FileRefused("no_data", f"The file has no table of ages, counts or dates. It begins with {first}.")
