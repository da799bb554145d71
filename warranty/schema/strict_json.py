"""Reads JSON, and refuses what could be read in two ways."""

import json
from collections import Counter
from typing import Any

_MOST_FIELDS = 1000


class InvalidJson(Exception):
    """`code` is stable, and `detail` names the cause and the cure."""

    def __init__(self, code: str, detail: str) -> None:
        super().__init__(code, detail)
        self.code = code
        self.detail = detail


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(pairs) > _MOST_FIELDS:
        detail = f"One object has {len(pairs):,} fields, far more than any in a request. Give rows as an array."
        raise InvalidJson("invalid_request", detail)
    members = dict(pairs)
    if len(members) < len(pairs):
        [(name, _)] = Counter(name for name, _ in pairs).most_common(1)
        raise InvalidJson("duplicate_field", f"The field {name[:40]!a} is given twice in one object. Keep one.")
    return members


_decode = json.JSONDecoder(object_pairs_hook=_object).decode


def parse_json(content: bytes, subject: str) -> Any:
    """NaN and Infinity pass, so that validation can point at them. `subject` begins a message: "The file"."""
    try:
        return _decode(content.decode(json.detect_encoding(content)))
    except json.JSONDecodeError as error:
        if error.doc.strip():
            cause = (
                f"is not JSON. {error.msg.removesuffix(' at')} at line {error.lineno}, column {error.colno}. Mend it"
            )
        else:
            cause = "is empty. Give the request as JSON"
    except UnicodeDecodeError as error:
        cause = f"is not UTF-8 text, from byte {error.start}. Give JSON in UTF-8"
    except RecursionError:
        cause = "is nested far more deeply than any request. Give the fields that /docs lists"
    except ValueError:
        cause = "holds a number of thousands of digits. Shorten it"
    raise InvalidJson("invalid_json", f"{subject} {cause}.")
