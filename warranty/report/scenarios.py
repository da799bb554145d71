"""The scenarios as rows to compare, each with what it changes."""

from collections.abc import Iterator
from dataclasses import dataclass

from warranty.report.inputs import labelled_fields
from warranty.schema.request import StudyRequest, Terms
from warranty.schema.result import Failure, Outcome, StudyResult
from warranty.text.wording import OBJECTIVE_NAMES, Wording, printable


@dataclass(frozen=True)
class ScenarioRow:
    name: str
    changes: str
    optimum: Outcome | None
    error: Failure | None = None


def scenario_rows(request: StudyRequest, result: StudyResult) -> list[ScenarioRow]:
    terms, say = Terms.of(request), Wording.of(request)
    return [
        ScenarioRow(
            printable(found.name) or f"Scenario {number}",
            "; ".join(_changes(terms, terms.varied(asked), say)) or "No change",
            found.optimum,
            found.error,
        )
        for number, (asked, found) in enumerate(zip(request.scenarios, result.scenarios, strict=True), 1)
    ]


def _changes(base: Terms, varied: Terms, say: Wording) -> Iterator[str]:
    """A scenario replaces whole blocks, so what it leaves out is a change too, and an easy one to miss."""
    if varied.objective != base.objective:
        yield OBJECTIVE_NAMES[varied.objective].capitalize()
    before = labelled_fields(base.economics, say) | labelled_fields(base.policy, say)
    after = labelled_fields(varied.economics, say) | labelled_fields(varied.policy, say)
    for label in before | after:
        if before.get(label) != after.get(label):
            yield f"{label}: {after.get(label, 'not given')}"
