"""Our sampler and nutpie on the same posterior. arviz-stats measures the ESS of both, outside the timing."""

import statistics
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
import nutpie
import pymc as pm
from arviz_stats.base import array_stats

from benchmarks.measures import Row, median_seconds, milliseconds
from benchmarks.studies import Body
from warranty import StudyRequest, run_study
from warranty.data.table import tabulate
from warranty.inference import metropolis, sampler
from warranty.inference.location_scale.independence import Independence
from warranty.inference.location_scale.laws import LAWS
from warranty.inference.location_scale.posterior import build_posterior
from warranty.inference.location_scale.priors import prior_for
from warranty.numerics.arrays import Floats

_RUNS = 9
_OURS_PER_RUN = 7
_CHAINS, _DRAWS = 4, 3000


def _compiled(request: StudyRequest) -> Any:
    """The model as its user would write it: a lognormal with the paper's prior, or a Weibull with our default."""
    table = tabulate(request.data)
    failed, log_time = table.exact, np.log(table.low)
    with pm.Model() as model:
        if prior := request.model.prior.normal_gamma:
            tau = pm.Gamma("tau", alpha=prior.tau_shape, beta=prior.tau_rate)
            mu = pm.Normal("mu", prior.mu_mean, tau=prior.mu_weight * tau)
            life = pm.Normal.dist(mu, tau=tau)
            pm.Deterministic("log_sigma", -pm.math.log(tau) / 2)
            # The normal is symmetric, and its log CDF is PyMC's stable form.
            terms = pm.logp(life, log_time[failed]), pm.logcdf(life, 2 * mu - log_time[~failed])
        else:
            mu, log_sigma = pm.Flat("mu", initval=log_time.max()), pm.Normal("log_sigma")
            z = (log_time - mu) * pm.math.exp(-log_sigma)
            terms = z[failed] - pm.math.exp(z[failed]) - log_sigma, -pm.math.exp(z[~failed])
        pm.Potential("data", (table.count[failed] * terms[0]).sum() + (table.count[~failed] * terms[1]).sum())
    return nutpie.compile_pymc_model(model)


def _theirs(compiled: Any, seed: int) -> tuple[float, list[Floats]]:
    """Compiling, and turning the trace into ArviZ's form, are left out of the time."""
    began = time.perf_counter()
    running = nutpie.sample(
        compiled,
        draws=_DRAWS,
        chains=_CHAINS,
        cores=1,
        seed=seed,
        progress_bar=False,
        save_warmup=False,
        blocking=False,
    )
    running._sampler.wait(None)
    taken = time.perf_counter() - began
    draws = running._extract(running._sampler.take_results()).posterior
    return taken, [draws["mu"].to_numpy(), draws["log_sigma"].to_numpy()]


def _ours(request: StudyRequest, seed: int) -> tuple[float, list[Floats]]:
    """From the validated request to as many draws as a study's first pass takes."""
    began = time.perf_counter()
    law, target = LAWS[request.model.distribution], request.sampler.target_ess
    with np.errstate(all="ignore"):
        posterior = build_posterior(tabulate(request.data), law, prior_for(request.model.prior, law))
        proposal = Independence(posterior)
        start = metropolis.start(posterior, proposal, target)
        steps = proposal.warm_up + sampler.first_draws(target) // proposal.chains
        drawn = metropolis.advance(posterior, proposal, start, steps, np.random.Generator(np.random.SFC64(seed)))
    return time.perf_counter() - began, list(drawn.draws[:-1, :, proposal.warm_up :])


def _rate(taken: float, draws: list[Floats]) -> float:
    return min(float(array_stats.ess(chains, method="bulk")) for chains in draws) / taken


def _check_same_posterior(ours: list[Floats], theirs: list[Floats]) -> None:
    for mine, other in zip(ours, theirs, strict=True):
        if abs(np.median(mine) - np.median(other)) > 0.2 * mine.std():
            raise RuntimeError("The two samplers disagree on the posterior, so their speeds cannot be compared.")


def against_nutpie(name: str, body: Body, *, whole_study: bool) -> Iterator[Row]:
    request = StudyRequest.model_validate(body)
    compiled = _compiled(request)
    _check_same_posterior(_ours(request, 0)[1], _theirs(compiled, 0)[1])
    our_rates, their_rates, study_times = [], [], []
    for run in range(1, _RUNS + 1):
        their_rates.append(_rate(*_theirs(compiled, run)))
        timed = [_ours(request, _OURS_PER_RUN * run + repeat) for repeat in range(_OURS_PER_RUN)]
        our_rates += [_rate(*found) for found in timed]
        study_times += median_seconds(lambda: run_study(request), runs=_OURS_PER_RUN)
    ours, theirs, study = map(statistics.median, (our_rates, their_rates, study_times))
    detail = f"{ours:,.0f} against {theirs:,.0f}"
    yield Row(f"effective draws a second against nutpie: {name}", ours / theirs, "×", detail, must=25, aim=100)
    if whole_study:
        ess = run_study(request).fits[0].diagnostics.ess
        detail = f"nutpie takes {milliseconds(ess / theirs)} for the same ESS, {ess:,.0f}"
        yield Row("nutpie's sampling time over our whole study's", ess / theirs / study, "×", detail, must=5, aim=20)
