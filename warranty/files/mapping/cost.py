"""Finds the columns that add up to a claim's cost."""

from warranty.files.cells.words import identity_of, is_absent, vocabulary
from warranty.files.columns.money import currency_of, holds_amounts, without_currency
from warranty.files.columns.numbers import find_mark
from warranty.files.errors import FileRefused, listed, quoted
from warranty.files.findings import Findings
from warranty.files.mapping.model import Mapping
from warranty.files.mapping.signs import is_amount, is_cost
from warranty.files.tables.headings import CLAIMS
from warranty.files.tables.table import Column

_PARTS = vocabulary("labor labour part parts material travel ship shipping freight other misc")
_WHOLES = CLAIMS | vocabulary("total warranty repair paid payout approved refund settlement net gross")
_CURRENCIES = vocabulary("usd eur gbp")
_NAMES_OF_CURRENCY = ({"currency"}, {"ccy"}, {"curr"})


def propose_cost(mapping: Mapping, findings: Findings, *, of_claims: bool = False) -> None:
    found = [column for column in mapping.free() if is_cost(column) or (of_claims and is_amount(column))]
    if any(column.words in ({"labor"}, {"labour"}) for column in found):
        # Elsewhere a bare "parts" is their number.
        found += [column for column in mapping.free() if column.words == {"parts"} and holds_amounts(column)]
    costs = _whole_cost(mapping.named.choose("cost", found), findings)
    if not costs:
        return
    mapping.assign("cost", *costs)
    findings.notes.append(f"Read {' + '.join(map(str, costs))} as the cost of a claim.")
    if len(currencies := _currencies(costs, mapping)) > 1:
        findings.doubt(
            f"The mean cost of a claim is left out, since the costs are in {listed(map(quoted, sorted(currencies)))}. "
            "Convert them to one currency."
        )
        return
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
    if len(found) - len(wholes) > 1:
        # Beside parts and labour, a cost of handling or of towing is one more part.
        wholes = [column for column in wholes if column.words & _WHOLES or len(column.words - _CURRENCIES) == 1]
    others = wholes
    for words in ({"total"}, {"cost"}, CLAIMS):
        wholes = [column for column in wholes if column.words & words] or wholes
    if len(wholes) > 1:
        findings.doubt(
            f"Each of {listed(wholes)} may be the cost of a claim, and the first was taken. "
            f"Give {findings.spelt('cost_column')} for another."
        )
    elif others := [column for column in others if column not in wholes]:
        findings.notes.append(f"For the cost in {listed(others)} instead, give {findings.spelt('cost_column')}.")
    return wholes[:1] or found


def _currencies(costs: list[Column], mapping: Mapping) -> set[str]:
    """Those that a column of them names, or else the amounts themselves."""
    if column := next((c for c in mapping.free() if c.words - {"code", "claim"} in _NAMES_OF_CURRENCY), None):
        paid = set(zip(column.cells, map(is_absent, costs[0].cells), strict=True))
        return {identity_of(cell) for cell, absent in paid if not absent and not is_absent(cell)}
    return {name for column in costs for cell in set(column.cells) if (name := currency_of(cell))}
