"""Rows that give cohorts: a chart, its long form, or sales by period beside their claims."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from datetime import timedelta
from itertools import accumulate, pairwise

from warranty.files.cells.words import DASHES, identity_of, is_absent
from warranty.files.columns.numbers import Numbers
from warranty.files.columns.periods import Days, read_spans
from warranty.files.errors import FileRefused, counted, listed, quoted
from warranty.files.findings import Findings
from warranty.files.layouts.claims import claim_ages, keys_of, matched_rows, note_after_as_of, warn_unmatched
from warranty.files.layouts.tally import Outcome, add_claims, cohorts_outcome, read_counts
from warranty.files.mapping.model import CohortPlan, Mapping
from warranty.files.tables.table import Column

# Far more periods than any product is sold for, and few enough to lay out before the limit on rows is checked.
_MOST_PERIODS = 2_000


def read_chart(mapping: Mapping, findings: Findings) -> Outcome:
    plan, shipped, periods = mapping.cohorts, mapping["count"], mapping.all("returns")
    assert plan
    numbers = Numbers(mapping.decimal, findings)
    sizes, chart = numbers.optional_counts(shipped), list(zip(*map(numbers.optional_counts, periods), strict=True))
    findings.stop_if_refused()
    cohorts = []
    for row, (size, cells) in enumerate(zip(sizes, chart, strict=True)):
        if size is not None:
            span = plan.spans[shipped.rows[row]]
            _check_row(cells, span, periods, row, findings)
            returns = [(cells[index] or 0) if index >= 0 else 0 for index in span]
            cohorts.append(_cohort(size, returns, plan, shipped, row, findings))
        elif any(cells):
            findings.reject_cell(shipped, row, "the row has returns, but not the number of units shipped.")
    if unshipped := [shipped.rows[row] for row, size in enumerate(sizes) if size is None]:
        findings.notes.append(f"Left out the rows with no shipments and no returns: {listed(unshipped)}.")
    return cohorts_outcome(cohorts, plan.period_length, len(cohorts), findings)


def _check_row(cells: tuple[int | None, ...], span: range, periods: list[Column], row: int, findings: Findings) -> None:
    as_of = findings.options.as_of
    for index, (cell, column) in enumerate(zip(cells, periods, strict=True)):
        if cell and as_of and index >= span.stop:
            findings.reject_cell(column, row, f"these returns are after {findings.spelt('as_of')}, {as_of}.")
        elif cell and index not in span:
            problem = "the returns are before the row's first period. Check the cell, or add the missing columns."
            findings.reject_cell(column, row, problem)
        elif cell is None and index in span and column.cells[row] not in DASHES:
            findings.reject_cell(column, row, f"{quoted(column.cells[row])} is not a number. Write 0 for no returns.")


def _cohort(
    size: int, returns: list[int], plan: CohortPlan, shipped: Column, row: int, findings: Findings
) -> tuple[int, list[int]]:
    if plan.running_totals:
        returns = [later - earlier for earlier, later in pairwise(accumulate(returns, max, initial=0))]
    if sum(returns) > size:
        findings.reject_cell(shipped, row, f"the cohort's {sum(returns):,} returns outnumber the {size:,} shipped.")
    return size, returns


def read_cohort_table(mapping: Mapping, findings: Findings) -> Outcome:
    plan, shipped, numbers = mapping.cohorts, mapping["count"], Numbers(mapping.decimal, findings)
    assert plan
    sizes = numbers.optional_counts(shipped)
    claims = [count or 0 for count in numbers.optional_counts(mapping["returns"])]
    findings.stop_if_refused()
    rows_by_cohort: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
    for row, number in enumerate(shipped.rows):
        cohort, index, length = plan.places[number]
        rows_by_cohort[cohort, length][index] = row
    cohorts = []
    for (_, length), rows in rows_by_cohort.items():
        stated = [(index, row) for index, row in sorted(rows.items()) if sizes[row] is not None]
        first = stated[0][1] if stated else min(rows.values())
        returns = [claims[rows[index]] if index in rows else 0 for index in range(length)]
        size, returns = _cohort(sizes[first] or 0, returns, plan, shipped, first, findings)
        # Later rows may give the units still at risk.
        working = [size - failed for failed in accumulate(returns, initial=0)]
        for index, row in stated:
            if sizes[row] not in (size, working[index]):
                problem = (
                    f"the cohort has {size:,} units in row {shipped.rows[first]}. Give the same in each of its rows."
                )
                findings.reject_cell(shipped, row, problem)
        cohorts.append((size, returns))
    outcome = cohorts_outcome(cohorts, plan.period_length, len(sizes), findings)
    if mapping.get("cost") and not plan.running_totals:
        add_claims(outcome, mapping, dict(enumerate(claims)), sum(claims), findings)
    return outcome


def read_sales_and_claims(mapping: Mapping, findings: Findings) -> Outcome:
    claims, calendar, as_of = mapping.claims, mapping.calendar, findings.options.as_of
    assert claims
    assert calendar
    assert as_of
    sold = read_spans(mapping["start"], mapping.date_order, calendar, findings)
    counts, numbers = read_counts(mapping, findings), read_counts(claims, findings)
    histories = _claim_histories(mapping, sold, findings)
    sizes: Counter[int] = Counter()
    for (first, _), count in zip(sold, counts, strict=True):
        sizes[calendar.index(first)] += count
    last = calendar.last_complete(as_of)
    if not 0 <= last - min(sizes) < _MOST_PERIODS:
        problem = "no period of sales is over by then" if last < min(sizes) else "the sales begin too long before it"
        raise FileRefused("no_data", f"{findings.spelt('as_of')} is {as_of}, and {problem}. Check the dates.")

    returns = {period: [0] * (last + 1 - period) for period in sorted(sizes) if period <= last}
    serial, when = claims.get("claim_serial"), claims.get("claim_date") or claims["claim_age"]
    # A key that names a sale or a lot is shared by the claims of different units.
    names_units = serial and not (mapping.get("serial") and mapping.get("count"))
    keys = keys_of(serial, claims.get("claim_product")) if serial and names_units else [None] * len(numbers)
    # A date that labels a period of sales, such as its last day, is no unit's own.
    labels = set(sold) if len(set(sold)) == len(sizes) else set()
    kept, unmatched, late, unfinished = {}, [], [], 0
    seen: set[Hashable] = set()
    failed: Counter[int] = Counter()
    for index, (sale, claim) in sorted(histories.items(), key=lambda item: item[1][1]):
        period, at = calendar.index(sale[0]), calendar.index(claim[0])
        if at < period or (claim[1] < sale[0] and sale not in labels):
            findings.reject_cell(
                when, index, f"the claim is before its unit's sale, {sale[0]}. Correct it, or delete the row."
            )
        elif period not in sizes:
            unmatched.append(index)
        elif claim[0] > as_of:
            late.append(index)
        else:
            kept[index] = numbers[index]
            if keys[index] and (keys[index], period) in seen:
                continue
            seen.add((keys[index], period))
            failed[period] += numbers[index]
            if failed[period] - numbers[index] <= sizes[period] < failed[period]:
                problem = f"with this one, the claims outnumber the {sizes[period]:,} units sold in that period."
                findings.reject_cell(claims.get("claim_start") or when, index, problem)
            if at <= last:
                returns[period][at - period] += numbers[index]
            else:
                unfinished += numbers[index]
    warn_unmatched(claims.get("claim_start") or when, sorted(unmatched), findings)
    note_after_as_of(claims, sorted(late), "claim", findings)
    later = [index for index, (first, _) in enumerate(sold) if calendar.index(first) > calendar.index(as_of)]
    note_after_as_of(mapping, later, "row", findings)
    if calendar.index(as_of) > last:
        findings.notes.append(
            f"Left out the last period, which is not over on {as_of}, with its {counted(sizes[last + 1], 'unit')} sold "
            f"and {counted(unfinished, 'claim')}."
        )
    findings.notes.append(
        f"Ages are in {calendar.unit}. Units sell throughout their period, so sales_lag has the shares 0.5 and 0.5."
    )
    outcome = cohorts_outcome(((sizes[period], own) for period, own in returns.items()), 1, len(sold), findings)
    outcome.block["sales_lag"] = {"shares": [0.5, 0.5]}
    add_claims(outcome, claims, kept, failed.total(), findings)
    return outcome


def _claim_histories(mapping: Mapping, sold: list[Days], findings: Findings) -> dict[int, tuple[Days, Days]]:
    """When each claim's unit was sold and when the claim came, by its index. Any two of sale, date and age do."""
    claims, calendar = mapping.claims, mapping.calendar
    assert claims
    assert calendar
    sales, dates = (
        dict(enumerate(read_spans(column, claims.date_order, calendar, findings))) if column else None
        for column in (claims.get("claim_start"), claims.get("claim_date"))
    )
    if mapping.get("serial"):
        sales = {index: sold[row] for index, row in matched_rows(mapping, findings).items()}
    others = _of_other_products(mapping, findings)
    ages = list(map(timedelta, claim_ages(claims, findings)))
    findings.stop_if_refused()
    for index, (first, last) in (sales or dates or {}).items() if ages else ():
        if first != last:
            findings.reject_cell(
                claims["claim_age"], index, "an age in days needs a date, not a period, to count from."
            )
    findings.stop_if_refused()
    if sales is None:
        sales = {index: (first - ages[index], last - ages[index]) for index, (first, last) in (dates or {}).items()}
    if dates is None:
        dates = {index: (first + ages[index], last + ages[index]) for index, (first, last) in sales.items()}
    return {index: (sale, dates[index]) for index, sale in sales.items() if index not in others}


def _of_other_products(mapping: Mapping, findings: Findings) -> set[int]:
    own, theirs = mapping.get("product"), mapping.claims and mapping.claims.get("claim_product")
    if not own or not theirs or mapping.get("serial"):
        return set()
    known = set(map(identity_of, set(own.cells)))
    others = [n for n, cell in enumerate(theirs.cells) if not is_absent(cell) and identity_of(cell) not in known]
    warn_unmatched(theirs, others, findings)
    return set(others)
