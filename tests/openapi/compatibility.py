"""Finds the changes between two descriptions that would break a client made from the older one."""

import math

from tests.openapi.documents import operations, resolved

_FLOORS = ("minimum", "exclusiveMinimum", "minItems", "minLength")
_CEILINGS = ("maximum", "exclusiveMaximum", "maxItems", "maxLength")


def breaking_changes(old, new):
    return list(_Comparison(old, new).changes())


def _parameters(operation):
    """As the fields of one object, since the same rules hold."""
    named = {f"{item['in']}:{item['name']}": item for item in operation.get("parameters", ())}
    return {
        "type": "object",
        "properties": {name: item["schema"] for name, item in named.items()},
        "required": [name for name, item in named.items() if item.get("required")],
    }


def _tightest(schema, keywords, sign):
    """A bound as a pair that is greater when it is tighter."""
    given = [(sign * schema[keyword], keyword.startswith("exclusive")) for keyword in keywords if keyword in schema]
    return max(given, default=(-math.inf, False))


def _narrowings(old, new):
    if "enum" in new and not ("enum" in old and set(old["enum"]) <= set(new["enum"])):
        yield "takes fewer values"
    if any(_tightest(new, ends, sign) > _tightest(old, ends, sign) for ends, sign in ((_FLOORS, 1), (_CEILINGS, -1))):
        yield "has a tighter bound"
    if new.get("pattern") not in (None, old.get("pattern")):
        yield "has another pattern"
    if "default" in old and old["default"] != new.get("default"):
        yield "has another default"
    for name in sorted(set(new.get("required", ())) - set(old.get("required", ()))):
        yield f"now requires {name}"


def _widenings(old, new):
    if "enum" in old and not ("enum" in new and set(new["enum"]) <= set(old["enum"])):
        yield "may hold a new value"
    for name in sorted(set(old.get("required", ())) - set(new.get("required", ()))):
        yield f"may now lack {name}"


class _Comparison:
    def __init__(self, old, new):
        self.old, self.new = old, new
        self.seen = set()

    def changes(self):
        before, after = operations(self.old), operations(self.new)
        yield from (f"{route} is gone" for route in before if route not in after)
        pairs = [(route, before[route], after[route]) for route in before if route in after]
        # Requests come first: a model that an answer merely hands back follows the rules for requests.
        for pair in pairs:
            yield from self.request(*pair)
        for pair in pairs:
            yield from self.answers(*pair)

    def request(self, route, old, new):
        if (old["operationId"], old["tags"]) != (new["operationId"], new["tags"]):
            yield f"{route} has another name in generated clients"
        if new["security"] and not (old["security"] and all(way in new["security"] for way in old["security"])):
            yield f"{route} asks for other credentials"
        if new.get("requestBody", {}).get("required") and not old.get("requestBody", {}).get("required"):
            yield f"{route} now requires a body"
        yield from self.schema(route, _parameters(old), _parameters(new), _narrowings)
        yield from self.content(route, old.get("requestBody", {}), new.get("requestBody", {}), _narrowings)

    def answers(self, route, old, new):
        old, new = old["responses"], new["responses"]
        yield from (f"{route} may now answer {status}" for status in new if status < "400" and status not in old)
        for status, answer in old.items():
            if status in new:
                gone = set(answer.get("headers", ())) - set(new[status].get("headers", ()))
                yield from (f"{route} {status} {header} is gone" for header in sorted(gone))
                yield from self.content(f"{route} {status}", answer, new[status], _widenings)
            elif status < "400":
                yield f"{route} {status} is gone"

    def content(self, place, old, new, rules):
        for media_type, body in old.get("content", {}).items():
            if media_type in new.get("content", {}):
                yield from self.schema(place, body["schema"], new["content"][media_type]["schema"], rules)
            else:
                yield f"{place} {media_type} is gone"

    def schema(self, place, old, new, rules):
        if old.get("$ref") != new.get("$ref"):
            yield f"{place} has another type"
            return
        if "$ref" in old:
            place = old["$ref"].rpartition("/")[2]
            if place in self.seen:
                return
            self.seen.add(place)
        old, new = resolved(self.old, old), resolved(self.new, new)
        if any(old.get(keyword) != new.get(keyword) for keyword in ("type", "format")):
            yield f"{place} has another type"
            return
        yield from (f"{place} {change}" for change in rules(old, new))
        if "items" in old:
            yield from self.schema(f"{place}[]", old["items"], new["items"], rules)
        for name, field in old.get("properties", {}).items():
            if name in new["properties"]:
                yield from self.schema(f"{place}.{name}", field, new["properties"][name], rules)
            else:
                yield f"{place}.{name} is gone"
