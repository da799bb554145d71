"""What the layouts share: counts, costs, a unit's first failure, and the merging of equal rows into a `data` block."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from warranty.files.cells.words import Status, identity_of, is_absent
from warranty.files.columns.days import day_of
from warranty.files.columns.money import read_amounts
from warranty.files.columns.numbers import Numbers
from warranty.files.columns.status import read_statuses
from warranty.files.errors import FileRefused, counted, listed
from warranty.files.findings import Findings
from warranty.files.mapping.model import Mapping

Block = dict[str, Any]
# A row's index, and the ages above which and by which its units failed. They are equal for a failure at a known age.
# A survivor's second age is infinite.
Lives = list[tuple[int, float, float]]
# The number of units with each such pair of ages and age of entry.
Histories = Counter[tuple[float, float, float]]


@dataclass
class Outcome:
    block: Block
    units: int
    failed_units: int
    mean_claim_cost: float | None = None
    claims_per_failed_unit: float | None = None


def statuses_of(mapping: Mapping, findings: Findings) -> Sequence[Status | None]:
    status = mapping.get("status")
    return read_statuses(status, mapping.meanings, findings) if status else [None] * len(mapping.table.rows)


def read_counts(mapping: Mapping, findings: Findings) -> list[int]:
    count = mapping.get("count") or mapping.get("returns")
    if not count:
        return [int(row not in mapping.first_lines) for row in mapping.table.rows]
    counts = Numbers(mapping.decimal, findings).counts(count)
    findings.notes.append(f"Read {count} as the number of {'units' if mapping.get('count') else 'claims'} in each row.")
    if 0 in counts:
        rows = listed(row for row, units in zip(count.rows, counts, strict=True) if not units)
        findings.notes.append(f"Rows with a count of 0 add nothing: {rows}.")
    return counts


def tally(
    mapping: Mapping, lives: Lives, counts: list[int], entries: list[float] | None, findings: Findings
) -> Outcome:
    """For a table whose rows are units, or the claims of units."""
    for index, low, _ in lives if entries else ():
        if entries and entries[index] > low:
            problem = f"the unit came under watch at {entries[index]:g}, but is last known to work at {low:g}."
            findings.reject_cell(mapping["entry"], index, problem)
    findings.stop_if_refused()
    claims = {index: counts[index] for index, _, high in lives if high < math.inf}
    entries = entries or [0.0] * len(counts)
    if mapping.get("serial"):
        lives, counts, entries = _first_failures(mapping, lives, list(counts), list(entries))
    histories: Histories = Counter()
    for index, low, high in lives:
        histories[low, high, entries[index]] += counts[index]
    outcome = outcome_of(histories, len(counts), findings)
    if len(lives) < len(counts) and mapping.get("serial"):
        findings.notes.append(f"{counted(len(counts) - len(lives), 'row')} told more of a unit that another row gives.")
    if mapping.get("serial") or mapping.get("cost"):
        add_claims(outcome, mapping, claims, outcome.failed_units, findings)
    return outcome


def _first_failures(
    mapping: Mapping, lives: Lives, counts: list[int], entries: list[float]
) -> tuple[Lives, list[int], list[float]]:
    """One life for each unit: its first failure, or else the oldest age at which it was seen."""
    cells = mapping["serial"].cells
    names = {cell: identity_of(cell) for cell in set(cells) if not is_absent(cell)}
    if len(set(names.values())) == len(cells):
        return lives, counts, entries
    others: list[Sequence[Hashable]] = [list(map(identity_of, column.cells)) for column in mapping.all("product")]
    others += [[day_of(cell, mapping.date_order) for cell in column.cells] for column in mapping.all("start")]
    best: dict[Hashable, tuple[int, float, float]] = {}
    for life in lives:
        index = life[0]
        key = (names[cells[index]], *(other[index] for other in others)) if cells[index] in names else index
        if (earlier := best.setdefault(key, life)) is not life:
            best[key] = first = min(earlier, life, key=lambda seen: (seen[2], -seen[1]))
            counts[first[0]], entries[first[0]] = 1, min(entries[index], entries[earlier[0]])
    return list(best.values()), counts, entries


def outcome_of(histories: Histories, rows: int, findings: Findings) -> Outcome:
    findings.stop_if_refused()
    if not (histories := +histories):
        raise FileRefused("no_data", "The file has no units: every count is 0, or every age is empty.")
    failures, suspensions, observations = [], [], []
    for (low, high, entered), count in sorted(histories.items()):
        late = {"entered": entered} if entered else {}
        if low < high < math.inf:
            after = {"after": low} if low else {}
            observations.append({"time": high, "status": "failed_by", "count": count, **after, **late})
        elif count > 1 or late:
            observations.append(
                {"time": low, "status": "failed" if low == high else "suspended", "count": count, **late}
            )
        elif low == high:
            failures.append(low)
        else:
            suspensions.append(low)
    failed = sum(count for (_, high, _), count in histories.items() if high < math.inf)
    block = {"failures": failures, "suspensions": suspensions, "observations": observations}
    return summed_up(Outcome(block, histories.total(), failed), rows, findings)


def cohorts_outcome(
    cohorts: Iterable[tuple[int, list[int]]], period_length: float, rows: int, findings: Findings
) -> Outcome:
    findings.stop_if_refused()
    listed_cohorts = list(cohorts)
    if not (units := sum(shipped for shipped, _ in listed_cohorts)):
        raise FileRefused("no_data", "The file has no units shipped.")
    block = {
        "cohorts": [{"shipped": shipped, "returns": returns} for shipped, returns in listed_cohorts],
        "period_length": period_length,
    }
    return summed_up(Outcome(block, units, sum(sum(returns) for _, returns in listed_cohorts)), rows, findings)


def summed_up(outcome: Outcome, rows: int, findings: Findings) -> Outcome:
    units, failed = outcome.units, outcome.failed_units
    findings.notes.append(
        f"Read {counted(rows, 'row')}: {counted(units, 'unit')}, {failed:,} failed, {units - failed:,} not."
    )
    return outcome


def add_claims(
    outcome: Outcome, mapping: Mapping, claims: dict[int, int], first_claims: int, findings: Findings
) -> None:
    """`claims` has the number of claims in each row of the mapping's table, by its index."""
    if not first_claims:
        return
    total = sum(claims.values())
    outcome.claims_per_failed_unit = total / first_claims
    outcome.mean_claim_cost = _mean_cost(mapping, claims, findings)
    if total > first_claims:
        option = findings.spelt("serial_column")
        cure = f" If each row is a life of its own, give {option}=none." * bool(mapping.get("serial"))
        findings.warn(
            "repeat_claims",
            f"{counted(total - first_claims, 'claim')} of {total:,} came from a unit that had one before. "
            f"A unit's life ends at its first, and claims_per_failed_unit counts them all.{cure}",
        )


def _mean_cost(mapping: Mapping, claims: dict[int, int], findings: Findings) -> float | None:
    if not mapping.cost_decimal:
        return None
    costs: dict[int, float] = {}
    rows, further = mapping.table.rows, mapping.first_lines
    indexes = {rows[index]: index for index in claims} if further else {}
    firsts = {index: indexes[further[rows[index]]] for index in claims if rows[index] in further}
    for column in mapping.all("cost"):
        amounts, bad = read_amounts(column, mapping.cost_decimal)
        each = bool(column.words & {"per", "each", "average", "avg", "mean"})
        for index in claims:
            first = firsts.get(index, index)
            if claims[first] and rows[index] not in mapping.copied_rows and (amount := amounts[index]) is not None:
                costs[first] = costs.get(first, 0) + amount * (claims[first] if each else 1)
        if bad := [index for index in bad if index in claims]:
            findings.doubt(
                f"{column.place(bad[0])[1]}: this is no cost of 0 or more. The mean leaves out "
                f"{counted(len(bad), 'such cell')}. Correct them, or give another {findings.spelt('cost_column')}."
            )
    if costs and (unknown := [index for index, number in claims.items() if number and index not in costs]):
        named = listed(rows[index] for index in unknown)
        findings.notes.append(f"The mean cost leaves out the claims that have none, in rows {named}.")
    return math.fsum(costs.values()) / sum(claims[index] for index in costs) if costs else None
