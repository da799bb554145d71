"""Carries Schemathesis past the front door: a random id names no study, and a random study is seldom possible."""

import json
import os
import zlib

import schemathesis

from tests.reference import ROOT

_FILES = {
    "readLifeData": (ROOT / "examples/data/time-and-status.csv").read_bytes(),
    "readPrices": (ROOT / "warranty/advice/example_files/prices.csv").read_bytes(),
}
_STUDY_IDS = os.environ["STUDY_IDS"].split()


def _draw(case, choices):
    """Follows from the case alone, so that a seed repeats a run."""
    return zlib.crc32(repr((case.path_parameters, case.query, case.body)).encode()) % choices


def _mostly_sound(case, drawn, example="paper"):
    """One or two blocks stay as they were drawn, in a request that is otherwise sound."""
    kept = sorted(drawn)[_draw(case, len(drawn) or 1) :][:2]
    return json.loads((ROOT / f"examples/{example}.json").read_text()) | {name: drawn[name] for name in kept}


@schemathesis.hook
def before_call(context, case, kwargs):
    if not _draw(case, 4):
        return
    operation = case.operation.definition.raw["operationId"]
    if operation == "createStudy" and isinstance(case.body, dict):
        case.body = _mostly_sound(case, case.body)
    elif operation == "createClose" and isinstance(case.body, dict) and not _draw(case, 13):
        # Random tables never agree, and the drawn key is soon in use. A close takes seconds, so few are let pass.
        rest = {name: case.body[name] for name in case.body.keys() - {"as_of", "products", "sales", "claims"}}
        case.body = _mostly_sound(case, rest, "close")
        (case.headers or {}).pop("Idempotency-Key", None)
    elif operation.startswith(("getClose", "cancelClose", "renameClose")) and not _is_linked(case):
        case.path_parameters["id"] = os.environ["CLOSE_ID"]
    elif operation == "createBatch" and isinstance(case.body, dict) and isinstance(case.body.get("studies"), list):
        studies = [_mostly_sound(case, study) for study in case.body["studies"] if isinstance(study, dict)]
        case.body = case.body | {"studies": studies}
    elif operation in ("getBatch", "getTable", "cancelBatch", "renameBatch") and not _is_linked(case):
        case.path_parameters["id"] = os.environ["BATCH_ID"]
    elif operation in _FILES:
        case.media_type = "application/octet-stream"
        # An option that does not fit the file is refused, so all but one go, or all.
        options = sorted((case.query or {}).items())
        case.body, case.query = _FILES[operation], dict(options[_draw(case, 2 * len(options) + 1) :][:1])
    elif operation != "deleteStudy" and "id" in (case.path_parameters or {}) and not _is_linked(case):
        case.path_parameters["id"] = _STUDY_IDS[_draw(case, 997) % len(_STUDY_IDS)]


def _is_linked(case):
    return len(str((case.path_parameters or {}).get("id"))) == len(_STUDY_IDS[0])
