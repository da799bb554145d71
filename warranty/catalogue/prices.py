"""Reads a price list. A bad cell is its own product's error, and the other cells and products are still read."""

import re
from typing import Any

import numpy as np

from warranty.catalogue.schema import PriceList, PriceOptions
from warranty.files import FileLimits, FileRefused, ReadOptions
from warranty.files.cells.money import CODES_OF_SIGNS, CURRENCY, CURRENCY_CODES, bare_amount, currency_of
from warranty.files.cells.text import Row, excerpt, listed, quoted
from warranty.files.cells.values import number_of, split_unit
from warranty.files.cells.words import is_absent, words_of
from warranty.files.columns.numbers import find_mark
from warranty.files.findings import Findings
from warranty.files.formats.grid import Grid
from warranty.files.roles import rules
from warranty.files.roles.mapping import Mapping
from warranty.files.sources import Sources
from warranty.files.table import Column, Origin, Table
from warranty.files.tables.locate import table_of
from warranty.files.units import unit_in, unit_named
from warranty.schema.base import LARGEST, SMALLEST
from warranty.schema.price import MOST_PRODUCTS, Price
from warranty.text import bad_files as bad
from warranty.text import reading as say
from warranty.text.findings import Found, Named, joined
from warranty.text.numbers import counted

_NEEDED = (rules.PRICE, rules.UNIT_COST, rules.TODAY)
_FIGURES = (*_NEEDED, rules.CLAIM_COST, rules.CURRENCY)
_AMOUNTS = ("price", "unit_cost", "claim_cost")
_DEEPEST_HEADER = 60
_HAVE_OWN_SIGN = set(CODES_OF_SIGNS.values()) - {"USD"}
_TOTAL = re.compile(r"(grand |sub ?)?totals?:?|sum|summe|average", re.IGNORECASE)


def read_prices(
    content: bytes, options: PriceOptions, *, max_unpacked_bytes: int = FileLimits.unpacked_bytes
) -> PriceList:
    """Raises `FileRefused` for a file whose columns or numbers cannot be read in exactly one way."""
    findings = Findings(ReadOptions(sheet=options.sheet, decimal=options.decimal))
    grid, table = _find_table(content, options, Sources(findings, MOST_PRODUCTS, max_unpacked_bytes))
    mapping = Mapping(table, findings)
    try:
        _propose(mapping, options)
    except FileRefused as refusal:
        refusal.columns = list(Mapping(table, findings).described())
        raise
    products, shifted = mapping["product"], _shifted_rows(grid, mapping)
    unnamed = products.absent | products.map(lambda cell: _TOTAL.fullmatch(str(cell)))
    prices = [_price(mapping, row, shifted) for row in np.flatnonzero(~unnamed).tolist()]
    if not prices:
        raise FileRefused.of(bad.NO_PRICES())
    if unnamed.any():
        findings.add(say.LEFT_OUT_AS(kind="no product's", places=f"rows {listed(products.rows[unnamed])}"))
    findings.add(say.READ_AS(column=counted(len(prices), "row"), what="prices"))
    return PriceList(prices=prices, notes=[note.words() for note in findings.notes])


def _find_table(content: bytes, options: PriceOptions, sources: Sources) -> tuple[Grid, Table]:
    try:
        grids = list(filter(len, sources.grids(content, "sheet")))
    except FileRefused as refusal:
        if refusal.code == "too_many_rows":
            raise FileRefused.of(bad.TOO_MANY_PRICES(most=MOST_PRODUCTS)) from None
        raise
    if not grids:
        raise FileRefused.of(bad.EMPTY_FILE())
    tables = {grid.name: _table(grid, options) for grid in grids}
    grid = sources.only([g for g in grids if rules.PRICE.among(tables[g.name].columns)] or grids, "sheet", "prices")
    sources.findings.notes += [say.SHEET(name=quoted(grid.name))] * bool(grid.name) + grid.notes
    if not len(tables[grid.name]):
        raise FileRefused.of(bad.NO_PRICES())
    return grid, tables[grid.name]


def _table(grid: Grid, options: PriceOptions) -> Table:
    """The header is the first row that names the most of the columns."""
    named = {tuple(words_of(name)) for option, name in options if name and option.endswith("_column")}

    def rank(row: Row) -> tuple[int, int]:
        columns = [Column.of(0, cell, [], grid.numbers, Origin()) for cell in row[:100]]
        known = sum(any(rule.among([c]) for rule in _FIGURES) or tuple(words_of(c.name)) in named for c in columns)
        return known, min(len(row), 2)

    ranks = list(map(rank, grid.top(_DEEPEST_HEADER)))
    start = ranks.index(max(ranks))
    below = np.flatnonzero((np.arange(len(grid)) > start) & (grid.codes != grid.codes[start]).any(axis=1))
    return table_of(grid, grid.row(start), below, Origin())


def _propose(mapping: Mapping, options: PriceOptions) -> None:
    mapping.take_names(("product", "price", "unit_cost", "today", "claim_cost", "family"), options)
    for rule in (*_FIGURES, rules.PRICED_PRODUCT, rules.PRICED_FAMILY):
        mapping.settle(rule)
    for rule in (rules.PRICED_PRODUCT, *(() if options.partial else _NEEDED)):
        if not mapping.get(rule.role):
            option, header = Named(f"{rule.role}_column"), quoted(rule.role)
            question = say.NO_PLAIN_COLUMN(what=rule.what, header=header, option=option, columns=mapping.headers)
            mapping.findings.ask(option.name, question, mapping.free())
    # Left out, it would give way to a default in silence.
    if not mapping.get("claim_cost") and (alike := mapping.find(rules.MAYBE_CLAIM_COST)):
        mapping.ask("claim_cost", alike, rules.CLAIM_COST.what)
    mapping.findings.stop_if_refused()
    mapping.decimal = find_mark(mapping.table.delimiter, mapping.all(*_AMOUNTS, "today"), [], mapping.findings)
    mapping.findings.stop_if_refused()
    mapping.note_ignored()


def _shifted_rows(grid: Grid, mapping: Mapping) -> set[int]:
    """An unquoted 1,400 moves the rest of its row into the wrong columns."""
    if not grid.delimiter:
        return set()
    width = grid.widths[np.searchsorted(grid.numbers, mapping["product"].rows[0]) - 1]
    # A separator may end a row. That is told from a shift only where the last column cannot be empty.
    ends_filled = any(column.index == width - 1 for column in mapping.all("product", "price", "unit_cost", "today"))
    return set(grid.numbers[grid.codes[:, width:].any(axis=1) if ends_filled else grid.widths > width].tolist())


def _price(mapping: Mapping, row: int, shifted: set[int]) -> Price:
    fields: dict[str, Any] = {"product": excerpt(mapping["product"].cell(row), 199)}
    if (number := mapping["product"].rows[row]) in shifted:
        return Price(**fields, error=bad.SHIFTED_ROW(row=number, delimiter=quoted(mapping.table.delimiter)).words())
    problems: list[Found] = []
    if len(currencies := _currencies(mapping, row)) > 1:
        problems.append(bad.TWO_CURRENCIES(row=number, currencies=" and ".join(currencies)))
    else:
        fields["currency"] = next(iter(currencies), None)
    for column in mapping.all("family", "today", *(() if problems else _AMOUNTS)):
        role, cell = mapping.roles[column], column.cell(row)
        bare = bare_amount(cell) if role in _AMOUNTS else cell
        if role == "today":
            length, word = split_unit(cell)
            # split_unit drops a final s, also from mois and meses.
            unit = unit_named(word) or unit_named(word + "s")
            bare, fields["today_unit"] = length if unit else cell, unit or unit_in(column.name)
        if is_absent(cell):
            continue
        if role == "family":
            fields[role] = excerpt(cell, 199)
        elif (figure := number_of(bare, mapping.decimal)) is not None and (not figure or SMALLEST <= figure <= LARGEST):
            fields[role] = abs(figure)
        else:
            problems.append(bad.AT(place=column.place(row)[1], problem=bad.NO_AMOUNT(cell=quoted(cell))))
    return Price(**fields, error=joined(problems).words() or None)


def _currencies(mapping: Mapping, row: int) -> list[str]:
    """By its column, the amounts' own signs and their headers. More than one if those do not agree."""
    stated = [excerpt(own.cell(row)) for own in mapping.all("currency") if not own.absent[row]]
    signs = list(filter(None, (currency_of(column.cell(row)) for column in mapping.all(*_AMOUNTS))))
    for column in mapping.all(*_AMOUNTS):
        signs += [word.upper() for word in column.words & CURRENCY_CODES]
        signs += [CODES_OF_SIGNS.get(sign, sign) for sign in CURRENCY.findall(column.name) if not sign.isalpha()]
    stated = [CODES_OF_SIGNS.get(name, name.upper() if len(name) == 3 else name) for name in stated]
    names = list(dict.fromkeys(stated + signs))
    # A sign such as $ may agree with a code, which says more.
    codes = [name for name in names if name.lower() in CURRENCY_CODES]
    unclear = set(signs) - set(codes)
    return (
        names
        if len(codes) > 1 or len(unclear) > 1 or (unclear and set(codes) & _HAVE_OWN_SIGN)
        else (codes + names)[:1]
    )
