"""Writes the request, and says in words each default that went into it."""

import math
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

from warranty.advice import defaults
from warranty.advice.doubts import doubtful, doubts_about
from warranty.advice.refusals import at_figures, refused_figure
from warranty.advice.schema import AppliedDefault, Draft, Figures, FileData
from warranty.data.reach import FAR_BEYOND_DATA
from warranty.data.table import LifeTable, tabulate
from warranty.files.result import FileWarning
from warranty.files.units import converted
from warranty.schema.finding import MOST_FINDINGS, Finding
from warranty.schema.life_data import LifeData
from warranty.schema.limits import UNLIMITED, Limits
from warranty.schema.request import StudyRequest
from warranty.text import advice, numbers
from warranty.text.findings import Found
from warranty.text.wording import Wording

Block = dict[str, Any]


def draft_request(reading: FileData, figures: Figures, limits: Limits | None = None) -> Draft:
    """Raises `InputError`, whose errors point at the figures."""
    unit = defaults.time_unit(reading, figures.time_unit)
    drafter = _Drafter(reading, figures, unit, Wording.named(unit, figures.currency))
    try:
        request = StudyRequest.model_validate(drafter.body(), context=limits)
    except ValidationError as error:
        raise at_figures(error, figures) from None
    doubts = list(doubts_about(reading, figures, request))
    findings = [warning.stored() for warning in doubtful(reading.warnings)] + [
        *map(Finding.of, doubts + drafter.assumed)
    ]
    return Draft(
        request=request.model_copy(update={"findings": findings[-MOST_FINDINGS:]}),
        defaults=list(map(AppliedDefault.of, drafter.assumed)),
        warnings=list(map(FileWarning.of, doubts)),
    )


def _present(**values: Any) -> Block:
    return {name: value for name, value in values.items() if value is not None}


@dataclass
class _Drafter:
    reading: FileData
    figures: Figures
    unit: str | None
    say: Wording
    assumed: list[Found] = field(default_factory=list)

    def body(self) -> Block:
        figures = self.figures
        if not (figures.time_unit and self.reading.time_unit):
            self.assumed.append(self._about_unit())
        economics, data = self._economics(), self._data()
        table, step = tabulate(data), defaults.step(data, self.unit, figures.today)
        return _present(
            name=figures.name or (self.reading.product or "")[:200] or None,
            reference=figures.reference,
            time_unit=self.unit,
            currency=figures.currency,
            data=data,
            economics=economics,
            model=self._model(),
            objective=self._objective(),
            policy=self._policy(table, step),
            sampler=_present(seed=figures.seed),
            forecast=self._forecast(data, table, step),
        )

    def _about_unit(self) -> Found:
        if not self.reading.time_unit:
            unit = self.say.time_unit if self.unit else "the same unit as today's warranty"
            return advice.UNIT_NOT_NAMED(about="time_unit", unit=unit)
        why = "since the file has dates" if self.reading.dated else "as in the file"
        return advice.UNIT(
            about="time_unit", unit=self.say.time_unit, why=why, today=self.say.length(self.figures.today)
        )

    def _given(self, *names: str) -> Block:
        return _present(**{name: getattr(self.figures, name) for name in names})

    def _economics(self) -> Block:
        figures = self.figures
        claim_cost = self._claim_cost() if figures.claim_cost is None else figures.claim_cost
        if not (figures.sales_lift or figures.benefit_ratio):
            self.assumed.append(advice.LIFT(about="sales_lift", lift=numbers.percent(defaults.LIFT_AT_TWICE_TODAY)))
        return {"standard_warranty": figures.today, "claim_cost": claim_cost} | self._given(
            *("price", "unit_cost", "handling_cost", "units_sold", "expected_life", "sales_lift", "benefit_ratio"),
            *("dissatisfaction_free", "dissatisfaction_pro_rata"),
        )

    def _claim_cost(self) -> float:
        if (cost := defaults.claim_cost(self.reading)) is None:
            cost, why = self.figures.unit_cost, "the unit cost, as if each failed unit were replaced"
        elif (repeats := self.reading.claims_per_failed_unit or 1) > 1:
            why = (
                f"the mean of the file's claims ({self.say.money(self.reading.mean_claim_cost or 0)}) times "
                f"{numbers.number(repeats, 4)} claims for each failed unit"
            )
        else:
            why = "the mean of the file's claims"
        self.assumed.append(advice.CLAIM_COST(about="claim_cost", value=cost, cost=self.say.money(cost), why=why))
        return cost

    def _covered_until(self) -> float | None:
        if self.figures.no_cover_limit:
            return None
        return self.figures.covered_until or (self.figures.today if self.reading.from_claims else None)

    def _data(self) -> LifeData:
        reading, figures = self.reading, self.figures
        block = reading.data.model_dump(exclude_defaults=True)
        if reading.time_unit and self.unit:
            block = converted(block, reading.time_unit, self.unit) or block
        if (end := self._covered_until()) and not figures.covered_until:
            self.assumed.append(advice.END_OF_COVER(about="covered_until", value=end, end=self.say.length(end)))
        if not figures.sales_lag and reading.data.cohorts and reading.returns_begin_at_shipment:
            block["sales_lag"] = {"shares": defaults.HALF_A_PERIOD}
            self.assumed.append(advice.HALF_A_PERIOD(about="sales_lag", value=block.get("period_length", 1) / 2))
        for name, lag in self._given("sales_lag", "reporting_lag").items():
            block[name] = None if lag.mean == 0 else lag
        return LifeData.model_validate(block | _present(covered_until=end), context=UNLIMITED)

    def _model(self) -> Block:
        prior, law = self._given("life", "shape"), self.figures.distribution
        if not law and prior:
            self.assumed.append(advice.WEIBULL(about="distribution"))
        elif not law:
            self.assumed.append(advice.FLEXIBLE(about="distribution"))
        return {"distribution": law or (defaults.LAW_WITH_PRIOR if prior else defaults.LAW), "prior": prior}

    def _objective(self) -> str:
        if not self.figures.objective:
            self.assumed.append(advice.FULL_COST(about="objective"))
        return self.figures.objective or defaults.OBJECTIVE

    def _policy(self, table: LifeTable, step: float) -> Block:
        figures, say = self.figures, self.say
        if not figures.step:
            self.assumed.append(advice.STEP(about="step", value=step, step=say.length(step)))
        step = figures.step or step
        if not (most := figures.max_length):
            most, why = max(
                (FAR_BEYOND_DATA * table.oldest_age, "three times the oldest age seen"),
                (figures.today, "today's warranty, since the data is young"),
                (math.ceil((figures.min_free or 0) / step) * step, "the shortest allowed, since the data is young"),
            )
            self.assumed.append(advice.LONGEST_OFFER(about="max_length", value=most, most=say.length(most), why=why))
        rebate = {"rebate": "nonlinear"} if figures.rebate_shape else {}
        given = self._given("form", "rebate_shape", "min_free", "max_payout_per_unit")
        return {"step": step, "max_length": most} | rebate | given

    def _forecast(self, data: LifeData, table: LifeTable, step: float) -> Block | None:
        figures, say = self.figures, self.say
        given = self._given("periods", "discount_rate") | _present(shipments=figures.shipments or None)
        if figures.periods == 0 and (unused := [name for name in given if name != "periods"]):
            raise refused_figure(advice.NO_FORECAST(about=unused[0]))
        if figures.periods == 0 or not (given or table.survived.any()):
            return None
        period, end = data.period_length if data.cohorts else step, min(figures.today, data.covered_until or math.inf)
        periods = figures.periods or max(defaults.FORECAST_PERIODS, len(figures.shipments))
        if not figures.periods:
            self.assumed.append(
                advice.FORECAST(about="periods", value=periods, period=say.length(period), end=say.length(end))
            )
        own_period = None if data.cohorts else period
        return given | _present(periods=periods, period_length=own_period, warranty_length=end)
