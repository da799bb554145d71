"""Picks the layout of a table, and gives each of its columns a role."""

from collections.abc import Callable

from warranty.files.cells.values import rough_number
from warranty.files.errors import FileRefused
from warranty.files.options import Layout
from warranty.files.roles import rules
from warranty.files.roles import signs as s
from warranty.files.roles.ages import propose_ages, propose_bounds, propose_split
from warranty.files.roles.cohorts import propose_chart, propose_cohort_table
from warranty.files.roles.dated import propose_dates
from warranty.files.roles.details import product_columns, propose_booked, propose_claim_status, propose_cost
from warranty.files.roles.halves import check_is_no_half
from warranty.files.roles.joined import propose_joined
from warranty.files.roles.leftovers import account_for_leftovers, doubt_unsigned_reversals
from warranty.files.roles.mapping import Mapping
from warranty.files.roles.signs import says
from warranty.text import bad_files as bad
from warranty.text import reading as say

_OF_UNITS = ("time", "upper", "suspension", "entry", "start", "end", "status", "count", "serial", "product")
_OF_SALES = ("built", "family", "cover")
_OF_CLAIMS = ("returns", "cost", "currency", "booked", "mode", "claim_status")
_OF_THE_CLAIMS_TABLE = ("claim_serial", "claim_start", "claim_date", "claim_age", "claim_product", "claim_built")
# In the order in which they are tried. Each returns False, and changes nothing, if the table is not of its kind.
_PROPOSALS: dict[Layout, Callable[[Mapping], bool]] = {
    "chart": propose_chart,
    "cohort_table": propose_cohort_table,
    "bounds": propose_bounds,
    "dates": propose_dates,
    "split": propose_split,
    "ages": propose_ages,
}
OF_COHORTS = ("chart", "cohort_table")


def propose(mapping: Mapping) -> None:
    """Raises with every question that is open."""
    findings, claims = mapping.findings, mapping.claims
    mapping.take_names(_OF_UNITS + _OF_SALES + (() if claims else _OF_CLAIMS), findings.options)
    if not claims:
        _propose_layout(mapping)
    elif findings.options.layout in _PROPOSALS:
        raise FileRefused.of(bad.OTHER_LAYOUT(layout=findings.options.layout), "/layout")
    else:
        claims.take_names(_OF_CLAIMS + _OF_THE_CLAIMS_TABLE, findings.options)
        propose_joined(mapping, claims)
    _propose_details(mapping, claims or mapping)
    findings.stop_if_undecided()
    _check_counts_units(mapping)
    account_for_leftovers(mapping, each_row_counts=mapping.layout not in OF_COHORTS)
    if claims:
        account_for_leftovers(claims, each_row_counts=False)
        doubt_unsigned_reversals(mapping, "count")
        doubt_unsigned_reversals(claims, "cost")
    findings.used_options |= {"layout", "product", "by_product", "time_unit"}
    if mapping.get("start") or mapping.layout == "chart" or s.when.among(mapping.table.columns):
        findings.used_options.add("as_of")
    if not claims and mapping.layout not in OF_COHORTS:
        findings.used_options.add("all_failed")
    findings.reject_unused_options()


def _propose_layout(mapping: Mapping) -> None:
    wanted = mapping.options.layout
    mapping.settle(rules.PRODUCT, product_columns(mapping))
    for layout, proposal in _PROPOSALS.items():
        if layout == "bounds" and wanted not in OF_COHORTS:
            check_is_no_half(mapping)
        mapping.layout = layout
        if wanted in (None, layout) and proposal(mapping):
            return
    raise FileRefused.of(bad.OTHER_LAYOUT(layout=wanted), "/layout")


def _propose_details(sales: Mapping, claims: Mapping) -> None:
    """A single table is both."""
    if sales.layout != "chart":
        propose_cost(claims, of_claims=claims is not sales)
    if sales.layout not in OF_COHORTS:
        may_ask = bool(sales.get("start")) and not sales.options.all_failed
        propose_claim_status(claims, of_claims=claims is not sales, may_ask=may_ask)
    if not sales.get("start"):
        return
    sales.settle(rules.COVER)
    if sales.get("product"):
        sales.settle(rules.FAMILY)
    if sales.layout not in OF_COHORTS:
        sales.settle(rules.BUILT)
        claims.settle(rules.MODE)
    if sales.layout == "dates" and (s.came_back & s.days)(sales["end"]):
        propose_booked(sales, sales["end"])
    if claims is not sales:
        claims.settle(rules.CLAIM_BUILT)


def _check_counts_units(mapping: Mapping) -> None:
    """Neither thousands of units, nor all that were sold so far."""
    if not (count := mapping.get("count")) or mapping.named("count"):
        return
    if says("thousand thousands 000 1000 tsd million millions mio")(count) or "(k)" in count.name.lower():
        raise FileRefused.of(bad.THOUSANDS(column=count))
    if mapping.claims or mapping.layout == "chart":
        if s.cumulative(count):
            raise FileRefused.of(bad.RUNNING_SALES(column=count))
        sizes = [rough_number(cell) or 0 for cell in count.sample]
        if says("base population fleet parc field")(count) and len(sizes) > 2 and sizes == sorted(sizes):
            mapping.doubt(say.SALES_ONLY_RISE, "count", count)
