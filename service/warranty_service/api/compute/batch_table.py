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


def write(rows: list[TableRow], refused: bytes | None, file_format: FileFormat | None) -> bytes:
    """As JSON, unless a format is named."""
    table = OfferTable(rows=rows + (OfferTable.model_validate_json(refused).rows if refused else []))
    return write_table(table.rows, file_format) if file_format else table.model_dump_json(exclude_none=True).encode()
