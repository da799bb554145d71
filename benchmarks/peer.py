"""Our sampler and nutpie on the same posterior. arviz-stats measures the ESS of both, outside the timing."""

import statistics
import time
from collections.abc import Iterator
from functools import partial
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
from warranty.inference.flexible.fit import prepare, sample_flexible
from warranty.inference.flexible.law import SPACING
from warranty.inference.flexible.posterior import FlexiblePosterior
from warranty.inference.flexible.prior import BENDS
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


def _compiled_flexible(request: StudyRequest) -> Any:
    """For a chart. In changes of slope, which suit NUTS better than our levels do, and with s summed out."""
    table = tabulate(request.data)
    ours = FlexiblePosterior.of(table)
    knots = ours.first_knot + SPACING * np.arange(ours.knots)
    ages = np.unique(np.append(table.low, table.high[~table.survived]))
    x = np.log(ages[1:, None])
    below, within = np.minimum(x - knots[0], 0)[:, 0], np.clip(x - knots[:-1], 0, SPACING)
    with pm.Model() as model:
        first = pm.math.exp(pm.Normal("log_first_slope"))
        walks = [pm.Normal.dist(0, bend * np.sqrt(SPACING), shape=ours.knots - 1) for bend in BENDS]
        changes = pm.Flat("changes", shape=ours.knots - 1, initval=np.full(ours.knots - 1, 0.01))
        pm.Potential("walk", pm.math.logsumexp(pm.math.stack([pm.logp(walk, changes).sum() for walk in walks])))
        slopes = first + changes.cumsum()
        rises = pm.math.concatenate([[0], SPACING * slopes.cumsum()])
        levels = pm.Flat("middle_level", initval=-4) + rises - rises[ours.knots // 2]
        pieces = pm.math.exp(levels[:-1]) * (pm.math.exp(slopes * within) - 1) / slopes
        hazard = pm.math.concatenate([[0], pm.math.exp(levels[0] + first * below) / first + pieces.sum(axis=1)])
        reached, ended = (hazard[np.searchsorted(ages, at)] for at in (table.low, table.high[~table.survived]))
        failing = pm.math.log1mexp(reached[~table.survived] - ended)
        pm.Potential("data", (table.count[~table.survived] * failing).sum() - (table.count * reached).sum())
        pm.Deterministic("last_level", levels[-1])
    return nutpie.compile_pymc_model(model)


def _theirs(compiled: Any, names: tuple[str, str], seed: int) -> tuple[float, list[Floats]]:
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
    return taken, [draws[name].to_numpy() for name in names]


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


def _ours_flexible(request: StudyRequest, seed: int) -> tuple[float, list[Floats]]:
    """From the validated request to the target, with the fitting of the proposal and our own diagnosis."""
    began, rng = time.perf_counter(), np.random.Generator(np.random.SFC64(seed))
    with np.errstate(all="ignore"):
        table = tabulate(request.data)
        drawn = sample_flexible(*prepare(FlexiblePosterior.of(table), table, rng), request.sampler.target_ess, rng)
    taken, draws = time.perf_counter() - began, drawn.draws.reshape(len(drawn.draws), drawn.diagnostics.chains, -1)
    return taken, [np.log(draws[0]), draws[-1]]


def _rate(taken: float, draws: list[Floats]) -> float:
    return min(float(array_stats.ess(chains, method="bulk")) for chains in draws) / taken


def _check_same_posterior(ours: list[Floats], theirs: list[Floats]) -> None:
    for mine, other in zip(ours, theirs, strict=True):
        if abs(np.median(mine) - np.median(other)) > 0.2 * mine.std():
            raise RuntimeError("The two samplers disagree on the posterior, so their speeds cannot be compared.")


def against_nutpie(name: str, body: Body, *, whole_study: bool) -> Iterator[Row]:
    request = StudyRequest.model_validate(body)
    if request.model.distribution == "flexible":
        our_run, their_run = (
            _ours_flexible,
            partial(_theirs, _compiled_flexible(request), ("log_first_slope", "last_level")),
        )
        must, aim = 1, 20
    else:
        our_run, their_run = _ours, partial(_theirs, _compiled(request), ("mu", "log_sigma"))
        must, aim = 25, 100
    _check_same_posterior(our_run(request, 0)[1], their_run(0)[1])
    our_rates, their_rates, study_times = [], [], []
    for run in range(1, _RUNS + 1):
        their_rates.append(_rate(*their_run(run)))
        timed = [our_run(request, _OURS_PER_RUN * run + repeat) for repeat in range(_OURS_PER_RUN)]
        our_rates += [_rate(*found) for found in timed]
        study_times += median_seconds(lambda: run_study(request), runs=_OURS_PER_RUN)
    ours, theirs, study = map(statistics.median, (our_rates, their_rates, study_times))
    detail = f"{ours:,.0f} against {theirs:,.0f}"
    yield Row(f"effective draws a second against nutpie: {name}", ours / theirs, "×", detail, must, aim)
    if whole_study:
        ess = run_study(request).fits[0].diagnostics.ess
        detail = f"nutpie takes {milliseconds(ess / theirs)} for the same ESS, {ess:,.0f}"
        yield Row("nutpie's sampling time over our whole study's", ess / theirs / study, "×", detail, must=5, aim=20)
