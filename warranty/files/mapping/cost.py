"""Finds the columns that add up to a claim's cost."""

from warranty.files.columns.money import without_currency
from warranty.files.columns.numbers import find_mark
from warranty.files.errors import FileRefused, listed
from warranty.files.findings import Findings
from warranty.files.mapping.model import Mapping
from warranty.files.mapping.signs import is_amount, is_cost
from warranty.files.tables.headings import CLAIMS
from warranty.files.tables.table import Column

_PARTS = frozenset({"labor", "labour", "part", "parts", "material", "travel", "shipping", "freight", "other", "misc"})


def propose_cost(mapping: Mapping, findings: Findings, *, of_claims: bool = False) -> None:
    found = [column for column in mapping.free() if is_cost(column) or (of_claims and is_amount(column))]
    costs = _whole_cost(mapping.named.choose("cost", found), findings)
    if not costs:
        return
    mapping.assign("cost", *costs)
    findings.notes.append(f"Read {' + '.join(map(str, costs))} as the cost of a claim.")
    trial = findings.fresh()
    mark = find_mark(mapping.table.delimiter, list(map(without_currency, costs)), [], trial)
    findings.used_options |= trial.used_options
    try:
        trial.stop_if_undecided()
        mapping.cost_decimal = mark
    except FileRefused as question:
        findings.doubt(f"The mean cost of a claim is left out. {question.detail}")


def _whole_cost(found: list[Column], findings: Findings) -> list[Column]:
    wholes = [column for column in found if not column.words & _PARTS]
    for words in ({"total"}, {"cost"}, CLAIMS):
        wholes = [column for column in wholes if column.words & words] or wholes
    if len(wholes) > 1:
        findings.doubt(
            f"Each of {listed(wholes)} may be the cost of a claim, and the first was taken. "
            f"Give {findings.spelt('cost_column')} for another."
        )
    return wholes[:1] or found
