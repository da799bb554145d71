"""From OpenAPI 3.0 to Swagger 2.0. Their schemas are alike, but operations are laid out differently."""

from typing import Any
from urllib.parse import urlsplit

from warranty_service.openapi.operations import JSON, Description

_FORM = "multipart/form-data"


def to_swagger_2_0(document: Description) -> Description:
    document = _with_older_references(document)
    components = document["components"]
    return {
        "swagger": "2.0",
        "info": document["info"],
        **_address(document),
        "tags": document["tags"],
        "paths": {
            path: {method: _operation(operation) for method, operation in operations.items()}
            for path, operations in document["paths"].items()
        },
        "definitions": components["schemas"],
        "securityDefinitions": {name: _security(scheme) for name, scheme in components["securitySchemes"].items()},
    }


def _with_older_references(node: Any) -> Any:
    if isinstance(node, list):
        return [_with_older_references(item) for item in node]
    if isinstance(node, dict):
        if "$ref" in node:
            return {"$ref": node["$ref"].replace("#/components/schemas/", "#/definitions/")}
        return {key: _with_older_references(item) for key, item in node.items()}
    return node


def _address(document: Description) -> Description:
    if "servers" not in document:
        return {"basePath": "/"}
    url = urlsplit(document["servers"][0]["url"])
    return {"schemes": [url.scheme], "host": url.netloc, "basePath": url.path or "/"}


def _security(scheme: Description) -> Description:
    if scheme["scheme"] == "basic":
        return {"type": "basic", "description": scheme["description"]}
    # 2.0 knows no bearer scheme, so the caller writes the whole header.
    description = "The word Bearer, a space and the API key. Not needed if the service has none."
    return {"type": "apiKey", "in": "header", "name": "Authorization", "description": description}


def _operation(operation: Description) -> Description:
    older = {key: value for key, value in operation.items() if key not in ("parameters", "requestBody", "responses")}
    parameters = [_inline(parameter) for parameter in operation.get("parameters", ())]
    if body := operation.get("requestBody"):
        # An operation has a body or a form, never a choice of the two.
        media_type = _FORM if _FORM in body["content"] else JSON
        older["consumes"] = [media_type]
        schema = body["content"][media_type]["schema"]
        parameters += _form_fields(schema) if media_type == _FORM else [_body(schema, body["required"])]
    responses = operation["responses"]
    media_types = (media_type for response in responses.values() for media_type in response.get("content", ()))
    return older | {
        "produces": list(dict.fromkeys(media_types)),
        "parameters": parameters,
        "responses": {status: _response(response) for status, response in responses.items()},
    }


def _inline(parameter: Description) -> Description:
    """A parameter or a header holds its schema's keywords itself."""
    schema: Description = parameter["schema"]
    return {key: value for key, value in parameter.items() if key != "schema"} | schema


def _body(schema: Description, is_required: bool) -> Description:
    return {"name": "body", "in": "body", "required": is_required, "description": "The request.", "schema": schema}


def _form_fields(schema: Description) -> list[Description]:
    return [
        {"name": name, "in": "formData", "required": name in schema["required"]}
        | ({"type": "file", "description": field["description"]} if field.get("format") == "binary" else field)
        for name, field in schema["properties"].items()
    ]


def _response(response: Description) -> Description:
    older = {"description": response["description"]}
    if "headers" in response:
        older["headers"] = {name: _inline(header) for name, header in response["headers"].items()}
    if "content" in response:
        older["schema"] = next(iter(response["content"].values()))["schema"]
    return older
