"""Decodes a text file, and refuses the kinds of file that are not read."""

import codecs
import re

from warranty.files.errors import FileRefused
from warranty.files.options import ReadOptions
from warranty.text import bad_files as bad

_OTHER_KINDS = {
    b"%PDF": "a PDF",
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or a workbook with a password",
    b"PK\x05\x06": "an empty ZIP archive",
    b"\x1f\x8b": "a gzip archive",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"{\\rtf": "a text document",
}
_OTHER_TEXTS = {
    r"<(\?xml|!doctype|html|table|meta|head|body)": "an HTML or XML page",
    r"""\{\s*"|\[\s*[{\[]""": "JSON, which goes in the request itself",
}
# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "gbk", "cp932", "cp949", "cp950")
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_CONTROLS = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")


def unsupported(kind: str) -> FileRefused:
    return FileRefused.of(bad.UNSUPPORTED(kind=kind))


def decode(content: bytes, options: ReadOptions) -> str:
    for signature, kind in _OTHER_KINDS.items():
        if content.startswith(signature):
            raise unsupported(kind)
    text = _decoded(content, options).lstrip("\ufeff").rstrip("\x1a\0")
    start = text[:4096]
    if len(_CONTROLS.findall(start)) + start.count("\0") // 8 > len(start) // 50:
        raise unsupported("not text")
    for pattern, kind in _OTHER_TEXTS.items():
        if re.match(pattern, start.lstrip(), re.IGNORECASE):
            raise unsupported(kind)
    # Fixed-width exports pad with NUL. A space cannot join two runs of digits as its removal would.
    return text.replace("\0", " ")


def _decoded(content: bytes, options: ReadOptions) -> str:
    if encoding := _wide_encoding(content):
        return content.decode(encoding, "replace")
    try:
        return content.decode()
    except UnicodeDecodeError:
        pass
    # Digits and separators are the same in every code page, so it matters only for the words that an option names.
    words = [value for _, value in options if isinstance(value, str) and not value.isascii()]
    for page in _CODE_PAGES if words else ():
        text = content.decode(page, "replace")
        if all(part.strip().lower() in text.lower() for word in words for part in word.split(",")):
            return text
    return content.decode(errors="surrogateescape").translate(_STRAY_BYTES)


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = content[0:400:2], content[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None
