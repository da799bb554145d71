"""What people call each input, within a sentence. Each area lists its own, and one with no label is for JSON alone."""

from warranty.text.inputs import close, reading
from warranty.text.inputs.figures import FIGURES

LABELS = {name: figure.label for name, figure in FIGURES.items()} | reading.LABELS | close.LABELS
# A request's fields that a person gives under another name.
_GIVEN_AS = {"standard_warranty": "today", "cover": "today", "prior": "life"}


def given_as(path: str) -> str:
    """The input by which a person sets a request's field: min_free for policy.min_free."""
    name = path.rpartition(".")[2]
    return _GIVEN_AS.get(name, name)
