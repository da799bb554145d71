"""The spellings of a date. General parsers guess at what is missing or ambiguous, so none is used."""

import re
from datetime import date, timedelta
from functools import lru_cache

from warranty.files.cells.text import Cell, text_of
from warranty.files.cells.words import is_absent, words_of

_MONTH_NAMES = (
    "january januar janner janvier janv enero ene janeiro gennaio gen januari",
    "february februar fevrier fevr fev febrero fevereiro febbraio februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril avr abril abr aprile",
    "may mai mayo maio maggio mag mei",
    "june juni juin junio junho giugno giu",
    "july juli juillet juil julio julho luglio lug",
    "august aout agosto ago augustus",
    "september sept septembre septiembre setembro settembre set",
    "october oktober okt octobre octubre outubro ottobre ott",
    "november novembre noviembre novembro",
    "december dezember dez decembre diciembre dic dezembro dicembre",
)
MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in (names[:3], *names.split())}

_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +", re.IGNORECASE)
_CLOCK = re.compile(r"[T ,]+\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(Z|UTC|GMT|[-+]\d\d:?(\d\d)?)?$", re.IGNORECASE)
_DIGITS = re.compile(r"(\d{1,4}) ?[-/.年년] ?(\d\d?) ?[-/.月월] ?(\d{1,4})[.日일]?", re.ASCII)
_FILLERS = frozenset({"st", "nd", "rd", "th", "of", "de"})
# Serial numbers of 1954 to 2064. A smaller number is more likely an age or a count.
_SERIALS = (20_000, 60_000)
_LONGEST = 60


def full_year(digits: str) -> int:
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) < 69 else 1900)
    return int(digits)


def readings_of(cell: Cell) -> dict[str, date]:
    """The date under the key "any", or under each of "dmy" and "mdy" that gives one. A time of day is dropped."""
    return _readings_of(cell) if isinstance(cell, str) and 6 <= len(cell) <= _LONGEST else {}


def day_of(cell: Cell, order: str) -> date | None:
    if is_absent(cell):
        return None
    if isinstance(cell, date):
        return cell if cell.year > 1904 else None
    found = readings_of(cell)
    return found.get("any") or found.get(order) or date_from_number(cell)


# Dates repeat from column to column. This is some forty years of them.
@lru_cache(maxsize=2**14)
def _readings_of(text: str) -> dict[str, date]:
    text = _WEEKDAY.sub("", _CLOCK.sub("", text) if ":" in text else text)
    if match := _DIGITS.fullmatch(text):
        first, second, third = match.groups()
        if len(first) == 4:
            return _valid(any=(first, second, third))
        return _valid(dmy=(third, second, first), mdy=(third, first, second))
    words = [word for word in words_of(text) if word not in _FILLERS]
    digits = [word for word in words if word.isascii() and word.isdigit()]
    months = [str(MONTHS[word]) for word in words if word in MONTHS]
    if (len(words), len(digits), len(months)) != (3, 2, 1):
        return {}
    year, day = digits if len(digits[0]) == 4 else digits[::-1]
    return _valid(any=(year, months[0], day))


def date_from_number(cell: Cell) -> date | None:
    """20250131, or a spreadsheet's serial number that has lost its format."""
    text = text_of(cell)
    if not text[:5].isdigit():
        return None
    if match := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text, re.ASCII):
        return _valid(any=(match[1], match[2], match[3])).get("any")
    if (match := re.fullmatch(r"(\d{5})([.,]\d+)?", text, re.ASCII)) and _SERIALS[0] <= int(match[1]) < _SERIALS[1]:
        return date(1899, 12, 30) + timedelta(int(match[1]))
    return None


def _valid(**readings: tuple[str, str, str]) -> dict[str, date]:
    found = {}
    for order, (year, month, day) in readings.items():
        try:
            if len(year) in (2, 4) and len(day) <= 2 and full_year(year) >= 1900:
                found[order] = date(full_year(year), int(month), int(day))
        except ValueError:
            continue
    return found
