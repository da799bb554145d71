"""Picks the layout of a table, and gives each of its columns a role."""

from collections.abc import Callable

from warranty.files.errors import refused_at
from warranty.files.findings import Findings
from warranty.files.mapping.ages import propose_ages, propose_bounds, propose_split
from warranty.files.mapping.chart import propose_chart
from warranty.files.mapping.claims_alone import check_survivors_are_listed, note_claim_statuses
from warranty.files.mapping.cohort_table import propose_cohort_table
from warranty.files.mapping.cost import propose_cost
from warranty.files.mapping.count import check_counts_units
from warranty.files.mapping.dated import propose_dates
from warranty.files.mapping.joined import propose_joined
from warranty.files.mapping.leftovers import account_for_leftovers
from warranty.files.mapping.model import Mapping
from warranty.files.mapping.named import named_columns
from warranty.files.mapping.product import product_columns
from warranty.files.mapping.signs import tells_when
from warranty.files.mapping.time import check_one_unit
from warranty.files.options import Layout, Role
from warranty.files.tables.reshape import (
    with_a_row_for_each_count_of_claims,
    with_a_row_for_each_period,
    with_a_row_for_each_product,
    with_years_in_months,
)
from warranty.files.tables.table import Table

_OF_UNITS: tuple[Role, ...] = (
    "time",
    "upper",
    "suspension",
    "entry",
    "start",
    "end",
    "status",
    "count",
    "serial",
    "product",
)
_OF_CLAIMS: tuple[Role, ...] = ("returns", "cost")
_OF_THE_CLAIMS_TABLE: tuple[Role, ...] = ("claim_serial", "claim_start", "claim_date", "claim_age", "claim_product")

# In the order in which they are tried. Each returns False, and changes nothing, if the table is not of its kind.
_PROPOSALS: dict[Layout, Callable[[Mapping, Findings], bool]] = {
    "chart": propose_chart,
    "cohort_table": propose_cohort_table,
    "bounds": propose_bounds,
    "dates": propose_dates,
    "split": propose_split,
    "ages": propose_ages,
}
_OF_COHORTS = ("chart", "cohort_table")


def propose(table: Table, claims: Table | None, findings: Findings) -> Mapping:
    """Raises with every question that is open."""
    mapping = _propose_pair(table, claims, findings) if claims else _propose_single(table, findings)
    if mapping.dated or any(map(tells_when, table.columns)):
        findings.used_options.add("as_of")
    findings.used_options |= {"layout", "product", "by_product", "time_unit"}
    if mapping.layout in _PROPOSALS and not mapping.cohorts:
        findings.used_options.add("all_failed")
    findings.stop_if_undecided()
    check_counts_units(mapping, findings)
    for part in filter(None, (mapping, mapping.claims)):
        account_for_leftovers(part, findings)
    findings.reject_unused_options()
    findings.stop_if_refused()
    return mapping


def _propose_single(table: Table, findings: Findings) -> Mapping:
    named, wanted = named_columns(table, _OF_UNITS + _OF_CLAIMS, findings), findings.options.layout
    mapping = Mapping(table, named)
    mapping.assign("product", *named.choose("product", product_columns(mapping.free()))[:1])
    for layout, proposal in _PROPOSALS.items():
        if layout == "bounds" and wanted not in _OF_COHORTS:
            check_survivors_are_listed(mapping, findings)
            check_one_unit(table.columns, findings)
        mapping.layout = layout
        if wanted in (None, layout) and proposal(mapping, findings):
            break
    else:
        raise _wrong_layout(findings)
    if mapping.layout != "chart":
        propose_cost(mapping, findings)
        note_claim_statuses(mapping, findings)
    return mapping


def _propose_pair(table: Table, claims: Table, findings: Findings) -> Mapping:
    if findings.options.layout in _PROPOSALS:
        raise _wrong_layout(findings)
    table = with_a_row_for_each_period(with_years_in_months(table, findings), findings)
    table = with_a_row_for_each_product(table, claims, findings)
    claims = with_a_row_for_each_count_of_claims(with_years_in_months(claims, findings), findings)
    mapping = Mapping(table, named_columns(table, _OF_UNITS, findings))
    of_claims = Mapping(claims, named_columns(claims, _OF_CLAIMS + _OF_THE_CLAIMS_TABLE, findings))
    propose_joined(mapping, of_claims, findings)
    propose_cost(of_claims, findings, of_claims=True)
    note_claim_statuses(of_claims, findings)
    return mapping


def _wrong_layout(findings: Findings) -> Exception:
    detail = (
        f"The file lacks the columns of {findings.options.layout}. Name them, or remove {findings.spelt('layout')}."
    )
    return refused_at("bad_option", "/layout", detail)
