"""The kinds of job. All are stored, queued, retried and served alike; here is what differs, but for the computing."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pydantic import Field

from warranty.catalogue.rows import GivenRow
from warranty.schema.base import Input, Label
from warranty.schema.close_request import CloseRequest
from warranty.schema.ledger import Claim, Sale
from warranty.schema.request import StudyRequest, Terms

_KIBIBYTE = 1024


@dataclass(frozen=True)
class JobKind:
    name: str
    plural: str
    request: type[Input]
    # The request's fields that are shown with the job's status.
    labels: frozenset[str]
    # The most JSON values that its tables can hold for each row that the limit allows.
    values_per_row: int
    # The bytes to reserve in the store for what the worker will write.
    room: Callable[[Any], int]
    # What a caller can do if the job runs out of time.
    how_to_shorten: str
    # The part of the request that is kept apart, for use without the bulk.
    terms: Callable[[Any], Input] | None = None


def _bytes_of(*repeated: Input | None) -> int:
    """For the parts of a request that its result repeats."""
    return sum(len(part.model_dump_json().encode()) for part in repeated if part)


def _study_room(request: StudyRequest) -> int:
    periods = request.forecast.periods if request.forecast else 0
    kibibytes = 160 if request.model.distribution in ("auto", "flexible") else 48
    kibibytes += 2 * len(request.scenarios) + len(request.quotes) + periods // 5
    return kibibytes * _KIBIBYTE + _bytes_of(request.curves, *request.findings)


def _close_room(request: CloseRequest) -> int:
    families = {product.family for product in request.products} | {sale.family for sale in request.sales}
    parts = len(request.products) + len(families) + 1
    # The map of cohorts has a point for each month of sale and of cover.
    months_sold = len({(sale.sold or sale.built or "")[:7] for sale in request.sales})
    points = months_sold * math.ceil(max(product.cover for product in request.products))
    offers = sum(product.price is not None for product in request.products)
    kibibytes = 32 + parts * (8 + request.periods // 5) + offers * (12 + request.periods // 10) + points // 6
    return kibibytes * _KIBIBYTE + _bytes_of(*request.findings)


STUDY = JobKind(
    name="study",
    plural="studies",
    request=StudyRequest,
    labels=frozenset(("name", "reference", "time_unit", "currency")),
    values_per_row=5,
    room=_study_room,
    how_to_shorten="Lower sampler.target_ess, ask for fewer scenarios",
    terms=Terms.of,
)
CLOSE = JobKind(
    name="close",
    plural="closes",
    request=CloseRequest,
    labels=frozenset(("name", "reference", "as_of", "currency")),
    values_per_row=len(Sale.model_fields) + len(Claim.model_fields) + 2,
    room=_close_room,
    how_to_shorten="Leave out track_record, close fewer products at once",
)
KINDS = {kind.name: kind for kind in (STUDY, CLOSE)}


class BatchHead(Input):
    """What a batch holds beside its studies."""

    name: Label | None = Field(None, description="A label for people, echoed.")
    reference: Label | None = Field(None, description="The caller's own key, echoed. Batches can be listed by it.")
    refused: list[GivenRow] = Field(
        default_factory=list,
        description="The products that have no study, as draftCatalogue gives them. They end the batch's table.",
    )
