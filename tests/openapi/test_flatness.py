"""What ERP mappers and client generators need of the description."""

import re

import pytest

from tests.openapi.documents import FILES, bodies, load, models, operations, resolved, schemas
from tests.reference import paper_request

# Listing what is allowed also shuts out unions, tuples, maps, closed objects, `nullable` and `const`.
PLAIN_KEYWORDS = {
    *("$ref", "type", "format", "title", "description", "default", "enum", "properties", "required", "items"),
    *("minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum"),
    *("minItems", "maxItems", "minLength", "maxLength", "pattern"),
}
PLAIN_TYPES = ("object", "array", "string", "number", "integer", "boolean")


@pytest.fixture(params=FILES)
def document(request):
    return load(request.param)


def test_every_schema_has_one_plain_type(document):
    for place, schema in schemas(document):
        assert set(schema) <= PLAIN_KEYWORDS, place
        assert "$ref" in schema or schema["type"] in PLAIN_TYPES, place
        assert schema.get("default", "") is not None, place
        assert all(isinstance(value, str) for value in schema.get("enum", ())), place


def test_no_object_or_array_is_free_form(document):
    for place, schema in schemas(document):
        if inside := {"object": "properties", "array": "items"}.get(schema.get("type")):
            assert schema.get(inside), place


def test_no_body_is_an_array(document):
    for route, operation in operations(document).items():
        assert all(resolved(document, body)["type"] != "array" for body in bodies(operation)), route


def test_names_suit_every_generator(document):
    for name, model in models(document).items():
        assert re.fullmatch(r"[A-Z][A-Za-z]+", name)
        assert all(re.fullmatch(r"[a-z][a-z0-9_]+", field) for field in model["properties"]), name


def test_every_operation_has_a_short_id_of_its_own(document):
    ids = [operation["operationId"] for operation in operations(document).values()]
    assert len(set(ids)) == len(ids)
    assert [name for name in ids if not re.fullmatch(r"[a-z][A-Za-z]{2,19}", name)] == []


def test_everything_is_described():
    document = load()
    things = operations(document) | models(document)
    for route, operation in operations(document).items():
        things |= {f"{route} {item['name']}": item for item in operation.get("parameters", ())}
    for name, model in models(document).items():
        things |= {f"{name}.{field}": schema for field, schema in model["properties"].items()}
    assert [place for place, thing in things.items() if not thing.get("description")] == []


def filled(document, schema, value, filler):
    """`value`, with `filler(field)` for each field that it leaves out, as a generated client or a mapper sends it."""
    schema = resolved(document, schema)
    if schema["type"] == "array":
        return [filled(document, schema["items"], item, filler) for item in value]
    if schema["type"] == "object":
        return {
            name: filled(document, field, value[name], filler) if name in value else filler(field)
            for name, field in schema["properties"].items()
        }
    return value


@pytest.mark.parametrize(
    "filler",
    [lambda _: None, lambda field: field.get("default", [] if field.get("type") == "array" else None)],
    ids=["null", "defaults and empty lists"],
)
def test_a_request_may_spell_out_what_it_leaves_out(client, filler):
    document, request = load(), paper_request(policy={}, sampler={}, scenarios=[{"objective": "full_cost"}])
    spelt_out = filled(document, models(document)["StudyRequest"], request, filler)
    assert spelt_out != request
    assert client.run(spelt_out)["result"]["optimum"] == client.run(request)["result"]["optimum"]
