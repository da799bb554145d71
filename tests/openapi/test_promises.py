import json

import pytest

from tests.openapi import promised
from tests.openapi.compatibility import breaking_changes
from tests.openapi.documents import models, operations

GONE = object()
POST, POLL, LIST = "POST /v1/studies", "GET /v1/studies/{id}", "GET /v1/studies"


def saved():
    return json.loads((promised.SAVED / "openapi-1.json").read_text())


def changed(where, value):
    """The first saved description with one change. `where` starts at a route, a model or the top."""
    document = saved()
    node = document | operations(document) | models(document)
    *steps, last = where
    for step in steps:
        node = node[step]
    if value is GONE:
        del node[last]
    else:
        node[last] = value(node[last]) if callable(value) else value
    return document


def field(model, name, *keyword):
    return (model, "properties", name, *keyword)


def test_clients_of_the_first_description_still_work():
    # The one exception: only a request that asks for the flexible law gets that name back.
    was = changed(field("Fit", "distribution", "enum"), lambda names: [*names, "flexible"])
    assert breaking_changes(was, promised.description()) == []


@pytest.mark.parametrize("path", promised.descriptions()[1:], ids=lambda path: path.stem)
def test_clients_of_a_later_description_still_work(path):
    assert breaking_changes(json.loads(path.read_text()), promised.description()) == []


def test_no_export_command_flag_or_setting_is_gone():
    assert set((promised.SAVED / "names.txt").read_text().splitlines()) - set(promised.names()) == set()


@pytest.mark.parametrize(
    ("where", "value", "found"),
    [
        (("paths", "/v1/life-data"), GONE, "POST /v1/life-data is gone"),
        (("paths", "/v1/studies", "get"), GONE, f"{LIST} is gone"),
        ((POST, "operationId"), "start", f"{POST} has another name in generated clients"),
        ((POST, "security"), [{"bearer": []}], f"{POST} asks for other credentials"),
        (("GET /healthz", "security"), [{"bearer": []}], "GET /healthz asks for other credentials"),
        ((POST, "parameters", 1, "required"), True, f"{POST} now requires header:Idempotency-Key"),
        ((LIST, "parameters", 0), GONE, f"{LIST}.query:page_size is gone"),
        ((POST, "requestBody", "content"), {}, f"{POST} application/json is gone"),
        ((POLL, "responses", "202"), GONE, f"{POLL} 202 is gone"),
        ((POLL, "responses", "303"), {}, f"{POLL} may now answer 303"),
        ((POST, "responses", "202", "headers", "Location"), GONE, f"{POST} 202 Location is gone"),
        (field("Policy", "step"), GONE, "Policy.step is gone"),
        (field("Outcome", "reserve"), GONE, "Outcome.reserve is gone"),
        (("Economics", "required"), lambda names: [*names, "units_sold"], "Economics now requires units_sold"),
        (("Outcome", "required"), lambda names: set(names) - {"w1"}, "Outcome may now lack w1"),
        (field("Policy", "form", "enum"), ["combined"], "Policy.form takes fewer values"),
        (field("Study", "status", "enum"), lambda values: [*values, "paused"], "Study.status may hold a new value"),
        (field("Economics", "price", "maximum"), 1e6, "Economics.price has a tighter bound"),
        (field("Economics", "unit_cost", "exclusiveMinimum"), 0, "Economics.unit_cost has a tighter bound"),
        (field("LifeData", "failures", "items", "minimum"), 1, "LifeData.failures[] has a tighter bound"),
        (field("LifeData", "failures", "maxItems"), 10, "LifeData.failures has a tighter bound"),
        (field("StudyRequest", "name", "pattern"), "^a", "StudyRequest.name has another pattern"),
        (field("StudyRequest", "objective", "default"), "full_cost", "StudyRequest.objective has another default"),
        (field("Outcome", "w1", "type"), "string", "Outcome.w1 has another type"),
        (field("Sampler", "seed", "format"), "int32", "Sampler.seed has another type"),
        (field("Study", "error", "$ref"), "#/components/schemas/Problem", "Study.error has another type"),
    ],
)
def test_a_breaking_change_is_found(where, value, found):
    assert breaking_changes(saved(), changed(where, value)) == [found]


@pytest.mark.parametrize(
    ("where", "value"),
    [
        (("paths", "/v1/new"), {"get": {}}),
        ((POST, "responses", "409"), {}),
        (field("Policy", "new"), {"type": "string"}),
        (field("Outcome", "new"), {"type": "string"}),
        (("Outcome", "required"), lambda names: [*names, "reserve"]),
        (("Economics", "required"), ["price"]),
        (field("Policy", "form", "enum"), lambda values: [*values, "renewing"]),
        (field("Economics", "price", "maximum"), GONE),
        (field("Economics", "price", "description"), "Other words."),
    ],
)
def test_an_addition_is_allowed(where, value):
    assert breaking_changes(saved(), changed(where, value)) == []
