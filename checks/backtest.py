"""Holds forecasts from the early part of life data against what happened later: python -m checks.backtest FOLDER

Each CSV or XLSX file in the folder is one product. Its horizon is the last age at which a tenth of its units, and at
least ten, were still watched. The data is cut at a third and at a half of that age, and each law forecasts how many
of the survivors fail by the horizon. The truth is their Kaplan-Meier count from the whole file.
"""

import argparse
import math
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from pydantic import ValidationError

from warranty import StudyError, StudyRequest, run_study
from warranty.files import FileRefused, ReadOptions, read_life_data
from warranty.numerics.arrays import Floats
from warranty.schema.life_data import LifeData, rows_of

LAWS = ("lognormal", "weibull", "loglogistic", "auto", "flexible")
_FEWEST_FAILURES = 5
_Z_95 = 1.96
# Gneiting and Raftery's interval score charges a miss of a 95 % interval at 2 / 0.05 times its distance.
_MISS_PENALTY = 40


class Case(NamedTuple):
    name: str
    cut: float
    horizon: float
    observations: list[dict[str, Any]]
    truth: float
    # What is unsure in the truth itself, since some survivors were lost to view before the horizon.
    variance: float


class Verdict(NamedTuple):
    held: bool
    # The interval's width, plus a charge for a miss, in logs.
    score: float
    # The log of the factor between the expected count and the truth.
    error: float


def _rows(data: LifeData, covered_until: float | None) -> Floats:
    """Columns of low, high, count and the age of entry. Lags are left out: ages are taken as the file gives them."""
    plain = data.model_copy(update={"covered_until": covered_until, "sales_lag": None, "reporting_lag": None})
    failures, suspensions, rows = rows_of(plain)
    # Observations come first among the rows, and in order.
    entered = [seen.entered or 0 for seen in data.observations] + [0] * (len(rows) - len(data.observations))
    singles = [(age, age, 1, 0) for age in failures] + [(age, math.inf, 1, 0) for age in suspensions]
    return np.array(singles + [(*row, min(age, row[0])) for row, age in zip(rows, entered, strict=True)], dtype=float)


def _observation(low: float, high: float, count: float, entered: float) -> dict[str, Any]:
    if high in (low, math.inf):
        return {"time": low, "status": "failed" if high == low else "suspended", "count": count, "entered": entered}
    return {"time": high, "status": "failed_by", "after": low, "count": count, "entered": entered}


def cases_of(name: str, data: LifeData, covered_until: float | None = None) -> Iterator[Case]:
    rows = _rows(data, covered_until)
    low, high, count, entered = rows.T
    has_failed = high < math.inf
    left = np.where(has_failed, high, low)
    ages = np.unique(left)

    def from_each_age_on(at: Floats, units: Floats) -> Floats:
        order = np.argsort(at)
        return np.append(np.cumsum(units[order][::-1])[::-1], 0)[np.searchsorted(at[order], ages)]

    watched = from_each_age_on(left, count) - from_each_age_on(entered, count * (entered > 0))
    failing = -np.diff(from_each_age_on(left, count * has_failed), append=0)
    if not (enough := watched >= max(count.sum() / 10, 10)).any():
        return
    horizon, hazard = float(ages[enough][-1]), failing / np.maximum(watched, failing + 1e-9)
    surviving = np.append(1, np.cumprod(1 - hazard))
    cuts = np.array([horizon / 3, horizon / 2])
    if len(looks := np.unique(high[has_failed])) and (low < high)[has_failed].any():
        # Between inspections nothing is known, so a cut moves to the nearest.
        cuts = looks[np.abs(np.log(looks / cuts[:, None])).argmin(axis=1)]
    at_horizon = surviving[np.searchsorted(ages, horizon, "right")]
    for cut in np.unique(cuts[cuts < horizon]).tolist():
        known = rows[entered < cut]
        failed = known[:, 1] <= cut
        if known[failed, 2].sum() < _FEWEST_FAILURES or at_horizon < 1e-6:
            continue
        working = known[~failed]
        working[:, 0], working[:, 1] = np.minimum(working[:, 0], cut), math.inf
        # The units that must have started, for these to be working at their ages.
        started = float(working[:, 2] @ (1 / surviving[np.searchsorted(ages, working[:, 0], "right")]))
        later = (ages > cut) & (ages <= horizon) & (watched > failing)
        # Greenwood's variance, without the part that would remain if every unit had been watched to the horizon.
        unseen = np.maximum(1 / (watched - failing)[later] - 1 / (started * surviving[1:][later]), 0)
        variance = (started * at_horizon) ** 2 * float(hazard[later] @ unseen)
        observations = [_observation(*row) for row in np.vstack([known[failed], working]).tolist()]
        yield Case(name, cut, horizon, observations, working[:, 2].sum() - started * at_horizon, variance)


def forecast(case: Case, law: str) -> tuple[float, int, int]:
    request = {
        "data": {"observations": case.observations},
        "model": {"distribution": law},
        "economics": {"price": 2, "unit_cost": 1, "standard_warranty": case.horizon},
        "forecast": {"periods": 1, "period_length": case.horizon, "warranty_length": case.horizon},
    }
    [period] = run_study(StudyRequest.model_validate(request)).forecast
    return period.expected, period.low, period.high


def judge(case: Case, expected: float, low: int, high: int) -> Verdict:
    """Half a claim is added before each log, and to the interval, since counts are whole and may be 0."""
    reach = max(expected - low if case.truth < expected else high - expected, 0)
    held = abs(case.truth - expected) <= math.hypot(reach, _Z_95 * math.sqrt(case.variance)) + 0.5
    truth, mean, bottom, top = (math.log(claims + 0.5) for claims in (case.truth, expected, low, high))
    return Verdict(held, top - bottom + _MISS_PENALTY * max(bottom - truth, truth - top, 0), abs(truth - mean))


def _cases_in(folder: Path, options: ReadOptions, covered_until: float | None) -> Iterator[Case]:
    for path in sorted(path for path in folder.iterdir() if path.suffix.lower() in (".csv", ".tsv", ".xlsx")):
        try:
            found = list(cases_of(path.stem, read_life_data(path.read_bytes(), options).data, covered_until))
        except FileRefused as refused:
            print(f"Left out {path.name}: {refused.detail}", file=sys.stderr)
            continue
        if not found:
            print(f"Left out {path.name}: no cut has {_FEWEST_FAILURES} failures and ten units.", file=sys.stderr)
        yield from found


def _verdicts(cases: list[Case], law: str, *, is_verbose: bool) -> Iterator[Verdict]:
    for case in cases:
        try:
            expected, low, high = forecast(case, law)
        except (ValidationError, StudyError):
            print(f"{law} cannot be fitted to {case.name} as it was at {case.cut:g}.", file=sys.stderr)
            continue
        verdict = judge(case, expected, low, high)
        if is_verbose:
            said = f"{expected:,.1f} ({low:,} to {high:,}), truth {case.truth:,.0f}"
            print(f"{law}, {case.name} at {case.cut:.4g}: {said}{'' if verdict.held else ', missed'}", file=sys.stderr)
        yield verdict


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="a file of life data for each product")
    parser.add_argument("--laws", nargs="+", choices=LAWS, default=LAWS)
    parser.add_argument("--covered-until", type=float, help="the age past which failures do not come back")
    parser.add_argument("--as-of", help="the last day that files of dates cover, as YYYY-MM-DD")
    parser.add_argument("--cases", action="store_true", help="also print each forecast")
    given = parser.parse_args()
    if not given.folder.is_dir():
        parser.error(f"{given.folder} is not a folder")
    cases = list(_cases_in(given.folder, ReadOptions(as_of=given.as_of), given.covered_until))
    if not cases:
        parser.error(f"no file in {given.folder} can be backtested")
    print("| law | 95 % intervals that hold | interval score | median error, as a factor |\n|---|---|---|---|")
    for law in given.laws:
        if verdicts := list(_verdicts(cases, law, is_verbose=given.cases)):
            held, score, error = np.array(verdicts, dtype=float).T
            cells = f"{held.sum():.0f} of {len(held)} | {score.mean():.1f} | {math.exp(np.median(error)):.1f}"
            print(f"| `{law}` | {cells} |", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
