"""Gets the one table of life data, or the sales and the claims, out of what was sent."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from warranty.files.cells.text import listed, quoted
from warranty.files.errors import FileRefused
from warranty.files.findings import Findings
from warranty.files.formats.delimited import read_delimited
from warranty.files.formats.grid import Grid
from warranty.files.formats.text import decode
from warranty.files.formats.workbook import read_workbook
from warranty.files.reshape.spread import by_period
from warranty.files.roles import signs as s
from warranty.files.roles.halves import hints_at_claims, lists_claims, lists_sales
from warranty.files.roles.mapping import Mapping
from warranty.files.table import Origin, Table
from warranty.files.tables.locate import find_table, holds_data
from warranty.schema.explain import FieldError
from warranty.text import bad_files as bad
from warranty.text import reading as say
from warranty.text.findings import Named

# A file's bytes, or rows of Python's own values with the header first.
Source = bytes | Iterable[Iterable[object]]

# Enough rows to tell what a sheet is, without cutting out all of its table.
_ROWS_LOOKED_AT = 300
_MOST_SHEETS_SHOWN = 10


@dataclass
class Sources:
    findings: Findings
    max_rows: int
    max_unpacked_bytes: int

    def grids(self, content: bytes | Grid, *options: str) -> list[Grid]:
        """Of a workbook: the sheets that those options name, or else all."""
        if isinstance(content, Grid):
            return [content]
        if not _is_workbook(content):
            return [read_delimited(decode(content, self.findings.options), self.findings, self.max_rows)]
        wanted = {option: name for option in options if (name := getattr(self.findings.options, option))}
        return read_workbook(content, wanted, self.findings, self.max_rows, self.max_unpacked_bytes)

    def tables_of_one(self, content: bytes | Grid) -> list[Table]:
        options = self.findings.options
        if not _is_workbook(content):
            return [self._table(self.grids(content)[0], Origin())]
        if options.sheet and options.claims_sheet:
            return self._pair(*self.grids(content, "sheet", "claims_sheet"))
        sheets = self.grids(content, "sheet")
        sales, claims = self._halves(sheets)
        if options.sheet and sales:
            others = Sources(self.findings.fresh(), self.max_rows, self.max_unpacked_bytes).grids(content)
            claims = [sheet for sheet in self._halves(others)[1] if sheet.name != sales[0].name]
        if options.claims_sheet:
            claims = self.grids(content, "claims_sheet")
            sales = [sheet for sheet in sales or filter(holds_data, sheets) if sheet.name != claims[0].name]
        if sales and claims:
            chosen = [self.only(sales, "sheet", "sales"), self.only(claims, "claims_sheet", "claims")]
        else:
            chosen = [self.only(list(filter(holds_data, sheets)) or [max(sheets, key=len)], "sheet", "data")]
        if unread := [quoted(own.name) for own in sheets if len(own) and own.name not in (c.name for c in chosen)]:
            self.findings.add(say.SHEETS_LEFT_OUT(kind="other", names=listed(unread)))
        if len(chosen) == 2:
            return self._pair(*chosen)
        self.findings.add(say.SHEET(name=quoted(chosen[0].name)))
        return [self._table(chosen[0], Origin())]

    def tables_of_two(self, content: bytes | Grid, claims: bytes | Grid) -> list[Table]:
        tables = []
        for source, option, origin in (
            (content, "sheet", Origin("the sales file")),
            (claims, "claims_sheet", Origin("the claims file", "/claims")),
        ):
            with self._naming(origin):
                if len(sheets := self.grids(source, option)) > 1:
                    likely = self._halves(sheets)[option == "claims_sheet"]
                    sheets = likely or list(filter(holds_data, sheets)) or sheets[:1]
                grid = self.only(sheets, option, "data")
            tables.append(self._table(grid, origin, may_be_empty=True))
        return tables

    def only(self, sheets: list[Grid], option: str, what: str) -> Grid:
        if len(sheets) == 1:
            return sheets[0]
        names = [sheet.name for sheet in sheets]
        question = say.WHICH_SHEET(what=what, names=listed(map(quoted, names)), option=Named(option))
        refusal = FileRefused.of(question, f"/{option}", names)
        shown = [Mapping(table, self.findings) for _, table in self._tops(sheets[:_MOST_SHEETS_SHOWN])]
        refusal.columns = [column for mapping in shown for column in mapping.described()]
        raise refusal

    def _table(self, grid: Grid, origin: Origin, *, may_be_empty: bool = False) -> Table:
        with self._naming(origin):
            table = find_table(grid, self.findings, origin, may_be_empty=may_be_empty or bool(origin.pointer))
            if len(table) > self.max_rows:
                raise FileRefused.of(bad.TOO_MANY_ROWS(most=self.max_rows))
        return table

    def _pair(self, sales: Grid, claims: Grid) -> list[Table]:
        self.findings.add(say.TWO_SHEETS(sales=quoted(sales.name), claims=quoted(claims.name)))
        return [
            self._table(g, Origin(f"the sheet {quoted(g.name)}", at)) for g, at in ((sales, ""), (claims, "/claims"))
        ]

    def _tops(self, sheets: list[Grid]) -> Iterator[tuple[Grid, Table]]:
        for sheet in sheets:
            with suppress(FileRefused):
                yield sheet, find_table(sheet.head(_ROWS_LOOKED_AT), self.findings.fresh(), Origin(), may_be_empty=True)

    def _halves(self, sheets: list[Grid]) -> tuple[list[Grid], list[Grid]]:
        """The sheets of sales, and those of claims."""
        tops = list(self._tops(sheets))
        claims = [sheet for sheet, table in tops if lists_claims(table)]
        sales = [
            (sheet, table)
            for sheet, table in tops
            if len(table) and lists_sales(by_period(table, self.findings.fresh()))
        ]
        # Sales alone cannot be read, so of two such sheets the one more like claims is taken for them.
        hints = [hints_at_claims(table) for _, table in sales]
        aged = all((s.age & s.numbers).among(table.columns) for _, table in sales)
        if not claims and not aged and len(sales) == len(set(hints)) == 2:
            claims.append(sales.pop(hints.index(max(hints)))[0])
        return [sheet for sheet, _ in sales], claims

    @contextmanager
    def _naming(self, origin: Origin) -> Iterator[None]:
        """Says of each note and refusal which of two tables it is about."""
        notes = self.findings.notes
        before = len(notes)
        try:
            yield
        except FileRefused as refusal:
            if not origin.name:
                raise
            errors = [
                FieldError.of(say.IN_TABLE(table=origin.name, said=error.said), origin.pointer + error.pointer)
                if error.pointer.startswith("/rows/")
                else error
                for error in refusal.errors
            ]
            placed = FileRefused(refusal.code, say.IN_TABLE(table=origin.name, said=refusal.said), errors)
            placed.columns = refusal.columns
            raise placed from None
        notes[before:] = [
            say.IN_TABLE(table=origin.name, said=note) if origin.name else note for note in notes[before:]
        ]


def _is_workbook(content: bytes | Grid) -> bool:
    return isinstance(content, bytes) and content.startswith(b"PK\x03\x04")
