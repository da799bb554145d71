"""Reports to test, and the text that a reader sees in one."""

import html
import re

from tests.reference import paper_request
from warranty import StudyRequest
from warranty.report import render_report
from warranty.study.run import analyse

MONEY = {"price": 700, "unit_cost": 500}
SCRIPT = "<script>alert(1)</script>"
COHORTS = {
    "time_unit": "months",
    "currency": "EUR",
    "data": {"cohorts": [{"shipped": 4000, "returns": [3, 9, 14, 20]}, {"shipped": 5000, "returns": [5, 10, 18]}]},
    "model": {"distribution": "weibull"},
    "economics": {"price": 300, "unit_cost": 200, "units_sold": 9000, "standard_warranty": 12},
    "policy": {"step": 1, "min_free": 6, "max_length": 24, "max_payout_per_unit": 35},
    "scenarios": [
        {"name": "Dearer", "economics": {"price": 330, "unit_cost": 200, "standard_warranty": 12}},
        {"name": "Hopeless", "policy": {"min_free": 12, "max_payout_per_unit": 1}},
    ],
    "forecast": {"periods": 8, "warranty_length": 12},
}
ONE_FAILURE = {
    "data": {"failures": [800], "suspensions": [300, 500, 750]},
    "model": {"distribution": "weibull"},
    "economics": MONEY,
}
AWKWARD_LABELS = paper_request(
    name=SCRIPT + "W" * 150,
    reference='"><img src=//127.0.0.1:9/a>',
    time_unit="$\\frac{時間$</svg>\x00\x1b\u202e" + "w" * 100,
    currency="</style><b>$",
    scenarios=[{"name": "</title>{{ 7 * 7 }}" + SCRIPT}],
)


def studied(body):
    request = StudyRequest.model_validate(body)
    analysis = analyse(request)
    return request, analysis.result, analysis.predictive


def report_of(body):
    return render_report(*studied(body))


def text_of(page):
    shown = re.sub(r"<svg.*?</svg>|<style.*?</style>|<[^>]*>", " ", page, flags=re.DOTALL)
    return " ".join(html.unescape(shown).split())
