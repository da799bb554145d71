import numpy as np
import pytest
from scipy import optimize, stats

from warranty.data.table import tabulate
from warranty.report.nonparametric import estimate_failed
from warranty.schema.life_data import LifeData


def estimate(**data):
    return estimate_failed(tabulate(LifeData.model_validate(data)))


def inspected(ages, has_failed):
    return [
        {"time": age, "status": "failed_by" if failed else "suspended"}
        for age, failed in zip(ages.tolist(), has_failed, strict=True)
    ]


@pytest.mark.parametrize("decimals", [0, 9])
def test_with_known_ages_it_is_kaplan_meier(decimals):
    rng = np.random.default_rng(decimals)
    lives, ages = (1 + 20 * rng.weibull(1.5, (2, 2000))).round(decimals)
    failures, suspensions = lives[lives <= ages], ages[lives > ages]

    found = estimate(failures=failures.tolist(), suspensions=suspensions.tolist())

    assert found.ages.tolist() == np.unique(failures).tolist()
    expected = stats.ecdf(stats.CensoredData(failures, right=suspensions)).cdf.evaluate(found.ages)
    assert found.failed == pytest.approx(expected, abs=1e-12)


def test_with_cohorts_it_is_the_life_table():
    found = estimate(cohorts=[{"shipped": 100, "returns": [10, 9]}, {"shipped": 300, "returns": [10]}])

    assert found.ages.tolist() == [1, 2]
    assert found.failed == pytest.approx([20 / 400, 1 - (380 / 400) * (81 / 90)])


@pytest.mark.parametrize(("units", "within"), [(300, 1e-3), (20_000, 0.02)])
def test_with_one_inspection_a_unit_it_is_isotonic_regression(units, within):
    """The larger sample has more cells than are kept, so it checks their merging too."""
    rng = np.random.default_rng(units)
    ages = np.sort(rng.uniform(1, 40, units))
    has_failed = 20 * rng.weibull(1.5, units) < ages

    found = estimate(observations=inspected(ages, has_failed))

    expected = optimize.isotonic_regression(has_failed.astype(float)).x[np.searchsorted(ages, found.ages)]
    assert np.abs(found.failed - expected).mean() < within / 4
    assert np.quantile(np.abs(found.failed - expected), 0.9) < within


def test_with_overlapping_intervals_it_maximises_the_likelihood():
    rng = np.random.default_rng(3)
    low = rng.integers(0, 8, 60)
    high = low + rng.integers(1, 4, 60)
    rows = [{"after": a, "time": b, "status": "failed_by"} for a, b in zip(low.tolist(), high.tolist(), strict=True)]

    found = estimate(observations=rows, failures=[2.5, 6], suspensions=[4, 6, 11])

    ages = np.arange(0.5, 12, 0.5)
    covers = np.vstack(
        [(low[:, None] < ages) & (ages <= high[:, None]), ages == 2.5, ages == 6, ages > 4, ages > 6, ages > 11]
    )
    best = optimize.minimize(
        lambda mass: len(covers) * mass.sum() - np.log(covers @ mass).sum(),
        np.full(len(ages), 1 / len(ages)),
        bounds=[(1e-9, 1)] * len(ages),
        tol=1e-13,
    )
    assert found.failed == pytest.approx(np.cumsum(best.x)[np.searchsorted(ages, found.ages)], abs=1e-4)


def test_with_no_failure_it_never_rises():
    assert not len(estimate(suspensions=[0, 3, 5]).ages)
