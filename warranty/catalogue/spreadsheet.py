"""The table as a file for finance: numbers as numbers, units in the headers, and a total for each currency."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from warranty.catalogue.rows import TableRow
from warranty.report.sheets import Column, FileFormat, Row, Sheet, as_csv, as_workbook
from warranty.text.wording import printable

_COLUMNS = (
    Column("name", "Product", "text", 26),
    Column("reference", "Reference", "text"),
    Column("status", "Status", "text", 11),
    Column("w1", "Free for", "time"),
    Column("w2", "Cover ends at", "time"),
    Column("standard_warranty", "Today's warranty", "time"),
    Column("payout_per_unit", "Payout per unit", "money"),
    Column("payout_low", "Payout per unit, 95% low", "money"),
    Column("payout_high", "Payout per unit, 95% high", "money"),
    Column("standard_payout_per_unit", "Payout per unit today", "money"),
    Column("break_even_lift", "Break-even rise in sales", "share"),
    Column("claim_probability", "Units with a claim", "share"),
    Column("provision", "Provision", "money", 16),
    Column("provision_low", "Provision, 95% low", "money", 16),
    Column("provision_high", "Provision, 95% high", "money", 16),
    Column("provision_present_value", "Provision, present value", "money", 16),
    Column("total_payout", "Payout on future sales", "money", 16),
    Column("reserve", "Reserve for future sales", "money", 16),
    Column("units", "Units in the data", "count"),
    Column("failures", "Failures in the data", "count"),
    Column("time_unit", "Unit of time", "text", 10),
    Column("currency", "Currency", "text", 10),
    Column("error", "Why there is no answer", "text", 50),
    Column("warnings", "Warnings", "text", 80),
    Column("id", "Study", "text", 34),
    Column("extra_payout", "Extra payout per unit", "money"),
    Column("break_even_low", "Break-even rise, 95% low", "share"),
    Column("break_even_high", "Break-even rise, 95% high", "share"),
    Column("longer_length", "Next usual length", "time"),
    Column("longer_extra_payout", "Its extra payout per unit", "money"),
    Column("longer_break_even", "Its break-even rise", "share"),
    Column("longer_break_even_low", "Its break-even rise, 95% low", "share"),
    Column("longer_break_even_high", "Its break-even rise, 95% high", "share"),
    Column("doubts", "To check in the inputs", "text", 80),
    Column("assumed", "Assumed", "text", 80),
)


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


def write_table(rows: Sequence[TableRow], file_format: FileFormat, *, decimal_comma: bool = False) -> bytes:
    columns = [column._replace(title=_title(column, rows)) for column in _COLUMNS]
    sheet = Sheet("Offers", columns, list(map(dict, rows)), list(_total_lines(rows)))
    return as_csv(sheet, decimal_comma=decimal_comma) if file_format == "csv" else as_workbook([sheet])


def _title(column: Column, rows: Sequence[TableRow]) -> str:
    if column.kind not in ("time", "money"):
        return column.title + " (share)" * (column.kind == "share")
    field, what = ("time_unit", "unit of time") if column.kind == "time" else ("currency", "currency")
    units = {printable(getattr(row, field)) for row in rows if row.status == "succeeded"}
    unit = f"each row's {what}" if len(units) > 1 else "".join(units)
    return f"{column.title} ({unit})" if unit else column.title


def _total_lines(rows: Sequence[TableRow]) -> Iterator[Row]:
    without = sum(row.provision is None for row in rows)
    gap = f"Leaves out {without:,} of {len(rows):,} rows, which have no provision." if without else None
    for total in totals(rows):
        yield {
            "name": f"Total ({total.currency})" if total.currency else "Total",
            "provision": total.provision,
            "provision_present_value": total.present_value,
            "currency": total.currency,
            "warnings": gap,
        }
