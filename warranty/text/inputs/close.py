"""The inputs that only a close has."""

LABELS = {
    "inflation": "the inflation of claim costs",
    "previous": "the previous close",
}
