"""The whole path from a file's bytes to its ledger and its life data."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from warranty.files.cells.headings import CLAIMS
from warranty.files.choices import Trials
from warranty.files.errors import FileRefused
from warranty.files.findings import Findings
from warranty.files.formats.grid import Grid
from warranty.files.formats.objects import read_rows
from warranty.files.ledger.cut import cut
from warranty.files.ledger.export import exported
from warranty.files.ledger.model import Ledger
from warranty.files.ledger.products import chosen_products, read_products, sound_products
from warranty.files.options import ReadOptions
from warranty.files.reshape.chart import ledger_of_chart
from warranty.files.reshape.join import joined_ledger
from warranty.files.reshape.lives import ledger_of_ages, ledger_of_dates
from warranty.files.reshape.long import ledger_of_cohort_table
from warranty.files.reshape.spread import split_log, tidied
from warranty.files.result import FileWarning, LedgerFile, LifeDataFile
from warranty.files.roles import signs as s
from warranty.files.roles.halves import hints_at_claims, lists_claims
from warranty.files.roles.mapping import Mapping
from warranty.files.roles.propose import OF_COHORTS, propose
from warranty.files.sources import Source, Sources
from warranty.files.table import Origin, Table
from warranty.files.times import as_date
from warranty.schema.limits import Limits
from warranty.text import bad_files as bad
from warranty.text import reading as say
from warranty.text.doors import in_json
from warranty.text.numbers import counted

Answer = TypeVar("Answer", LifeDataFile, LedgerFile)
Finish = Callable[[Mapping, Ledger], Answer]

MAX_UNPACKED_BYTES = 256 * 2**20
# Answers to a question are tried on at most so many bytes in all, and so many times.
_TRIAL_BYTES, _MOST_TRIALS = 4 * 2**20, 100
_RESHAPES = {"chart": ledger_of_chart, "cohort_table": ledger_of_cohort_table, "dates": ledger_of_dates}


@dataclass(frozen=True)
class FileLimits:
    # In one table of a file, and in the life data that comes of it.
    file_rows: int = 5_000_000
    data_rows: int = Limits.rows
    unpacked_bytes: int = MAX_UNPACKED_BYTES


def read_life_data(
    content: Source,
    options: ReadOptions,
    *,
    claims: Source | None = None,
    limits: FileLimits | None = None,
    max_rows: int | None = None,
    max_unpacked_bytes: int = MAX_UNPACKED_BYTES,
    spelt: Callable[[str], str] | None = None,
) -> LifeDataFile:
    """Raises `FileRefused`, and nothing else, for a file that cannot be read in exactly one way.

    With `claims`, the content is the sales. `max_rows` and `max_unpacked_bytes` stand in for `limits`. Messages name
    each option as `spelt` writes it.
    """
    limits = limits or FileLimits(max_rows or FileLimits.file_rows, max_rows or Limits.rows, max_unpacked_bytes)
    read = partial(_read, content, claims, options, limits, partial(_life_data_file, max_rows=limits.data_rows))
    if not spelt:
        return read()
    door = in_json.having([], **{name: spelt(name) for name in ReadOptions.model_fields})
    try:
        answer = read()
    except FileRefused as refusal:
        errors = [error.model_copy(update={"detail": error.words(door)}) for error in refusal.errors]
        raise FileRefused(refusal.code, refusal.words(door), errors) from None
    warnings = [warning.model_copy(update={"message": warning.words(door)}) for warning in answer.warnings]
    return answer.model_copy(update={"warnings": warnings})


def read_ledger(
    content: Source, options: ReadOptions, *, claims: Source | None = None, limits: FileLimits | None = None
) -> LedgerFile:
    """The same with no life data, so that no product is named, and none is refused for what only a study needs."""
    return _read(content, claims, options, limits or FileLimits(), _ledger_file)


def _read(
    content: Source, claims: Source | None, options: ReadOptions, limits: FileLimits, finish: Finish[Answer]
) -> Answer:
    sent = [
        own if isinstance(own, bytes) else read_rows(own, limits.file_rows)
        for own in (content, claims)
        if own is not None
    ]

    def attempt(options: ReadOptions) -> Answer:
        sources = Sources(Findings(options), limits.file_rows, limits.unpacked_bytes)
        if claims is not None:
            return _in_either_order(sources.tables_of_two(*sent), sources.findings, finish)
        return _from_tables(sources.tables_of_one(*sent), sources.findings, finish)

    try:
        return attempt(options)
    except FileRefused as refusal:
        # A workbook takes about as long to read as ten times its bytes of text.
        size = sum(
            own.codes.nbytes if isinstance(own, Grid) else len(own) * (10 if own[:2] == b"PK" else 1) for own in sent
        )
        raise Trials(attempt, min(_TRIAL_BYTES // (size + 1), _MOST_TRIALS)).fair(refusal, options) from None


def _in_either_order(tables: list[Table], findings: Findings, finish: Finish[Answer]) -> Answer:
    """The headers may show which file has the claims. If not, it is the one with which the files can be read."""

    def read(swapped: bool) -> Answer:
        own, names = findings.copy(), ("the first file", "the second file")
        own.used_options.add("sales_file")
        pair = tables
        if swapped:
            own.add(say.SWAPPED())
            pair = [t.known_as(Origin(name, t.origin.pointer)) for t, name in zip(tables, names, strict=True)][::-1]
        return _from_tables(pair, own, finish).model_copy(update={"sales_file": "second" if swapped else "first"})

    if given := findings.options.sales_file:
        return read(given == "second")
    first, second = (
        (lists_claims(table), not len(table), hints_at_claims(table), _hints_at_sales(table)) for table in tables
    )
    try:
        answer = read(first > second)
    except FileRefused as refusal:
        if first[:2] == second[:2] and refusal.code in ("bad_cell", "unknown_layout") and refusal.bad_share > 1 / 4:
            with suppress(FileRefused):
                return read(first <= second)
        raise
    if first == second:
        try:
            read(True)
        except FileRefused:
            return answer
        question = FileRefused.of(say.WHICH_FILE(), "/sales_file", ["first", "second"])
        question.columns = answer.columns
        raise question
    return answer


def _hints_at_sales(table: Table) -> int:
    """Below 0 by their number."""
    return -len((s.shipped & s.numbers | s.start & s.when).among(table.columns))


def _from_tables(tables: list[Table], findings: Findings, finish: Finish[Answer]) -> Answer:
    mapping = Mapping(tables[0], findings)
    try:
        if halves := tables if len(tables) == 2 else split_log(tables[0], findings):
            sales, claims = tidied(halves[0], halves[1], findings)
            mapping = Mapping(sales, findings, claims=Mapping(claims, findings))
        if not len(mapping.table):
            raise FileRefused.of(bad.NO_UNITS())
        propose(mapping)
        reshape = joined_ledger if mapping.claims else _RESHAPES.get(mapping.layout, ledger_of_ages)
        ledger = reshape(mapping)
        findings.end_stage()
        return finish(mapping, cut(ledger, findings))
    except FileRefused as refusal:
        refusal.columns = list(mapping.described())
        raise


def _life_data_file(mapping: Mapping, ledger: Ledger, max_rows: int) -> LifeDataFile:
    findings, whole = mapping.findings, mapping.findings.copy()
    dated = exported(sound_products(ledger, whole))
    if dated and findings.options.product:
        findings.warnings = whole.warnings
    chosen = chosen_products(ledger, findings)
    reading, groups = read_products(ledger, findings, max_rows)
    came_back = s.says(CLAIMS, "return returned").among(mapping.all("end", "status"))
    has_claims = came_back or mapping.get("cost") or (s.claim_number | s.claim_date).among(mapping.table.columns)
    return LifeDataFile(
        **dict(reading),
        layout=mapping.layout,
        columns=list(mapping.described()),
        dated=ledger.is_dated,
        from_claims=bool(mapping.layout in OF_COHORTS or mapping.claims or has_claims),
        returns_begin_at_shipment=ledger.begins_at_shipment,
        product=ledger.products[chosen[0]] if len(chosen) == 1 else None,
        products=ledger.products or None,
        groups=groups,
        ledger=dated,
        as_of=str(as_date(ledger.as_of)) if dated else None,
    )


def _ledger_file(mapping: Mapping, ledger: Ledger) -> LedgerFile:
    findings = mapping.findings
    for option in ("product", "time_unit"):
        findings.used_options.discard(option)
    findings.reject_unused_options()
    # A study of the other products can do without such claims, but the books cannot.
    for about in (about for about in findings.about_rows if about.kind is say.UNKNOWN_PRODUCT):
        findings.refuse(bad.NEVER_SOLD, about.column, about.indexes)
    ledger = sound_products(ledger, findings)
    findings.word_rows()
    if not (dated := exported(ledger)):
        raise FileRefused.of(bad.NO_CALENDAR())
    if not dated.sales:
        raise FileRefused.of(bad.NO_UNITS())
    if not ledger.claims_name_products:
        findings.add(say.PRODUCTS_IN_ONE_TABLE(table="sales", column=mapping["product"], other="claims"))
    units, claims = int(ledger.sales.units.sum()), sum(claim.count for claim in dated.claims)
    findings.add(say.READ_LEDGER(units=counted(units, "unit"), claims=counted(claims, "claim")))
    return LedgerFile(
        returns_begin_at_shipment=ledger.begins_at_shipment,
        ledger=dated,
        as_of=str(as_date(ledger.as_of)),
        # A close counts every claim, and not only a unit's first.
        notes=[note.words() for note in findings.notes if note.kind is not say.AGES_IN_DAYS],
        warnings=list(map(FileWarning.of, findings.warnings)),
        layout=mapping.layout,
        columns=list(mapping.described()),
        products=sorted({sale.product for sale in dated.sales if sale.product}) or None,
    )
