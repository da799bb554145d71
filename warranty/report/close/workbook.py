"""A close as a file for finance: one table as CSV, or a workbook with all that an auditor asks for."""

from collections.abc import Iterator

from warranty.report.close import offers, words
from warranty.report.close.statement import statement_sheet
from warranty.report.close.tables import Tables
from warranty.report.sheets import Column, FileFormat, Row, Sheet, as_csv, as_workbook
from warranty.schema.close_request import CloseRequest
from warranty.schema.close_result import CloseResult
from warranty.text.numbers import counted
from warranty.text.wording import Wording


def write_close_table(
    request: CloseRequest, result: CloseResult, file_format: FileFormat, *, decimal_comma: bool = False
) -> bytes:
    tables = Tables(request, result)
    if file_format == "csv":
        return as_csv(tables.everything(), decimal_comma=decimal_comma)
    title = f"Warranty close at {result.as_of}"
    sheets = [
        _notes("Summary", title, "Amount", result, _summary(request, result, tables)),
        *(tables.provision(), tables.families(), tables.roll_forward(), tables.expected_against_actual()),
        _notes("Doubts and assumptions", "Kind", "At stake", result, _remarks(request, result)),
        *(tables.alerts(), tables.forecast(), tables.forecast_by_product(), tables.track_record()),
        *(tables.modes(), tables.by_age(), tables.offers(), tables.usual_lengths()),
        _terms(request, result),
        *(tables.products(), tables.sources(), tables.reconciliation()),
        statement_sheet(result.statement),
    ]
    return as_workbook([sheet for sheet in sheets if sheet.rows], ": ".join(filter(None, (title, request.name))))


def _notes(name: str, first: str, second: str, result: CloseResult, rows: Iterator[Row]) -> Sheet:
    amount = Column("amount", Wording.named(None, result.currency).in_currency(second), "money", 18)
    return Sheet(name, [Column("what", first, "prose", 36), amount, Column("text", "In words", "prose", 100)], [*rows])


def _summary(request: CloseRequest, result: CloseResult, tables: Tables) -> Iterator[Row]:
    owed = result.total.provision
    yield {"what": "Provision", "amount": owed.cost, "text": words.meaning(result)}
    yield {"what": "Low end of the 95% range", "amount": owed.low}
    yield {"what": "High end of the 95% range", "amount": owed.high}
    yield {"what": "Due within a year", "amount": owed.within_year}
    yield {"what": "Due later", "amount": round(owed.cost - owed.within_year, 2)}
    yield {"what": "Failed, not yet booked", "amount": owed.unbooked}
    if request.discount_rate:
        yield {"what": "Present value", "amount": owed.present_value}
    yield {"what": "Left out", "text": words.left_out(request, result)}
    if moved := result.total.roll_forward:
        yield {"what": "Roll-forward", "text": f"Since the close at {moved.since}."}
        for title, amount in tables.movements():
            yield {"what": title, "amount": amount}
    if came := words.expected_against_actual(result):
        yield {"what": "Expected against actual", "text": came}
    if record := words.track_record(result):
        yield {"what": "Track record", "text": record}
    doubts, alerts = counted(len(words.doubts(result)), "doubt"), counted(len(result.alerts), "alert")
    yield {"what": "Read before booking", "text": f"The sheets that follow have {doubts} and {alerts}."}
    yield from ({"what": what} for what in ("Prepared by, and date", "Approved by, and date"))


def _remarks(request: CloseRequest, result: CloseResult) -> Iterator[Row]:
    yield from ({"what": doubt.title, "amount": doubt.at_stake, "text": doubt.text} for doubt in words.doubts(result))
    yield from ({"what": "Assumed", "text": text} for text in words.assumptions(result))
    if any(product.offer for product in result.products):
        for text in (offers.about_offers(request), *offers.offer_defaults(result)):
            yield {"what": "Assumed for the offers", "text": text}
    yield from ({"what": "How the files were read", "text": text} for text in words.reading_notes(result))


def _terms(request: CloseRequest, result: CloseResult) -> Sheet:
    columns = [Column("what", "Input", "text", 36), Column("value", "Value", "prose", 70)]
    rows = [{"what": what, "value": value} for what, value in words.terms(request, result).items()]
    return Sheet("Inputs", columns, rows)
