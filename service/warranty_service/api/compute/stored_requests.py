"""From a job's request to what is stored, and back. Either may run in a helper process."""

import json
from typing import Any

from pydantic import BaseModel
from pydantic_core import to_json, to_jsonable_python

from warranty.schema.limits import Limits
from warranty_service.api.compute.pool_tasks import parse_as
from warranty_worker.kinds import KINDS
from warranty_worker.needs import parts_of
from warranty_worker.store.record import Submission


def prepare(body: bytes, kind: str, limits: Limits, repeatable: bool) -> Submission:
    return Submission.of(KINDS[kind], parse_as(body, KINDS[kind].request, limits), repeatable=repeatable)


def with_defaults(stored: bytes, kind: str) -> bytes:
    """It is not validated, since a batch also stores requests that break a rule between their blocks."""
    request = json.loads(stored)
    _fill(KINDS[kind].request, [request])
    return to_json(request)


def _fill(model: type[BaseModel], objects: list[dict[str, Any]]) -> None:
    for name, field in model.model_fields.items():
        if not field.is_required() and (default := field.get_default(call_default_factory=True)) is not None:
            default = to_jsonable_python(default, exclude_none=True)
            for each in objects:
                each.setdefault(name, default)
        for inner in (part for part in parts_of(field.annotation) if isinstance(part, type)):
            values = [each[name] for each in objects if name in each]
            _fill(inner, [item for value in values for item in (value if isinstance(value, list) else [value])])
