"""The best allowed warranty for each of several sets of terms, and how far other draws would move it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from warranty.errors import StudyError
from warranty.inference.age_table import AgeTable, standard_error
from warranty.numerics.arrays import Flags, Floats, Ints
from warranty.pricing import grid_search
from warranty.pricing.payout_cap import best_on_cap, near_on_cap
from warranty.pricing.region import Region, why_infeasible
from warranty.pricing.trust_region import refine
from warranty.pricing.utility import UtilityModel
from warranty.pricing.whole_steps import FINEST, Lattice, flip_error
from warranty.schema.request import Terms
from warranty.schema.result import Failure
from warranty.schema.terms import Policy

# The last step of a search, as a share of the length's scale. It leaves an error near its own square.
_TOLERANCE = 3e-4
# A pro-rata period under this share of the warranty is only rounding.
_SLIVER = 1e-5
# An error needs only a digit or two.
_TOLERANCE_FOR_ERRORS = 0.05


@dataclass(frozen=True)
class Choice:
    """A warranty: rows of w1 and w2, with a column for each replicate of the table of F."""

    lengths: Floats
    # The Monte Carlo errors of w1 and w2.
    errors: Floats
    # The request's fields that keep a better warranty out.
    held_by: list[str] = field(default_factory=list)


def find_optima(
    cases: Sequence[Terms], table: AgeTable, progress: Callable[[float], None] = lambda fraction: None
) -> list[Choice | Failure]:
    replicates, policies = table.replicates, [terms.policy for terms in cases]
    model = UtilityModel.of(cases, table)
    region = Region.of(policies, model)
    estimate, allowed = model[::replicates], region[::replicates]

    case, w1, w2, loss, on_cap = _local_optima(estimate, allowed)
    order = np.lexsort((loss, case))
    best = order[np.searchsorted(case[order], np.arange(len(cases)))]
    lengths = _under_each_replicate(model, region, *_tidied(allowed, w1[best], w2[best], on_cap[best]), on_cap[best])
    errors = standard_error(lengths)

    choices: list[Choice | Failure] = []
    for index, policy in enumerate(policies):
        progress(index / len(policies))
        row, smooth = slice(index, index + 1), Choice(lengths[:, index], errors[:, index])
        if reason := why_infeasible(policy, estimate[row], allowed.least[index]):
            choices.append(Failure.of(StudyError.of(reason)))
            continue
        if policy.step and policy.step > FINEST * lengths[1, index, 0]:
            lattice, mine = Lattice(estimate[row], allowed[row], policy.step), case == index
            rivals = lattice.ranked(w1[mine], w2[mine], loss[mine])
            choice = _in_whole_steps(lattice, rivals, smooth, model[index * replicates : (index + 1) * replicates])
            holds = lattice.holds(rivals[:, 0])
        else:
            choice, (first, second) = smooth, smooth.lengths[:, 0]
            at = {"least": first <= allowed.least[index], "most": second >= allowed.most[index]}
            holds = {name for name, held in (at | {"cap": on_cap[best[index]]}).items() if held}
        choices.append(Choice(choice.lengths, choice.errors, _fields(holds, policy, estimate.life[index, 0])))
    return choices


def _local_optima(model: UtilityModel, region: Region) -> tuple[Ints, Floats, Floats, Floats, Flags]:
    """The row, w1, w2 and loss of each, and whether the cap holds it. Every row has at least one."""
    row, w1, w2 = grid_search.starts(model, region)
    w1, w2, loss = refine(model[row], region[row], w1, w2, _TOLERANCE, row)
    on_cap = np.zeros(len(row), dtype=bool)
    if np.isfinite(region.cap).any():
        # The margin leaves room for tidying; the search along the cap finds what lies within it.
        kept = model[row].payout(w1[:, None], w2[:, None])[:, 0] <= region.cap[row] * (1 - _SLIVER)
        if len(capped := np.unique(row[~kept])):
            edge = (capped, *best_on_cap(model[capped], region[capped]), np.ones(len(capped), dtype=bool))
            inner = (row, w1, w2, loss, on_cap)
            row, w1, w2, loss, on_cap = (np.concatenate([a[kept], b]) for a, b in zip(inner, edge, strict=True))
    return row, w1, w2, loss, on_cap


def _tidied(region: Region, w1: Floats, w2: Floats, on_cap: Flags) -> tuple[Floats, Floats]:
    """The loss is level across w1 = w2, so rounding can leave a free warranty with a sliver of pro-rata."""
    sliver = (w2 - w1 < _SLIVER * w2) & (region.most_free >= w2)
    # On the cap it may only be shortened, and on a bound it stays there.
    middle = np.where(on_cap | (w1 <= region.least), w1, np.where(w2 >= region.most, w2, (w1 + w2) / 2))
    return np.where(sliver, middle, w1), np.where(sliver, middle, w2)


def _under_each_replicate(model: UtilityModel, region: Region, w1: Floats, w2: Floats, on_cap: Flags) -> Floats:
    """The optimum found again under each replicate, with its own t_w, L and A1: (2, cases, replicates)."""
    replicates = model.table.replicates
    lengths, on_cap = np.repeat([w1, w2], replicates, axis=1), np.repeat(on_cap, replicates)
    if (rows := (model.replicate % replicates > 0) & ~on_cap).any():
        first, second = lengths[:, rows]
        lengths[:, rows] = refine(model[rows], region[rows], first, second, _TOLERANCE_FOR_ERRORS)[:2]
    if on_cap.any():
        # The estimate gets the same rough step, so that its roughness cancels.
        moved = near_on_cap(model[on_cap], region[on_cap], lengths[0, on_cap]).reshape(2, -1, replicates)
        lengths[:, on_cap] = np.maximum(lengths[:, on_cap] + (moved - moved[..., :1]).reshape(2, -1), 0)
    return lengths.reshape(2, -1, replicates)


def _in_whole_steps(lattice: Lattice, rivals: Floats, smooth: Choice, replicates: UtilityModel) -> Choice:
    chosen = np.array([[lattice.length(steps)] for steps in rivals[:, 0]])
    if lattice.step < 2 * smooth.errors.max():
        # Steps this fine follow the smooth optimum wherever the draws take it.
        return Choice(np.maximum(chosen + (smooth.lengths - smooth.lengths[:, :1]), 0), smooth.errors)
    return Choice(np.repeat(chosen, len(replicates), axis=1), flip_error(replicates, rivals * lattice.step))


def _fields(holds: set[str], policy: Policy, expected_life: float) -> list[str]:
    names = {
        "least": "policy.min_free" if policy.min_free else None,
        "most": "policy.max_length"
        if policy.max_length and policy.max_length <= expected_life
        else "economics.expected_life",
        "cap": "policy.max_payout_per_unit",
    }
    return [name for bound, name in names.items() if name and bound in holds]
