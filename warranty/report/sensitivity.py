"""How the offer moves with the inputs that are least sure, as rows to draw and in a sentence."""

from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple, Self

from warranty.schema.result import Outcome, Sensitivity, WhatIf
from warranty.text.wording import Wording, sentence

_INPUTS = {
    "benefit_rate": "what a longer warranty wins from buyers",
    "claim_cost": "the cost of a claim",
    "life": "how long the product lasts",
}
_CASES = {
    # A higher rate is a benefit that is used up sooner.
    ("benefit_rate", "low"): "if buyers keep valuing more length",
    ("benefit_rate", "high"): "if buyers soon stop caring",
    ("claim_cost", "low"): "if it is a quarter less",
    ("claim_cost", "high"): "if it is a quarter more",
    ("life", "low"): "at the short end of what the data allows",
    ("life", "high"): "at the long end of what the data allows",
}


class Case(NamedTuple):
    name: str
    # Absent if no warranty then meets the limits.
    optimum: Outcome | None
    regret: float

    def offer(self, say: Wording) -> str:
        return sentence(say.offer(self.optimum)) if self.optimum else "No warranty then meets the limits."

    def loss(self, say: Wording) -> str:
        lost = f"{say.money(self.regret)} a unit" if self.regret else "nothing"
        return f"Keeping this offer loses {lost}" if self.optimum else ""


class Input(NamedTuple):
    name: str
    cases: list[Case]


@dataclass(frozen=True)
class Leaning:
    # The one that matters most is first.
    inputs: list[Input]
    sentence: str

    @classmethod
    def of(cls, answer: WhatIf, say: Wording) -> Self:
        def case(entry: Sensitivity) -> Case:
            return Case(_CASES[entry.factor, entry.direction], entry.optimum, entry.regret_per_unit or 0)

        by_factor = groupby(answer.sensitivity, lambda entry: entry.factor)
        inputs = [Input(_INPUTS[factor], [case(entry) for entry in entries]) for factor, entries in by_factor]
        inputs.sort(key=_stake, reverse=True)
        return cls(inputs, _sentence(inputs[0], answer.optimum, say))


def _stake(found: Input) -> tuple[float, bool]:
    return max(case.regret for case in found.cases), any(case.optimum is None for case in found.cases)


def _sentence(first: Input, best: Outcome, say: Wording) -> str:
    regret, can_clash = _stake(first)
    if not regret and not can_clash:
        return (
            "The best offer stays the same across these changes to what buyers want, the cost of a claim and the life."
        )
    moves = ", and ".join(
        f"{say.offer(case.optimum) if case.optimum else 'ruled out by the limits'} {case.name}" for case in first.cases
    )
    cost = f" Keeping this offer could then lose up to {say.money(regret)} a unit." * (regret > 0)
    chosen = "The best offer" if best.objective == "full_cost" else "The published method's choice"
    return f"The input that matters most is {first.name}. {chosen} is {moves}.{cost}"
