"""The table as a file for finance: numbers as numbers, units in the headers, and a total for each currency."""

import csv
import io
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from warranty.catalogue.rows import TableRow
from warranty.text.wording import printable

FileFormat = Literal["csv", "xlsx"]
MEDIA_TYPES: dict[FileFormat, str] = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

Cell = str | float | None
Kind = Literal["text", "time", "money", "share", "count"]


class _Column(NamedTuple):
    field: str
    title: str
    kind: Kind
    width: int = 13


_COLUMNS = (
    _Column("name", "Product", "text", 26),
    _Column("reference", "Reference", "text"),
    _Column("status", "Status", "text", 11),
    _Column("w1", "Free for", "time"),
    _Column("w2", "Cover ends at", "time"),
    _Column("standard_warranty", "Today's warranty", "time"),
    _Column("payout_per_unit", "Payout per unit", "money"),
    _Column("payout_low", "Payout per unit, 95% low", "money"),
    _Column("payout_high", "Payout per unit, 95% high", "money"),
    _Column("standard_payout_per_unit", "Payout per unit today", "money"),
    _Column("break_even_lift", "Break-even rise in sales", "share"),
    _Column("claim_probability", "Units with a claim", "share"),
    _Column("provision", "Provision", "money", 16),
    _Column("provision_low", "Provision, 95% low", "money", 16),
    _Column("provision_high", "Provision, 95% high", "money", 16),
    _Column("provision_present_value", "Provision, present value", "money", 16),
    _Column("total_payout", "Payout on future sales", "money", 16),
    _Column("reserve", "Reserve for future sales", "money", 16),
    _Column("units", "Units in the data", "count"),
    _Column("failures", "Failures in the data", "count"),
    _Column("time_unit", "Unit of time", "text", 10),
    _Column("currency", "Currency", "text", 10),
    _Column("error", "Why there is no answer", "text", 50),
    _Column("warnings", "Warnings", "text", 80),
    _Column("id", "Study", "text", 34),
)
_NUMBER_FORMATS = {"text": "@", "time": "General", "money": "#,##0.00", "share": "0.0%", "count": "#,##0"}
# Where a cell begins, also for a spreadsheet that splits lines at semicolons.
_BEFORE_A_FORMULA = re.compile(r"""(^|;)(?=[\s"]*[-=+@＝＋－＠])""")


class Total(NamedTuple):
    """The provisions in one currency. Their ranges do not add up, and so have no total."""

    currency: str
    provision: float
    present_value: float
    # Number of rows that have a provision in this currency.
    rows: int


def totals(rows: Sequence[TableRow]) -> list[Total]:
    """Rows that name no currency have a total of their own."""
    by_currency = defaultdict(list)
    for row in rows:
        if row.provision is not None:
            by_currency[printable(row.currency)].append(row)
    return [
        Total(
            currency,
            math.fsum(row.provision or 0 for row in own),
            math.fsum(row.provision_present_value or 0 for row in own),
            len(own),
        )
        for currency, own in by_currency.items()
    ]


def write_table(rows: Sequence[TableRow], file_format: FileFormat) -> bytes:
    header = [_title(column, rows) for column in _COLUMNS]
    body = [[_cell(getattr(row, column.field)) for column in _COLUMNS] for row in rows]
    return (_as_csv if file_format == "csv" else _as_workbook)(header, body, list(_total_lines(rows)))


def _cell(value: Cell) -> Cell:
    return printable(value) if isinstance(value, str) else value


def _title(column: _Column, rows: Sequence[TableRow]) -> str:
    if column.kind not in ("time", "money"):
        return column.title + " (share)" * (column.kind == "share")
    field, what = ("time_unit", "unit of time") if column.kind == "time" else ("currency", "currency")
    units = {printable(getattr(row, field)) for row in rows if row.status == "succeeded"}
    unit = f"each row's {what}" if len(units) > 1 else "".join(units)
    return f"{column.title} ({unit})" if unit else column.title


def _total_lines(rows: Sequence[TableRow]) -> Iterator[list[Cell]]:
    without = sum(row.provision is None for row in rows)
    gap = f"Leaves out {without:,} of {len(rows):,} rows, which have no provision." if without else None
    for total in totals(rows):
        cells: dict[str, Cell] = {
            "name": f"Total ({total.currency})" if total.currency else "Total",
            "provision": total.provision,
            "provision_present_value": total.present_value,
            "currency": total.currency,
            "warnings": gap,
        }
        yield [cells.get(column.field) for column in _COLUMNS]


def _as_csv(header: list[str], body: list[list[Cell]], sums: list[list[Cell]]) -> bytes:
    """A CSV has no types, so an apostrophe is what keeps a spreadsheet from running text as a formula."""
    text = io.StringIO()
    writer = csv.writer(text)
    lines: list[Sequence[Cell]] = [header, *body, *sums]
    for line in lines:
        writer.writerow(_BEFORE_A_FORMULA.sub(r"\1'", cell) if isinstance(cell, str) else cell for cell in line)
    # Without the byte order mark, Excel reads UTF-8 in the system's code page.
    return text.getvalue().encode("utf-8-sig")


def _as_workbook(header: list[str], body: list[list[Cell]], sums: list[list[Cell]]) -> bytes:
    from xlsxwriter import Workbook

    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet("Offers")

        def write(number: int, cells: Sequence[Cell], styles: Sequence[object]) -> None:
            for place, (cell, style) in enumerate(zip(cells, styles, strict=True)):
                if isinstance(cell, str) and cell.startswith("<r>"):
                    # XlsxWriter would take this text for its own markup, and write it unescaped.
                    sheet.write_rich_string(number, place, cell[:1], cell[1:2], cell[2:], style)
                elif isinstance(cell, str) and cell:
                    sheet.write_string(number, place, cell, style)
                elif isinstance(cell, int | float):
                    sheet.write_number(number, place, cell, style)

        def styles(**style: object) -> list[object]:
            return [workbook.add_format({"num_format": _NUMBER_FORMATS[column.kind], **style}) for column in _COLUMNS]

        write(0, header, styles(bold=True, text_wrap=True, valign="top", bottom=1))
        plain, bold = styles(), styles(bold=True)
        for number, cells in enumerate(body, 1):
            write(number, cells, plain)
        # The empty row keeps the totals out of a sort or a filter.
        for number, cells in enumerate(sums, len(body) + 2):
            write(number, cells, bold)
        for place, column in enumerate(_COLUMNS):
            sheet.set_column(place, place, column.width)
        sheet.set_row(0, 48)
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(body), len(_COLUMNS) - 1)
    return content.getvalue()
