"""What is stored of a request, and what it needs of a release."""

import json
from typing import Literal

import pytest

from tests.openapi import promised
from tests.openapi.documents import models
from tests.reference import load_study, paper_request, study_names
from tests.service.helpers import FINDINGS
from tests.warranty import curves
from warranty.schema.base import Input
from warranty.schema.request import StudyRequest
from warranty_service.api.compute.stored_requests import with_defaults
from warranty_worker.computing import compute
from warranty_worker.kinds import STUDY
from warranty_worker.needs import EARLY_WORDS, mark_for, words_in, words_of
from warranty_worker.store.record import Submission


def submitted(request):
    return Submission.of(STUDY, StudyRequest.model_validate(request))


def described_words(schemas, schema, path):
    schema = schemas[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema
    words = {path, *(f"{path}={choice}" for choice in schema.get("enum", ()))}
    inner = [(schema["items"], path)] if "items" in schema else []
    inner += [(field, f"{path}.{name}") for name, field in schema.get("properties", {}).items()]
    return words.union(*(described_words(schemas, *each) for each in inner))


@pytest.mark.parametrize(("release", "number"), [(1, 1), (2, 3)])
def test_the_early_words_are_those_that_the_releases_described(release, number):
    schemas = models(json.loads((promised.SAVED / f"openapi-{release}.json").read_text()))
    listed = {word for word, since in EARLY_WORDS.items() if since <= number and word.startswith("study")}
    assert listed == described_words(schemas, schemas["StudyRequest"], "study")


@pytest.mark.parametrize("name", study_names())
def test_defaults_are_not_stored_even_if_they_were_sent_and_come_back(name):
    request = StudyRequest.model_validate(load_study(name)["request"])
    whole = request.model_dump(mode="json", exclude_none=True)
    stored = submitted(whole)
    assert stored == Submission.of(STUDY, request)
    assert b'"proposal"' not in stored.request or request.sampler.proposal != "independence"
    assert StudyRequest.model_validate_json(stored.request).model_dump() == request.model_dump()
    assert json.loads(with_defaults(stored.request, "study")) == whole


@pytest.mark.parametrize(
    ("blocks", "mark"),
    [
        ({"findings": [], "economics": {"price": 2, "unit_cost": 1, "handling_cost": 0}}, (1, "")),
        ({"scenarios": [{}, {"economics": {"price": 2, "unit_cost": 1, "handling_cost": 1}}]}, (3, "")),
        ({"model": {"distribution": "flexible"}}, (3, "")),
        ({"findings": FINDINGS}, (4, "study.findings study.findings.code study.findings.message")),
    ],
)
def test_a_request_bears_the_oldest_format_that_holds_it(blocks, mark):
    assert mark_for(submitted(paper_request(**blocks)).words) == mark


def test_a_new_field_or_choice_is_found_in_any_row():
    class Row(Input):
        size: int = 1
        colour: Literal["red", "green", "blue"] | None = None
        shade: float = 0

    class Request(Input):
        rows: list[Row]
        spare: Row = Row()

    request = Request(rows=[{}, {"size": 1, "colour": "green"}, {"shade": 0.5}], spare={"size": 1})
    used = set(words_in([request], "a"))
    assert used == {"a", "a.rows", "a.rows.colour", "a.rows.colour=green", "a.rows.shade"}
    assert used | {"a.rows.colour=blue", "a.spare.size"} < set(words_of(Request, "a"))


@pytest.mark.parametrize(
    "blocks",
    [
        {},
        load_study("life-one-failure")["request"],
        {"model": {"distribution": "auto"}, "findings": FINDINGS * 2000},
        {"model": {"distribution": "flexible"}},
        curves.request() | {"data": {}, "model": {}},
        {"scenarios": [{"name": "Dearer"}] * 40, "forecast": {"periods": 300}},
    ],
)
def test_the_room_that_is_reserved_holds_the_result(blocks):
    stored = submitted(paper_request(**blocks))
    computed = compute(STUDY, stored.request)
    assert stored.room / 8 < len(computed.result) + len(computed.predictive) < stored.room
