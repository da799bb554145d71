import math

import numpy as np
import pytest

from tests.warranty.close.books import codes, joined, month, steady
from warranty import InputError, StudyError, run_close


def changed(table, **fields):
    request = joined(steady(months=4), steady(months=4, name="Maxi")) | {"currency": "EUR"}
    request[table][1] |= fields
    return request


def statement(**fields):
    outlook = {"expected": [], "low": [], "high": [], "cost": []}
    return steady(previous={"version": 1, "as_of": "2024-09-30", "outlook": outlook, "products": []} | fields)


@pytest.mark.parametrize(
    ("request_", "pointer", "words"),
    [
        (changed("claims", failed="2022-12"), "/claims/1/failed", "Row 2 of the claims failed in 2022-12, before"),
        (changed("claims", booked="2023-01-31"), "/claims/1/booked", "before it failed in 2023-02"),
        (changed("claims", product="Midi"), "/claims/1/product", "'Midi', which is not among the products"),
        (changed("sales", product=None), "/sales/1/product", "Row 2 of the sales names no product"),
        (changed("sales", sold=None), "/sales/1/sold", "does not say when"),
        (changed("sales", sold="2023-13"), "/sales/1/sold", "a month (2025-03)"),
        (changed("claims", currency="USD"), "/claims/1/currency", "EUR, but row 2 of the claims is in USD"),
        (changed("products", currency="USD"), "/products/1/currency", "close each currency apart"),
        (changed("products", name="Mini"), "/products/1/name", "listed twice"),
        (changed("products", scale_to_claim_cost=True), "/products/1/claim_cost", "there is none"),
        (statement(as_of="2025-03-31"), "/previous/as_of", "not before this one's 2024-12-31"),
        (statement(currency="USD") | {"currency": "EUR"}, "/previous/currency", "the earlier close is in USD"),
        (statement(version=2), "/previous/version", "Upgrade"),
        (steady(as_of="2024-12"), "/as_of", "Give a day"),
        (steady(reporting_lag=45), "/reporting_lag", "is in months"),
        (steady(claims=[{"sold": "2023-01", "failed": "2023-02"}]), "/products/0/claim_cost", "No claim has a cost"),
    ],
)
def test_a_refusal_has_its_row_and_its_cure(request_, pointer, words):
    with pytest.raises(InputError) as raised:
        run_close(request_)
    assert [error.pointer for error in raised.value.errors] == [pointer]
    assert words in raised.value.detail


@pytest.mark.parametrize(
    "change", [{"claims": []}, {"as_of": "2022-06-30"}, {"sales": []}, {"sales": [{"sold": "2020", "units": 5}]}]
)
def test_with_no_claim_to_learn_from_it_is_undecidable(change):
    with pytest.raises((InputError, StudyError)) as raised:
        run_close(steady(months=4) | change)
    assert raised.value.code == "undecidable"


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"as_of": "2025-03-31"}, "records_end_early"),
        ({"as_of": "2052-12-31"}, "records_end_early"),
        ({"products": [{"name": "Mini", "cover": 24}]}, "cover_ended"),
        ({"products": [{"name": "Mini", "cover": 1}]}, "claims_after_cover"),
        ({"sales": steady()["sales"][3:]}, "unmatched_claims"),
        ({"discount_rate": 0.05}, "check_figure"),
        (steady(months=4), "beyond_data"),
    ],
)
def test_a_likely_slip_is_warned_of(change, code):
    assert code in codes(run_close(steady() | change))


def wild_ledger(seed):
    rng = np.random.default_rng(seed)
    months, request = int(rng.choice([1, 2, 7, 30, 100])), {"products": [], "sales": [], "claims": []}
    for name in "ABC"[: rng.integers(1, 4)]:
        cover, size = float(rng.choice([0.5, 3, 12.5, 60])), 10 ** rng.uniform(0, 8)
        request["products"].append({"name": name, "cover": cover, "family": str(rng.integers(2))})
        for sold in rng.choice(months, min(months, rng.integers(1, 12)), replace=False).tolist():
            request["sales"].append({"product": name, "sold": month(sold), "units": math.ceil(size * rng.random())})
            request["claims"] += [
                {
                    "product": name,
                    "sold": month(sold),
                    "failed": month(failed),
                    "booked": month(failed + int(rng.integers(3))),
                    "count": math.ceil(size * 10 ** rng.uniform(-5, 0)),
                    "cost": 10 ** rng.uniform(-2, 7),
                    "mode": str(rng.integers(3)),
                }
                for failed in rng.integers(sold, months, rng.integers(1, 8)).tolist()
            ]
    return request | {"as_of": f"{month(months - 1)}-{rng.choice(['01', '28'])}"}


def test_erratic_costs_stop_short_of_an_overflow_and_are_warned_of():
    assert "too_uncertain" in codes(run_close(wild_ledger(95)))


@pytest.mark.parametrize("seed", [35, 69])
def test_a_forecast_past_any_believable_figure_is_refused(seed):
    with pytest.raises(StudyError, match="so erratic"):
        run_close(wild_ledger(seed))


@pytest.mark.parametrize("seed", [1, 2, 3, 4, 9, 12, 14])
def test_a_wild_ledger_has_a_finite_answer_or_none(seed):
    try:
        result = run_close(wild_ledger(seed))
    except StudyError as error:
        assert error.code == "undecidable"  # noqa: PT017
        return
    assert result.total.provision.cost <= result.total.provision.high or "too_uncertain" in codes(result)
    for part in (result.total, *result.products):
        owed = part.provision
        assert 0 <= owed.low <= owed.high
        assert max(owed.unbooked, owed.within_year, owed.present_value) <= owed.cost
