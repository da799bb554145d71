"""From a stored request to what is stored of its result, for each kind of job."""

import json
from collections.abc import Callable
from typing import Any, NamedTuple

from warranty.close.run import analyse_close
from warranty.schema.close_request import CloseRequest
from warranty.schema.limits import UNLIMITED
from warranty.schema.request import StudyRequest
from warranty.study.progress import Progress
from warranty.study.run import analyse
from warranty_worker.kinds import CLOSE, STUDY, JobKind


class Computed(NamedTuple):
    result: str
    predictive: bytes = b""
    # The oldest format of a record that may hold them.
    format: int = 1


def _study(request: StudyRequest, progress: Progress | None) -> Computed:
    analysis = analyse(request, progress)
    law = analysis.predictive.to_bytes()
    header = json.loads(law.partition(b"\n")[0])
    return Computed(analysis.result.model_dump_json(exclude_none=True), law, header["format"])


def _close(request: CloseRequest, progress: Progress | None) -> Computed:
    return Computed(analyse_close(request, progress).result.model_dump_json(exclude_none=True))


_BY_KIND: dict[JobKind, Callable[[Any, Progress | None], Computed]] = {STUDY: _study, CLOSE: _close}


def compute(kind: JobKind, request_json: bytes, progress: Progress | None = None) -> Computed:
    return _BY_KIND[kind](kind.request.model_validate(json.loads(request_json), context=UNLIMITED), progress)
