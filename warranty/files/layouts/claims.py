"""What the two layouts with a table of claims share: finding each claim's sale, and naming what is left out."""

from collections.abc import Hashable, Sequence

from warranty.files.cells.words import identity_of, is_absent
from warranty.files.columns.numbers import Numbers
from warranty.files.errors import counted, listed, quoted
from warranty.files.findings import Findings
from warranty.files.mapping.model import Mapping
from warranty.files.tables.table import Column

# Far past any life, and within the calendar.
_OLDEST_DAYS = 50_000


def keys_of(serial: Column, product: Column | None) -> Sequence[Hashable]:
    """None for a row with no serial number."""
    names = [None if is_absent(cell) else identity_of(cell) for cell in serial.cells]
    if not product:
        return names
    return [name and (name, identity_of(cell)) for name, cell in zip(names, product.cells, strict=True)]


def rows_by_serial(mapping: Mapping, findings: Findings) -> dict[Hashable, int]:
    """The index of each unit's row in the sales."""
    serial = mapping["serial"]
    keys = keys_of(serial, mapping.get("product") if mapping.serial_within_product else None)
    rows = {key: index for index, key in enumerate(keys)}
    if len(rows) < len(keys):
        rows.clear()
        for index, key in enumerate(keys):
            if (first := rows.setdefault(key, index)) != index and key:
                problem = f"{quoted(serial.cells[index])} is sold twice, here and in row {serial.rows[first]}."
                findings.reject_cell(serial, index, f"{problem} Keep the row that holds.")
    if rows.pop(None, None) is not None:
        unnamed = listed(row for row, key in zip(serial.rows, keys, strict=True) if not key)
        findings.doubt(
            f"Some sales have no {serial}, in rows {unnamed}. No claim can match them, so they were read as survivors."
        )
    return rows


def claim_keys(mapping: Mapping) -> Sequence[Hashable]:
    assert mapping.claims
    product = mapping.claims.get("claim_product") if mapping.serial_within_product else None
    return keys_of(mapping.claims["claim_serial"], product)


def matched_rows(mapping: Mapping, findings: Findings) -> dict[int, int]:
    """The index of each claim's row in the sales, by the claim's own."""
    assert mapping.claims
    rows, keys = rows_by_serial(mapping, findings), claim_keys(mapping)
    unmatched = [index for index, key in enumerate(keys) if key not in rows]
    warn_unmatched(mapping.claims["claim_serial"], unmatched, findings)
    return {index: rows[key] for index, key in enumerate(keys) if key in rows}


def warn_unmatched(column: Column, indexes: list[int], findings: Findings) -> None:
    if indexes:
        rows = listed(f"{column.rows[index]} ({quoted(column.cells[index])})" for index in indexes)
        findings.warn(
            "unmatched_claims",
            f"Left out {counted(len(indexes), 'row')} of {column.origin.name} whose {column} is not in the sales: "
            f"{rows}. "
            "If those units are among the ones sold, the product fails more often than the data says.",
        )


def note_after_as_of(mapping: Mapping, indexes: list[int], noun: str, findings: Findings) -> None:
    if indexes:
        findings.warn(
            "after_as_of",
            f"Left out {counted(len(indexes), noun)} after {findings.spelt('as_of')}, {findings.options.as_of}: "
            f"in {mapping.table.origin.name}, rows {listed(mapping.table.rows[index] for index in indexes)}.",
        )


def claim_ages(claims: Mapping, findings: Findings) -> list[int]:
    """In days. Empty if the claims have dates instead."""
    column = claims.get("claim_age")
    ages = Numbers(claims.decimal, findings).ages(column) if column else []
    for index, age in enumerate(ages):
        if column and age > _OLDEST_DAYS:
            findings.reject_cell(column, index, f"{age:g} is not an age in days.")
    return [int(min(age, _OLDEST_DAYS)) for age in ages]
