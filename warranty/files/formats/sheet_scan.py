"""Looks over a sheet's XML for what the spreadsheet library hides or would choke on.

The library gives an error or a formula with no value as an empty cell, which would pass for a survivor or for no
returns. It also allocates the whole rectangle and a copy of each shared text, and aborts the process if it cannot.
"""

import re
from functools import lru_cache

from warranty.files.cells.money import CURRENCY
from warranty.files.formats.package import Attributes, Package

Place = tuple[int, int]

UNSAVED_FORMULA = "#(a formula with no saved value)"


def shared_text_lengths(package: Package, xml: bytes) -> list[int]:
    lengths: list[int] = []

    def on_element(name: str, attributes: Attributes) -> None:
        if name == "si":
            lengths.append(0)
        elif name == "sst" and int(attributes.get("uniqueCount") or 0) > len(xml):
            raise ValueError("more texts are promised than there is room for")

    def on_text(text: str) -> None:
        if lengths:
            lengths[-1] += len(text)

    package.walk(xml, on_element, on_text)
    return lengths


def currencies_by_style(package: Package, xml: bytes) -> dict[str, str]:
    """As in #,##0.00 [$€-407] and "£"#,##0. In [$-409] the sign only opens a locale's code."""
    formats: dict[str, str] = {}
    styles: list[str] = []
    section = ""

    def on_element(name: str, attributes: Attributes) -> None:
        nonlocal section
        section = name if name in ("numFmts", "cellXfs", "cellStyleXfs", "dxfs") else section
        if name == "numFmt" and section == "numFmts":
            shown = re.sub(r"\[\$([^-\]]*)[^\]]*\]|\[[^\]]*\]|[_*].|\\", r"\1", attributes["formatCode"][:300])
            formats[attributes["numFmtId"]] = found[0] if (found := CURRENCY.search(shown)) else ""
        elif name == "xf" and section == "cellXfs":
            styles.append(attributes.get("numFmtId", ""))

    package.walk(xml, on_element)
    return {str(style): formats[number] for style, number in enumerate(styles) if formats.get(number)}


def rough_size(xml: bytes) -> tuple[int, int]:
    """The least rows and columns that a sheet has, without parsing it. Its stated dimensions may be false."""
    values = xml.count(b"</v>") + xml.count(b"</is>")
    stated = re.search(rb'<dimension ref="[A-Z\d]+:([A-Z]{1,3})(\d{1,7})"', xml[:4096])
    if not stated or not values:
        return 0, 0
    reached = re.search(rb'<c r="%b\d+"[^>]*[^/>]?><[vif]' % stated[1], xml)
    width = _column_number(stated[1].decode())
    return min(int(stated[2]), xml.count(b"</row>"), values), width if reached else 1


class SheetScan:
    """Rows and columns count from 1."""

    def __init__(self, package: Package, xml: bytes, shared_lengths: list[int], currencies: dict[str, str]) -> None:
        self.height = self.width = self.text_length = self.hidden_rows = 0
        self.flaws: dict[Place, str] = {}
        self.merges: list[tuple[Place, Place]] = []
        self.currencies: dict[Place, str] = {}
        # The formulas whose saved value is 0, and whether any has another.
        self.zeros: list[Place] = []
        self.is_calculated = False
        self._shared_lengths, self._currencies = shared_lengths, currencies
        self._row = self._column = 0
        self._kind = self._value = ""
        self._in_value = self._unsaved = False
        package.walk(xml, self._on_element, self._on_text)
        self._close_cell()

    def _on_element(self, name: str, attributes: Attributes) -> None:
        self._in_value = name == "v"
        if name == "c":
            self._close_cell()
            self._kind = attributes.get("t", "n")
            reference = attributes.get("r")
            self._row, self._column = _place(reference) if reference else (self._row, self._column + 1)
            if currency := self._currencies.get(attributes.get("s", "")):
                self.currencies[self._row, self._column] = currency
        elif name in ("v", "is", "f"):
            self.height, self.width = max(self.height, self._row), max(self.width, self._column)
            # A formula that gives "" is saved as text with an empty value.
            self._unsaved = name == "f" or (self._unsaved and name == "v" and self._kind != "str")
        elif name == "row":
            self._close_cell()
            self._row, self._column = int(attributes.get("r") or self._row + 1), 0
            self.height = max(self.height, 1)
            self.hidden_rows += attributes.get("hidden") in ("1", "true")
        elif name == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self.merges.append((_place(first), _place(last or first)))

    def _on_text(self, text: str) -> None:
        if self._in_value and len(self._value) < 100:
            self._value += text.strip()

    def _close_cell(self) -> None:
        if self._kind == "e":
            self.flaws[self._row, self._column] = "#" + (self._value.lstrip("#") or "ERROR")
        elif self._unsaved and not self._value:
            self.flaws[self._row, self._column] = UNSAVED_FORMULA
        elif self._unsaved and self._value == "0":
            self.zeros.append((self._row, self._column))
        elif self._unsaved:
            self.is_calculated = True
        elif self._kind == "s" and self._value:
            self.text_length += self._shared_lengths[int(self._value)]
        self._kind, self._value, self._unsaved = "", "", False


def _place(reference: str) -> Place:
    letters = reference.rstrip("0123456789")
    row = int(reference[len(letters) :])
    if row < 1:
        raise ValueError("not a cell reference")
    return row, _column_number(letters)


@lru_cache(maxsize=1024)
def _column_number(letters: str) -> int:
    if not (letters.isascii() and letters.isalpha() and len(letters) <= 3):
        raise ValueError("not a cell reference")
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters.upper())))
