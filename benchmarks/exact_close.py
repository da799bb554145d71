"""The close's fit against nutpie's exact draws from the same model, on a small book and on one with few claims.

.venv-benchmark/bin/python -m benchmarks.exact_close

Both take the same priors, cells and cash flows. The likelihoods are written again here, as their user would.
"""

import time
from typing import Any

import numpy as np
import nutpie
import pymc as pm
from arviz_stats.base import array_stats

from harness.firm import Firm
from harness.ledgers import close_request
from warranty.close.estimate import Estimate
from warranty.close.next_unit import NextUnit, ages_for
from warranty.data.book import Book
from warranty.inference.claims import shocks
from warranty.inference.claims.ages import Ages
from warranty.inference.claims.costs import CostModel, Costs
from warranty.inference.claims.hierarchy import LEVELS, Hierarchy
from warranty.inference.claims.rates import RateModel, Rates
from warranty.inference.claims.scales import LARGEST
from warranty.liability.claim_flows import Flows, Source, cash_flows
from warranty.numerics.arrays import Floats
from warranty.schema.close_request import CloseRequest

BOOKS = {
    "a small book": Firm(
        close=18, cover=12, launches=(0, 0, 6, 15), claims_in_two_years=(0.04, 0.06, 0.1), bad_month=None
    ),
    "few claims": Firm(close=8, cover=12, launches=(0, 2, 6), bad_month=None),
}
_CHAINS, _TUNING, _DRAWS = 2, 400, 4_000
# The luck of single claims is drawn this many times for each of the sampler's draws.
_REPEATS = 4


def _effects(name: str, hierarchy: Hierarchy) -> Any:
    """(products, effects)"""
    nodes = hierarchy.centre[None]
    for level in LEVELS:
        nodes = nodes[hierarchy.parents[level]]
        if not (terms := [term for term in hierarchy.terms if term.level == level]):
            continue
        medians, log_sds = np.array([(term.median, term.log_sd) for term in terms]).T
        scales = medians * pm.math.exp(log_sds * pm.Normal(f"{name}_scales_{level}", shape=len(terms)))
        scales = pm.math.where(log_sds > 0, pm.math.minimum(scales, LARGEST), scales)
        roots = [
            (axes * np.sqrt(np.abs(variances)))[:, variances > 1e-9]
            for variances, axes in (np.linalg.eigh(term.covariance) for term in terms)
        ]
        of_term = np.repeat(np.arange(len(terms)), [root.shape[1] for root in roots])
        noise = pm.Normal(f"{name}_{level}", shape=(len(hierarchy.parents[level]), len(of_term)))
        nodes = (
            nodes
            + (noise * scales[of_term]) @ np.hstack(roots).T
            - scales**2 @ np.array([term.drift for term in terms])
        )
    return pm.Deterministic(name, nodes)


def _model(rates: RateModel, costs: CostModel) -> Any:
    triangle, groups = rates.triangle, len(rates.triangle.groups.names)
    split, products = groups * len(triangle.ages.knots), len(rates.counts)
    assert costs.fit
    with pm.Model() as model:
        of_rates = _effects("rates", rates.hierarchy)[:, rates.hierarchy.seen]
        of_costs = _effects("costs", costs.fit.hierarchy)[:, costs.fit.hierarchy.seen]
        shape = pm.Deterministic(
            "shape", (shocks.MEDIAN * pm.math.exp(shocks.LOG_SD * pm.Normal("size", shape=products))) ** -2
        )
        totals = []
        for place, (cells, amounts) in enumerate(zip(triangle.products, costs.fit.data, strict=True)):
            own, within = of_rates[place], (cells.period == np.arange(triangle.periods)[:, None]).astype(float)
            by_age = pm.math.exp(triangle.ages.basis @ own[:split].reshape((groups, -1)).T)
            factor = pm.math.exp(own[split + cells.cohort] + own[split + triangle.cohorts + cells.period])
            mean = cells.exposure @ by_age * factor[:, None]
            # A gamma shock makes each period's total negative binomial, and leaves its shares multinomial.
            used = within[within.any(axis=1)]
            in_used = used @ mean.sum(axis=1)
            pm.NegativeBinomial(
                f"totals_{place}", mu=in_used, alpha=shape[place], observed=used @ cells.claims.sum(axis=1)
            )
            shares = mean / (used.T @ in_used).reshape((-1, 1))
            pm.Potential(f"cells_{place}", (cells.claims * pm.math.log(shares)).sum())
            totals.append(within @ mean.sum(axis=1))
            if len(amounts.count):
                log_cost, weight = amounts.design @ of_costs[place], amounts.count / amounts.dispersion[amounts.group]
                pm.Potential(f"amounts_{place}", -(weight * (log_cost + amounts.cost * pm.math.exp(-log_cost))).sum())
        pm.Deterministic("totals", pm.math.stack(totals))
    return nutpie.compile_pymc_model(model)


def _exact(estimate: Estimate) -> tuple[list[Flows], float, float]:
    """Each product's flows, the seconds of sampling, and the effective draws of the total's cost."""
    book, triangle, rng = estimate.book, estimate.triangle, np.random.default_rng(1)
    ages, first = Ages.up_to(ages_for(book.products[0].cover)[-1]), book.first_unsettled
    rates, costs = RateModel.of(triangle, ages, 12), CostModel.of(triangle, ages, lambda: None)
    compiled, began = _model(rates, costs), time.perf_counter()
    trace = nutpie.sample(compiled, chains=_CHAINS, cores=1, tune=_TUNING, draws=_DRAWS, seed=1, progress_bar=False)
    seconds = time.perf_counter() - began

    def drawn(name: str, place: int) -> Floats:
        values = np.asarray(trace.posterior[name])[:, :, place]
        return np.tile(values.reshape(-1, *values.shape[2:]).T, _REPEATS)

    def curves(effects: Floats) -> Floats:
        return np.exp(ages.basis @ effects[: rates.cohort_effect[0]].reshape(-1, len(ages.knots), effects.shape[1]))

    found, level = [], 0.0
    for place, cells in enumerate(triangle.products):
        effects, shape, of_costs = drawn("rates", place), drawn("shape", place), drawn("costs", place)
        seen = np.pad(np.bincount(cells.period, cells.claims.sum(axis=1), triangle.periods), (0, 12))[first:, None]
        shock = rng.gamma(shape + seen) / (shape + np.pad(drawn("totals", place), ((0, 12), (0, 0)))[first:])
        own = Rates(
            rates.by_age(effects),
            np.exp(effects[rates.cohort_effect]),
            np.exp(effects[rates.period_effect[first:]]) * shock,
            1,
        )
        cost, [(cover, units)] = Costs(curves(of_costs), of_costs[-1]), book.lots[place]
        unit = NextUnit.of(cover, own, cost, costs.dispersion, ages, book)
        sources = [Source(cover, units[:, None], np.ones(len(own.by_age), bool))]
        found.append(cash_flows(sources, own, cost, unit.variation, ages, estimate.timetable, rng))
        level += np.log(unit.rises[1, unit.ages <= cover].sum(axis=0))[: _CHAINS * _DRAWS]
    return found, seconds, float(array_stats.ess(np.reshape(level, (_CHAINS, -1))))


def _figures(flows: Flows) -> Floats:
    return np.append(flows.cost.sum(), np.quantile(flows.drawn_cost, [0.025, 0.975]))


def main() -> None:
    for name, firm in BOOKS.items():
        book, began = Book.of(CloseRequest.model_validate(close_request(firm, 1)[0])), time.perf_counter()
        estimate = Estimate.of(book, 12, lambda stage, share: None)
        ours = time.perf_counter() - began
        exact, theirs, ess = _exact(estimate)
        print(f"{name}: {book.claims.count.sum():.0f} claims; {ours:.2f} s against {theirs:.0f} s, ESS {ess:.0f}")
        names = [product.name for product in book.products]
        rows = [
            *zip(names, estimate.flows, exact, strict=True),
            ("Total", sum(estimate.flows[1:], estimate.flows[0]), sum(exact[1:], exact[0])),
        ]
        for label, own, other in rows:
            pairs = zip(("mean", "low", "high"), _figures(own), _figures(other), strict=True)
            print(f"  {label:9}", *(f"{what} {a:9,.0f} against {b:9,.0f};" for what, a, b in pairs), flush=True)


if __name__ == "__main__":
    main()
