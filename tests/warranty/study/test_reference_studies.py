import os
import subprocess
import sys

import numpy as np
import pytest

from tests.reference import ROOT, load_study, misses, paper_request, study_names
from warranty import StudyRequest, run_study


def result_of(body, **sampler):
    return run_study(StudyRequest.model_validate(body | {"sampler": sampler}))


def check(name, **sampler):
    study = load_study(name)
    result = result_of(study["request"], **sampler)
    assert not misses(result.model_dump(), study["expected"])
    assert all(fit.diagnostics.ess >= 10_000 and fit.diagnostics.r_hat <= 1.01 for fit in result.fits)


@pytest.mark.parametrize("name", study_names())
def test_within_tolerance(name):
    for seed in range(5):
        check(name, seed=seed)


@pytest.mark.parametrize("name", [*study_names("paper"), "life-shock-absorber", "life-turbine-wheel"])
@pytest.mark.system
def test_within_tolerance_by_random_walk(name):
    for seed in range(3 if name.startswith("paper") else 1):
        check(name, seed=seed, proposal="random_walk")


def test_the_posterior_means_of_the_papers_example():
    mu, _, tau = result_of(paper_request(), target_ess=100_000).fits[0].parameters
    assert mu.mean == pytest.approx(3.30367, abs=5 * mu.sd / 100_000**0.5)
    assert tau.mean == pytest.approx(0.95649, abs=5 * tau.sd / 100_000**0.5)


@pytest.mark.parametrize("proposal", ["independence", "random_walk"])
def test_the_same_request_gives_the_same_result(proposal):
    first, again, other = (
        result_of(paper_request(), proposal=proposal, seed=seed, target_ess=1000).model_dump(exclude={"provenance"})
        for seed in (7, 7, 8)
    )
    assert first == again != other


@pytest.mark.parametrize(
    ("name", "sampler"),
    [
        ("paper-linear", {}),
        ("paper-linear", {"proposal": "random_walk", "target_ess": 1000}),
        ("pricing-payout-cap", {"target_ess": 2000}),
        ("life-one-failure", {"target_ess": 2000}),
        ("life-shock-absorber", {"target_ess": 2000}),
    ],
)
@pytest.mark.system
def test_reported_errors_match_the_spread_over_200_seeds(name, sampler):
    body = load_study(name)["request"]
    results = [result_of(body, seed=seed, **sampler) for seed in range(200)]
    for outcome in ("optimum", "alternative", "standard"):
        found = [getattr(result, outcome) for result in results]
        spread = np.std([[o.w1, o.w2, o.utility_per_unit] for o in found], axis=0, ddof=1)
        reported = np.mean([[o.w1_error, o.w2_error, o.utility_error] for o in found], axis=0)
        assert np.all(np.abs(np.log(spread / reported)) < np.log(1.5)), (outcome, spread / reported)


def test_the_number_of_blas_threads_does_not_show_in_the_result():
    script = (
        "from benchmarks.studies import field_data, paper; from warranty import StudyRequest, run_study\n"
        "for body in paper(), paper(model={'distribution': 'auto'}), field_data(50_000):\n"
        "    print(run_study(StudyRequest.model_validate(body)).model_dump_json(exclude={'provenance'}))"
    )
    one, two = (
        subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, env=os.environ | {"OPENBLAS_NUM_THREADS": n})
        for n in "12"
    )
    assert one == two
