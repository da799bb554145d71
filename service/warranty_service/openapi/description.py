"""The API's description, in OpenAPI 3.1."""

from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema
from pydantic_core import core_schema

from warranty.schema.request import QuoteRequest, StudyRequest
from warranty.schema.result import Quotes
from warranty_service.api.schemas import Health, ListQuery, Problem, Study, StudyList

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


def describe(app: FastAPI) -> dict[str, Any]:
    from warranty.files import LifeDataFile, ReadOptions

    document = get_openapi(
        title=app.title, version=app.version, description=app.description, routes=app.routes, tags=app.openapi_tags
    )
    document["paths"]["/v1/studies"]["get"]["parameters"] = _query_parameters(ListQuery)
    document["paths"]["/v1/life-data"]["post"]["parameters"] = _query_parameters(ReadOptions)
    models = (StudyRequest, Study, StudyList, QuoteRequest, Quotes, LifeDataFile, Health, Problem)
    _, schemas = models_json_schema(
        [(model, "validation") for model in models], ref_template="#/components/schemas/{model}", schema_generator=_Flat
    )
    document["components"] = {"schemas": _finished(schemas["$defs"]), "securitySchemes": _SECURITY_SCHEMES}
    return document
