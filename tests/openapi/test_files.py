import json
import subprocess

import pytest
from jsonschema import Draft4Validator, Draft202012Validator
from openapi_spec_validator import OpenAPIV2SpecValidator, OpenAPIV30SpecValidator, OpenAPIV31SpecValidator

from harness.live import WARRANTY, environment
from tests.openapi.documents import FILES, load, models, operations
from tests.reference import ROOT, paper_request

VALIDATORS = dict(zip(FILES, (OpenAPIV31SpecValidator, OpenAPIV30SpecValidator, OpenAPIV2SpecValidator), strict=True))


def write(folder, *arguments, **settings):
    command = [*WARRANTY, "openapi", *arguments]
    return subprocess.run(command, cwd=folder, env=environment(**settings), capture_output=True, text=True)


def as_validator(name, model):
    document = load(name)
    where = "definitions" if "swagger" in document else "components/schemas"
    draft = Draft202012Validator if name == FILES[0] else Draft4Validator
    return draft(document | {"$ref": f"#/{where}/{model}"})


def test_the_files_are_current_whatever_the_settings(tmp_path):
    assert write(tmp_path, max_rows=3, api_keys="not a key").returncode == 0
    fresh, kept = ({file.name: file.read_text() for file in top.glob("openapi/*.json")} for top in (tmp_path, ROOT))
    is_current = fresh == kept
    assert is_current, "openapi/ is stale. Run `warranty openapi`."


def test_the_service_gives_the_same_description(client):
    is_same = client.get("/openapi.json").json() == load()
    assert is_same, "openapi/ is stale. Run `warranty openapi`."


@pytest.mark.parametrize("name", FILES)
def test_each_file_is_valid_in_its_version(name):
    VALIDATORS[name](load(name)).validate()


def test_changing_the_version_alone_would_not_pass():
    assert not OpenAPIV30SpecValidator(load() | {"openapi": "3.0.3"}).is_valid()


@pytest.mark.parametrize("name", FILES[1:])
def test_a_conversion_loses_no_route_parameter_answer_or_words(name):
    def outline(document):
        return {
            route: (
                operation["operationId"],
                operation["security"],
                [item["name"] for item in operation.get("parameters", ()) if item["in"] not in ("body", "formData")],
                {status: list(answer.get("headers", ())) for status, answer in operation["responses"].items()},
            )
            for route, operation in operations(document).items()
        }

    assert outline(load(name)) == outline(load())
    older = models(load(name))
    for model, schema in models(load()).items():
        for field, definition in schema["properties"].items():
            assert definition["description"] in older[model]["properties"][field].get(
                "description", older[model]["description"]
            )


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(
    ("change", "is_valid"),
    [
        ({"price": 0}, False),
        ({"price": 1e-9}, True),
        ({"unit_cost": 0}, True),
        ({"benefit_ratio": 0.5}, False),
        ({"benefit_ratio": 0.999}, True),
        ({"benefit_ratio": 1}, False),
        ({"dissatisfaction_free": 1}, True),
    ],
)
def test_bounds_mean_the_same_in_every_version(name, change, is_valid):
    request = paper_request(economics={"price": 700, "unit_cost": 500} | change)
    assert as_validator(name, "StudyRequest").is_valid(request) == is_valid


@pytest.mark.parametrize("name", FILES)
def test_real_answers_fit_every_version(client, name):
    study = client.run(paper_request())
    as_validator(name, "Study").validate(study)
    as_validator(name, "StudyRequest").validate(client.get(f"/v1/studies/{study['id']}/request").json())
    as_validator(name, "StudyList").validate(client.get("/v1/studies").json())
    as_validator(name, "Problem").validate(client.post("/v1/studies", json={}).json())


def test_swagger_uploads_a_file_as_a_form():
    upload = operations(load("swagger-2.0.json"))["POST /v1/life-data"]
    assert upload["consumes"] == ["multipart/form-data"]
    assert [(item["name"], item["type"]) for item in upload["parameters"] if item["required"]] == [("file", "file")]


def test_the_address_is_written_as_each_version_wants(tmp_path):
    assert write(tmp_path, "for/erp", "--url", "https://erp.example:8443/warranty/").returncode == 0
    newest, older, swagger = documents = [json.loads((tmp_path / "for/erp" / name).read_text()) for name in FILES]
    assert newest["servers"] == older["servers"] == [{"url": "https://erp.example:8443/warranty"}]
    assert (swagger["schemes"], swagger["host"], swagger["basePath"]) == (["https"], "erp.example:8443", "/warranty")
    for name, document in zip(FILES, documents, strict=True):
        VALIDATORS[name](document).validate()


@pytest.mark.parametrize(
    ("arguments", "words"), [(["--url", "erp.example"], "Give the address"), (["taken"], "Name another folder")]
)
def test_a_wrong_argument_gets_its_cure(tmp_path, arguments, words):
    (tmp_path / "taken").touch()
    run = write(tmp_path, *arguments)
    assert run.returncode != 0
    assert words in run.stderr
    assert "Traceback" not in run.stderr
