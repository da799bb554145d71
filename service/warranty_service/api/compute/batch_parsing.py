"""From a batch's body to what is stored. It runs in a helper process, and checks the cheap limits first."""

from dataclasses import replace
from typing import Any, Self

from pydantic import Field, model_validator

from warranty.schema.explain import FieldError
from warranty.schema.life_data import count_rows
from warranty.schema.limits import Limits
from warranty.schema.long_lists import MOST_ERRORS
from warranty.schema.request import StudyRequest
from warranty.schema.result import Failure
from warranty_service.api.compute.pool_tasks import most_values, parse_within
from warranty_service.api.errors import ApiError, refusal, validated
from warranty_worker.kinds import STUDY, BatchHead
from warranty_worker.store.record import BatchSubmission, Submission

# A request with one of these faults is well formed, but has no answer.
_FAILS_ALONE = ("undecidable", "infeasible")
# Room for the JSON values of one request, beside its life data.
_VALUES_PER_STUDY = 500


class NoPlaces(Exception):
    """The batch has more studies than its tenant has places in the queue."""


class _Envelope(BatchHead):
    studies: list[Any] = Field(default_factory=list)


class _Unanswerable(StudyRequest):
    """A request without the rules between its blocks, so that one which breaks them can be stored."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        return self


def prepare_batch(
    body: bytes, limits: Limits, most_studies: int, places: int | None, repeatable: bool
) -> BatchSubmission:
    too_much = (
        f"The batch holds more values than its limits of {most_studies:,} studies and {limits.rows:,} rows of life "
        "data allow. Split it into several batches."
    )
    batch = validated(_Envelope, parse_within(body, most_values(limits) + _VALUES_PER_STUDY * most_studies, too_much))
    _check_size(batch.studies, limits, most_studies)
    if places is not None and len(batch.studies) > places:
        raise NoPlaces
    head = BatchHead.model_construct(**{name: getattr(batch, name) for name in BatchHead.model_fields})
    return BatchSubmission.of(head, _submissions(batch.studies, limits, repeatable), repeatable=repeatable)


def _check_size(requests: list[Any], limits: Limits, most_studies: int) -> None:
    cure = "Split them over several batches."
    if not requests:
        detail = "Give at least one request."
    elif len(requests) > most_studies:
        detail = f"{len(requests):,} studies is over the limit of {most_studies:,}. {cure}"
    elif (rows := sum(count_rows(each.get("data")) for each in requests if isinstance(each, dict))) > limits.rows:
        detail = f"The studies have {rows:,} rows of life data in all, and the limit is {limits.rows:,}. {cure}"
    else:
        return
    raise refusal("invalid_request", [FieldError(pointer="/studies", detail=detail)])


def _submissions(requests: list[Any], limits: Limits, repeatable: bool) -> list[Submission]:
    submissions: list[Submission] = []
    errors: list[FieldError] = []
    for place, request in enumerate(requests):
        try:
            submissions.append(_submission(request, limits, repeatable))
        except ApiError as error:
            errors += [each.model_copy(update={"pointer": f"/studies/{place}{each.pointer}"}) for each in error.errors]
            if len(errors) >= MOST_ERRORS:
                break
    if errors:
        raise refusal("invalid_request", errors[:MOST_ERRORS])
    return submissions


def _submission(request: Any, limits: Limits, repeatable: bool) -> Submission:
    try:
        return Submission.of(STUDY, validated(StudyRequest, request, limits), repeatable=repeatable)
    except ApiError as error:
        if error.code not in _FAILS_ALONE:
            raise
        failure = Failure(code=error.code, detail=error.errors[0].detail)
    submission = Submission.of(STUDY, validated(_Unanswerable, request, limits), repeatable=repeatable)
    return replace(submission, failure=failure.model_dump_json().encode())
