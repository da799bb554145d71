"""Numbers as people read them, at any size."""

import math

_PLAIN_FROM, _PLAIN_BELOW = 1e-4, 1e15
_NEXT_TO_NOTHING = "under 0.0001"


def number(value: float, digits: int = 3) -> str:
    """To this many significant digits, but with every digit before the point."""
    if not value:
        return "0"
    if _PLAIN_FROM <= abs(value) < _PLAIN_BELOW:
        decimals = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
        text = f"{value:,.{decimals}f}"
        text = text.rstrip("0").rstrip(".") if decimals else text
    else:
        text = scientific(value, digits)
    return "−" + text[1:] if value < 0 else text


def rough(value: float) -> str:
    """For an estimate whose range may span powers of ten, where more digits would only mislead."""
    return number(float(f"{value:.3g}")) if abs(value) < 1e9 else scientific(value, 3)


def scientific(value: float, digits: int) -> str:
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{float(mantissa):.{digits}g}e{int(exponent)}"


def length(value: float) -> str:
    """A length that someone chose, such as a legal minimum of 12.25, keeps all its digits."""
    is_chosen = math.isclose(value, float(f"{value:.8g}"), rel_tol=1e-13)
    return number(value, 8 if is_chosen else 3)


def money(value: float) -> str:
    if 0 < abs(value) < _PLAIN_FROM:
        return _NEXT_TO_NOTHING
    if 0.1 <= abs(value) < 10_000:
        return f"{value:,.2f}".replace("-", "−")
    return number(value, 2 if abs(value) < 0.1 else 3)


def percent(share: float) -> str:
    if 0 < abs(100 * share) < _PLAIN_FROM:
        return f"{_NEXT_TO_NOTHING}%"
    # Rounding must not turn a likelihood into a certainty.
    return "over 99.9%" if 0.999 < share < 1 else f"{number(100 * share)}%"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def tick(value: float) -> str:
    """Short enough for the axis of a narrow plot."""
    if abs(value) >= 1e10:
        return scientific(value, 6).replace("-", "−")
    for size, suffix in ((1e6, "M"), (1e3, "k")):
        if abs(value) >= size and (value % (size / 10) == 0):
            return number(value / size, 6) + suffix
    return number(value, 6)
