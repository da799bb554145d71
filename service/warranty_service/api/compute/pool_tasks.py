"""The API's computing: from bytes to bytes, so that any of it can run in a helper process."""

import json
from datetime import UTC, datetime
from importlib import import_module
from typing import Any

from warranty.example import PAPER_STUDY
from warranty.schema.limits import UNLIMITED, Limits
from warranty.schema.request import StudyRequest
from warranty.schema.result import StudyResult
from warranty.schema.strict_json import InvalidJson, parse_json
from warranty_service.api.errors import ApiError, Model, validated
from warranty_worker.kinds import STUDY
from warranty_worker.store.record import Submission


def most_values(limits: Limits) -> int:
    """More JSON values than any valid request has."""
    return 5 * limits.rows + 250 * limits.scenarios + 5 * limits.quotes + 100_000


def check_values(body: bytes, most: int, too_much: str) -> None:
    """Parsed, a body can take fifty times its size. One with over `most` values is not to be parsed."""
    if len(body) > most and sum(map(body.count, (b",", b"[", b"{"))) > most:
        raise ApiError(422, "invalid_request", too_much)


def parse_within(body: bytes, most: int, too_much: str) -> Any:
    check_values(body, most, too_much)
    try:
        return parse_json(body, "The body")
    except InvalidJson as error:
        raise ApiError(422 if error.code == "invalid_request" else 400, error.code, error.detail) from None


def warm_up() -> None:
    """Pays for a process's start and first calls now, so that no caller does."""
    Submission.of(STUDY, parse_as(PAPER_STUDY.encode(), StudyRequest, Limits()), repeatable=True)


def warm_helper() -> None:
    warm_up()
    for module in ("warranty_service.api.compute.drafting", "warranty.advice.draft"):
        import_module(module)


def parse_as(body: bytes, model: type[Model], limits: Limits) -> Model:
    too_much = (
        f"The request holds more values than the limit of {limits.rows:,} rows of life data allows. "
        "Merge equal rows into observations with a count."
    )
    return validated(model, parse_within(body, most_values(limits), too_much), limits)


def write_report(request: bytes, result: bytes, predictive: bytes, finished: bytes) -> bytes:
    from warranty.inference.predictive import Predictive
    from warranty.report import render_report

    study, found = (
        StudyRequest.model_validate(json.loads(request), context=UNLIMITED),
        StudyResult.model_validate_json(result),
    )
    day = datetime.fromtimestamp(int(finished) / 1e6, UTC).date()
    return render_report(study, found, Predictive.from_bytes(predictive), day).encode()


def write_life_curve(request: bytes, result: bytes, predictive: bytes) -> str:
    from warranty.inference.predictive import Predictive
    from warranty.report.life_curve import life_curve

    study = StudyRequest.model_validate(json.loads(request), context=UNLIMITED)
    curve = life_curve(study, StudyResult.model_validate_json(result), Predictive.from_bytes(predictive))
    return curve.model_dump_json()
