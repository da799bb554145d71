"""What a reading settles before any figure is given."""

from warranty.advice.refusals import refused_figure
from warranty.advice.schema import FileData, ProductData
from warranty.files.errors import quoted
from warranty.files.units import days_in, unit_named
from warranty.text import advice

FORECAST_PERIODS = 12


def time_unit(reading: FileData, label: str | None) -> str | None:
    """The unit of the request. `label` is the one that was asked for."""
    if not label:
        return "months" if reading.dated and days_in(reading.time_unit) else reading.time_unit
    own, wanted = reading.time_unit, unit_named(label) or label
    if own and own != wanted and not (days_in(own) and days_in(wanted)):
        cure = "Give hours, days, weeks, months, quarters or years." if days_in(own) else f"Give the lengths in {own}."
        raise refused_figure(advice.UNIT_DOES_NOT_CONVERT(about="time_unit", own=own, wanted=quoted(label), cure=cure))
    return wanted


def months_in(unit: str | None) -> float:
    """0 if it is no unit of time."""
    return (days_in(unit) or 0) / (days_in("months") or 1)


def claim_cost(reading: ProductData) -> float | None:
    """A unit fails once under a life law, so its one claim bears the cost of the repeats."""
    cost = reading.mean_claim_cost
    return cost * (reading.claims_per_failed_unit or 1) if cost else None


def suits_a_close(reading: FileData) -> bool:
    """Whether it is sales and claims with their dates, and has a claim to learn from."""
    return bool(reading.ledger and reading.from_claims and any(claim.count for claim in reading.ledger.claims))


def has_costs(reading: FileData) -> bool:
    return bool(reading.ledger and any(claim.cost for claim in reading.ledger.claims))


def months_in_period(reading: FileData) -> float:
    """A person counts periods, shipments and the discount by the cohorts' own period, or else by the month."""
    return (months_in(reading.time_unit) or 1) * reading.data.period_length if reading.data.cohorts else 1
