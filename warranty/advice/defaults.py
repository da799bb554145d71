"""The defaults for field data. The request's own defaults reproduce the paper, and suit no spreadsheet of claims."""

import math

from warranty.advice.refusals import refused_figure
from warranty.advice.schema import FileData, ProductData
from warranty.files.errors import quoted
from warranty.files.units import days_in, unit_named
from warranty.schema.life_data import LifeData
from warranty.schema.terms import Economics
from warranty.text import advice

LAW = "flexible"
# The flexible law takes no prior.
LAW_WITH_PRIOR = "weibull"
OBJECTIVE = "full_cost"
FORECAST_PERIODS = 12
# Units sell throughout their period, so on average they serve half of it.
HALF_A_PERIOD = [0.5, 0.5]
_BENEFIT_RATIO: float = Economics.model_fields["benefit_ratio"].default
# What the request's own default comes to: e^(−A·today), where e^(−A·today / 2) = 1 / ratio − 1.
LIFT_AT_TWICE_TODAY = (1 / _BENEFIT_RATIO - 1) ** 2

_STEPS_IN_TODAY = 12
_ROUND_FIGURES = (1, 2, 2.5, 3, 5)
# One of these is a natural step. One hour, day or kilometre is too fine, and one year too coarse.
_CALENDAR_UNITS = ("weeks", "months", "quarters")


def time_unit(reading: FileData, label: str | None) -> str | None:
    """The unit of the request. `label` is the one that was asked for."""
    if not label:
        return "months" if reading.dated and days_in(reading.time_unit) else reading.time_unit
    own, wanted = reading.time_unit, unit_named(label) or label
    if own and own != wanted and not (days_in(own) and days_in(wanted)):
        cure = "Give hours, days, weeks, months, quarters or years." if days_in(own) else f"Give the lengths in {own}."
        raise refused_figure(advice.UNIT_DOES_NOT_CONVERT(about="time_unit", own=own, wanted=quoted(label), cure=cure))
    return wanted


def claim_cost(reading: ProductData) -> float | None:
    """A unit fails once in the model, so its one claim bears the cost of the repeats."""
    cost = reading.mean_claim_cost
    return cost * (reading.claims_per_failed_unit or 1) if cost else None


def step(data: LifeData, unit: str | None, today: float) -> float:
    """The data's own period. Today's warranty must stay a candidate, so a period that does not divide it gives way."""
    natural = [data.period_length] * bool(data.cohorts) + [1.0] * (unit_named(unit) in _CALENDAR_UNITS)
    return next((length for length in natural if _divides(length, today)), None) or _round_step(today)


def _round_step(today: float) -> float:
    wanted = today / _STEPS_IN_TODAY
    power = math.floor(math.log10(wanted))
    figures = [float(f"{figure}e{power + shift}") for shift in (-1, 0, 1) for figure in _ROUND_FIGURES]
    near = [figure for figure in figures if wanted / 2 <= figure <= 2 * wanted]
    return min(near, key=lambda figure: (not _divides(figure, today), abs(math.log(figure / wanted))))


def _divides(part: float, whole: float) -> bool:
    return math.isclose(whole / part, round(whole / part), rel_tol=1e-14)
