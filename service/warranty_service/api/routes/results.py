"""What a finished study gives: quotes, what-ifs, its summary, its life curve and the report."""

from typing import Annotated

from fastapi import APIRouter, Response

from warranty.schema.request import QuoteRequest, Scenario
from warranty.schema.result import Quotes, WhatIf
from warranty.schema.summary import LifeCurve, Summary, SummaryRequest
from warranty_service.api.compute import pool_tasks
from warranty_service.api.compute.pricers import Pricer, Summariser
from warranty_service.api.http.request_parsing import Call, Caller, StudyId, json_body
from warranty_service.api.routes.jobs import report_response, result_fields
from warranty_service.openapi.operations import JSON, answer, operation, text_answer
from warranty_worker.kinds import STUDY

router = APIRouter(prefix="/v1/studies/{id}", tags=["results"], default_response_class=Response)


async def _pricer(caller: Call, study_id: str) -> Pricer:
    context = caller.context
    if pricer := context.pricers.get(study_id):
        # Only the store knows whose study it is, and whether another process has deleted it.
        await result_fields(caller, STUDY, study_id)
    else:
        pricer = Pricer(*await result_fields(caller, STUDY, study_id, "predictive", "terms"))
        context.pricers.add(study_id, pricer)
    return pricer


@router.post(
    "/quotes", **operation("quote", "Price warranties", {200: answer("The worth of each warranty.", Quotes)}, [409])
)
async def quote(
    caller: Caller,
    study_id: StudyId,
    body: Annotated[bytes, json_body(QuoteRequest, {"policies": [{"w1": 6, "w2": 12}]})],
) -> Response:
    """The utility, payout and chance of a claim for any warranties, at once and with no new sampling."""
    context = caller.context
    pricer = await _pricer(caller, study_id)
    asked = await context.requests.parse(pool_tasks.parse_as, body, QuoteRequest, context.settings.limits)
    quotes = pricer.price(asked) if pricer.is_quick(asked) else await context.quotes.run(pricer.price, asked)
    return Response(quotes, media_type=JSON)


@router.post(
    "/what-if",
    **operation("whatIf", "Try other terms", {200: answer("The best warranty, and how sure it is.", WhatIf)}, [409]),
)
async def what_if(
    caller: Caller, study_id: StudyId, body: Annotated[bytes, json_body(Scenario, {"objective": "full_cost"})]
) -> Response:
    """The best warranty under the study's terms or others, and its sensitivity, at once and with no new sampling."""
    context = caller.context
    pricer = await _pricer(caller, study_id)
    asked = await context.requests.parse(pool_tasks.parse_as, body, Scenario, context.settings.limits)
    return Response(await context.quotes.run(pricer.what_if, asked), media_type=JSON)


@router.post(
    "/summary",
    **operation("getSummary", "Sum a study up in words", {200: answer("The words and the plots.", Summary)}, [409]),
)
async def get_summary(
    caller: Caller,
    study_id: StudyId,
    body: Annotated[bytes, json_body(SummaryRequest, {"offer": {"w1": 6, "w2": 12}})],
) -> Response:
    """The report's opening and value against length, under the study's terms or others, with no new sampling."""
    context = caller.context
    pricer = await _pricer(caller, study_id)
    asked = await context.requests.parse(pool_tasks.parse_as, body, SummaryRequest, context.settings.limits)
    if not pricer.summariser:
        request, result, law = await result_fields(caller, STUDY, study_id, "request", "result", "predictive")
        pricer.summariser = await context.quotes.run(Summariser, request, result, law)
    return Response(await context.quotes.run(pricer.summariser.summarise, asked), media_type=JSON)


@router.get(
    "/life-curve",
    **operation(
        "getLifeCurve", "Get a study's life curve", {200: answer("The curve and the data.", LifeCurve)}, (409, 422)
    ),
)
async def get_life_curve(caller: Caller, study_id: StudyId) -> Response:
    """The predicted share of units failed by each age, with its range, and the data to draw it over."""
    context = caller.context
    request, result, law = await result_fields(caller, STUDY, study_id, "request", "result", "predictive")
    return Response(await context.reports.run(pool_tasks.write_life_curve, request, result, law), media_type=JSON)


@router.get(
    "/report",
    **operation(
        "getReport", "Get a study's report", {200: text_answer("One self-contained page.", "text/html")}, (409, 422)
    ),
)
async def get_report(caller: Caller, study_id: StudyId) -> Response:
    """The recommendation, with its pictures, as a page to read, print or sign."""
    stored = await result_fields(caller, STUDY, study_id, "request", "result", "predictive", "finished")
    page = await caller.context.reports.run(pool_tasks.write_report, stored[0], stored[1], stored[2], stored[3])
    return report_response(page)
