"""Fills the templates."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from warranty.inference.predictive import Predictive
from warranty.report import numbers
from warranty.report.comparison import Comparison
from warranty.report.inputs import input_tables
from warranty.report.plots.canvas import house_style
from warranty.report.plots.forecast import forecast_plot
from warranty.report.plots.life import life_plot
from warranty.report.plots.rebate import rebate_plot
from warranty.report.plots.value import value_plot
from warranty.report.scenarios import scenario_rows
from warranty.report.verdict import Verdict, gain_over
from warranty.report.wording import OBJECTIVE_NAMES, Wording, law_name, printable, warning_title
from warranty.schema.request import StudyRequest
from warranty.schema.result import StudyResult

_TEMPLATES = Environment(
    loader=PackageLoader("warranty.report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters.update(
    counted=numbers.counted,
    law_name=law_name,
    duration=numbers.length,
    method=OBJECTIVE_NAMES.__getitem__,
    money=numbers.money,
    number=numbers.number,
    percent=numbers.percent,
    printable=printable,
    rough=numbers.rough,
    warning_title=warning_title,
)


def render_page(request: StudyRequest, result: StudyResult, predictive: Predictive) -> str:
    with house_style():
        plots = {
            "rebate": rebate_plot(request, result),
            "value": value_plot(request, result, predictive),
            "life": life_plot(request, result, predictive),
            "forecast": forecast_plot(request, result) if result.forecast else None,
        }
    comparison = Comparison.of(request, result, predictive)
    return _TEMPLATES.get_template("page.html").render(
        request=request,
        result=result,
        say=Wording.of(request),
        verdict=Verdict.of(request, result, comparison),
        gain=gain_over(result.optimum, result.standard),
        gain_in_full=gain_over(comparison.optimum.full_cost, comparison.standard.full_cost),
        comparison=comparison,
        plots=plots,
        scenarios=scenario_rows(request, result),
        inputs=input_tables(request, result),
    )
