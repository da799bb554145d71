"""The table of usual lengths in words: what each would cost over today's, and the rise in sales that pays for it."""

from warranty.data.reach import is_far_beyond_data
from warranty.schema.result import Outcome, UsualLength
from warranty.schema.summary import LengthRow
from warranty.text import numbers
from warranty.text.wording import Wording


def extra_range(found: Outcome | UsualLength) -> str:
    return f"{numbers.money(found.extra_payout_low or 0)} to {numbers.money(found.extra_payout_high or 0)}"


def break_even_range(found: Outcome | UsualLength, sign: int = 1) -> str:
    """With a sign of −1, of the fall in sales."""
    low, high = found.break_even_low, found.break_even_high
    if low is None:
        return "past any rise"
    if high is None:
        return f"{numbers.percent(sign * low)} or {'more' if sign > 0 else 'less'}"
    return " to ".join(map(numbers.percent, sorted((sign * low, sign * high))))


def length_rows(lengths: list[UsualLength], today: float, oldest_age: float, say: Wording) -> list[LengthRow]:
    def row(found: UsualLength) -> LengthRow:
        label, lift = say.length(found.length), found.break_even_lift
        figures = {"length": found.length, "payout": numbers.money(found.payout_per_unit)}
        if found.length == today:
            return LengthRow(**figures, label=f"{label} (today)", extra_payout="", break_even="")
        return LengthRow(
            **figures,
            label=label + ", far past the data" * is_far_beyond_data(found.length, oldest_age),
            extra_payout=f"{numbers.money(found.extra_payout)} ({extra_range(found)})",
            break_even="no such point" if lift is None else f"{numbers.percent(lift)} ({break_even_range(found)})",
        )

    return [row(found) for found in lengths]


def next_length(lengths: list[UsualLength], today: float, oldest_age: float, say: Wording) -> str:
    """What the next longer one takes, in a sentence. Empty where the data cannot say."""
    found = next((each for each in lengths if each.length > today), None)
    if not found or is_far_beyond_data(found.length, oldest_age):
        return ""
    lift = found.break_even_lift
    pays = "takes the whole margin" if lift is None else f"pays if sales rise by {numbers.percent(lift)}"
    return (
        f"Going from {numbers.length(today)} to {say.length(found.length)} costs {say.money(found.extra_payout)} "
        f"more a unit, and {pays}."
    )
