"""Lengths, amounts and warranties in words, in the study's own units."""

import re
from dataclasses import dataclass
from typing import Self

from warranty.report import numbers
from warranty.schema.request import StudyRequest
from warranty.schema.result import Outcome

OBJECTIVE_NAMES = {"published": "published method", "full_cost": "full-cost method"}
_LAW_NAMES = {"weibull": "Weibull", "rayleigh": "Rayleigh"}
_WARNING_TITLES = {
    "claims_after_cover": "Some claims came after cover ended",
    "cohorts_differ": "Some batches are worse than others",
    "cover_ended": "Returns seem to stop where cover ends",
    "far_beyond_data": "The offer runs far beyond the data",
    "market_assumed": "The market's warranty is assumed",
    "at_bound": "A limit holds the answer",
    "cost_understated": "Claims cost more than the method counts",
    "extrapolation": "The answer looks beyond the data",
    "failures_after_stop": "Some failures came after the test's end",
    "few_failures": "Few failures",
    "not_converged": "The computation did not settle",
    "poor_fit": "The life curve fits the data poorly",
    "prior_dominates": "Assumptions outweigh the data",
}
_NOUNS = ("second", "minute", "hour", "day", "week", "month", "quarter", "year", "cycle", "mile", "time unit")
# Control characters, lone surrogates, and the marks that would reorder the figures around a label.
_UNSAFE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\u2028-\u202e\u2066-\u2069]+")


def printable(text: str | None) -> str:
    """A user's text on one line, with nothing that a terminal or a browser would obey."""
    return _UNSAFE.sub(" ", text or "").strip()


def law_name(distribution: str) -> str:
    return _LAW_NAMES.get(distribution, distribution)


def warning_title(code: str) -> str:
    return _WARNING_TITLES.get(code, code.replace("_", " ").capitalize())


@dataclass(frozen=True)
class Wording:
    time_unit: str
    currency: str

    @classmethod
    def of(cls, request: StudyRequest) -> Self:
        unit = printable(request.time_unit) or "time unit"
        return cls(unit + "s" * (unit.lower() in _NOUNS), printable(request.currency))

    def length(self, value: float) -> str:
        shown, singular = numbers.length(value), self.time_unit.removesuffix("s")
        return f"{shown} {singular if shown == '1' and singular.lower() in _NOUNS else self.time_unit}"

    def money(self, value: float) -> str:
        return f"{numbers.money(value)} {self.currency}".rstrip()

    def in_currency(self, title: str) -> str:
        return f"{title} ({self.currency})" if self.currency else title

    def offer(self, outcome: Outcome) -> str:
        if not outcome.w2:
            return "no warranty"
        if not outcome.w1:
            return f"pro-rata for {self.length(outcome.w2)}"
        if is_free_only(outcome):
            return f"free for {self.length(outcome.w2)}"
        return f"free for {numbers.length(outcome.w1)}, then pro-rata to {self.length(outcome.w2)}"


def is_free_only(outcome: Outcome) -> bool:
    """Also where the pro-rata period is too short to show in the digits given."""
    return numbers.length(outcome.w1) == numbers.length(outcome.w2)
