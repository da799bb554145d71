"""From a job's request to what is stored, and back. Either may run in a helper process."""

import json
from dataclasses import replace
from typing import Any

from pydantic import BaseModel
from pydantic_core import to_json, to_jsonable_python

from warranty.schema.limits import Limits
from warranty_service.api.compute.pool_tasks import most_values, parse_within
from warranty_service.api.errors import validated
from warranty_worker.kinds import KINDS
from warranty_worker.needs import parts_of
from warranty_worker.store.record import Submission


def prepare(body: bytes, kind_name: str, limits: Limits, repeatable: bool) -> Submission:
    kind = KINDS[kind_name]
    most = most_values(replace(limits, rows=0)) + kind.values_per_row * limits.rows
    too_much = (
        f"The request holds more values than the limit of {limits.rows:,} rows allows. "
        "Merge equal rows into one, with a count."
    )
    request = validated(kind.request, parse_within(body, most, too_much), limits)
    return Submission.of(kind, request, repeatable=repeatable)


def with_defaults(stored: bytes, kind_name: str) -> bytes:
    """It is not validated, since a batch also stores requests that break a rule between their blocks."""
    request = json.loads(stored)
    _fill(KINDS[kind_name].request, [request])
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
