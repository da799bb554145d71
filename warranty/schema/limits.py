"""How large a request may be. Pass a `Limits` as pydantic's validation context to change the defaults."""

import sys
from dataclasses import dataclass, fields

from pydantic import ValidationInfo


@dataclass(frozen=True)
class Limits:
    rows: int = 500_000
    scenarios: int = 100
    quotes: int = 1_000
    forecast_periods: int = 1_000
    target_ess: int = 1_000_000
    close_products: int = 2_000


# For a request that was accepted earlier, perhaps under other limits.
UNLIMITED = Limits(*[sys.maxsize] * len(fields(Limits)))
_DEFAULT = Limits()


def limits_of(info: ValidationInfo) -> Limits:
    return info.context if isinstance(info.context, Limits) else _DEFAULT
