"""An amount of money as people type it."""

import re

from warranty.files.cells.text import Cell, Money
from warranty.files.cells.values import rough_number
from warranty.files.cells.words import vocabulary

CURRENCY_CODES = vocabulary("""
    aed aud brl cad chf cny czk dkk eur gbp hkd huf idr ils inr jpy krw mxn myr nok nzd pln ron sar sek sgd thb try twd
    usd vnd zar
""")
CURRENCY = re.compile(
    r"[A-Z]{0,2}[$€£¥₹₩₺₽₪฿₫₴₱\ufffd]|(?<![A-Za-z])(?:[A-Z]{3}|kr\.?|Rs\.?|Fr\.?|zł|Kč|Ft|lei)(?![A-Za-z])"
)
# The other signs stand for several currencies each.
CODES_OF_SIGNS = {"€": "EUR", "£": "GBP", "₹": "INR", "₩": "KRW", "zł": "PLN", "Kč": "CZK", "Ft": "HUF", "US$": "USD"}
_AMOUNT = re.compile(rf"(-?)(?:{CURRENCY.pattern})? ?(-?[\d.,' ]*\d)(?:[.,]-|(-| ?CR))? ?(?:{CURRENCY.pattern})?")


def bare_amount(cell: Cell) -> Cell:
    """Without its currency. Brackets, a closing minus and CR are an accountant's ways to write a minus."""
    if not isinstance(cell, str) or len(cell) > 40:
        return cell
    bracketed = cell.startswith("(") and cell.endswith(")")
    match = _AMOUNT.fullmatch(cell[1:-1] if bracketed else cell)
    return "-" * bool(bracketed or match[3]) + match[1] + match[2] if match else cell


def is_amount(cell: Cell) -> bool:
    return rough_number(bare_amount(cell)) is not None


def currency_of(cell: Cell) -> str:
    """Its code where the sign has only one, and empty if the cell shows none."""
    found = CURRENCY.search(cell) if isinstance(cell, str) and bare_amount(cell) != cell else None
    sign = cell.currency if isinstance(cell, Money) else found[0] if found else ""
    return CODES_OF_SIGNS.get(sign, sign)
