"""The kinds of job. All are stored, queued, retried and served alike; here is what differs, but for the computing."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pydantic import Field

from warranty.catalogue.rows import TableRow
from warranty.schema.base import Input, Label
from warranty.schema.request import StudyRequest, Terms

_KIBIBYTE = 1024


@dataclass(frozen=True)
class JobKind:
    name: str
    plural: str
    request: type[Input]
    # The request's fields that are shown with the job's status.
    labels: frozenset[str]
    # The bytes to reserve in the store for what the worker will write.
    room: Callable[[Any], int]
    # What a caller can do if the job runs out of time.
    how_to_shorten: str
    # The part of the request that is kept apart, for use without the bulk.
    terms: Callable[[Any], Input] | None = None


def _findings_bytes(request: StudyRequest) -> int:
    """A result repeats them."""
    return sum(len(finding.model_dump_json().encode()) for finding in request.findings)


def _study_room(request: StudyRequest) -> int:
    is_one_plain_law = request.model.distribution not in ("auto", "flexible")
    periods = request.forecast.periods if request.forecast else 0
    kibibytes = (48 if is_one_plain_law else 160) + 2 * len(request.scenarios) + periods // 5
    return kibibytes * _KIBIBYTE + _findings_bytes(request)


STUDY = JobKind(
    name="study",
    plural="studies",
    request=StudyRequest,
    labels=frozenset(("name", "reference", "time_unit", "currency")),
    room=_study_room,
    how_to_shorten="Lower sampler.target_ess, ask for fewer scenarios",
    terms=Terms.of,
)
KINDS = {kind.name: kind for kind in (STUDY,)}


class BatchHead(Input):
    """What a batch holds beside its studies."""

    name: Label | None = Field(None, description="A label for people, echoed.")
    reference: Label | None = Field(None, description="The caller's own key, echoed. Batches can be listed by it.")
    refused: list[TableRow] = Field(
        default_factory=list,
        description="The products that have no study, as draftCatalogue gives them. They end the batch's table.",
    )
