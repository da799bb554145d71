"""The whole path from a file's bytes to its life data."""

from collections.abc import Callable, Iterator

from warranty.files.errors import printable
from warranty.files.findings import Findings
from warranty.files.mapping.model import Mapping
from warranty.files.mapping.propose import propose
from warranty.files.mapping.signs import is_claim_date, is_claim_number
from warranty.files.options import ReadOptions
from warranty.files.products import read_products, sole_product
from warranty.files.result import FileColumn, LifeDataFile
from warranty.files.sources import Source, Sources
from warranty.files.tables.headings import CLAIMS

MAX_UNPACKED_BYTES = 256 * 2**20
_ROWS_SHOWN = 5


def read_life_data(
    content: Source,
    options: ReadOptions,
    *,
    claims: Source | None = None,
    max_rows: int = 500_000,
    max_unpacked_bytes: int = MAX_UNPACKED_BYTES,
    spelt: Callable[[str], str] = str,
) -> LifeDataFile:
    """Raises `FileRefused`, and nothing else, for a file that cannot be read in exactly one way.

    With `claims`, the content is the sales. Messages name each option as `spelt` writes it.
    """
    findings = Findings(options, spelt)
    sources = Sources(findings, max_rows, max_unpacked_bytes)
    tables = sources.tables_of_one(content) if claims is None else sources.tables_of_two(content, claims)
    mapping = propose(*tables, findings)
    reading, products, groups = read_products(mapping, findings, max_rows)
    return LifeDataFile(
        **dict(reading),
        layout=mapping.layout,
        columns=list(_columns(mapping)),
        dated=mapping.dated,
        from_claims=_is_from_claims(mapping),
        returns_begin_at_shipment=mapping.returns_begin_at_shipment,
        product=sole_product(products, findings),
        products=products,
        groups=groups,
    )


def _columns(mapping: Mapping) -> Iterator[FileColumn]:
    for part in filter(None, (mapping, mapping.claims)):
        for column in part.table.columns:
            yield FileColumn(
                table="file" if part is mapping else "claims",
                name=column.name,
                letter=column.letter,
                role=part.roles.get(column, "ignored"),
                first_cells=[printable(cell) for cell in column.cells[:_ROWS_SHOWN]],
            )


def _is_from_claims(mapping: Mapping) -> bool:
    if mapping.cohorts or mapping.claims or mapping.get("cost"):
        return True
    came_back = any(column.words & (CLAIMS | {"return", "returned"}) for column in mapping.all("end", "status"))
    return came_back or any(is_claim_number(column) or is_claim_date(column) for column in mapping.table.columns)
