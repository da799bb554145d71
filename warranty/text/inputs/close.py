"""The inputs that only a close has."""

LABELS = {
    "previous": "the previous close",
}
