"""A job or a batch as it is stored: one Redis hash, whose fields scripts/record.lua and batch.lua list."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Self, cast

from pydantic import BaseModel
from pydantic_core import to_json

from warranty.catalogue.rows import OfferTable
from warranty_worker.kinds import BatchHead, JobKind
from warranty_worker.needs import FORMAT, VOCABULARY, words_in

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


def job_key(job_id: str) -> str:
    """Of any kind, so that a release which lacks the kind finds the record, and says that it cannot open it."""
    return f"{PREFIX}study:{job_id}"


def digest(text: str) -> str:
    """Stands for a caller's text in the name of a key."""
    return hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()


def check_format(stored: bytes | None, needs: bytes | None = None) -> None:
    """A summary can be read whatever the record needs."""
    if stored is None or int(stored) > FORMAT or not VOCABULARY.issuperset((needs or b"").decode().split()):
        raise UnknownFormat


def as_said(model: BaseModel) -> str:
    """Without defaults, even those that were sent: an earlier release would refuse the ones that are new to it."""
    return model.model_dump_json(exclude_defaults=True)


def renamed(stored: bytes, name: str) -> bytes:
    """A request, or the labels of a job or a batch."""
    return to_json(json.loads(stored) | {"name": name})


@dataclass(frozen=True, slots=True)
class Submission:
    """A valid request, in the form in which it is stored."""

    kind: str
    request: bytes
    words: frozenset[str]
    terms: bytes
    labels: bytes
    reference: str
    fingerprint: str
    # The bytes to reserve for its result.
    room: int
    # For a study of a batch that is known to have no answer: why, as JSON.
    failure: bytes = b""

    @classmethod
    def of(cls, kind: JobKind, request: Any, *, repeatable: bool = False) -> Self:
        said = as_said(request)
        return cls(
            kind=kind.name,
            request=said.encode(),
            words=frozenset(words_in([request], kind.name)),
            terms=as_said(kind.terms(request)).encode() if kind.terms else b"",
            labels=request.model_dump_json(include=set(kind.labels), exclude_none=True).encode(),
            reference="" if request.reference is None else digest(request.reference),
            fingerprint=digest(said) if repeatable else "",
            room=kind.room(request),
        )


@dataclass(frozen=True, slots=True)
class BatchSubmission:
    """A valid batch, in the form in which it is stored."""

    # Its own and its studies'.
    words: frozenset[str]
    labels: bytes
    reference: str
    fingerprint: str
    # The rows of the products that have no study, as a table in JSON.
    refused: bytes
    studies: list[Submission]

    @classmethod
    def of(cls, head: BatchHead, studies: list[Submission], *, repeatable: bool = False) -> Self:
        labels = head.model_dump(include={"name", "reference"}, exclude_none=True)
        return cls(
            words=frozenset(words_in([head], "batch")).union(*(study.words for study in studies)),
            labels=json.dumps(labels | ({"refused": len(head.refused)} if head.refused else {})).encode(),
            reference="" if head.reference is None else digest(head.reference),
            fingerprint=digest(as_said(head) + "".join(study.fingerprint for study in studies)) if repeatable else "",
            refused=as_said(OfferTable(rows=head.refused)).encode() if head.refused else b"",
            studies=studies,
        )


class Record(NamedTuple):
    """What a caller sees of a job. Times are microseconds since 1970, and bytes are JSON."""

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
    # Not stored: about how long a queued job will wait for its turn.
    wait_seconds: float = 0.0

    @classmethod
    def of(cls, job_id: str, values: Sequence[bytes]) -> Self:
        stored_format, _, status, labels, created, started, finished, stage, fraction, error, batch, *result = values
        check_format(stored_format)
        return cls(
            job_id,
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
