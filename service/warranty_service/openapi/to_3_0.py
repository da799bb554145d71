"""From OpenAPI 3.1 to 3.0, whose schemas follow an older draft of JSON Schema."""

from typing import Any

from warranty_service.openapi.operations import Description


def to_openapi_3_0(document: Description) -> Description:
    components = document["components"]
    schemas = {name: _schema(schema) for name, schema in components["schemas"].items()}
    return document | {
        "openapi": "3.0.3",
        "paths": _with_older_schemas(document["paths"]),
        "components": components | {"schemas": schemas},
    }


def _with_older_schemas(node: Any) -> Any:
    if isinstance(node, list):
        return [_with_older_schemas(item) for item in node]
    if isinstance(node, dict):
        return {key: _older(key, item) for key, item in node.items()}
    return node


def _older(key: str, node: Any) -> Any:
    if key == "text/html":
        # As a file. OpenAPI Generator's Java client would parse a plain string as JSON.
        return {"schema": {"type": "string", "format": "binary"}}
    return _schema(node) if key == "schema" else _with_older_schemas(node)


def _schema(schema: Description) -> Description:
    if "$ref" in schema:
        return {"$ref": schema["$ref"]}
    older = dict(schema)
    for exclusive, bound in (("exclusiveMinimum", "minimum"), ("exclusiveMaximum", "maximum")):
        if exclusive in schema:
            older |= {bound: schema[exclusive], exclusive: True}
    if "items" in schema:
        older["items"] = _schema(schema["items"])
    if fields := schema.get("properties"):
        older["properties"] = {name: _schema(field) for name, field in fields.items()}
        # 3.0 allows nothing beside a $ref, and mappers refuse the usual cure, allOf. So the parent says it.
        if notes := [f"- {name}: {field['description']}" for name, field in fields.items() if "$ref" in field]:
            older["description"] = "\n".join([schema["description"], "", *notes])
    return older
