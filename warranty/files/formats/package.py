"""Opens an XLSX archive within limits, and builds the plain copy that the spreadsheet library is given."""

import io
import posixpath
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from xml.parsers import expat

from warranty.files.errors import FileRefused
from warranty.files.formats.grid import MOST_CELLS
from warranty.files.formats.text import unsupported
from warranty.text import bad_files as bad

Attributes = dict[str, str]

_MOST_PARTS = 10_000
_MOST_ELEMENTS = 2 * MOST_CELLS
_DEEPEST = 100
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


@dataclass(frozen=True)
class Sheet:
    name: str
    path: str
    hidden: bool


class Package:
    def __init__(self, content: bytes, max_unpacked_bytes: int) -> None:
        if content.count(b"PK\x01\x02") > _MOST_PARTS:
            raise FileRefused.of(bad.TOO_MANY_PARTS(most=_MOST_PARTS))
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in self._archive.infolist()}
        self.limit = self._bytes_left = max_unpacked_bytes
        self._elements_left = _MOST_ELEMENTS
        if sum(part.file_size for part in self._parts.values()) > max_unpacked_bytes:
            raise self.too_large()
        if "xl/workbook.xml" not in self._parts:
            raise unsupported("a ZIP archive, or a document other than an .xlsx workbook (such as .ods or .xlsb)")
        self.sheets: list[Sheet] = []
        self._from_1904 = False
        # A program that writes formulas, and cannot work them out, asks the spreadsheet to do so on opening.
        self.awaits_calculation = False
        self._list_sheets()

    def read(self, path: str) -> bytes:
        """Empty for a part that is absent."""
        part = self._parts.get(path.lower())
        if part is None:
            return b""
        self._bytes_left -= part.file_size
        if self._bytes_left < 0:
            raise self.too_large()
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("zipfile bounds the output of no other method")
        with self._archive.open(part) as stream:
            # The stated size may be a lie, and read() with no size would unpack all that there is.
            return stream.read(part.file_size)

    def walk(
        self, xml: bytes, on_element: Callable[[str, Attributes], None], on_text: Callable[[str], None] | None = None
    ) -> None:
        depth = 0

        def start(name: str, attributes: Attributes) -> None:
            nonlocal depth
            depth += 1
            self._elements_left -= 1
            if self._elements_left < 0 or depth > _DEEPEST:
                raise FileRefused.of(bad.SHEETS_TOO_LARGE(most=MOST_CELLS, reach=""))
            on_element(name.rpartition(":")[2], attributes)

        def end(_: str) -> None:
            nonlocal depth
            depth -= 1

        def refuse_entities(*_: object) -> None:
            raise ValueError("a workbook has no document type")

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, on_text
        parser.StartDoctypeDeclHandler = refuse_entities
        if xml:
            parser.Parse(xml, True)

    def copy_with(self, sheets: list[bytes], strings: bytes, styles: bytes) -> io.BytesIO:
        """A workbook of just these parts, so that the library meets nothing that was not scanned."""
        numbers = range(len(sheets))
        names = "".join(f'<sheet name="{n}" sheetId="{n + 1}" r:id="r{n}"/>' for n in numbers)
        links = "".join(
            f'<Relationship Id="r{n}" Type="{_RELATIONS}/worksheet" Target="worksheets/{n}.xml"/>' for n in numbers
        )
        root = f'<Relationship Id="r" Type="{_RELATIONS}/officeDocument" Target="xl/workbook.xml"/>'
        parts: dict[str, str | bytes] = {
            "_rels/.rels": f"<Relationships>{root}</Relationships>",
            "xl/workbook.xml": f'<workbook xmlns:r="{_RELATIONS}"><workbookPr date1904="{self._from_1904:d}"/>'
            f"<sheets>{names}</sheets></workbook>",
            "xl/_rels/workbook.xml.rels": f"<Relationships>{links}</Relationships>",
            "xl/sharedStrings.xml": strings,
            "xl/styles.xml": styles,
            **{f"xl/worksheets/{n}.xml": sheets[n] for n in numbers},
        }
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for path, part in parts.items():
                if part:
                    archive.writestr(path, part)
        copy.seek(0)
        return copy

    def _list_sheets(self) -> None:
        paths: dict[str, str] = {}

        def on_link(name: str, link: Attributes) -> None:
            if name == "Relationship" and link.get("Type", "").endswith("/worksheet"):
                paths[link["Id"]] = posixpath.normpath(posixpath.join("/xl", link["Target"])).lstrip("/")

        def on_entry(name: str, entry: Attributes) -> None:
            self._from_1904 |= name == "workbookPr" and entry.get("date1904") in ("1", "true")
            self.awaits_calculation |= name == "calcPr" and entry.get("fullCalcOnLoad") in ("1", "true")
            link = next((value for key, value in entry.items() if key.endswith(":id")), None)
            if name == "sheet" and link in paths:
                if len(self.sheets) >= len(self._parts):
                    raise ValueError("more sheets than parts")
                self.sheets.append(Sheet(entry["name"], paths[link], entry.get("state", "visible") != "visible"))

        self.walk(self.read("xl/_rels/workbook.xml.rels"), on_link)
        self.walk(self.read("xl/workbook.xml"), on_entry)

    def too_large(self) -> FileRefused:
        return FileRefused.of(bad.UNPACKS_TOO_LARGE(most=self.limit))
