"""Finds the column of the product, and each row's product."""

from collections import Counter

from warranty.files.cells.words import identity_of, is_absent, vocabulary
from warranty.files.errors import printable
from warranty.files.mapping.signs import UNITS
from warranty.files.tables.headings import Heading, unknown_words
from warranty.files.tables.table import Column

UNNAMED = "(blank)"

_PRODUCTS = vocabulary("product products model sku article")
PARTS = vocabulary("part component")
_CODED = PARTS | vocabulary("item material")
_NAMES = vocabulary("name description desc vehicle device unit machine drive car equipment system")
_CODES = vocabulary("id code no nr num number key ref reference")
_FAMILIES = vocabulary("type family line category group series class variant")
# Among more rows than this, a name that never repeats is a unit's, not a product's.
_MOST_ROWS_OF_ONE_EACH = 12


def product_columns(columns: list[Column], *, one_row_each: bool = False) -> list[Column]:
    """The likeliest first."""
    ranks = {column: rank for column in columns if (rank := _rank(column)) is not None}
    few = one_row_each or not columns or len(columns[0].cells) <= _MOST_ROWS_OF_ONE_EACH
    plausible = [c for c in ranks if c.sample and not c.holds_dates and (few or _repeats(c))]
    return sorted(plausible, key=ranks.__getitem__)


def _rank(column: Column) -> int | None:
    words = column.words
    if words & _CODED and words <= _CODED | _CODES | {"name", "inventory"} and "id" not in words:
        # A bare "item" may number the units, and a part that only some rows name is the one that failed.
        bare = words <= PARTS or (words == {"item"} and column.holds_numbers)
        return None if column.all_differ or bare or (words & PARTS and column.has_blanks) else 3
    if column.heading is Heading.TIME:
        return None
    for rank, allowed in enumerate((_NAMES, _NAMES | _CODES, _NAMES | _CODES | _FAMILIES)):
        if words & _PRODUCTS and words <= _PRODUCTS | allowed:
            return rank
    # Such as "inverter model", "car type" and "part family".
    of_a_thing = "model" in words and unknown_words(words)
    of_a_thing = of_a_thing or ("type" in words and words & UNITS) or ("family" in words and words & (UNITS | _CODED))
    return 4 if of_a_thing and len(words) == 2 and not column.holds_numbers else None


def _repeats(column: Column) -> bool:
    return not column.all_differ or len(set(column.cells)) < len(column.cells)


def product_names(column: Column, *, headed_blocks: bool = False) -> list[str]:
    """Names that differ only in case are one. With `headed_blocks`, one that is given once holds until the next."""
    spellings: dict[str, str] = {}
    names = {
        cell: UNNAMED if is_absent(cell) else spellings.setdefault(identity_of(cell), printable(cell, 199))
        for cell in dict.fromkeys(column.cells)
    }
    found = [names[cell] for cell in column.cells]
    if headed_blocks and found[0] != UNNAMED and all(n == 1 for name, n in Counter(found).items() if name != UNNAMED):
        for index in range(1, len(found)):
            found[index] = found[index - 1] if found[index] == UNNAMED else found[index]
    return found
