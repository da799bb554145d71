"""Prints the paper's table of optimal warranties beside ours: python -m checks.paper_table"""

import json
from pathlib import Path

from warranty import StudyRequest, run_study

# Sen, Bhattacharya, Pradhan and Tripathi: w1, w2 and the utility, for the linear rebate and for each shape a.
PUBLISHED = {
    None: (7.317, 11.641, 175.281),
    0.01: (5.388, 18.060, 183.622),
    0.05: (6.091, 15.267, 180.159),
    0.09: (6.385, 14.142, 178.761),
    0.2: (6.839, 12.860, 177.013),
    0.5: (7.270, 11.796, 175.679),
    0.9: (7.314, 11.653, 175.384),
}


def table() -> str:
    example = json.loads((Path(__file__).parent.parent / "examples/paper.json").read_text())
    scenarios = [{"policy": {"rebate": "nonlinear", "rebate_shape": a} if a else {}} for a in PUBLISHED]
    result = run_study(
        StudyRequest.model_validate(example | {"scenarios": scenarios, "sampler": {"target_ess": 10**6}})
    )
    lines = ["| rebate | the paper: w1, w2, utility | ours: w1, w2, utility | cash payout |", "|---|---|---|---|"]
    for (a, published), scenario in zip(PUBLISHED.items(), result.scenarios, strict=True):
        ours = scenario.optimum
        assert ours
        cells = [", ".join(f"{x:.3f}" for x in row) for row in (published, (ours.w1, ours.w2, ours.utility_per_unit))]
        lines.append(f"| {f'a = {a}' if a else 'linear'} | {' | '.join(cells)} | {ours.payout_per_unit:.2f} |")
    return "\n".join(lines)


if __name__ == "__main__":
    print(table())
