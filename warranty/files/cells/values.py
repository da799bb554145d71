"""Whether one cell is a number or a date, before the file's habits are known."""

import math
import re
from datetime import date

from warranty.files.cells.dates import readings_of
from warranty.files.cells.text import Cell
from warranty.files.cells.words import vocabulary
from warranty.files.options import DecimalMark

TIME_UNITS = vocabulary("""
    h hr hrs hour hours d day days wk wks week weeks mo mos month months yr yrs year years min mins minute minutes
    sec secs second seconds ms km kms mi mile miles kilometers kilometres cycle cycles rev revs revolutions
    std stunden tage wochen monate jahre zyklen heures jours mois horas dias meses ciclos giorni ore mesi dagen uren
""")
_WITH_UNIT = re.compile(r"(.{0,40}\d) ?([^\W\d_]{1,12})\.?")
_DURATION = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", re.ASCII)


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    # The last form is India's: 1,23,456.
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?", re.ASCII)


_NUMBERS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_TO_PYTHON = {"point": str.maketrans("", "", ", '"), "comma": str.maketrans(",", ".", ". '")}


def number_of(cell: Cell, mark: DecimalMark) -> float | None:
    if isinstance(cell, float):
        return float(cell) if math.isfinite(cell) else None
    if not isinstance(cell, str) or len(cell) > 60:
        return None
    if mark == "point" and cell.replace(".", "", 1).isdigit() and cell.isascii():
        return float(cell)
    return float(cell.translate(_TO_PYTHON[mark])) if _NUMBERS[mark].fullmatch(cell) else None


def rough_number(cell: Cell) -> float | None:
    """For telling what a column is. Never for its values, which need the file's decimal mark."""
    number = number_of(cell, "point")
    return number_of(cell, "comma") if number is None else number


def split_unit(cell: Cell) -> tuple[Cell, str]:
    """120 h gives 120 and h. The duration 1:30 gives 1.5 and h:mm."""
    if not isinstance(cell, str):
        return cell, ""
    if ":" in cell and (match := _DURATION.fullmatch(cell)):
        return int(match[1]) + int(match[2]) / 60 + float(match[3] or 0) / 3600, "h:mm"
    if cell[-1:].isdigit() or not (match := _WITH_UNIT.fullmatch(cell)) or match[2].lower() not in TIME_UNITS:
        return cell, ""
    return match[1], match[2].lower().removesuffix("s")


def is_number(cell: Cell) -> bool:
    return rough_number(split_unit(cell)[0]) is not None


def is_date(cell: Cell) -> bool:
    return isinstance(cell, date) or bool(readings_of(cell))


def is_value(cell: Cell) -> bool:
    return is_number(cell) or is_date(cell)
