"""How many claims a row of the claims stands for: several, one, or a part of one."""

from collections.abc import Hashable

from warranty.files.cells.periods import CUMULATIVE_WORDS
from warranty.files.cells.words import is_absent, vocabulary
from warranty.files.errors import counted, listed
from warranty.files.findings import Findings
from warranty.files.mapping.model import Mapping
from warranty.files.mapping.product import PARTS
from warranty.files.mapping.signs import counts_claims, is_amount, is_claim_number, names_a_unit
from warranty.files.tables.headings import NUMBERS, SHIPPED, Heading
from warranty.files.tables.table import Column, Table

_NOT_THESE_CLAIMS = SHIPPED | CUMULATIVE_WORDS | vocabulary("previous prior past part parts")


def claim_counts(claims: Mapping, findings: Findings) -> list[Column]:
    """The columns that may give the number of claims in a row."""
    if (serial := claims.get("claim_serial")) and names_a_unit(serial):
        # Beside one unit's serial number, a quantity is of parts.
        return []
    numeric = [c for c in claims.free() if c.holds_numbers and not is_amount(c) and not c.words & _NOT_THESE_CLAIMS]
    found = [c for c in numeric if counts_claims(c) or (c.heading is Heading.COUNT and not c.words <= NUMBERS - {"n"})]
    parts = [column for column in claims.free() if column.words & PARTS]
    if parts and found and not any(map(counts_claims, found)) and not claims.named.settles("returns"):
        if found[0].keys != {"1"}:
            findings.doubt(
                f"{found[0]} was left out, as the number of each {parts[0]}. "
                f"If it counts the units that failed, give it as {findings.spelt('returns_column')}."
            )
        return []
    return found


def propose_lines(claims: Mapping, findings: Findings) -> None:
    """A claim may have a row for each part and for the labour, all with its number, its unit and its day."""
    number = next(filter(is_claim_number, claims.free()), None)
    if not number or claims.get("returns") or claims.named.settles("returns"):
        return
    alike = claims.all("claim_serial", "claim_product", "claim_start", "claim_date", "claim_age")
    firsts: dict[Hashable, int] = {}
    for row, *cells in zip(number.rows, number.cells, *(column.cells for column in alike), strict=True):
        if not is_absent(cells[0]) and (first := firsts.setdefault(tuple(cells), row)) != row:
            claims.first_lines[row] = first
    if claims.first_lines:
        claims.copied_rows = _copies(claims.table) & claims.first_lines.keys()
        serial = claims.get("claim_serial")
        (findings.notes.append if serial and names_a_unit(serial) else findings.doubt)(
            f"Read {counted(len(claims.first_lines), 'row')} of {claims.table.origin.name} as copies or further lines "
            f"of a claim with the same {number}: {listed(claims.first_lines)}. "
            f"If each row is a claim, give {findings.spelt('returns_column')}=none."
        )


def _copies(table: Table) -> set[int]:
    firsts: dict[Hashable, int] = {}
    lines = zip(*(column.cells for column in table.columns), strict=True)
    return {row for row, cells in zip(table.rows, lines, strict=True) if firsts.setdefault(cells, row) != row}
