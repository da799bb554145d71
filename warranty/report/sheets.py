"""Tables as CSV or as a workbook, in which numbers stay numbers and a user's text stays text."""

import csv
import io
import re
import textwrap
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from warranty.text.wording import printable

FileFormat = Literal["csv", "xlsx"]
MEDIA_TYPES: dict[FileFormat, str] = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

Cell = str | float | None
Row = Mapping[str, Cell]
CellKind = Literal["text", "prose", "time", "money", "rounded", "share", "rate", "count", "number"]

_STYLES: dict[CellKind, dict[str, object]] = {
    "text": {"num_format": "@", "align": "left", "indent": 1},
    # Excel shows a long text as ### in a cell that has the format for text.
    "prose": {"text_wrap": True, "align": "left", "indent": 1},
    "time": {},
    "money": {"num_format": "#,##0.00"},
    # An amount that is too rough to show cents.
    "rounded": {"num_format": "#,##0"},
    "share": {"num_format": "0.0%"},
    "rate": {"num_format": "0.00%"},
    "count": {"num_format": "#,##0"},
    "number": {"num_format": "#,##0.0"},
}
_FORMULA_AHEAD = r"""(?=[\s"]*[-=+@＝＋－＠])"""
_A4 = 9
_LINE_POINTS, _HIGHEST_ROW = 15, 390
# Columns of this width in all can still be read when they are printed on one page.
_PAGE_WIDTH = 230


class Column(NamedTuple):
    field: str
    title: str
    kind: CellKind
    width: int = 13


@dataclass(frozen=True)
class Sheet:
    name: str
    columns: Sequence[Column]
    # By the columns' fields. A row need not have them all.
    rows: Sequence[Row]
    totals: Sequence[Row] = ()

    def cells(self, row: Row) -> Iterator[Cell]:
        for column in self.columns:
            yield printable(cell) if isinstance(cell := row.get(column.field), str) else cell

    def filled_columns(self, fields: Collection[str] = ()) -> list[Column]:
        """Of these fields or of all, those that are not empty throughout."""
        rows, wanted = (*self.rows, *self.totals), (each for each in self.columns if each.field in fields or not fields)
        return [column for column in wanted if any(row.get(column.field) not in (None, "") for row in rows)]

    @property
    def header(self) -> Row:
        return {column.field: column.title for column in self.columns}


def as_csv(sheet: Sheet, *, decimal_comma: bool = False) -> bytes:
    """A CSV has no types, so an apostrophe is what keeps a spreadsheet from running text as a formula."""
    delimiter, other = (";", ",") if decimal_comma else (",", ";")
    # Where a cell begins, also for a spreadsheet that splits lines at the other mark.
    before_a_formula = re.compile(f"(^|{other}){_FORMULA_AHEAD}")

    def written(cell: Cell) -> Cell:
        if isinstance(cell, str):
            return before_a_formula.sub(r"\1'", cell)
        return str(cell).replace(".", ",") if decimal_comma and cell is not None else cell

    text = io.StringIO()
    rows = (sheet.header, *sheet.rows, *sheet.totals)
    csv.writer(text, delimiter=delimiter).writerows(map(written, sheet.cells(row)) for row in rows)
    # Without the byte order mark, Excel reads UTF-8 in the system's code page.
    return text.getvalue().encode("utf-8-sig")


def as_workbook(sheets: Sequence[Sheet], title: str = "") -> bytes:
    """`title` heads each printed page."""
    from xlsxwriter import Workbook

    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        for sheet in sheets:
            page = workbook.add_worksheet(sheet.name)
            _fill(workbook, page, sheet)
            _lay_out(page, sheet, title)
    return content.getvalue()


def _fill(workbook: Any, page: Any, sheet: Sheet) -> None:
    wrapped = [column for column in sheet.columns if column.kind == "prose"]

    def write(first: int, rows: Sequence[Row], **style: object) -> None:
        style |= {"valign": "top"}
        styles = [workbook.add_format({"align": "right", **_STYLES[column.kind], **style}) for column in sheet.columns]
        for number, row in enumerate(rows, first):
            if wrapped:
                page.set_row(number, _height(row, wrapped))
            for place, (cell, own) in enumerate(zip(sheet.cells(row), styles, strict=True)):
                if isinstance(cell, str) and cell.startswith("<r>"):
                    # XlsxWriter would take this text for its own markup, and write it unescaped.
                    page.write_rich_string(number, place, cell[:1], cell[1:2], cell[2:], own)
                elif isinstance(cell, str) and cell:
                    page.write_string(number, place, cell, own)
                elif isinstance(cell, int | float):
                    page.write_number(number, place, cell, own)

    write(0, [sheet.header], bold=True, text_wrap=True, bottom=1)
    # A line more, for the filters' buttons.
    page.set_row(0, _height(sheet.header, sheet.columns) + _LINE_POINTS)
    write(1, sheet.rows)
    # The empty row keeps the totals out of a sort or a filter.
    write(len(sheet.rows) + 2, sheet.totals, bold=True)


def _height(row: Row, wrapped: Sequence[Column]) -> float:
    """LibreOffice does not fit a row to its text on opening. Capitals and an indent take some of the width."""
    lines = max(len(textwrap.wrap(str(row.get(column.field) or ""), column.width - 3)) for column in wrapped)
    return min(_LINE_POINTS * max(lines, 1), _HIGHEST_ROW)


def _lay_out(page: Any, sheet: Sheet, title: str) -> None:
    for place, column in enumerate(sheet.columns):
        page.set_column(place, place, column.width)
    page.freeze_panes(1, 1)
    page.autofilter(0, 0, len(sheet.rows), len(sheet.columns) - 1)
    page.set_landscape()
    page.set_paper(_A4)
    page.fit_to_pages(1 + sum(column.width for column in sheet.columns) // _PAGE_WIDTH, 0)
    page.repeat_rows(0)
    page.repeat_columns(0)
    # In a page's header, & begins a command.
    page.set_header("&L" + printable(title)[:100].replace("&", "&&") + "&R&A")
    page.set_footer("&R&P / &N")
