"""Writes studies as JSON. What is stored as JSON is spliced in as it is, and never parsed."""

import json
import time
from collections.abc import Sequence

from warranty_worker.store.record import Record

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


def study_json(record: Record) -> bytes:
    members = (
        f'"id":"{record.id}","status":"{record.status}"'.encode(),
        record.labels[1:-1],
        _moment(b"created_at", record.created),
        _moment(b"started_at", record.started),
        _moment(b"finished_at", record.finished),
        _progress(record),
        record.error and b'"error":' + record.error,
        record.result and b'"result":' + record.result,
    )
    return b"{%b}" % b",".join(filter(None, members))


def page_json(records: Sequence[Record], *, has_more: bool) -> bytes:
    token = b',"next_page_token":"%d"' % records[-1].created if has_more else b""
    return b'{"studies":[%b]%b}' % (b",".join(map(study_json, records)), token)
