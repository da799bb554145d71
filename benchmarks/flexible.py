"""The flexible law and the what-if against the paper's study, in process and after validation."""

from collections.abc import Iterator
from functools import partial

from benchmarks import studies
from benchmarks.measures import Row, median_seconds, milliseconds, peak_megabytes
from harness.firm import Firm
from harness.ledgers import close_request
from warranty import StudyRequest, run_study
from warranty.close.run import run_close
from warranty.pricing.what_if import what_if
from warranty.schema.request import QuoteRequest, Terms
from warranty.study.quotes import quote
from warranty.study.run import analyse

_RUNS = 21


def _study_on_curves() -> StudyRequest:
    """As a close of the simulated firm writes it, with the defaults for people."""
    body, _ = close_request(Firm(launches=(0, 0, 12)), 1)
    body["products"][0] |= {"price": 600, "unit_cost": 420}
    return StudyRequest.model_validate(run_close(body).products[0].study)


def flexible_law() -> Iterator[Row]:
    large = studies.flexible(studies.field_data(100_000))
    bodies = studies.paper(), studies.flexible(studies.chart()), large, studies.chart(model={"distribution": "weibull"})
    requests = [StudyRequest.model_validate(body) for body in bodies]
    paper, chart, times = median_seconds(*(partial(run_study, request) for request in requests[:3]), runs=_RUNS)
    yield Row("a flexible study of a 24-month chart against the paper's", chart / paper, "×", milliseconds(chart), 8, 4)
    yield Row("one of 100,000 distinct times against that chart's", times / chart, "×", milliseconds(times), must=3)
    yield Row("peak memory of a process that runs that study", peak_megabytes(large), " MB", "", must=500)

    laws = [(analyse(request).predictive, Terms.of(request)) for request in requests]
    small, largest = (len(predictive.to_bytes()) / 1000 for predictive, _ in laws[1:3])
    yield Row("its stored predictive law", largest, " kB", f"the chart's takes {small:.0f} kB", must=130)
    offer = QuoteRequest.model_validate({"policies": [{"w1": 6, "w2": 12}]})
    ours, weibull = median_seconds(*(partial(quote, *law, offer) for law in laws[1::2]), runs=10 * _RUNS)
    yield Row("a flexible quote against a Weibull's", ours / weibull, "×", milliseconds(ours), must=3)

    on_curves = _study_on_curves()
    laws.append((analyse(on_curves).predictive, Terms.of(on_curves)))
    asked = (partial(what_if, terms, predictive) for predictive, terms in (laws[0], laws[3], laws[1], laws[4]))
    paper, *answers = median_seconds(partial(run_study, requests[0]), *asked, runs=5 * _RUNS)
    names = "the paper's study", "a Weibull chart", "a flexible chart", "a product's curves"
    for name, taken, must in zip(names, answers, (1, 1, 3, 3), strict=True):
        yield Row(f"a what-if on {name}, against the paper's study", taken / paper, "×", milliseconds(taken), must)


def largest_studies() -> Iterator[Row]:
    most = {"target_ess": 1_000_000}
    bodies = {
        "`auto` and `random_walk`": studies.paper(model={"distribution": "auto"})
        | {"sampler": most | {"proposal": "random_walk"}},
        "`flexible`": studies.flexible(studies.field_data(100_000)) | {"sampler": most},
    }
    for name, body in bodies.items():
        yield Row(f"peak memory at the largest `target_ess`, with {name}", peak_megabytes(body), " MB", "", must=700)
