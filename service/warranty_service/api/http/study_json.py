"""Writes studies and batches as JSON. What is stored as JSON is spliced in as it is, and never parsed."""

import json
import time
from collections.abc import Callable, Sequence
from typing import TypeVar

from warranty_worker.store.record import BatchRecord, Record

Stored = TypeVar("Stored", Record, BatchRecord)

_PROGRESS = {
    "queued": b'"progress":{"stage":"queued","fraction":0}',
    "succeeded": b'"progress":{"stage":"done","fraction":1}',
}


def _moment(name: bytes, microseconds: int | None) -> bytes | None:
    if microseconds is None:
        return None
    seconds, rest = divmod(microseconds, 10**6)
    return b'"%b":"%b.%06dZ"' % (name, time.strftime("%Y-%m-%dT%H:%M:%S", time.gmtime(seconds)).encode(), rest)


def _progress(record: Record) -> bytes | None:
    if record.status != "running":
        return _PROGRESS.get(record.status)
    return b'"progress":' + json.dumps({"stage": record.stage or "starting", "fraction": record.fraction}).encode()


def _object(record: Stored, *own: bytes | None) -> bytes:
    shared: tuple[bytes | None, ...] = (
        f'"id":"{record.id}","status":"{record.status}"'.encode(),
        record.labels[1:-1],
        _moment(b"created_at", record.created),
        _moment(b"started_at", record.started),
        _moment(b"finished_at", record.finished),
    )
    return b"{%b}" % b",".join(filter(None, (*shared, *own)))


def study_json(record: Record) -> bytes:
    return _object(
        record,
        b'"batch":"%b"' % record.batch.encode() if record.batch else None,
        _progress(record),
        record.error and b'"error":' + record.error,
        record.result and b'"result":' + record.result,
    )


def batch_json(batch: BatchRecord) -> bytes:
    total, counts = sum(batch.counts.values()), json.dumps(batch.counts, separators=(",", ":"))
    return _object(batch, f'"counts":{counts},"total":{total},"deleted":{batch.size - total}'.encode())


def page_json(name: bytes, records: Sequence[Stored], size: int, write: Callable[[Stored], bytes]) -> bytes:
    """`records` has one more than `size` if there is another page."""
    token = b',"next_page_token":"%d"' % records[size - 1].created if len(records) > size else b""
    return b'{"%b":[%b]%b}' % (name, b",".join(map(write, records[:size])), token)
