"""The API's description, in OpenAPI 3.1."""

from collections.abc import Iterator
from typing import Any

from fastapi import FastAPI
from fastapi.dependencies.models import Dependant
from fastapi.routing import APIRoute
from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema
from pydantic_core import core_schema

from warranty_service.openapi.operations import Description, Reads, problem

_REFERENCE = "#/components/schemas/{model}"
_SECURITY_SCHEMES = {
    "bearer": {"type": "http", "scheme": "bearer", "description": "The API key. Not needed if the service has none."},
    "basic": {"type": "http", "scheme": "basic", "description": "Any user name, with the API key as the password."},
}


class _Flat(GenerateJsonSchema):
    """An optional field is one that may be absent. Mappers refuse the union with null that pydantic would write."""

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        written = super().default_schema(schema)
        return {key: value for key, value in written.items() if (key, value) != ("default", None)}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def _query_parameters(model: type[BaseModel]) -> list[dict[str, Any]]:
    fields = model.model_json_schema(schema_generator=_Flat)["properties"]
    return [
        {"name": name, "in": "query", "required": False, "description": field.pop("description"), "schema": field}
        for name, field in fields.items()
    ]


def _finished(schemas: dict[str, Any]) -> dict[str, Any]:
    for schema in schemas.values():
        # Requests come back in answers too, and a client must not fail on a field that is added later.
        schema.pop("additionalProperties", None)
        for field in schema["properties"].values():
            # pydantic drops a field's description where its type has the same one.
            if "$ref" in field:
                field.setdefault("description", schemas[field["$ref"].rpartition("/")[2]]["description"])
    return schemas


def _reads_of(dependant: Dependant) -> Iterator[Reads]:
    for dependency in dependant.dependencies:
        yield from _reads_of(dependency)
        if reads := getattr(dependency.call, "reads", None):
            yield reads


def _operation(route: APIRoute, problem_model: type[BaseModel]) -> Description:
    own, reads = route.openapi_extra or {}, list(_reads_of(route.dependant))
    statuses = {403, *own["problems"], *(status for part in reads for status in part.problems)}
    if own["needs_key"]:
        statuses.add(401)
    responses = own["answers"] | {status: problem(status, problem_model) for status in sorted(statuses)}
    parameters = [
        entry for part in reads for entry in (_query_parameters(part.query) if part.query else part.parameters)
    ]
    body = next((part.body for part in reads if part.body), None)
    return {
        "tags": route.tags,
        "summary": route.summary,
        "description": route.description,
        "operationId": route.operation_id,
        **({"parameters": parameters} if parameters else {}),
        **({"requestBody": {"content": body, "required": True}} if body else {}),
        "responses": {str(status): response for status, response in responses.items()},
        "security": [{"bearer": []}, {"basic": []}] if own["needs_key"] else [],
    }


def _with_references(node: Any, models: dict[str, type[BaseModel]]) -> Any:
    """A copy in which each model has become a reference, and has been added to `models`."""
    if isinstance(node, type) and issubclass(node, BaseModel):
        models[node.__name__] = node
        return {"$ref": _REFERENCE.format(model=node.__name__)}
    if isinstance(node, dict):
        return {key: _with_references(value, models) for key, value in node.items()}
    return node


def describe(app: FastAPI, problem_model: type[BaseModel]) -> dict[str, Any]:
    """Routes parse their bodies in helper processes and write their own JSON, so FastAPI cannot infer this."""
    paths: dict[str, Description] = {}
    for route in app.routes:
        if isinstance(route, APIRoute) and route.include_in_schema:
            for method in route.methods or ():
                paths.setdefault(route.path, {})[method.lower()] = _operation(route, problem_model)
    models: dict[str, type[BaseModel]] = {}
    paths = _with_references(paths, models)
    _, schemas = models_json_schema(
        [(model, "validation") for model in models.values()], ref_template=_REFERENCE, schema_generator=_Flat
    )
    return {
        "openapi": "3.1.0",
        "info": {"title": app.title, "description": app.description, "version": app.version},
        "paths": paths,
        "tags": app.openapi_tags,
        "components": {"schemas": _finished(schemas["$defs"]), "securitySchemes": _SECURITY_SCHEMES},
    }
