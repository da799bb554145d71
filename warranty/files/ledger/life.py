"""Derives life data from a ledger. A first failure, a cohort and a mean cost are each defined here, and only here."""

import math
from typing import Any

import numpy as np
from pydantic import ValidationError

from warranty.files.cells.text import listed, quoted
from warranty.files.errors import FileRefused
from warranty.files.findings import Findings
from warranty.files.keys import grouped, looked_up, sums
from warranty.files.ledger.model import Claims, Ledger, Sales
from warranty.files.result import FileWarning, Reading
from warranty.files.units import converted, unit_named
from warranty.numerics.arrays import Ints
from warranty.schema.explain import explain
from warranty.schema.life_data import LifeData, count_rows
from warranty.schema.limits import Limits
from warranty.text import bad_files as bad
from warranty.text import reading as say
from warranty.text.numbers import counted

Block = dict[str, Any]

# A last period that lacks less than this of its days is taken as whole.
NEARLY_OVER = 0.9


def first_failures(claims: Claims, lot: Ints, units: Ints) -> tuple[Ints, Ints]:
    """How many of each row's claims end a unit's life, and how many would if its lot had more units.

    A unit's earliest claim ends its life. Where claims name no unit, each ends another's until the lot has none left.
    """
    fresh = np.where((claims.unit < 0) | (_earlier(claims.unit, claims, claims.count) == 0), claims.count, 0)
    first = np.clip(units[lot] - _earlier(lot, claims, fresh), 0, fresh)
    return first, fresh - first


def _earlier(groups: Ints, claims: Claims, counts: Ints) -> Ints:
    """The counts of each claim's group that came before it."""
    order = np.lexsort((claims.failed, -claims.low, claims.high, groups))
    before, earlier = np.cumsum(counts[order]) - counts[order], np.empty_like(counts)
    earlier[order] = before - before[np.searchsorted(groups[order], groups[order])]
    return earlier


def mean_cost(claims: Claims, findings: Findings) -> float | None:
    """Of the claims that have a cost, repeats included, less all credit notes."""
    priced = claims[~np.isnan(claims.cost)]
    if len(currencies := set(priced.currency) - {""}) > 1:
        findings.add(say.SEVERAL_CURRENCIES(currencies=listed(map(quoted, sorted(currencies)))))
    elif (total := math.fsum(priced.cost.tolist())) < 0:
        findings.add(say.CREDITS_EXCEED())
    elif priced.count.any():
        return total / int(priced.count.sum())
    return None


def life_data(ledger: Ledger, findings: Findings, max_rows: int) -> Reading:
    findings.word_rows()
    places, firsts = grouped(ledger.sales.lot)
    lots, units = ledger.sales[firsts], sums(places, ledger.sales.units)
    if not (all_units := int(units.sum())):
        raise FileRefused.of(bad.NO_UNITS())
    lot = looked_up(lots.lot, ledger.claims.lot)
    claims, lot = ledger.claims[lot >= 0], lot[lot >= 0]
    first, excess = first_failures(claims, lot, units)
    if ledger.outnumbering:
        over = np.flatnonzero((excess > 0) & (_earlier(lot, claims, excess) == 0))
        sizes = dict(zip(claims.row[over], units[lot[over]], strict=True))
        findings.refuse(bad.CLAIMS_OUTNUMBER, ledger.outnumbering, claims.row[over], units=sizes.get)
    if not ledger.period_length:
        block = _observations(lots, units, claims, lot, first)
    elif len(units) + lots.watched.sum() > max_rows:
        raise FileRefused.of(bad.TOO_MUCH_DATA(most=max_rows))
    else:
        block = _cohorts(ledger, lots, units, lot, claims.low.astype(np.intp), first)
    failed, all_claims = int(first.sum()), int(claims.count.sum())
    findings.add(say.READ(units=counted(all_units, "unit"), failed=failed, others=all_units - failed))
    cost = mean_cost(ledger.claims, findings)
    if all_claims > failed:
        findings.add(say.REPEAT_CLAIMS(repeats=counted(all_claims - failed, "claim"), claims=all_claims))
    if findings.options.all_failed and all_units > failed:
        raise FileRefused.of(bad.NOT_ALL_FAILED(survivors=all_units - failed), "/all_failed")
    if all_units == failed and not findings.options.all_failed:
        can_say_so = not ledger.period_length and len(ledger.owners) == 1
        findings.add(say.NO_SURVIVORS(cure=say.SAY_ALL_FAILED() if can_say_so else ""))
    block, unit = _in_wanted_unit(block, ledger.time_unit, findings)
    return Reading(
        data=_checked(block, max_rows),
        notes=[note.words() for note in findings.notes],
        warnings=list(map(FileWarning.of, findings.warnings)),
        time_unit=unit,
        units=all_units,
        failed_units=failed,
        mean_claim_cost=cost,
        claims_per_failed_unit=all_claims / failed if failed and ledger.has_repeats else None,
    )


def _observations(lots: Sales, units: Ints, claims: Claims, lot: Ints, first: Ints) -> Block:
    """Units with the same history are merged."""
    working = units - sums(lot, first, len(units))
    alike, firsts = grouped(lots.watched, lots.entered)
    counts = np.append(first, sums(alike, working))
    ages = [claims.low, lots.watched[firsts]], [claims.high, np.full(len(firsts), np.inf)]
    keys = [np.concatenate(parts)[counts > 0] for parts in (*ages, [lots.entered[lot], lots.entered[firsts]])]
    histories, rows = grouped(*keys)
    merged = zip(*(key[rows].tolist() for key in keys), sums(histories, counts[counts > 0]).tolist(), strict=True)
    block: Block = {"failures": [], "suspensions": [], "observations": []}
    for low, high, entered, count in merged:
        more = {"count": count, "entered": entered} if entered else {"count": count}
        if low < high < math.inf:
            block["observations"].append({"time": high, "status": "failed_by"} | ({"after": low} if low else {}) | more)
        elif count > 1 or entered:
            block["observations"].append({"time": low, "status": "failed" if low == high else "suspended"} | more)
        else:
            block["failures" if low == high else "suspensions"].append(low)
    return block


def _cohorts(ledger: Ledger, lots: Sales, units: Ints, lot: Ints, periods: Ints, first: Ints) -> Block:
    """A cohort is a lot's units, and their first failures in each period that they have lived through."""
    lengths = lots.watched.astype(np.intp)
    starts = np.cumsum(lengths) - lengths
    returns = np.split(sums(starts[lot] + periods, first, lengths.sum())[: lengths.sum()], starts[1:])
    cohorts = [part for own in zip(units.tolist(), returns, lots.passed, strict=True) for part in _as_lived(*own)]
    block = {"cohorts": [{"shipped": size, "returns": own.tolist()} for size, own in cohorts]}
    lag = {"sales_lag": {"shares": [0.5, 0.5]}} if ledger.sells_throughout else {}
    return block | lag | {"period_length": ledger.period_length}


def _as_lived(size: int, returns: Ints, passed: float) -> list[tuple[int, Ints]]:
    """A part of the last period for all the units is the whole of it for that part of them."""
    if passed >= NEARLY_OVER or not len(returns):
        return [(size, returns)]
    earlier = np.diff(np.round(passed * np.cumsum(returns[:-1])), prepend=0).astype(np.intp)
    followed = int(earlier.sum() + max(round(passed * (size - returns[:-1].sum())), returns[-1]))
    parts = (followed, np.append(earlier, returns[-1])), (size - followed, returns[:-1] - earlier)
    return [part for part in parts if part[0]]


def _in_wanted_unit(block: Block, unit: str | None, findings: Findings) -> tuple[Block, str | None]:
    if not (label := findings.options.time_unit):
        return block, unit
    wanted = unit_named(label) or label
    if not unit or (result := converted(block, unit, wanted)) is None:
        problem = bad.NO_CONVERSION(unit=unit, wanted=quoted(wanted)) if unit else bad.NO_UNIT()
        raise FileRefused.of(problem, "/time_unit")
    if wanted != unit:
        findings.add(say.CONVERTED(unit=unit, wanted=wanted))
    return result, wanted


def _checked(block: Block, max_rows: int) -> LifeData:
    if count_rows(block) > max_rows:
        raise FileRefused.of(bad.TOO_MUCH_DATA(most=max_rows))
    try:
        return LifeData.model_validate(block, context=Limits(rows=max_rows))
    except ValidationError as error:
        raise FileRefused("invalid_data", explain(error, LifeData)[1][0].said) from None
