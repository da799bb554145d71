"""The whole path from a file's bytes to its life data."""

from collections.abc import Callable

from pydantic import ValidationError

from warranty.files.errors import FileRefused, counted, listed, quoted
from warranty.files.findings import Findings
from warranty.files.formats.delimited import read_delimited
from warranty.files.formats.grid import Grid, too_many_rows
from warranty.files.formats.text import decode
from warranty.files.formats.workbook import read_workbook
from warranty.files.layouts.choice import read_table
from warranty.files.options import ReadOptions
from warranty.files.result import LifeDataFile
from warranty.files.tables.locate import find_table, holds_data
from warranty.schema.explain import FieldError, explain
from warranty.schema.life_data import LifeData
from warranty.schema.limits import Limits

MAX_UNPACKED_BYTES = 256 * 2**20


def read_life_data(
    content: bytes,
    options: ReadOptions,
    *,
    max_rows: int = 500_000,
    max_unpacked_bytes: int = MAX_UNPACKED_BYTES,
    spelt: Callable[[str], str] = str,
) -> LifeDataFile:
    """Raises `FileRefused`, and nothing else, for a file that cannot be read in exactly one way.

    Messages name each option as `spelt` writes it.
    """
    findings = Findings(options, spelt)
    if content.startswith(b"PK\x03\x04"):
        sheets = read_workbook(content, findings, max_rows, max_unpacked_bytes)
        grid = _only_sheet_with_data(sheets, findings, max_rows)
    else:
        grid = read_delimited(decode(content, options), findings, max_rows)
    return _read_grid(grid, findings, max_rows)


def _read_grid(grid: Grid, findings: Findings, max_rows: int) -> LifeDataFile:
    findings.notes += grid.notes
    table = find_table(grid, findings)
    if len(table.rows) > max_rows:
        raise too_many_rows(max_rows)
    block = read_table(table, findings)
    findings.reject_unused_options()
    findings.stop_if_refused()
    lists = [*block.values(), *(cohort["returns"] for cohort in block.get("cohorts", ()))]
    if sum(len(rows) for rows in lists if isinstance(rows, list)) > max_rows:
        raise too_many_rows(max_rows)
    try:
        data = LifeData.model_validate(block, context=Limits(rows=max_rows))
    except ValidationError as error:
        raise FileRefused("invalid_data", explain(error, LifeData)[1][0].detail) from None
    return LifeDataFile(data=data, notes=findings.notes)


def _only_sheet_with_data(sheets: list[Grid], findings: Findings, max_rows: int) -> Grid:
    candidates = [sheet for sheet in sheets if holds_data(sheet)] or [max(sheets, key=lambda sheet: len(sheet.rows))]
    if len(candidates) > 1:
        names = listed(quoted(sheet.name) for sheet in candidates)
        detail = f"{counted(len(candidates), 'sheet')} hold data: {names}. Give {findings.spelt('sheet')}."
        errors = [FieldError(pointer="/sheet", detail=detail), *_asked_by_all(candidates, findings, max_rows)]
        raise FileRefused("ambiguous_file", " ".join(error.detail for error in errors), errors)
    findings.notes.append(f"Read the sheet {quoted(candidates[0].name)}.")
    if others := [quoted(sheet.name) for sheet in sheets if sheet is not candidates[0] and sheet.rows]:
        findings.notes.append(f"Found no table of life data in the other sheets: {listed(others)}.")
    return candidates[0]


def _asked_by_all(sheets: list[Grid], findings: Findings, max_rows: int) -> list[FieldError]:
    """The parameters that are missing whichever sheet is meant."""
    common: dict[str, FieldError] | None = None
    for sheet in sheets:
        try:
            _read_grid(sheet, Findings(findings.options, findings.spelt), max_rows)
        except FileRefused as refusal:
            asked = {error.pointer: error for error in refusal.errors if not error.pointer.startswith("/rows/")}
            common = asked if common is None else {pointer: common[pointer] for pointer in common if pointer in asked}
        else:
            common = {}
        if not common:
            break
    return list((common or {}).values())
