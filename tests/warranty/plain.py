"""The method written the slow and obvious way, on SciPy's distributions, for the product to be checked against."""

import numpy as np
from scipy import integrate, stats

from warranty import StudyRequest
from warranty.data.table import tabulate
from warranty.inference.fit import fit_laws
from warranty.inference.predictive import LifePredictive

PRICES = {"price": 700, "unit_cost": 500}
STANDARD = {"lognormal": stats.norm, "loglogistic": stats.logistic} | dict.fromkeys(
    ("weibull", "exponential", "rayleigh"), stats.gumbel_l
)


def request(data, law="lognormal", prior=None, **blocks):
    body = {"data": data, "model": {"distribution": law, "prior": prior}, "economics": PRICES} | blocks
    return StudyRequest.model_validate(body)


def fitted(study):
    """The draws, and the predictive law that the product makes of them."""
    fits = fit_laws(study, tabulate(study.data))
    return fits, LifePredictive.of(fits)


def simulate(law, units, mu, sigma, rng):
    return np.exp(mu + sigma * STANDARD[law].rvs(size=units, random_state=rng))


def censored(lives, ages):
    """A data block for units that were watched up to these ages."""
    ages = np.broadcast_to(ages, lives.shape)
    return {"failures": lives[lives <= ages].tolist(), "suspensions": ages[lives > ages].tolist()}


def inspected(lives, first, second):
    """A data block for units that were each looked at twice."""
    rows = []
    for life, a, b in zip(*(column.tolist() for column in np.broadcast_arrays(lives, first, second)), strict=True):
        if life > b:
            rows.append({"time": b, "status": "suspended"})
        else:
            rows.append({"status": "failed_by"} | ({"time": a} if life <= a else {"time": b, "after": a}))
    return {"observations": rows}


def log_likelihood(table, law, mu, sigma):
    """The density of a failure is that of its log time."""
    standard, total = STANDARD[law], 0.0
    with np.errstate(all="ignore"):
        for low, high, count in zip(table.low, table.high, table.count, strict=True):
            a, b = (np.log(low) - mu) / sigma, (np.log(high) - mu) / sigma
            if low == high:
                term = standard.logpdf(a) - np.log(sigma)
            else:
                term = np.log(np.where(a > 0, standard.sf(a) - standard.sf(b), standard.cdf(b) - standard.cdf(a)))
            total = total + count * term
    return total


def predictive_cdf(fits, ages):
    ages = np.asarray(ages, dtype=float)[..., None]
    with np.errstate(all="ignore"):
        return sum(
            fit.weight
            * STANDARD[fit.name].cdf((np.log(ages) - fit.sample.draws[0]) / np.exp(fit.sample.draws[1])).mean(axis=-1)
            for fit in fits
        )


def share(age, start, end, shape):
    """Of the price, for a failure in (start, end)."""
    return (end - age) / (end - start) if shape is None else -np.expm1(-shape * (end - age) / (age - start))


def expected_rebate(density, start, end, shape):
    if end <= start:
        return 0.0
    cuts = start + (end - start) * np.geomspace(1e-7, 0.9, 30)
    return integrate.quad(lambda t: share(t, start, end, shape) * density(t), start, end, points=cuts, limit=500)[0]


def utility_and_payout(
    life, w1, w2, *, expected_life, rate, shape, objective, q1=0.09, q2=0.04, claim_cost=700, handling=0
):
    """For a frozen SciPy distribution of life."""
    price, cost = PRICES["price"], PRICES["unit_cost"]
    f1, p2, p3 = life.cdf(w1), life.cdf(w2) - life.cdf(w1), max(life.cdf(expected_life) - life.cdf(w2), 0)
    r2, r3 = expected_rebate(life.pdf, w1, w2, shape), expected_rebate(life.pdf, w2, expected_life, shape)
    m1, m2, m3 = (f1, p2, p3) if objective == "published" else (1, 1, 1)
    if objective == "published" and shape is not None:
        d2, d3 = q1 * p2 - (q1 - q2) * r2, q2 * (p3 - r3)
    else:
        d2, d3 = q2 * p2 + (q1 - q2) * r2, q2 * r3
    benefit = (price - cost) * (1 - np.exp(-rate * (w1 + w2) / 2))
    charge = claim_cost * (m1 * f1 + m2 * r2) + handling * (m1 * f1 + m2 * p2)
    goodwill = price * (m1 * q1 * f1 + m2 * d2 + m3 * d3)
    return benefit - charge - goodwill, claim_cost * (f1 + r2) + handling * (f1 + p2)


def entered_late(lives, entries, ages):
    """A data block for units that are known only if they were working at the first age, and watched to the second."""
    rows = zip(lives.tolist(), entries.tolist(), ages.tolist(), strict=True)
    return {
        "observations": [
            {"time": min(life, age), "status": "failed" if life <= age else "suspended", "entered": entry}
            for life, entry, age in rows
            if life > entry
        ]
    }
