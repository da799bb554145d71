"""Reads the sheets of an XLSX workbook."""

from warranty.files.errors import FileRefused, counted, listed, quoted, refused_at
from warranty.files.findings import Findings, option_error
from warranty.files.formats.grid import MOST_CELLS, Cell, Grid, column_letter, too_many_cells
from warranty.files.formats.objects import cell_of
from warranty.files.formats.package import Package, Sheet
from warranty.files.formats.sheet_scan import SheetScan, shared_text_lengths
from warranty.files.formats.text import unsupported

_MOST_SHEETS = 100
_MERGED_NUMBER = "#(part of a merged cell)"


def read_workbook(
    content: bytes, wanted: dict[str, str], findings: Findings, max_rows: int, max_unpacked_bytes: int
) -> list[Grid]:
    """The sheets that `wanted` names, in its order and by its options, or else all the visible ones."""
    try:
        return _read_sheets(Package(content, max_unpacked_bytes), wanted, findings, max_rows, max_unpacked_bytes)
    except (FileRefused, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        # Damage comes up from zipfile, zlib, expat and calamine in a dozen types. A Rust panic is no Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise unsupported("a damaged or incomplete workbook") from error


def _read_sheets(
    package: Package, wanted: dict[str, str], findings: Findings, max_rows: int, max_unpacked_bytes: int
) -> list[Grid]:
    from python_calamine import CalamineWorkbook

    sheets = [_named(package.sheets, *item, findings) for item in wanted.items()] or _visible(package.sheets, findings)
    strings, styles = package.read("xl/sharedStrings.xml"), package.read("xl/styles.xml")
    package.walk(styles, lambda *_: None)
    lengths = shared_text_lengths(package, strings)
    parts = [package.read(sheet.path) for sheet in sheets]
    scans = [SheetScan(package, part, lengths) for part in parts]
    _check_size(sheets, scans, max_unpacked_bytes, findings)
    grids = []
    with CalamineWorkbook.from_filelike(package.copy_with(parts, strings, styles)) as workbook:
        del parts
        for index, (sheet, scan) in enumerate(zip(sheets, scans, strict=True)):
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
        detail = f"There is no sheet {quoted(name)}. The sheets are {listed(map(quoted, names))}."
        raise FileRefused("bad_option", detail, [option_error(option, detail, names)])
    return found[0]


def _visible(sheets: list[Sheet], findings: Findings) -> list[Sheet]:
    if hidden := [quoted(sheet.name) for sheet in sheets if sheet.hidden]:
        findings.notes.append(
            f"Left out the hidden sheets: {listed(hidden)}. Give {findings.spelt('sheet')} to read one."
        )
    if len(hidden) == len(sheets):
        raise FileRefused("empty_file", "The workbook has no visible sheet of cells.")
    if len(sheets) - len(hidden) > _MOST_SHEETS:
        raise refused_at(
            "ambiguous_file", "/sheet", f"The workbook has over {_MOST_SHEETS} sheets. Give {findings.spelt('sheet')}."
        )
    return [sheet for sheet in sheets if not sheet.hidden]


def _check_size(sheets: list[Sheet], scans: list[SheetScan], max_unpacked_bytes: int, findings: Findings) -> None:
    # An empty row costs about as much as four cells.
    areas = [scan.height * max(scan.width, 4) for scan in scans]
    if sum(areas) > MOST_CELLS:
        largest = areas.index(max(areas))
        corner = f"{column_letter(max(scans[largest].width - 1, 0))}{scans[largest].height}"
        raise too_many_cells(
            f"The sheet {quoted(sheets[largest].name)} reaches {corner[:20]}. "
            f"Delete stray cells, or give {findings.spelt('sheet')}."
        )
    if sum(scan.text_length for scan in scans) > max_unpacked_bytes:
        raise FileRefused("too_large", f"The workbook's texts unpack to over {max_unpacked_bytes:,} bytes.")


def _grid(sheet: Sheet, scan: SheetScan, rows: list[list[Cell]], max_rows: int) -> Grid:
    rows += [[] for _ in range(scan.height - len(rows))]
    for cells in rows:
        cells += [""] * (scan.width - len(cells))
    for (row, column), flaw in scan.flaws.items():
        if row <= scan.height and column <= scan.width:
            rows[row - 1][column - 1] = flaw
    _spread_merged_cells(rows, scan)
    grid = Grid(name=sheet.name)
    for number, cells in enumerate(rows, 1):
        grid.add(number, cells, max_rows)
    if scan.hidden_rows:
        grid.notes.append(f"Read {counted(scan.hidden_rows, 'hidden or filtered row')} along with the rest.")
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
