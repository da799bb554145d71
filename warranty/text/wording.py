"""Lengths, amounts and warranties in words, in the study's own units."""

import re
from dataclasses import dataclass, replace
from typing import Any, Protocol, Self

from warranty.text import numbers
from warranty.text.findings import sentence as sentence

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
_GENERAL_WARNINGS = {
    "at_bound": "One of the limits on the offer keeps a better warranty out.",
    "cost_understated": "The published method charges under half of what will be paid out. Budget for the payout.",
    "extrapolation": "The expected life is over twice the oldest age in the data, so late failures are a projection.",
    "failures_after_stop": "Units that failed after the test plan's stop were counted as working at that time.",
    "poor_fit": "The fitted law strays from the data by more than chance allows. Try the flexible law.",
    "prior_dominates": "What was assumed beforehand says more than the data, so the answer rests mostly on it.",
}
_NOUNS = ("second", "minute", "hour", "day", "week", "month", "quarter", "year", "cycle", "mile", "time unit")
# Control characters, lone surrogates, and the marks that would reorder the figures around a label.
_UNSAFE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\u2028-\u202e\u2066-\u2069]+")


# The schemas word their refusals through this package, so it knows them only by their shape.
class _Request(Protocol):
    @property
    def time_unit(self) -> str | None: ...
    @property
    def currency(self) -> str | None: ...
    @property
    def economics(self) -> Any: ...
    @property
    def curves(self) -> object: ...


class _Offer(Protocol):
    @property
    def w1(self) -> float: ...
    @property
    def w2(self) -> float: ...


class _Warning(Protocol):
    @property
    def code(self) -> str: ...
    @property
    def message(self) -> str: ...
    @property
    def plain(self) -> str | None: ...


def printable(text: str | None) -> str:
    """A user's text on one line, with nothing that a terminal or a browser would obey."""
    return _UNSAFE.sub(" ", text or "").strip()


def law_name(distribution: str) -> str:
    return _LAW_NAMES.get(distribution, distribution)


def warning_title(code: str) -> str:
    return _WARNING_TITLES.get(code, code.replace("_", " ").capitalize())


def plainly(warning: _Warning) -> str:
    """A result from an earlier release has only the message, with its fields' names, and so gets a general word."""
    return warning.plain or _GENERAL_WARNINGS.get(warning.code, warning.message)


@dataclass(frozen=True)
class Wording:
    time_unit: str
    currency: str
    # Whether today's warranty was left out, so that nothing may be called today's.
    is_assumed: bool
    # What a buyer gets in the free period.
    remedy: str

    @classmethod
    def of(cls, request: _Request) -> Self:
        money = request.economics
        remedy = "replacement" if money.claim_cost is None and not request.curves else "repair or replacement"
        return replace(
            cls.named(request.time_unit, request.currency), is_assumed=not money.standard_warranty, remedy=remedy
        )

    @classmethod
    def named(cls, time_unit: str | None, currency: str | None) -> Self:
        """For lengths and amounts alone, where there is no request."""
        unit = printable(time_unit) or "time unit"
        return cls(unit + "s" * (unit.lower() in _NOUNS), printable(currency), False, "repair or replacement")

    @property
    def baseline(self) -> str:
        return "the assumed warranty" if self.is_assumed else "today's warranty"

    @property
    def baseline_label(self) -> str:
        return "Assumed warranty" if self.is_assumed else "Today"

    def length(self, value: float) -> str:
        shown, singular = numbers.length(value), self.time_unit.removesuffix("s")
        return f"{shown} {singular if shown == '1' and singular.lower() in _NOUNS else self.time_unit}"

    def money(self, value: float) -> str:
        return f"{numbers.money(value)} {self.currency}".rstrip()

    def rough_money(self, value: float) -> str:
        """To two digits, for an amount that is only "about"."""
        return f"{numbers.number(float(f'{value:.2g}'), 2)} {self.currency}".rstrip()

    def in_currency(self, title: str) -> str:
        return f"{title} ({self.currency})" if self.currency else title

    def offer(self, outcome: _Offer) -> str:
        return self.lengths(outcome.w1, outcome.w2)

    def lengths(self, w1: float, w2: float) -> str:
        if not w2:
            return "no warranty"
        if not w1:
            return f"pro-rata for {self.length(w2)}"
        if numbers.length(w1) == numbers.length(w2):
            return f"free for {self.length(w2)}"
        return f"free for {numbers.length(w1)}, then pro-rata to {self.length(w2)}"


def is_free_only(outcome: _Offer) -> bool:
    """Also where the pro-rata period is too short to show in the digits given."""
    return numbers.length(outcome.w1) == numbers.length(outcome.w2)
