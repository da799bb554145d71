"""A study's answer in a screenful of text."""

from collections.abc import Iterator

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from warranty.pricing.what_if import what_if
from warranty.report.comparison import Comparison, per_unit
from warranty.report.scenarios import scenario_rows
from warranty.report.sensitivity import Leaning
from warranty.report.verdict import Verdict
from warranty.schema.request import StudyRequest, forecast_period
from warranty.schema.result import ForecastPeriod, ForecastTotal, Outcome, StudyResult
from warranty.study.run import Analysis
from warranty.text import numbers
from warranty.text.wording import Wording, law_name, plainly, printable, warning_title
from warranty_service.cli.output.screen import figures_table, print_parts

_MOST_PERIODS = 12


def print_summary(request: StudyRequest, analysis: Analysis, *, is_plain: bool) -> None:
    print_parts(_parts(request, analysis, is_plain))


def _parts(request: StudyRequest, analysis: Analysis, is_plain: bool) -> Iterator[RenderableType]:
    result, say = analysis.result, Wording.of(request)
    predictive = analysis.predictive
    verdict = Verdict.of(request, result, predictive, Comparison.of(request, result, predictive))
    if name := printable(request.name):
        yield Text(name, "bold")
    yield Text(verdict.headline, "bold cyan" if verdict.is_advice else "bold yellow")
    parts: list[RenderableType] = [*verdict.paragraphs]
    if verdict.lengths:
        parts.insert(0 if verdict.lift_is_assumed else 1, _lengths(verdict, say))
    yield from parts
    yield Leaning.of(what_if(per_unit(request, request.objective), predictive), say).sentence
    for warning in result.warnings:
        message = plainly(warning) if is_plain else warning.message
        yield Text.assemble((f"Warning: {warning_title(warning.code)}. ", "bold yellow"), message)
    if result.scenarios:
        yield from _scenarios(request, result, say)
    if result.forecast:
        yield _forecast(request, result, say)
    yield Text(_basis(request, result, say), "dim")


def _lengths(verdict: Verdict, say: Wording) -> Table:
    title = f"{say.in_currency('For each unit sold')}, with 95% ranges"
    table = figures_table(title, "Free for", "Payout", "Extra payout", "Sales must rise by")
    for row in verdict.lengths:
        table.add_row(row.label, row.payout, row.extra_payout, row.break_even)
    return table


def _scenarios(request: StudyRequest, result: StudyResult, say: Wording) -> Iterator[RenderableType]:
    def figures(best: Outcome) -> list[str]:
        amounts = (best.utility_per_unit, best.payout_per_unit, best.reserve)
        lengths = [numbers.length(best.w1), numbers.length(best.w2)]
        return lengths + [numbers.money(amount) for amount in amounts if amount is not None]

    rows = scenario_rows(request, result)
    has_reserve = any(row.optimum and row.optimum.reserve is not None for row in rows)
    title = f"{say.in_currency('Scenarios')}; value and payout are for each unit"
    table = figures_table(title, "Scenario", "Free for", "Ends at", "Value", "Payout", *["Reserve"] * has_reserve)
    for row in rows:
        table.add_row(row.name, *(figures(row.optimum) if row.optimum else ["none"]))
    yield table
    if unmet := [f"{row.name}: {row.error.detail}" for row in rows if row.error]:
        yield "\n".join(unmet)


def _forecast(request: StudyRequest, result: StudyResult, say: Wording) -> Table:
    periods = len(result.forecast)
    title = f"Claims in {numbers.counted(periods, 'period')} of {say.length(forecast_period(request))}"
    table = figures_table(title, "Period", "Expected", "95% range", say.in_currency("Cost"))
    table.min_width = 46
    rows: list[tuple[str, ForecastPeriod | ForecastTotal]] = [
        (str(row.period), row) for row in result.forecast[:_MOST_PERIODS]
    ]
    for name, row in rows + ([("All", result.forecast_total)] if result.forecast_total else []):
        expected, cost = numbers.number(round(row.expected, 3), 2), numbers.number(round(row.cost or 0, 3))
        table.add_row(name, expected, f"{row.low:,} to {row.high:,}", cost)
    if periods > _MOST_PERIODS:
        table.caption, table.caption_justify = "--json lists every period.", "left"
    return table


def _basis(request: StudyRequest, result: StudyResult, say: Wording) -> str:
    if curves := request.curves:
        own = f", with {numbers.counted(curves.claims_seen or 0, 'claim')} on {numbers.counted(curves.units, 'unit')}"
        own *= curves.claims_seen is not None
        return f"From the claims model{own}. The data runs to an age of {say.length(curves.oldest_age)}."
    data, names = result.data_summary, [law_name(fit.distribution) for fit in result.fits]
    laws = f"the {names[0]} law" if len(names) == 1 else f"an average of the laws {', '.join(names)}"
    return (
        f"From {numbers.counted(data.failures, 'failure')} in {numbers.counted(data.units, 'unit')}, "
        f"seen up to {say.length(data.oldest_age)}, under {laws}."
    )
