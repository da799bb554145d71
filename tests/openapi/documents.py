import json

from tests.reference import ROOT

FILES = ("openapi-3.1.json", "openapi-3.0.json", "swagger-2.0.json")


def load(name="openapi-3.1.json"):
    return json.loads((ROOT / "openapi" / name).read_text())


def operations(document):
    """Each operation, under its method and path."""
    return {
        f"{method.upper()} {path}": operation
        for path, methods in document["paths"].items()
        for method, operation in methods.items()
    }


def models(document):
    return document.get("definitions") or document["components"]["schemas"]


def resolved(document, schema):
    return models(document)[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema


def bodies(operation):
    """The schemas of the request and of the answers, in any version."""
    body_parameters = [parameter for parameter in operation.get("parameters", ()) if parameter["in"] == "body"]
    for part in (operation.get("requestBody", {}), *body_parameters, *operation["responses"].values()):
        yield from (holder["schema"] for holder in (part, *part.get("content", {}).values()) if "schema" in holder)


def schemas(document):
    """Every schema at any depth, with the place where it is."""
    waiting = list(models(document).items())
    for route, operation in operations(document).items():
        waiting += [(route, body) for body in bodies(operation)]
        waiting += [(route, item["schema"]) for item in operation.get("parameters", ()) if "schema" in item]
    while waiting:
        place, schema = waiting.pop()
        yield place, schema
        waiting += [(f"{place}.{name}", field) for name, field in schema.get("properties", {}).items()]
        if "items" in schema:
            waiting.append((f"{place}[]", schema["items"]))
