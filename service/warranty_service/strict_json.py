"""Reads a JSON body, and refuses what could be read in two ways."""

import json
from collections import Counter
from typing import Any

from warranty_service.api.errors import ApiError

_MOST_FIELDS = 1000


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(pairs) > _MOST_FIELDS:
        detail = f"One object has {len(pairs):,} fields, far more than any in a request. Send rows as an array."
        raise ApiError(422, "invalid_request", detail)
    members = dict(pairs)
    if len(members) < len(pairs):
        [(name, _)] = Counter(name for name, _ in pairs).most_common(1)
        raise ApiError(400, "duplicate_field", f"The field {name[:40]!a} is given twice in one object. Keep one.")
    return members


_decode = json.JSONDecoder(object_pairs_hook=_object).decode


def parse_json(body: bytes) -> Any:
    """NaN and Infinity pass, so that validation can point at them."""
    try:
        return _decode(body.decode(json.detect_encoding(body)))
    except json.JSONDecodeError as error:
        if error.doc.strip():
            cause = (
                f"is not JSON. {error.msg.removesuffix(' at')} at line {error.lineno}, column {error.colno}. Mend it"
            )
        else:
            cause = "is empty. Send the request as JSON"
    except UnicodeDecodeError as error:
        cause = f"is not UTF-8 text, from byte {error.start}. Send JSON in UTF-8"
    except RecursionError:
        cause = "is nested far more deeply than any request. Send the fields that /docs lists"
    except ValueError:
        cause = "holds a number of thousands of digits. Shorten it"
    raise ApiError(400, "invalid_json", f"The body {cause}.")
