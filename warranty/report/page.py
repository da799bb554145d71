"""Fills the templates."""

from datetime import date

from warranty.inference.predictive import Predictive
from warranty.pricing.what_if import what_if
from warranty.report.comparison import Comparison, per_unit
from warranty.report.inputs import input_tables
from warranty.report.plots.canvas import house_style
from warranty.report.plots.forecast import forecast_plot
from warranty.report.plots.hazard import hazard_plot
from warranty.report.plots.life import life_plot
from warranty.report.plots.rebate import rebate_plot
from warranty.report.plots.value import value_plot
from warranty.report.scenarios import scenario_rows
from warranty.report.sensitivity import Leaning
from warranty.report.summary import described
from warranty.report.templating import TEMPLATES
from warranty.report.verdict import Verdict
from warranty.schema.finding import defaults_in, doubts_in
from warranty.schema.request import StudyRequest
from warranty.schema.result import StudyResult
from warranty.schema.terms import claim_cost_of
from warranty.text.wording import Wording


def render_page(request: StudyRequest, result: StudyResult, predictive: Predictive, day: date) -> str:
    with house_style():
        plots = {
            "rebate": rebate_plot(request, result),
            "value": value_plot(request, result, predictive),
            "life": life_plot(request, result, predictive),
            "hazard": hazard_plot(request, result, predictive) if result.fits[0].distribution == "flexible" else None,
            "forecast": forecast_plot(request, result) if result.forecast else None,
        }
    say, comparison = Wording.of(request), Comparison.of(request, result, predictive)
    return TEMPLATES.get_template("page.html").render(
        request=request,
        result=result,
        day=day,
        say=say,
        verdict=Verdict.of(request, result, predictive, comparison),
        leaning=Leaning.of(what_if(per_unit(request, request.objective), predictive), say),
        comparison=comparison,
        doubts=doubts_in(result.findings),
        defaults=defaults_in(result.findings),
        plots=plots,
        claim_cost=claim_cost_of(request.economics, predictive.table.claim_cost),
        quotes=described(request, result, predictive, comparison.standard.full_cost, request.quotes),
        scenarios=scenario_rows(request, result),
        inputs=input_tables(request, result),
    )
