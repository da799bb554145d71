"""A study or a batch as it is stored: one Redis hash, whose fields scripts/record.lua and batch.lua list."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Self, cast

from warranty.schema.request import StudyRequest, Terms

FORMAT = 3
PREFIX = "warranty:"

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
FINAL: tuple[Status, ...] = ("succeeded", "failed", "cancelled")
STATUSES: tuple[Status, ...] = ("queued", "running", *FINAL)

# The order in which Record.of takes them. A listing stops short of the last.
RECORD_FIELDS = (
    *("format", "tenant", "status", "labels", "created", "started", "finished", "stage", "fraction", "error"),
    *("batch", "result"),
)
BATCH_FIELDS = ("format", "tenant", "status", "labels", "created", "started", "finished", "size")


class UnknownFormat(Exception):
    """The record was written by a later version of the software."""


def study_key(study_id: str) -> str:
    return f"{PREFIX}study:{study_id}"


def digest(text: str) -> str:
    """Stands for a caller's text in the name of a key."""
    return hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()


def check_format(stored: bytes | None) -> None:
    if stored is None or int(stored) > FORMAT:
        raise UnknownFormat


@dataclass(frozen=True, slots=True)
class Submission:
    """A valid request, in the form in which it is stored."""

    request: bytes
    terms: bytes
    labels: bytes
    reference: str
    fingerprint: str
    # For a study of a batch that is known to have no answer: why, as JSON.
    failure: bytes = b""

    @classmethod
    def of(cls, request: StudyRequest, *, repeatable: bool = False) -> Self:
        labels = {"name", "reference", "time_unit", "currency"}
        return cls(
            request=request.model_dump_json(exclude_none=True).encode(),
            terms=Terms.of(request).model_dump_json(exclude_none=True).encode(),
            labels=request.model_dump_json(include=labels, exclude_none=True).encode(),
            reference="" if request.reference is None else digest(request.reference),
            # Without defaults, so that it still matches after an upgrade that adds a field.
            fingerprint=digest(request.model_dump_json(exclude_defaults=True)) if repeatable else "",
        )


@dataclass(frozen=True, slots=True)
class BatchSubmission:
    """A valid batch, in the form in which it is stored."""

    labels: bytes
    reference: str
    fingerprint: str
    studies: list[Submission]


class Record(NamedTuple):
    """What a caller sees of a study. Times are microseconds since 1970, and bytes are JSON."""

    id: str
    status: Status
    labels: bytes
    created: int
    started: int | None = None
    finished: int | None = None
    stage: str | None = None
    fraction: float = 0.0
    error: bytes | None = None
    result: bytes | None = None
    batch: str | None = None
    # Not stored: about how long a queued study will wait for its turn.
    wait_seconds: float = 0.0

    @classmethod
    def of(cls, study_id: str, values: Sequence[bytes]) -> Self:
        stored_format, _, status, labels, created, started, finished, stage, fraction, error, batch, *result = values
        check_format(stored_format)
        return cls(
            study_id,
            cast(Status, status.decode()),
            labels,
            int(created),
            int(started) if started else None,
            int(finished) if finished else None,
            stage.decode() if stage else None,
            float(fraction or 0),
            error,
            result[0] if result else None,
            batch.decode() if batch else None,
        )

    @property
    def is_final(self) -> bool:
        return self.status in FINAL


class BatchRecord(NamedTuple):
    """What a caller sees of a batch."""

    id: str
    status: Status
    labels: bytes
    created: int
    started: int | None
    finished: int | None
    # The studies posted, some of which may since have been deleted.
    size: int
    counts: dict[Status, int]
    # Not stored: about how long its last study will wait for its turn.
    wait_seconds: float = 0.0

    @classmethod
    def of(cls, batch_id: bytes, values: Sequence[bytes], counts: Sequence[int]) -> Self:
        stored_format, _, status, labels, created, started, finished, size = values
        check_format(stored_format)
        return cls(
            batch_id.decode(),
            cast(Status, status.decode()),
            labels,
            int(created),
            int(started) if started else None,
            int(finished) if finished else None,
            int(size),
            dict(zip(STATUSES, counts, strict=True)),
        )

    @property
    def is_final(self) -> bool:
        return self.status in FINAL
