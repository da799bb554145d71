"""Applies a mapping to its rows, and gives the data in the unit that was asked for."""

from collections.abc import Callable

from pydantic import ValidationError

from warranty.files.errors import FileRefused, quoted, refused_at
from warranty.files.findings import Findings
from warranty.files.formats.grid import too_many_rows
from warranty.files.layouts.ages import read_ages, read_bounds, read_split
from warranty.files.layouts.cohorts import read_chart, read_cohort_table, read_sales_and_claims
from warranty.files.layouts.dates import read_dates, read_units_and_claims
from warranty.files.layouts.tally import Block, Outcome
from warranty.files.mapping.model import Mapping
from warranty.files.options import Layout
from warranty.files.result import Reading
from warranty.files.units import converted, unit_named
from warranty.schema.explain import explain
from warranty.schema.life_data import LifeData
from warranty.schema.limits import Limits

_READERS: dict[Layout, Callable[[Mapping, Findings], Outcome]] = {
    "ages": read_ages,
    "bounds": read_bounds,
    "split": read_split,
    "dates": read_dates,
    "chart": read_chart,
    "cohort_table": read_cohort_table,
    "units_and_claims": read_units_and_claims,
    "sales_and_claims": read_sales_and_claims,
}


def apply(mapping: Mapping, findings: Findings, max_rows: int) -> Reading:
    outcome = _READERS[mapping.layout](mapping, findings)
    _check_survivors(outcome, mapping, findings)
    block, unit = _in_wanted_unit(outcome.block, mapping.time_unit, findings)
    lists = [*block.values(), *(cohort["returns"] for cohort in block.get("cohorts", ()))]
    if sum(len(rows) for rows in lists if isinstance(rows, list)) > max_rows:
        raise too_many_rows(max_rows)
    try:
        data = LifeData.model_validate(block, context=Limits(rows=max_rows))
    except ValidationError as error:
        raise FileRefused("invalid_data", explain(error, LifeData)[1][0].detail) from None
    return Reading(
        data=data,
        notes=findings.notes,
        warnings=findings.warnings,
        time_unit=unit,
        units=outcome.units,
        failed_units=outcome.failed_units,
        mean_claim_cost=outcome.mean_claim_cost,
        claims_per_failed_unit=outcome.claims_per_failed_unit,
    )


def _check_survivors(outcome: Outcome, mapping: Mapping, findings: Findings) -> None:
    option, survivors = findings.spelt("all_failed"), outcome.units - outcome.failed_units
    if findings.options.all_failed and survivors:
        raise refused_at(
            "bad_option", "/all_failed", f"{survivors:,} of the file's units did not fail. Remove {option}."
        )
    if not survivors and not findings.options.all_failed and not mapping.get("status"):
        opening = "Every unit came back." if mapping.dated else "Every unit failed."
        findings.notes.append(opening)
        findings.warn(
            "no_survivors",
            f"{opening} If others still work, they must be in the file too, or the product looks far worse than it is."
            + f" If there are none, give {option}." * (not mapping.claims and not mapping.cohorts),
        )


def _in_wanted_unit(block: Block, unit: str | None, findings: Findings) -> tuple[Block, str | None]:
    if not (label := findings.options.time_unit):
        return block, unit
    wanted, option = unit_named(label) or label, findings.spelt("time_unit")
    if not unit:
        detail = (
            "The file does not show the unit of its ages. "
            f"Put it in their header, as in Age (days), or remove {option}."
        )
        raise refused_at("bad_option", "/time_unit", detail)
    if (result := converted(block, unit, wanted)) is None:
        detail = f"The ages are in {unit}, which do not convert to {quoted(wanted)}. Change {option}, or remove it."
        raise refused_at("bad_option", "/time_unit", detail)
    if wanted != unit:
        findings.notes.append(f"Converted the ages from {unit} to {wanted}.")
    return result, wanted
