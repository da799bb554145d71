"""The request that fits a life law: for tests, for ages, and for whoever names a law or a prior."""

import math
from typing import Any

from warranty.advice import defaults
from warranty.advice.schema import Figures, FileData
from warranty.close.offers import Block, Drafted, people_terms
from warranty.data.table import tabulate
from warranty.files.units import converted, unit_named
from warranty.schema.life_data import LifeData
from warranty.schema.limits import UNLIMITED
from warranty.text import advice, numbers
from warranty.text.findings import Found
from warranty.text.wording import Wording

# Units sell throughout their period, so on average they serve half of it.
_HALF_A_PERIOD = {"shares": [0.5, 0.5]}
# One of these is a natural step. One hour, day or kilometre is too fine, and one year too coarse.
_CALENDAR_UNITS = ("weeks", "months", "quarters")


def life_data(reading: FileData, figures: Figures) -> tuple[LifeData, list[Found]]:
    """In the figures' unit of time, with the end of cover and the lags; and what was assumed of those."""
    say, assumed = Wording.named(figures.time_unit, None), []
    block = reading.data.model_dump(exclude_defaults=True)
    if reading.time_unit and figures.time_unit:
        block = converted(block, reading.time_unit, figures.time_unit) or block
    block["covered_until"] = figures.covered_until
    if reading.from_claims and not (figures.covered_until or figures.no_cover_limit):
        block["covered_until"] = figures.today
        assumed.append(advice.END_OF_COVER(about="covered_until", value=figures.today, end=say.length(figures.today)))
    for name in ("sales_lag", "reporting_lag"):
        if lag := getattr(figures, name):
            block[name] = None if lag.mean == 0 else lag
    half = block.get("period_length", 1) / 2
    if figures.sales_lag and math.isclose(figures.sales_lag.mean or 0, half):
        # As a mean it would have a long tail, and so differ from the default that it names.
        block["sales_lag"] = _HALF_A_PERIOD
    elif not figures.sales_lag and reading.data.cohorts and reading.returns_begin_at_shipment:
        block["sales_lag"] = _HALF_A_PERIOD
        assumed.append(advice.HALF_A_PERIOD(about="sales_lag", value=half))
    return LifeData.model_validate(block, context=UNLIMITED), assumed


def study_on_a_law(reading: FileData, figures: Figures, data: LifeData) -> Drafted:
    """The whole request but for its data and findings."""
    say, table, assumed = Wording.named(figures.time_unit, figures.currency), tabulate(data), []
    given = dict(figures)
    if figures.claim_cost is None:
        assumed.append(_claim_cost(reading, figures, say))
        given["claim_cost"] = assumed[-1].values["value"]
    prior = _present(life=figures.life, shape=figures.shape)
    if not figures.distribution:
        assumed.append((advice.WEIBULL if prior else advice.FLEXIBLE)(about="distribution"))
    steps = [data.period_length] * bool(data.cohorts) + [1.0] * (unit_named(figures.time_unit) in _CALENDAR_UNITS)
    blocks, of_terms = people_terms(given, table.oldest_age, steps)
    blocks |= {name: given[name] for name in ("name", "reference", "time_unit", "currency")}
    # The flexible law takes no prior.
    blocks["model"] = {"distribution": figures.distribution or ("weibull" if prior else "flexible"), "prior": prior}
    blocks |= {"sampler": {"seed": figures.seed}, "as_of": reading.as_of}
    assumed += of_terms
    asked = _present(periods=figures.periods, discount_rate=figures.discount_rate, shipments=figures.shipments or None)
    if figures.periods != 0 and (asked or table.survived.any()):
        # The step that was given bears on the offer alone.
        usual_step = people_terms(given | {"step": None}, 0, steps).blocks["policy"]["step"]
        period = data.period_length if data.cohorts else usual_step
        end = min(figures.today, data.covered_until or math.inf)
        periods = figures.periods or max(defaults.FORECAST_PERIODS, len(figures.shipments))
        own_period = None if data.cohorts else period
        blocks["forecast"] = asked | {"periods": periods, "period_length": own_period, "warranty_length": end}
        if not figures.periods:
            assumed.append(
                advice.FORECAST(about="periods", value=periods, period=say.length(period), end=say.length(end))
            )
    return Drafted(blocks, assumed)


def _present(**values: Any) -> Block:
    return {name: value for name, value in values.items() if value is not None}


def _claim_cost(reading: FileData, figures: Figures, say: Wording) -> Found:
    if (cost := defaults.claim_cost(reading)) is None:
        return advice.CLAIM_COSTS_A_UNIT(about="claim_cost", value=figures.unit_cost, cost=say.money(figures.unit_cost))
    mean, each = say.money(reading.mean_claim_cost or 0), reading.claims_per_failed_unit or 1
    repeats = f" ({mean}) times {numbers.number(each, 4)} claims for each failed unit" * (each > 1)
    return advice.CLAIM_COST(about="claim_cost", value=cost, cost=say.money(cost), repeats=repeats)
