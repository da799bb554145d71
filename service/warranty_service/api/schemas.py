"""The shapes of the API's own bodies."""

import re
from contextlib import suppress
from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import Field, PlainSerializer, field_validator, model_validator

from warranty.files.result import FileColumn
from warranty.schema.base import Double, Input, Label, Output, invalid
from warranty.schema.close_result import CloseResult
from warranty.schema.explain import FieldError
from warranty.schema.finding import PLAIN
from warranty.schema.request import StudyRequest
from warranty.schema.result import Failure, StudyResult
from warranty_worker.kinds import BatchHead
from warranty_worker.store.record import Status

# Always with six decimals, so that times sort as text.
Moment = Annotated[datetime, PlainSerializer(lambda moment: f"{moment:%Y-%m-%dT%H:%M:%S.%f}Z", when_used="json")]
PageToken = Annotated[str | None, Field(description="Send it as page_token for the next page. Absent on the last.")]


class Progress(Output):
    """How far a job has come."""

    stage: str = Field(description="What it is doing, in a word, for people to read.")
    fraction: Double = Field(description="The share of the work that is done, from 0 to 1.")


class JobSummary(Output):
    """What every kind of job shows."""

    id: str = Field(description="Its id.")
    status: Status = Field(description="succeeded, failed and cancelled are final.")
    name: str | None = Field(None, description="The request's name.")
    reference: str | None = Field(None, description="The request's reference.")
    currency: str | None = Field(None, description="The request's currency.")
    created_at: Moment = Field(description="When it was accepted, in UTC.")
    started_at: Moment | None = Field(None, description="When a worker last took it, in UTC.")
    finished_at: Moment | None = Field(None, description="When it ended, in UTC.")
    progress: Progress | None = Field(None, description="Absent if it failed or was cancelled.")
    error: Failure | None = Field(None, description="Why it failed.")


class StudySummary(JobSummary):
    """A study, without its result."""

    time_unit: str | None = Field(None, description="The request's unit of time.")
    batch: str | None = Field(None, description="The id of the batch that it was posted in, if any.")


class Study(StudySummary):
    """A study and, once it has succeeded, its result."""

    result: StudyResult | None = Field(None, description="Present when the status is succeeded.")


class StudyList(Output):
    """One page of studies."""

    studies: list[StudySummary] = Field(description="Newest first.")
    next_page_token: PageToken = None


class CloseSummary(JobSummary):
    """A close, without its result."""

    as_of: str = Field(description="The request's balance date.")


class Close(CloseSummary):
    """A close and, once it has succeeded, its result."""

    result: CloseResult | None = Field(None, description="Present when the status is succeeded.")


class CloseList(Output):
    """One page of closes."""

    closes: list[CloseSummary] = Field(description="Newest first.")
    next_page_token: PageToken = None


class BatchRequest(BatchHead):
    """Many studies, which are all stored or none."""

    studies: list[StudyRequest] = Field(min_length=1, description="The requests; at most 2,000 by default.")


class BatchCounts(Output):
    """The number of a batch's studies with each status."""

    queued: int = Field(description="Studies that wait for a worker.")
    running: int = Field(description="Studies that a worker has.")
    succeeded: int = Field(description="Studies that have a result.")
    failed: int = Field(description="Studies that have an error instead.")
    cancelled: int = Field(description="Studies that were cancelled, alone or with the batch.")


class Batch(Output):
    """Studies that were posted together."""

    id: str = Field(description="The batch's id.")
    status: Literal["queued", "running", "succeeded", "cancelled"] = Field(
        description="succeeded means that every study has ended, even if some failed. It and cancelled are final."
    )
    name: str | None = Field(None, description="The name that it was posted with.")
    reference: str | None = Field(None, description="The reference that it was posted with.")
    created_at: Moment = Field(description="When it was accepted, in UTC.")
    started_at: Moment | None = Field(None, description="When its first study started, in UTC.")
    finished_at: Moment | None = Field(None, description="When it ended, in UTC.")
    counts: BatchCounts = Field(description="The number of its studies with each status.")
    total: int = Field(description="The sum of the counts. Its table has a row for each of these, and each refused.")
    deleted: int = Field(description="Studies that were posted in it and then deleted. They are not in the total.")
    refused: int | None = Field(None, description="The number of refused products that it was posted with, if any.")


class BatchList(Output):
    """One page of batches."""

    batches: list[Batch] = Field(description="Newest first.")
    next_page_token: PageToken = None


class ListQuery(Input):
    page_size: int = Field(50, ge=1, le=1000, description="The greatest number on the page.")
    page_token: Annotated[str, Field(pattern=r"^[0-9]{1,16}$")] | None = Field(
        None, description="The next_page_token of the page before."
    )
    status: Status | None = Field(None, description="Only those with this status.")
    reference: Label | None = Field(None, description="Only those with exactly this reference.")

    @property
    def before(self) -> int | None:
        return int(self.page_token) if self.page_token else None


class JobListQuery(ListQuery):
    finished_after: datetime | None = Field(
        None, description="Only those that ended later than this, such as 2026-03-01T18:00:00Z."
    )

    @field_validator("finished_after", mode="before")
    @classmethod
    def _has_a_zone(cls, text: str) -> datetime:
        """A plus sign that was not escaped in the query arrives as a space."""
        with suppress(ValueError):
            moment = datetime.fromisoformat(re.sub(r"(:\d\d(?:\.\d+)?) (?=\d)", r"\1+", text.upper()))
            if moment.tzinfo:
                return moment
        raise invalid("Give a date, a time and its zone, such as 2026-03-01T18:00:00Z or 2026-03-01T19:00:00+01:00.")


class _InBatchQuery(ListQuery):
    batch: Annotated[str, Field(pattern=r"^[0-9a-f]{32}$")] | None = Field(
        None, description="Only the studies of the batch with this id."
    )


class StudyListQuery(JobListQuery, _InBatchQuery):
    """Generated clients take the parameters by position, so `batch` stays ahead of `finished_after`."""


class TableQuery(Input):
    format: Literal["json", "csv", "xlsx"] = Field("json", description="csv and xlsx give a file, with totals.")
    decimal: Literal["point", "comma"] = Field(
        "point", description="With csv: comma writes decimal commas, and semicolons between the cells."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.decimal == "comma" and self.format != "csv":
            raise invalid("Only a CSV has a decimal mark. Add format=csv, or leave this out.", "decimal")
        return self


class Rename(Input):
    """Another name for stored work. No figure changes, and its idempotency key still matches what was posted."""

    name: Label = Field(description="A label for people.")


class Health(Output):
    """All is well."""

    status: Literal["ok", "ready"] = Field(description="ok from /healthz, and ready from /readyz.")


class Problem(Output):
    """An error, as in RFC 9457."""

    type: str = Field(description="Always about:blank. Tell problems apart by their code.")
    title: str = Field(description="The name of the HTTP status.")
    status: int = Field(description="The HTTP status.")
    code: str = Field(description="A stable name for the cause, such as invalid_request.")
    detail: str = Field(description="The cause and the cure, in words.")
    plain: str | None = Field(None, description=PLAIN)
    errors: list[FieldError] | None = Field(None, description="With status 422: each thing to change.")
    columns: list[FileColumn] | None = Field(
        None, description="For a file that was not read: each column of its tables, with its first cells."
    )
