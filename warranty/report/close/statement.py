"""A close's statement as a sheet of its workbook, and back from that workbook or from the close's JSON.

Users keep these workbooks for years, so the form of a piece must go on being read. Each piece names its place and
the checksum of the whole. So it survives sorting and saving in any spreadsheet, and an edit is noticed.
"""

import base64
import re
import zipfile
import zlib
from hashlib import sha256
from typing import Any
from xml.parsers.expat import ExpatError

from warranty.files.formats.package import Package
from warranty.report.sheets import Column, Row, Sheet
from warranty.schema.explain import InputError, checked
from warranty.schema.statement import Statement
from warranty.schema.strict_json import InvalidJson, parse_json
from warranty.text.close import STATEMENT_CHANGED
from warranty.text.close_draft import NOT_A_CLOSE

_PIECE_LETTERS = 4_000
_PIECE = re.compile(r"warranty-statement:(\w{16}):(\d{1,6}):([\w+/=]*);", re.ASCII)
_MOST_UNPACKED_BYTES = 2**28
_DAMAGE = (zipfile.BadZipFile, zlib.error, ExpatError, EOFError, LookupError, OSError, RuntimeError, ValueError)


def _checksum(text: str) -> str:
    return sha256(text.encode()).hexdigest()[:16]


def statement_sheet(statement: Statement) -> Sheet:
    text = base64.b64encode(statement.model_dump_json(exclude_none=True).encode()).decode()
    checksum = _checksum(text)
    rows: list[Row] = [
        {"piece": f"warranty-statement:{checksum}:{number}:{text[start : start + _PIECE_LETTERS]};", "number": number}
        for number, start in enumerate(range(0, len(text), _PIECE_LETTERS), 1)
    ]
    title = "The next close reads this sheet for its roll-forward. Leave it as it is."
    return Sheet("Statement", [Column("piece", title, "text", 70), Column("number", "Piece", "count")], rows)


def read_statement(content: bytes, max_unpacked_bytes: int = _MOST_UNPACKED_BYTES) -> Statement:
    """From a workbook, a close as the API gives it, its result, or the statement alone. Raises `InputError`."""
    try:
        record = parse_json(_in_workbook(content, max_unpacked_bytes) if content[:2] == b"PK" else content, "It")
    except (InvalidJson, *_DAMAGE):
        raise InputError.of(NOT_A_CLOSE()) from None
    for name in ("result", "statement"):
        record = _within(record, name)
    if not (isinstance(record, dict) and "version" in record):
        raise InputError.of(NOT_A_CLOSE())
    return checked(Statement, record)


def _within(record: Any, name: str) -> Any:
    return record.get(name, record) if isinstance(record, dict) else record


def _in_workbook(content: bytes, max_unpacked_bytes: int) -> bytes:
    package = Package(content, max_unpacked_bytes)
    texts: list[str] = []
    # A cell's text is either among the shared ones or in its own sheet.
    for path in ("xl/sharedStrings.xml", *(sheet.path for sheet in package.sheets)):
        package.walk(package.read(path), lambda *_: None, texts.append)
    pieces = sorted({(checksum, int(number), piece) for checksum, number, piece in _PIECE.findall("".join(texts))})
    text = "".join(piece for *_, piece in pieces)
    if any(checksum != _checksum(text) for checksum in {piece[0] for piece in pieces}):
        raise InputError.of(STATEMENT_CHANGED())
    return base64.b64decode(text)
