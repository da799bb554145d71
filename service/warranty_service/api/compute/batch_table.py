"""A batch's table, made in helper processes. Rows pass between them as JSON, which the API itself never parses."""

import json

from warranty.catalogue.rows import OfferTable, make_row
from warranty.catalogue.spreadsheet import write_table
from warranty.report.sheets import FileFormat
from warranty_worker.store.record import Record


def rows_json(studies: list[Record]) -> bytes:
    rows = (
        make_row(id=study.id, status=study.status, result=study.result, error=study.error, **json.loads(study.labels))
        for study in studies
    )
    return ",".join(row.model_dump_json(exclude_none=True) for row in rows).encode()


def table_json(parts: list[bytes]) -> bytes:
    return b'{"rows":[%b]}' % b",".join(parts)


def table_file(table: bytes, file_format: FileFormat) -> bytes:
    return write_table(OfferTable.model_validate_json(table).rows, file_format)
