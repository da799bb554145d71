"""Reads the sheets of an XLSX workbook."""

from warranty.files.cells.text import Cell, Money, column_letter, listed, quoted
from warranty.files.errors import FileRefused
from warranty.files.findings import Findings
from warranty.files.formats.grid import MOST_CELLS, SPARE_ROWS, Grid, chunks_of, grid_of
from warranty.files.formats.objects import cell_of
from warranty.files.formats.package import Package, Sheet
from warranty.files.formats.sheet_scan import (
    UNSAVED_FORMULA,
    SheetScan,
    currencies_by_style,
    rough_size,
    shared_text_lengths,
)
from warranty.files.formats.text import unsupported
from warranty.text import bad_files as bad
from warranty.text import reading as say
from warranty.text.numbers import counted

_MOST_SHEETS = 100
_MERGED_NUMBER = "#(part of a merged cell)"


def read_workbook(content: bytes, wanted: dict[str, str], findings: Findings, max_rows: int, most: int) -> list[Grid]:
    """The sheets that `wanted` names, in its order and by its options, or else all the visible ones."""
    try:
        return _read_sheets(Package(content, most), wanted, findings, max_rows)
    except (FileRefused, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        # Damage comes up from zipfile, zlib, expat and calamine in a dozen types. A Rust panic is no Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise unsupported("a damaged or incomplete workbook") from error


def _read_sheets(package: Package, wanted: dict[str, str], findings: Findings, max_rows: int) -> list[Grid]:
    from python_calamine import CalamineWorkbook

    sheets = [_named(package.sheets, *item, findings) for item in wanted.items()] or _visible(package.sheets, findings)
    parts = [package.read(sheet.path) for sheet in sheets]
    sizes = list(map(rough_size, parts))
    if max(sizes)[0] > max_rows + SPARE_ROWS:
        raise FileRefused.of(bad.TOO_MANY_ROWS(most=max_rows))
    _check_area(sheets, sizes)
    strings, styles = package.read("xl/sharedStrings.xml"), package.read("xl/styles.xml")
    lengths, currencies = shared_text_lengths(package, strings), currencies_by_style(package, styles)
    scans = [SheetScan(package, part, lengths, currencies) for part in parts]
    _check_area(sheets, [(scan.height, scan.width) for scan in scans])
    if sum(scan.text_length for scan in scans) > package.limit:
        raise package.too_large()
    never_calculated = package.awaits_calculation and not any(scan.is_calculated for scan in scans)
    grids = []
    with CalamineWorkbook.from_filelike(package.copy_with(parts, strings, styles)) as workbook:
        del parts
        for index, (sheet, scan) in enumerate(zip(sheets, scans, strict=True)):
            scan.flaws |= dict.fromkeys(scan.zeros if never_calculated else (), UNSAVED_FORMULA)
            values = workbook.get_sheet_by_index(index).to_python(skip_empty_area=False)
            rows = [[cell_of(value) for value in values.pop()] for _ in range(len(values))][::-1]
            grids.append(_grid(sheet, scan, rows, max_rows))
    return grids


def _named(sheets: list[Sheet], option: str, name: str, findings: Findings) -> Sheet:
    findings.used_options.add(option)
    found = [sheet for sheet in sheets if sheet.name.strip().casefold() == name.casefold()]
    found += [sheet for number, sheet in enumerate(sheets, 1) if str(number) == name]
    if not found:
        names = [sheet.name for sheet in sheets]
        missing = bad.NOT_AMONG(thing="sheet", name=quoted(name), names=listed(map(quoted, names)))
        raise FileRefused.of(missing, f"/{option}", names)
    return found[0]


def _visible(sheets: list[Sheet], findings: Findings) -> list[Sheet]:
    if hidden := [quoted(sheet.name) for sheet in sheets if sheet.hidden]:
        findings.add(say.SHEETS_LEFT_OUT(kind="hidden", names=listed(hidden)))
    if len(hidden) == len(sheets):
        raise FileRefused.of(bad.NO_VISIBLE_SHEET())
    if len(sheets) - len(hidden) > _MOST_SHEETS:
        raise FileRefused.of(bad.TOO_MANY_SHEETS(most=_MOST_SHEETS), "/sheet")
    return [sheet for sheet in sheets if not sheet.hidden]


def _check_area(sheets: list[Sheet], sizes: list[tuple[int, int]]) -> None:
    # An empty row costs about as much as four cells.
    areas = [height * max(width, 4) for height, width in sizes]
    if sum(areas) > MOST_CELLS:
        largest = areas.index(max(areas))
        corner = f"{column_letter(max(sizes[largest][1] - 1, 0))}{sizes[largest][0]}"[:20]
        reach = f" The sheet {quoted(sheets[largest].name)} reaches {corner}."
        raise FileRefused.of(bad.SHEETS_TOO_LARGE(most=MOST_CELLS, reach=reach))


def _grid(sheet: Sheet, scan: SheetScan, rows: list[list[Cell]], max_rows: int) -> Grid:
    rows += [[] for _ in range(scan.height - len(rows))]
    for cells in rows:
        cells += [""] * (scan.width - len(cells))
    for (row, column), currency in scan.currencies.items():
        if row <= scan.height and column <= scan.width and isinstance(number := rows[row - 1][column - 1], float):
            rows[row - 1][column - 1] = money = Money(number)
            money.currency = currency
    for (row, column), flaw in scan.flaws.items():
        if row <= scan.height and column <= scan.width:
            rows[row - 1][column - 1] = flaw
    _spread_merged_cells(rows, scan)
    grid = grid_of(chunks_of(rows), max_rows)
    grid.name = sheet.name
    grid.notes += [say.HIDDEN_ROWS(rows=counted(scan.hidden_rows, "hidden or filtered row"))] * bool(scan.hidden_rows)
    return grid


def _spread_merged_cells(rows: list[list[Cell]], scan: SheetScan) -> None:
    """A word or a date merged down a column holds for each row. A number may be each row's, or their sum."""
    cells_left = scan.height * scan.width
    for (top, left), (bottom, right) in scan.merges:
        if top > scan.height or left > scan.width:
            continue
        value = rows[top - 1][left - 1]
        down, across = range(top - 1, min(bottom, scan.height)), range(left - 1, min(right, scan.width))
        cells_left -= len(down) * max(len(across), 1)
        if cells_left < 0:
            raise ValueError("merged cells overlap")
        if isinstance(value, float) or left == right:
            for row in down:
                for column in across:
                    rows[row][column] = _MERGED_NUMBER if isinstance(value, float) else value
            rows[top - 1][left - 1] = value
