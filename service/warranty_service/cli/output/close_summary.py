"""A close's main figures in a screenful of text."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from warranty.report.close import offers, words
from warranty.report.close.tables import Tables
from warranty.report.sheets import Sheet
from warranty.schema.close_request import CloseRequest
from warranty.schema.close_result import CloseResult
from warranty.text.doors import Door
from warranty.text.wording import printable
from warranty_service.cli.output.screen import figures_table, print_parts

_OWED = ("name", "units", "provision", "provision_low", "provision_high", "payout_per_unit", "accrual_rate")
_OFFERS = ("name", "cover", "longer_length", "longer_extra_payout", "longer_break_even_lift", "w1", "w2")
_MOST_OFFERS = 30


def print_close(request: CloseRequest, result: CloseResult, door: Door) -> None:
    print_parts(_parts(request, result, door))


def _parts(request: CloseRequest, result: CloseResult, door: Door) -> Iterator[RenderableType]:
    """The total comes after the products, so that it is still on the screen."""
    tables = Tables(request, result)
    if name := printable(request.name):
        yield Text(name, "bold")
    yield _table(tables.largest(), _OWED)
    if (priced := tables.offers()).rows:
        yield offers.about_offers(request)
        yield _table(replace(priced, rows=priced.rows[:_MOST_OFFERS]), _OFFERS, left=len(priced.rows) - _MOST_OFFERS)
        yield from filter(None, ["\n".join(offers.offer_notes(result, door))])
    yield Text("\n".join(f"Assumed: {text}" for text in words.assumptions(result)), "dim")
    yield Text(words.headline(result), "bold cyan")
    yield f"{words.meaning(result)} {words.left_out(request, result)}"
    if moved := result.total.roll_forward:
        table = figures_table(f"Since {moved.since}", "Roll-forward", "Amount")
        for title, amount in tables.movements():
            table.add_row(title, words.cents(amount))
        yield table
    yield from filter(None, (words.expected_against_actual(result), words.track_record(result)))
    for alert in result.alerts:
        yield Text.assemble(("Alert. ", "bold yellow"), printable(alert.message))
    for doubt in words.doubts(result, door):
        yield Text.assemble((f"Warning: {doubt.title}. ", "bold yellow"), doubt.text)


def _table(sheet: Sheet, fields: Collection[str], left: int = 0) -> Table:
    columns = sheet.filled_columns(fields)
    table = figures_table("", *(column.title for column in columns))
    for row in (*sheet.rows, *sheet.totals):
        table.add_row(*(words.shown(row.get(column.field), column.kind) for column in columns))
    if left > 0:
        table.caption, table.caption_justify = f"--out lists the other {left:,}.", "left"
    return table
