"""Fills the templates of a close's report."""

from warranty.report.close import offers, words
from warranty.report.close.tables import Tables
from warranty.report.plots.canvas import house_style
from warranty.report.plots.close import by_age_plot, close_forecast_plot, cohort_map, track_record_plot
from warranty.report.templating import TEMPLATES
from warranty.schema.close_request import CloseRequest
from warranty.schema.close_result import CloseResult
from warranty.text.wording import printable

_PLOTTED_ALONE = 4


def render_page(request: CloseRequest, result: CloseResult) -> str:
    tables, total = Tables(request, result), result.total
    by_size = sorted((each for each in result.products if each.claims), key=lambda each: -each.provision.cost)
    alone = by_size[:_PLOTTED_ALONE] if len(result.products) > 1 else []
    with house_style():
        plots = {
            "by_age": by_age_plot(total, "ages"),
            "cohorts": cohort_map(result.cohorts, result.alerts, request.cohorts_by) if result.cohorts else None,
            "products": [(each.name, by_age_plot(each, f"ages{place}", 2)) for place, each in enumerate(alone)],
            "forecast": close_forecast_plot(total),
            "track_record": track_record_plot(result.track_record) if result.track_record else None,
        }
    return TEMPLATES.get_template("close/page.html").render(
        request=request,
        result=result,
        currency=printable(result.currency),
        words=words,
        offers=offers,
        tables=tables,
        plots=plots,
    )
