"""A study that has been run, and can be asked more."""

import os
from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import Any

from warranty.advice.schema import Draft
from warranty.numerics.blas import one_blas_thread
from warranty.pricing.what_if import what_if
from warranty.report import render_report
from warranty.report.comparison import Comparison
from warranty.report.verdict import Verdict
from warranty.schema.explain import checked
from warranty.schema.finding import defaults_in, doubts_in
from warranty.schema.request import Offer, StudyRequest, Terms, Variation
from warranty.schema.result import Outcome, StudyResult, WhatIf
from warranty.schema.terms import Economics, Policy
from warranty.study.quotes import price_offers
from warranty.study.run import analyse
from warranty.text.wording import plainly, printable, warning_title

# Each sets the others, so a new one replaces whichever the study had.
_BENEFIT = ("sales_lift", "benefit_ratio", "benefit_rate")


class Study:
    """Runs a study in this process, and keeps its posterior for quotes, what-ifs and the report.

    Takes what `draft_request` gave, a `StudyRequest`, or its dict. Raises `StudyError` if the study has no answer.
    """

    request: StudyRequest
    result: StudyResult

    def __init__(self, request: Draft | StudyRequest | Mapping[str, Any]) -> None:
        given = request.request if isinstance(request, Draft) else request
        self.request = given if isinstance(given, StudyRequest) else checked(StudyRequest, dict(given))
        analysis = analyse(self.request)
        self.result, self._predictive = analysis.result, analysis.predictive

    @one_blas_thread()
    def quote(self, w1: float, w2: float | None = None, **changes: Any) -> Outcome:
        """The worth of a warranty that is free up to w1, and pro-rata from there to w2. `changes` are as in what_if."""
        offer = checked(Offer, {"w1": w1, "w2": w1 if w2 is None else w2})
        return price_offers(self._predictive, self._terms(changes), [(offer.w1, offer.w2)])[0]

    @one_blas_thread()
    def what_if(self, **changes: Any) -> WhatIf:
        """The best warranty, and its sensitivity, with some figures changed and the rest as they were.

        A change is objective, today, or any field of the request's economics or policy. None removes a figure.
        """
        return what_if(self._terms(changes), self._predictive)

    def write_report(self, path: str | os.PathLike[str]) -> None:
        """Writes the report, as one HTML page that needs no other file."""
        page = render_report(self.request, self.result, self._predictive)
        Path(path).expanduser().write_text(page, encoding="utf-8")

    def _terms(self, changes: dict[str, Any]) -> Terms:
        changes = {"standard_warranty" if name == "today" else name: value for name, value in changes.items()}
        if "rebate_shape" in changes:
            changes.setdefault("rebate", "linear" if changes["rebate_shape"] is None else "nonlinear")
        if changes.keys() & _BENEFIT:
            changes = dict.fromkeys(_BENEFIT) | changes
        objective = changes.pop("objective", self.request.objective)
        if objective == "published":
            changes.setdefault("scale_with_sales", False)
        limits = {name: changes.pop(name) for name in Policy.model_fields if name in changes}
        economics = checked(Economics, dict(self.request.economics) | changes)
        policy = checked(Policy, dict(self.request.policy) | limits)
        return Terms.of(self.request).varied(
            checked(Variation, {"economics": economics, "policy": policy, "objective": objective})
        )

    def _paragraphs(self) -> list[str]:
        request, result, predictive = self.request, self.result, self._predictive
        verdict = Verdict.of(request, result, predictive, Comparison.of(request, result, predictive))
        name = printable(request.name)
        return [
            f"{name}: {verdict.headline}" if name else verdict.headline,
            *(
                f"Free for {row.label}: an extra payout of {row.extra_payout} a unit. Break-even: {row.break_even}."
                for row in verdict.lengths
                if row.extra_payout and verdict.lift_is_assumed
            ),
            *verdict.paragraphs,
            *(f"Warning: {warning_title(warning.code)}. {plainly(warning)}" for warning in result.warnings),
            *(f"Before you rely on this: {doubt}" for doubt in doubts_in(result.findings)),
            *filter(None, [" ".join(defaults_in(result.findings))]),
        ]

    def __str__(self) -> str:
        return "\n\n".join(self._paragraphs())

    def __repr__(self) -> str:
        return f"<Study: {self._paragraphs()[0]}>"

    def _repr_html_(self) -> str:
        headline, *rest = map(escape, self._paragraphs())
        paragraphs = "".join(f"<p>{text}</p>" for text in rest)
        # The classes keep a notebook from setting "$5 to $7" as mathematics.
        return f"<div class='tex2jax_ignore mathjax_ignore'><h3>{headline}</h3>{paragraphs}</div>"
