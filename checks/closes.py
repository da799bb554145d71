"""Closes simulated firms whose liability is known, and holds each figure against what they went on to pay.

python -m checks.closes [--histories 20] [FIRM…]
"""

import argparse
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from harness.firm import Firm, day
from harness.ledgers import close_request
from warranty import run_close
from warranty.schema.finding import doubts_in

# A request, what each product's units went on to cost, and the simulated firm and place of each product.
History = tuple[dict[str, Any], dict[str, float], dict[str, tuple[Any, int]]]

_NO_HABITS: dict[str, Any] = {
    "shapes": (1.0, 1.0, 1.0),
    "costs": (190.0, 190.0, 190.0),
    "cost_spread": 0.0,
    "inflation": 0.0,
    "booking_lag": 0.0,
    "comeback": 0.0,
    "season": 0.0,
    "bad_month": None,
}
PLAIN = Firm(**_NO_HABITS)
_EIGHT = (0, 0, 0, 0, 10, 18, 26, 33)
_PRICES = {"price": 600, "unit_cost": 420}
# Months on sale.
_ESTABLISHED = 18


def _with_only(*habits: str) -> Any:
    return Firm(**{name: value for name, value in _NO_HABITS.items() if name not in habits})


def _history(firm: Any, seed: int, *, codes: bool = True) -> History:
    request, owed = close_request(firm, seed, codes=codes)
    return request, owed, {name: (firm, place) for place, name in enumerate(owed)}


@dataclass(frozen=True)
class _Redrawn(Firm):  # type: ignore[misc]
    """Its products differ from one history to the next, so that no product's luck is in every history."""

    seed: int = 0

    def product(self, n: int) -> Any:
        return super().product(n)[0], *super().product(1_000 * self.seed + n)[1:]


def _redrawn(seed: int, *, codes: bool = True, **habits: Any) -> History:
    return _history(_Redrawn(seed=seed, **habits), seed, codes=codes)


def _by_quarter(seed: int) -> History:
    request, owed, made = _history(Firm(launches=tuple(month // 3 * 3 for month in Firm().launches)), seed)

    def quarter(time: str) -> str:
        return f"{time[:4]}-Q{(int(time[5:7]) + 2) // 3}"

    units = Counter[tuple[str, str]]()
    for sale in request["sales"]:
        units[sale["product"], quarter(sale["sold"])] += sale["units"]
    request["sales"] = [{"product": name, "sold": sold, "units": count} for (name, sold), count in units.items()]
    request["claims"] = [
        claim | {date: quarter(claim[date]) for date in ("sold", "failed", "booked")} for claim in request["claims"]
    ]
    return request, owed, made


def _cover_lengthened(seed: int) -> History:
    """From 12 months to 24, for sales from July 2024."""
    firm = Firm()
    request, _, made = _history(firm, seed)
    rng, owed = np.random.default_rng(seed), {}
    for place, name in enumerate(made):
        sold, claims = firm.history(place, rng)
        began = sold[claims["unit"]]
        owed[name] = claims["cost"][
            (claims["booked"] >= firm.close) & ((began >= 18) | (claims["failed"] < began + 12))
        ].sum()
    request["sales"] = [sale | {"cover": 12 if sale["sold"] < "2024-07" else 24} for sale in request["sales"]]
    request["claims"] = [
        claim
        for claim in request["claims"]
        if claim["sold"] >= "2024-07" or claim["failed"] < f"{int(claim['sold'][:4]) + 1}{claim['sold'][4:]}"
    ]
    return request, owed, made


def _families(seed: int) -> History:
    """One wears out at great cost, and one fails young and cheaply, under the same failure codes."""
    launches = (0,) * 6 + (12, 24, 33)
    firms = {
        "Washers": Firm(launches=launches),
        "Kettles": Firm(
            launches=launches, shapes=(0.3, 0.6, 1.0), claims_in_two_years=(0.09, 0.04, 0.01), costs=(30.0, 25.0, 60.0)
        ),
    }
    whole: History = ({"products": [], "sales": [], "claims": []}, {}, {})
    for offset, (family, firm) in enumerate(firms.items()):
        request, owed, made = _history(firm, 2 * seed + offset)
        whole[0]["as_of"] = request["as_of"]
        whole[0]["products"] += [
            row | {"name": f"{family} {row['name']}", "family": family} for row in request["products"]
        ]
        for table in ("sales", "claims"):
            whole[0][table] += [row | {"product": f"{family} {row['product']}"} for row in request[table]]
        whole[1].update({f"{family} {name}": cost for name, cost in owed.items()})
        whole[2].update({f"{family} {name}": origin for name, origin in made.items()})
    return whole


def with_a_bad_month(seed: int, products: int = 1, mode: int = 1) -> dict[str, Any]:
    """2,000 units that were sold in the third month before the close have eight times one mode's rate."""
    firm = Firm(bad_month=None)
    request, _, made = _history(firm, seed)
    month, names = "2025-10", list(made)[:products]
    rates = np.array(firm.claims_in_two_years) * np.where(np.arange(3) == mode, 8, 1)
    for table in ("sales", "claims"):
        request[table] = [row for row in request[table] if row["product"] not in names or row["sold"][:7] != month]
    rng, bad = (
        np.random.default_rng([seed, 1]),
        Firm(launches=(33,) * products, claims_in_two_years=tuple(rates), bad_month=None),
    )
    for place, name in enumerate(names):
        scale = -(-2_000 // (products * bad.product(place)[1]))
        sold, claims = bad.history(place, rng, scale=scale)
        request["sales"].append({"product": name, "sold": month, "units": 2_000 // products})
        rows = np.flatnonzero((claims["unit"] < 2_000 // products) & (claims["booked"] < firm.close))
        dates = zip(
            day(sold[claims["unit"][rows]]), day(claims["failed"][rows]), day(claims["booked"][rows]), strict=True
        )
        request["claims"] += [
            {"product": name, "cost": claims["cost"][row], "mode": firm.modes[claims["mode"][row]]}
            | dict(zip(("sold", "failed", "booked"), own, strict=True))
            for row, own in zip(rows, dates, strict=True)
        ]
    return request


def alerts(seeds: range) -> None:
    for label, products, mode in (
        ("one product's seals", 1, 1),
        ("ten products' seals", 10, 1),
        ("one product's boards", 1, 0),
    ):
        found = [run_close(with_a_bad_month(seed, products, mode)).alerts for seed in seeds]
        named = sum(any((alert.sold, alert.mode) == ("2025-10", Firm().modes[mode]) for alert in own) for own in found)
        print(f"A bad month of {label} was named in {named} of {len(seeds)}", flush=True)


FIRMS: dict[str, Callable[[int], History]] = {
    "all-habits": partial(_history, Firm()),
    "no-bad-month": partial(_history, Firm(bad_month=None)),
    "no-codes": partial(_history, Firm(), codes=False),
    "no-habits": partial(_history, PLAIN),
    "dear-late-claims": partial(_history, _with_only("shapes", "costs")),
    **{habit.replace("_", "-"): partial(_history, _with_only(habit)) for habit in list(_NO_HABITS)[2:]},
    "one-product": partial(_history, Firm(launches=(0,), bad_month=None)),
    "one-product-no-codes": partial(_history, Firm(launches=(0,), bad_month=None), codes=False),
    "new-products": _redrawn,
    "short-cover": partial(_redrawn, cover=12, launches=_EIGHT),
    "short-cover-no-codes": partial(_redrawn, cover=12, launches=_EIGHT, codes=False),
    "steep-wear": partial(_redrawn, shapes=(0.5, 1.0, 4.5), launches=_EIGHT),
    "no-wear": partial(_redrawn, shapes=(0.4, 0.7, 1.0), launches=_EIGHT, codes=False),
    "young": partial(_redrawn, close=18, launches=(0, 0, 0, 0, 4, 8, 12, 15), bad_month=None),
    "quarters": _by_quarter,
    "cover-lengthened": _cover_lengthened,
    "families": _families,
}


def trial(make: Callable[[int], History], seeds: range) -> dict[str, float]:
    totals, held, offers, warned, alerted = [], [], [], [], 0
    for seed in seeds:
        request, owed, made = make(seed)
        result = run_close(request | {"products": [product | _PRICES for product in request["products"]]})
        total, truth = result.total.provision, sum(owed.values())
        totals.append([total.cost / truth, total.low <= truth <= total.high, total.high / total.low])
        alerted += bool(result.alerts)
        for product in result.products:
            firm, place = made[product.name]
            held.append(product.provision.low <= owed[product.name] <= product.provision.high)
            offers.append(_offer(product, firm, place))
            if firm.close - firm.launches[place] >= _ESTABLISHED:
                warned.append(_is_warned(product))
    ratio, inside, span = np.array(totals).T
    means = {name: np.mean([offer[name] for offer in offers]) for name in offers[0]}
    return {
        "total/truth": ratio.mean(),
        "error": np.abs(ratio - 1).mean(),
        "held": inside.sum(),
        "span": span.mean(),
        "widest": span.max(),
        "products held": np.mean(held),
        "summed": means.pop("payout") / means.pop("true payout"),
        **means,
        "warned": np.mean(warned),
        "alerted": alerted,
    }


def _offer(product: Any, firm: Any, place: int) -> dict[str, float]:
    """Today's payout, and that of a year more. The flat rate takes each further month to cost as the others did."""
    today, later = (_true_payout(firm, place, firm.cover + more) for more in (0, 12))
    [longer] = [usual for usual in product.offer.usual_lengths if usual.length == firm.cover + 12]
    return {
        "payout": product.payout_per_unit,
        "true payout": today,
        "payout/truth": product.payout_per_unit / today,
        "payout held": product.payout_low <= today <= product.payout_high,
        "a year on": longer.payout_per_unit / later,
        "extra/truth": longer.extra_payout / (later - today),
        "flat extra/truth": product.payout_per_unit * 12 / firm.cover / (later - today),
        "extra held": longer.extra_payout_low <= later - today <= longer.extra_payout_high,
        "extra span": longer.extra_payout_high / longer.extra_payout_low,
    }


def _is_warned(product: Any) -> bool:
    return bool(product.offer.warnings or doubts_in(product.study.findings))


def _true_payout(firm: Any, place: int, cover: int) -> float:
    """By the renewal equation: each claim comes back with a fixed chance, after an exponential wait."""
    edges = np.linspace(0, cover, 2_001)
    left, back = cover - (edges[1:] + edges[:-1]) / 2, firm.comeback
    with_repeats = 1 + back / (1 - back) * -np.expm1(-(1 - back) * left / 3)
    first = np.diff((edges[:, None] / 24) ** np.array(firm.shapes), axis=0) * firm.product(place)[2]
    return float(with_repeats @ first @ firm.costs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("firms", nargs="*", default=[*FIRMS, "alerts"], help=", ".join([*FIRMS, "alerts"]))
    parser.add_argument("--histories", type=int, default=20)
    parser.add_argument("--first-seed", type=int, default=1)
    asked = parser.parse_args()
    seeds = range(asked.first_seed, asked.first_seed + asked.histories)
    for name in asked.firms:
        if name == "alerts":
            alerts(seeds)
            continue
        figures = trial(FIRMS[name], seeds)
        print(f"{name:20}", "  ".join(f"{label} {value:.3g}" for label, value in figures.items()), flush=True)


if __name__ == "__main__":
    main()
