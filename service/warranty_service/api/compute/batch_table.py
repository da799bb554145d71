"""A batch's table, made in helper processes."""

import json

from warranty.catalogue.rows import OfferTable, TableRow, make_row
from warranty.catalogue.spreadsheet import write_table
from warranty.report.sheets import FileFormat
from warranty_worker.store.record import Record


def rows_of(studies: list[Record]) -> list[TableRow]:
    return [
        make_row(id=study.id, status=study.status, result=study.result, error=study.error, **json.loads(study.labels))
        for study in studies
    ]


def _whole(rows: list[TableRow], refused: bytes | None) -> list[TableRow]:
    return rows + (OfferTable.model_validate_json(refused).rows if refused else [])


def table(rows: list[TableRow], refused: bytes | None) -> str:
    return OfferTable(rows=_whole(rows, refused)).model_dump_json(exclude_none=True)


def table_file(rows: list[TableRow], refused: bytes | None, file_format: FileFormat, decimal_comma: bool) -> bytes:
    return write_table(_whole(rows, refused), file_format, decimal_comma=decimal_comma)
