"""Finds the table of a price list, and which of its columns is which."""

import re
from collections.abc import Iterator
from itertools import zip_longest

from warranty.catalogue.schema import PriceOptions
from warranty.files.cells.words import vocabulary, words_of
from warranty.files.errors import FileRefused, listed, printable, quoted
from warranty.files.findings import Findings
from warranty.files.formats.grid import MOST_CELLS, Grid, Row, too_many_cells
from warranty.files.mapping.named import columns_named
from warranty.files.mapping.product import product_columns
from warranty.files.tables.table import Column, Table
from warranty.files.units import unit_named

NEEDED = {"product": "the product", "price": "the price", "unit_cost": "the unit cost", "today": "today's warranty"}
MEANINGS = NEEDED | {"claim_cost": "a claim's cost", "currency": "the currency"}
CURRENCIES = vocabulary("""
    aed aud brl cad chf cny czk dkk eur gbp hkd huf idr ils inr jpy krw mxn myr nok nzd pln ron sar sek sgd thb try twd
    usd vnd zar
""")

_DEEPEST_HEADER = 60
_COST = vocabulary("cost costs cogs kosten")
# A header has a word of each of the first sets, and no word beyond them and the last. So "Price (thousands)" and
# "Old price" are asked about, and never read as the price.
_HEADERS = {
    "price": ([vocabulary("price prices msrp rrp preis")], vocabulary("sale sales selling list retail net current")),
    "unit_cost": ([_COST], vocabulary("standard std production manufacturing product of goods sold")),
    "claim_cost": ([_COST, vocabulary("claim claims repair")], vocabulary("mean average avg of a")),
    "today": (
        [vocabulary("today todays warranty guarantee cover garantie")],
        vocabulary("s current standard free length period term duration"),
    ),
    "currency": ([vocabulary("currency ccy wahrung")], vocabulary("code")),
}
_RUN_TOGETHER = re.compile(r"(unit|claim|list|sales)(?=cost|price)", re.IGNORECASE)
_FILLERS = vocabulary("unit per in each")
_OTHER_PRODUCT_HEADERS = vocabulary("product model sku name item part material produkt modell artikel")


def price_table(grid: Grid, options: PriceOptions) -> Table:
    """The header is the first row that names the most of the columns."""
    if not grid.rows:
        raise FileRefused("empty_file", "The file is empty.")
    if len(grid.rows) * max(map(len, grid.rows)) > MOST_CELLS:
        raise too_many_cells()
    named = {tuple(words_of(name)) for option, name in options if name and option.endswith("_column")}
    top = grid.rows[:_DEEPEST_HEADER]
    start = max(range(len(top)), key=lambda index: (_known_names(top[index], named), min(len(top[index]), 2)))
    header = grid.rows[start]
    kept = [index for index in range(start + 1, len(grid.rows)) if grid.rows[index] != header]
    numbers = [grid.numbers[index] for index in kept]
    columns = [
        Column(index, cells[0], cells[1:], numbers, has_namesake=header.count(cells[0]) > 1)
        for index, cells in enumerate(zip_longest(header, *(grid.rows[index] for index in kept), fillvalue=""))
    ]
    return Table(columns, numbers, set(), grid.delimiter)


def lists_prices(table: Table) -> bool:
    return any(_meaning(column.name) == "price" for column in table.columns)


def _known_names(row: Row, named: set[tuple[str, ...]]) -> int:
    names = [printable(cell, 200) for cell in row[:100]]
    return sum(bool(_meaning(name)) or tuple(words_of(name)) in named for name in names)


def _meaning(header: str) -> str | None:
    words = set(words_of(_RUN_TOGETHER.sub(r"\1 ", header))) - _FILLERS
    for meaning, (needed, allowed) in _HEADERS.items():
        units = {word for word in words if unit_named(word)} if meaning == "today" else CURRENCIES
        if all(words & choice for choice in needed) and not words.difference(allowed, units, *needed):
            return meaning
    return None


def choose_columns(table: Table, options: PriceOptions, findings: Findings) -> dict[str, Column]:
    """Each column that is read, by its meaning. Raises `FileRefused` with a question for each that is in doubt."""
    chosen = dict(_named_columns(table, options, findings))
    free = [column for column in table.columns if column not in chosen.values()]
    for meaning, what in MEANINGS.items():
        if getattr(options, f"{meaning}_column", None):
            continue
        found = _products(free) if meaning == "product" else [c for c in free if _meaning(c.name) == meaning]
        option = findings.spelt(f"{meaning}_column")
        if len(found) == 1 or (found and meaning in ("product", "currency")):
            chosen[meaning] = found[0]
        elif found:
            findings.ask(f"{meaning}_column", f"Each of {listed(found)} may be {what}. Give {option}.", found)
        elif meaning in NEEDED:
            detail = f"No column is plainly {what}. Add one headed {meaning}, or give {option}."
            findings.ask(f"{meaning}_column", f"{detail} The columns are {listed(table.columns, 20)}.", free)
        elif meaning == "claim_cost" and (alike := list(filter(_may_be_claim_cost, free))):
            findings.ask("claim_cost_column", f"{listed(alike)} may be {what}. Give {option}.", [*alike, "none"])
    findings.stop_if_refused()
    read = ", ".join(f"{chosen[meaning]} as {what}" for meaning, what in MEANINGS.items() if meaning in chosen)
    findings.notes.append(f"Read {read}.")
    if others := [column for column in table.columns if column.name and column not in chosen.values()]:
        findings.notes.append(f"Ignored the other columns: {listed(others, 20)}.")
    return chosen


def _may_be_claim_cost(column: Column) -> bool:
    """Left out, it would give way to a default in silence."""
    words = set(words_of(column.name))
    return bool(words & _COST and words & {"claim", "claims", "repair", "warranty", "replacement", "service"})


def _products(columns: list[Column]) -> list[Column]:
    others = [column for column in columns if set(words_of(column.name)) & _OTHER_PRODUCT_HEADERS]
    return product_columns(columns, one_row_each=True) or [column for column in others if not _meaning(column.name)]


def _named_columns(table: Table, options: PriceOptions, findings: Findings) -> Iterator[tuple[str, Column]]:
    taken = []
    for meaning in MEANINGS:
        option = f"{meaning}_column"
        if not (name := getattr(options, option, None)):
            continue
        found = columns_named(table, name)
        if len(found) == 1 and found[0] not in taken:
            taken.append(found[0])
            yield meaning, found[0]
        elif found or meaning in NEEDED or name.lower() != "none":
            detail = f"{findings.spelt(option)} must name one column of its own, and {quoted(name)} does not."
            findings.reject_option(option, f"{detail} The columns are {listed(table.columns, 20)}.", table.columns)
