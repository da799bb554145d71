"""Finds the column of the sales and the column of the claims that name the same units."""

from warranty.files.cells.words import identity_of, vocabulary
from warranty.files.findings import Findings
from warranty.files.mapping.model import Mapping
from warranty.files.mapping.signs import (
    COVER,
    INSTALLATIONS,
    NUMBERED,
    SALES,
    counts_claims,
    is_claim_number,
    is_serial,
    names_a_unit,
    tells_when,
)
from warranty.files.tables.headings import Heading
from warranty.files.tables.table import Column

_PEOPLE = vocabulary("customer client user")
_OWNERS = _PEOPLE | vocabulary("dealer store shop region country supplier technician product model sku")
# From this rank on, only their values suggest that two columns are the key.
_BY_VALUES = 4
# Up to this rank, the two have one name.
_ALIKE = 2
# A key may repeat by a slip, which is then named. One that repeats more is a customer's or a dealer's.
_MOSTLY_UNIQUE = 0.7
# Under a header that says nothing, shorter numbers are as likely measures.
_FEWEST_DIGITS = 4


def overlap(own: Column, theirs: Column) -> float:
    """The share of the claims' first values that are in the sales."""
    wanted = set(map(identity_of, theirs.sample))
    found = set(map(identity_of, set(theirs.sample).intersection(own.cells)))
    if 2 * len(found) < len(wanted):
        found = wanted.intersection(map(identity_of, set(own.cells)))
    return len(found) / len(wanted) if wanted else 1


def find_key(sales: Mapping, claims: Mapping, findings: Findings) -> tuple[Column, Column] | None:
    own, theirs = sales.named["serial"], claims.named["claim_serial"]
    if "serial" in sales.named.denied or "claim_serial" in claims.named.denied or claims.named["claim_start"]:
        return None
    if own and theirs:
        return own, theirs
    pairs = [
        (rank, a, b)
        for a in ([own] if own else filter(_may_be_key, sales.free()))
        for b in ([theirs] if theirs else filter(_may_be_key, claims.free()))
        if (rank := _rank_of_key(a, b, given=bool(own or theirs))) is not None
    ]
    for rank, a, b in sorted(pairs, key=lambda pair: pair[0]):
        if rank > _ALIKE and len(set(a.cells)) < _MOSTLY_UNIQUE * len(a.cells):
            continue
        # Numbers of different things overlap by chance, but not nearly all of them.
        if rank == 0 or overlap(a, b) > (0 if rank < _BY_VALUES else 1 / 2):
            if rank > _BY_VALUES:
                findings.doubt(
                    f"The claims were matched to the sales by {b} and {a}. If those do not name the unit, "
                    f"give {findings.spelt('claim_serial_column')} and {findings.spelt('serial_column')}."
                )
            return a, b
    return None


def _may_be_key(column: Column) -> bool:
    if (column.cells and not column.sample) or tells_when(column):
        return False
    coded = column.heading is Heading.IDENTIFIER or names_a_unit(column) or column.words & (NUMBERED | {"lot", "batch"})
    long = column.heading is Heading.UNKNOWN and all(k.isdigit() and len(k) >= _FEWEST_DIGITS for k in column.keys)
    return not is_claim_number(column) and not counts_claims(column) and bool(coded or long or not column.holds_numbers)


def _rank_of_key(own: Column, theirs: Column, *, given: bool) -> int | None:
    """Lower is likelier. None for a pair that cannot be the key."""
    if is_serial(own) and is_serial(theirs):
        return 0
    alike, bare = own.words - NUMBERED == theirs.words - NUMBERED, theirs.words <= NUMBERED
    if names_a_unit(own) and names_a_unit(theirs) and not bare:
        return 1 if alike else 3
    if not given and not own.all_differ and not (alike and own.words & (SALES | {"lot", "batch"})):
        return None
    coded = not theirs.holds_numbers and any(letter.isdigit() for cell in theirs.sample[:1] for letter in str(cell))
    if (own.words | theirs.words) & _OWNERS and not (coded and names_a_unit(own)):
        # A product's id that never repeats in the sales is a unit's.
        return None if not alike else 3 if "product" in own.words else _BY_VALUES + 2 if own.words & _PEOPLE else None
    if alike and not bare and (own.heading is Heading.IDENTIFIER or own.words & (NUMBERED | {"lot", "batch"})):
        return 2
    if coded:
        return _BY_VALUES
    if alike and not bare and own.holds_numbers:
        return _BY_VALUES + 1
    if own.words == {"id"} and not bare and theirs.words & NUMBERED:
        return 3 if theirs.words & (SALES | COVER | INSTALLATIONS) else _BY_VALUES + 1
    return _BY_VALUES + 2 if given or (names_a_unit(own) and bare and not theirs.counts_the_rows) else None
