"""Finds the column of the sales and the column of the claims that name the same units."""

import numpy as np

from warranty.files.cells.headings import Heading
from warranty.files.cells.words import vocabulary
from warranty.files.roles import signs as s
from warranty.files.roles.mapping import Mapping
from warranty.files.roles.signs import Sign, headed, only, says
from warranty.files.table import Column
from warranty.text import reading as say

_PEOPLE = vocabulary("customer client user")
_OWNERS = _PEOPLE | vocabulary("dealer store shop region country supplier technician product model sku")
# From this rank on, only their values suggest that two columns are the key.
_BY_VALUES = 4
# Up to this rank, the two have one name.
_ALIKE = 2
# A key may repeat by a slip, which is then named. One that repeats more is a customer's or a dealer's.
_MOSTLY_UNIQUE = 0.7

_numbered = headed(Heading.IDENTIFIER) | says(s.NUMBERED, s.LOTS)
# Under a header that says nothing, shorter numbers are as likely measures.
_long_numbers = s.unknown & Sign(lambda column: all(key.isdigit() and len(key) >= 4 for key in column.keys))
_may_be_key = (
    (s.filled | s.no_rows)
    & (_numbered | s.unit_name | _long_numbers | ~s.numbers)
    & ~(s.when | s.claim_number | s.claim_count)
)


def overlap(own: Column, theirs: Column) -> float:
    """The share of the claims' different values that are in the sales."""
    wanted = len(np.unique(theirs.ids[theirs.ids >= 0]))
    return len(np.unique(found[found >= 0])) / wanted if wanted and len(found := theirs.ids_in(own)) else 1


def find_key(sales: Mapping, claims: Mapping) -> tuple[Column, Column] | None:
    own, theirs = sales.named("serial"), claims.named("claim_serial")
    if sales.denies("serial") or claims.denies("claim_serial") or claims.named("claim_start"):
        return None
    if own and theirs:
        return own, theirs
    pairs = [
        (rank, a, b)
        for a in sales.choose("serial", _may_be_key.among(sales.free()))
        for b in claims.choose("claim_serial", _may_be_key.among(claims.free()))
        if (rank := _rank_of_key(a, b, given=bool(own or theirs))) is not None
    ]
    for rank, a, b in sorted(pairs, key=lambda pair: pair[0]):
        if rank > _ALIKE and len(a.values) < _MOSTLY_UNIQUE * len(a.codes):
            continue
        # Numbers of different things overlap by chance, but not nearly all of them.
        if rank == 0 or overlap(a, b) > (0 if rank < _BY_VALUES else 1 / 2):
            if rank > _BY_VALUES:
                sales.doubt(say.MATCHED_BY_VALUES, "serial", a, theirs=b)
            return a, b
    return None


def _rank_of_key(own: Column, theirs: Column, *, given: bool) -> int | None:
    """Lower is likelier. None for a pair that cannot be the key."""
    if s.serial(own) and s.serial(theirs):
        return 0
    alike, bare = own.words - s.NUMBERED == theirs.words - s.NUMBERED, only(s.NUMBERED)(theirs)
    if s.unit_name(own) and s.unit_name(theirs) and not bare:
        return 1 if alike else 3
    if not given and not own.all_differ and not (alike and own.words & (s.SALES | s.LOTS)):
        return None
    coded = not theirs.holds_numbers and any(letter.isdigit() for cell in theirs.sample[:1] for letter in str(cell))
    if (own.words | theirs.words) & _OWNERS and not (coded and s.unit_name(own)):
        # A product's id that never repeats in the sales is a unit's.
        return None if not alike else 3 if "product" in own.words else _BY_VALUES + 2 if own.words & _PEOPLE else None
    if alike and not bare and _numbered(own):
        return 2
    if coded or (alike and not bare and own.holds_numbers):
        return _BY_VALUES + (not coded)
    if own.words == {"id"} and not bare and theirs.words & s.NUMBERED:
        return 3 if says(s.SALES, s.COVER, s.INSTALLATIONS)(theirs) else _BY_VALUES + 1
    return _BY_VALUES + 2 if given or (s.unit_name(own) and bare and not theirs.counts_the_rows) else None
