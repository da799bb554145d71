"""Gets the one table of life data, or the sales and the claims, out of what was sent."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from warranty.files.errors import FileRefused, counted, listed, quoted
from warranty.files.findings import Findings, option_error
from warranty.files.formats.delimited import read_delimited
from warranty.files.formats.grid import Grid, too_many_rows
from warranty.files.formats.objects import read_rows
from warranty.files.formats.text import decode
from warranty.files.formats.workbook import read_workbook
from warranty.files.mapping.propose import propose
from warranty.files.sheets import lists_claims, lists_sales, sales_and_claims
from warranty.files.tables.locate import find_table, holds_data
from warranty.files.tables.table import Origin, Table
from warranty.schema.explain import FieldError

# A file's bytes, or rows of Python's own values with the header first.
Source = bytes | Iterable[Iterable[object]]


@dataclass
class Sources:
    findings: Findings
    max_rows: int
    max_unpacked_bytes: int

    def tables_of_one(self, content: Source) -> tuple[Table, Table | None]:
        options = self.findings.options
        if not _is_workbook(content):
            return self._table(self._grids(content)[0], Origin()), None
        if options.sheet and options.claims_sheet:
            return self._pair(*self._grids(content, "sheet", "claims_sheet"))
        if options.sheet:
            sheet = self._grids(content, "sheet")[0]
            if sales_and_claims([sheet], self.findings)[0]:
                others = replace(self, findings=self.findings.fresh())._grids(content)
                if found := [s for s in sales_and_claims(others, self.findings)[1] if s.name != sheet.name]:
                    return self._pair(sheet, self._only(found, "claims_sheet", "claims"))
            return self._single([sheet]), None
        sheets = self._grids(content)
        sales, claims = sales_and_claims(sheets, self.findings) if len(sheets) > 1 else ([], [])
        if options.claims_sheet:
            claims = self._grids(content, "claims_sheet")
            sales = [sheet for sheet in sales or filter(holds_data, sheets) if sheet.name != claims[0].name]
        if not sales or not claims:
            return self._single(sheets), None
        pair = self._only(sales, "sheet", "sales"), self._only(claims, "claims_sheet", "claims")
        if unread := [
            quoted(sheet.name) for sheet in sheets if sheet.rows and sheet.name not in (s.name for s in pair)
        ]:
            self.findings.notes.append(f"Left out the other sheets: {listed(unread)}.")
        return self._pair(*pair)

    def tables_of_two(self, content: Source, claims: Source) -> tuple[Table, Table]:
        tables = []
        for source, option, origin in (
            (content, "sheet", Origin("the sales file")),
            (claims, "claims_sheet", Origin("the claims file", "/claims")),
        ):
            with _naming(origin, self.findings):
                sheets = self._grids(source, option)
                if len(sheets) > 1:
                    likely = sales_and_claims(sheets, self.findings)[option == "claims_sheet"]
                    sheets = likely or list(filter(holds_data, sheets)) or sheets[:1]
                grid = self._only(sheets, option, "data")
            tables.append(self._table(grid, origin))
        if lists_claims(tables[0]) and lists_sales(tables[1]):
            self.findings.notes.append("The first file lists claims and the second sales, so they were read that way.")
            for table, name in zip(tables, ("the first file", "the second file"), strict=True):
                for column in table.columns:
                    column.origin = Origin(name, column.origin.pointer)
            tables.reverse()
        return tables[0], tables[1]

    def _grids(self, content: Source, *options: str) -> list[Grid]:
        """Of a workbook: the sheets that those options name, or else all."""
        if not isinstance(content, bytes):
            return [read_rows(content, self.max_rows)]
        if not _is_workbook(content):
            return [read_delimited(decode(content, self.findings.options), self.findings, self.max_rows)]
        wanted = {option: name for option in options if (name := getattr(self.findings.options, option))}
        return read_workbook(content, wanted, self.findings, self.max_rows, self.max_unpacked_bytes)

    def _table(self, grid: Grid, origin: Origin) -> Table:
        with _naming(origin, self.findings):
            table = find_table(grid, self.findings, origin)
            if len(table.rows) > self.max_rows:
                raise too_many_rows(self.max_rows)
        return table

    def _pair(self, sales: Grid, claims: Grid) -> tuple[Table, Table]:
        self.findings.notes.append(
            f"Read the sheet {quoted(sales.name)} as the sales, and {quoted(claims.name)} as the claims."
        )
        return (
            self._table(sales, Origin(f"the sheet {quoted(sales.name)}")),
            self._table(claims, Origin(f"the sheet {quoted(claims.name)}", "/claims")),
        )

    def _single(self, sheets: list[Grid]) -> Table:
        candidates = [sheet for sheet in sheets if holds_data(sheet)] or [
            max(sheets, key=lambda sheet: len(sheet.rows))
        ]
        try:
            grid = self._only(candidates, "sheet", "data")
        except FileRefused as question:
            errors = question.errors + self._asked_by_all(candidates)
            joined = f"If one has the sales and another the claims, give {self.findings.spelt('claims_sheet')} too."
            raise FileRefused(question.code, " ".join([*(e.detail for e in errors), joined]), errors) from None
        self.findings.notes.append(f"Read the sheet {quoted(grid.name)}.")
        if others := [quoted(sheet.name) for sheet in sheets if sheet is not grid and sheet.rows]:
            self.findings.notes.append(f"Found no table of life data in the other sheets: {listed(others)}.")
        return self._table(grid, Origin())

    def _only(self, sheets: list[Grid], option: str, what: str) -> Grid:
        if len(sheets) > 1:
            names = [sheet.name for sheet in sheets]
            detail = (
                f"{counted(len(names), 'sheet')} hold {what}: {listed(map(quoted, names))}. "
                f"Give {self.findings.spelt(option)}."
            )
            raise FileRefused("ambiguous_file", detail, [option_error(option, detail, names)])
        return sheets[0]

    def _asked_by_all(self, sheets: list[Grid]) -> list[FieldError]:
        """The parameters that are missing whichever sheet is meant."""
        common: dict[str, FieldError] | None = None
        for sheet in sheets:
            trial = replace(self, findings=self.findings.fresh())
            try:
                propose(trial._table(sheet, Origin()), None, trial.findings)
            except FileRefused as refusal:
                asked = {error.pointer: error for error in refusal.errors if not error.pointer.startswith("/rows/")}
                common = asked if common is None else {key: common[key] for key in common if key in asked}
            else:
                common = {}
            if not common:
                break
        return list((common or {}).values())


def _is_workbook(content: Source) -> bool:
    return isinstance(content, bytes) and content.startswith(b"PK\x03\x04")


@contextmanager
def _naming(origin: Origin, findings: Findings) -> Iterator[None]:
    """Says of each note and refusal which of two tables it is about."""

    def placed(text: str) -> str:
        return f"In {origin.name}: {text}" if origin.name else text

    before = len(findings.notes)
    try:
        yield
    except FileRefused as refusal:
        errors = [
            error.model_copy(update={"pointer": origin.pointer + error.pointer, "detail": placed(error.detail)})
            if error.pointer.startswith("/rows/")
            else error
            for error in refusal.errors
        ]
        raise FileRefused(refusal.code, placed(refusal.detail), errors) from None
    findings.notes[before:] = map(placed, findings.notes[before:])
