"""The shapes of the API's own answers. Studies are written by study_json.py, which a test holds to these."""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field

from warranty.schema.base import Double, Input, Label, Output
from warranty.schema.explain import FieldError
from warranty.schema.result import Failure, StudyResult
from warranty_worker.store.record import Status


class Progress(Output):
    """How far a study has come."""

    stage: str = Field(description="What it is doing, in a word, for people to read.")
    fraction: Double = Field(description="The share of the work that is done, from 0 to 1.")


class StudySummary(Output):
    """A study, without its result."""

    id: str = Field(description="The study's id.")
    status: Status = Field(description="succeeded, failed and cancelled are final.")
    name: str | None = Field(None, description="The request's name.")
    reference: str | None = Field(None, description="The request's reference.")
    time_unit: str | None = Field(None, description="The request's unit of time.")
    currency: str | None = Field(None, description="The request's currency.")
    created_at: datetime = Field(description="When it was accepted, in UTC.")
    started_at: datetime | None = Field(None, description="When a worker last took it, in UTC.")
    finished_at: datetime | None = Field(None, description="When it ended, in UTC.")
    progress: Progress | None = Field(None, description="Absent if it failed or was cancelled.")
    error: Failure | None = Field(None, description="Why it failed.")


class Study(StudySummary):
    """A study and, once it has succeeded, its result."""

    result: StudyResult | None = Field(None, description="Present when the status is succeeded.")


class StudyList(Output):
    """One page of studies."""

    studies: list[StudySummary] = Field(description="Newest first.")
    next_page_token: str | None = Field(
        None, description="Send it as page_token for the next page. Absent on the last."
    )


class ListQuery(Input):
    page_size: int = Field(50, ge=1, le=1000, description="The greatest number of studies on the page.")
    page_token: Annotated[str, Field(pattern=r"^[0-9]{1,16}$")] | None = Field(
        None, description="The next_page_token of the page before."
    )
    status: Status | None = Field(None, description="Only studies with this status.")
    reference: Label | None = Field(None, description="Only studies with exactly this reference.")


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
    errors: list[FieldError] | None = Field(None, description="With status 422: each thing to change.")
