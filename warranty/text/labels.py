"""What people call each input, within a sentence."""

LABELS = {
    "as_of": "the as-of date",
}
