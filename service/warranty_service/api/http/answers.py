"""What the store holds of jobs and batches, as the API's answers."""

import json
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import Any, TypeVar

from pydantic import BaseModel
from pydantic_core import from_json
from starlette.responses import Response

from warranty.report.sheets import MEDIA_TYPES, FileFormat
from warranty_service.api.compute.process_pool import PoolShare
from warranty_service.api.http.problems import retry_within
from warranty_service.api.schemas import Batch, JobSummary
from warranty_service.openapi.operations import JSON
from warranty_worker.store.record import BatchRecord, Record

Job = TypeVar("Job", bound=JobSummary)

_EPOCH = datetime.fromtimestamp(0, UTC)
# Reading and writing a result of this size takes some ten milliseconds.
_INLINE_RESULT_BYTES = 262_144
_PROGRESS = {"queued": {"stage": "queued", "fraction": 0}, "succeeded": {"stage": "done", "fraction": 1}}


def _shared_fields(record: Record | BatchRecord) -> dict[str, Any]:
    times = {"created_at": record.created, "started_at": record.started, "finished_at": record.finished}
    moments = {name: _EPOCH + timedelta(microseconds=time) for name, time in times.items() if time}
    return {"id": record.id, "status": record.status, **json.loads(record.labels), **moments}


def job_of(model: type[Job], record: Record) -> Job:
    running = {"stage": record.stage or "starting", "fraction": record.fraction}
    own = {
        "batch": record.batch,
        "progress": running if record.status == "running" else _PROGRESS.get(record.status),
        "error": record.error and json.loads(record.error),
        "result": record.result and from_json(record.result),
    }
    return model.model_validate(_shared_fields(record) | own)


def batch_of(batch: BatchRecord) -> Batch:
    total = sum(batch.counts.values())
    return Batch(**_shared_fields(batch), counts=batch.counts, total=total, deleted=batch.size - total)


def next_page_token(records: Sequence[Record | BatchRecord], size: int) -> str | None:
    """`records` has one more than `size` if there is another page."""
    return str(records[size - 1].created) if len(records) > size else None


def as_json(answer: BaseModel) -> str:
    """A result that an earlier release stored is not given fields that it never had."""
    return answer.model_dump_json(exclude_none=True, exclude_unset=True)


def _job_json(result: bytes | None, model: type[JobSummary], record: Record) -> str:
    return as_json(job_of(model, record._replace(result=result)))


async def job_json(helpers: PoolShare, model: type[JobSummary], record: Record) -> str:
    if len(record.result or b"") <= _INLINE_RESULT_BYTES:
        return as_json(job_of(model, record))
    return await helpers.run(_job_json, record.result, model, record._replace(result=None))


def json_response(answer: BaseModel) -> Response:
    return Response(as_json(answer), media_type=JSON)


def polling_response(body: str, location: str, wait_seconds: float, *, is_done: bool) -> Response:
    """For a post or a poll of something that takes time."""
    headers = {"Location": location} | ({} if is_done else retry_within(wait_seconds))
    return Response(body, 200 if is_done else 202, headers, JSON)


def file_response(content: bytes, name: str, file_format: FileFormat) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}.{file_format}"'}
    return Response(content, headers=headers, media_type=MEDIA_TYPES[file_format])
