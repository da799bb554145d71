"""Tries the answers to a question before it is asked, so that every choice that is offered leads somewhere."""

from collections.abc import Callable
from dataclasses import dataclass, field

from warranty.files.errors import FileRefused
from warranty.files.options import ReadOptions
from warranty.schema.explain import FieldError
from warranty.text.findings import joined

# With fewer bad cells than this for each row, it is the cells that are wrong, and not the choice.
_FEW_BAD_CELLS = 0.1


@dataclass
class Trials:
    read: Callable[[ReadOptions], object]
    # A choice that there is no time to try is offered.
    most: int
    _tried: dict[ReadOptions, FileRefused | None] = field(default_factory=dict)

    def fair(self, refusal: FileRefused, options: ReadOptions) -> FileRefused:
        """The questions without their dead ends. If one has nothing else, what is really wrong with the file."""
        if not (questions := _questions(refusal, options)):
            return refusal
        errors = list(refusal.errors)
        for question in questions:
            ends = {choice: self._dead_end(_with(options, question, choice)) for choice in question.choices or ()}
            if not all(ends.values()):
                # That none of the columns is meant can always be said.
                choices = [choice for choice, end in ends.items() if not end or choice == "none"]
                errors[errors.index(question)] = FieldError.of(question.said, question.pointer, choices)
            # A later question may only wait for the first. That of the dates also tells what to do if no order fits.
            elif question is questions[0] and question.pointer != "/date_order":
                return next(end for end in ends.values() if end)
        errors += self._asked_of_every_sheet(questions[0], options) if questions[0].pointer == "/sheet" else []
        asked = FileRefused(
            refusal.code, joined([refusal.said, *(e.said for e in errors[len(refusal.errors) :])]), errors
        )
        asked.columns = refusal.columns
        return asked

    def _outcome(self, options: ReadOptions) -> FileRefused | None:
        if options not in self._tried and len(self._tried) < self.most:
            self._tried[options] = None
            try:
                self.read(options)
            except FileRefused as refusal:
                self._tried[options] = refusal.with_traceback(None)
        return self._tried.get(options)

    def _dead_end(self, options: ReadOptions) -> FileRefused | None:
        if not (refusal := self._outcome(options)) or refusal.bad_share < _FEW_BAD_CELLS:
            return None
        if not (questions := _questions(refusal, options)):
            return None if refusal.code == "ambiguous_file" and refusal.errors else refusal
        ends = []
        for choice in questions[0].choices or ():
            if not (end := self._dead_end(_with(options, questions[0], choice))):
                return None
            ends.append(end)
        return ends[0]

    def _asked_of_every_sheet(self, question: FieldError, options: ReadOptions) -> list[FieldError]:
        outcomes = [self._outcome(_with(options, question, choice)) for choice in question.choices or ()]
        asked = [_questions(outcome, options) if outcome else [] for outcome in outcomes]
        return [error for error in asked[0] if all(error.pointer in (e.pointer for e in own) for own in asked)]


def _questions(refusal: FileRefused, options: ReadOptions) -> list[FieldError]:
    errors = refusal.errors if refusal.code == "ambiguous_file" else []
    return [error for error in errors if error.choices and not getattr(options, error.pointer[1:], True)]


def _with(options: ReadOptions, question: FieldError, choice: str) -> ReadOptions:
    return ReadOptions.model_validate(dict(options) | {question.pointer[1:]: choice[:200]})
