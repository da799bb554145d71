"""The provision against closed forms. Under 12 months' cover, steady sales have 6 months left on 12 months' units."""

from collections import Counter

import numpy as np
import pytest

from tests.warranty.close.books import codes, joined, month, served, steady
from warranty import run_close

# Of `steady`: 100,000 units a month, at 0.002 claims a month each, and 50 a claim.
CLAIMS_A_MONTH, CLAIMS_OWED, OWED = 2_400, 14_400, 720_000


def test_a_steady_firm():
    request = steady(discount_rate=0.01, periods=15)
    request["products"][0]["price"] = 40
    result = run_close(request)
    owed, [product] = result.total.provision, result.products

    expected = [200 * sum(served(since, 12) for since in range(ahead, 13)) for ahead in range(1, 16)]
    assert [each.expected for each in result.total.forecast] == pytest.approx(expected, rel=0.02)
    assert [each.month for each in result.total.forecast[:2]] == ["2025-01", "2025-02"]
    assert (owed.claims, owed.cost, owed.within_year) == pytest.approx((CLAIMS_OWED, OWED, OWED), rel=0.015)
    assert owed.present_value == pytest.approx(50 * (expected @ 1.01 ** -np.arange(1, 16)), rel=0.015)
    assert owed.low < OWED < owed.high < 1.15 * owed.low
    assert (owed.unbooked, result.alerts, codes(result)) == (0, [], ["no_booking_dates"])
    assert (product.payout_per_unit, product.accrual_rate) == pytest.approx((1.2, 0.03), rel=0.015)
    assert (product.units, product.paid) == (2_400_000, sum(claim["cost"] for claim in request["claims"]))


@pytest.mark.parametrize("given", [False, True])
def test_claims_that_are_not_booked_yet_are_owed(given):
    """Half wait a month and half wait two."""
    request = steady()
    late = [
        claim | {"count": claim["count"] // 2, "cost": claim["cost"] / 2, "booked": str(booked)}
        for claim in request["claims"]
        for booked in np.datetime64(claim["failed"]) + np.array([1, 2])
        if str(booked) <= "2024-12"
    ]
    if given:
        request["reporting_lag"] = {"shares": [0, 0.5, 0.5]}
    result = run_close(request | {"claims": [claim | {"booked": None} for claim in late] if given else late})

    assert result.basis.reporting_lag == pytest.approx(1.5, abs=0.01)
    assert result.total.provision.unbooked == pytest.approx(1.5 * CLAIMS_A_MONTH * 50, rel=0.02)
    assert result.total.provision.claims == pytest.approx(CLAIMS_OWED + 1.5 * CLAIMS_A_MONTH, rel=0.02)
    assert result.total.forecast[0].expected == pytest.approx(CLAIMS_A_MONTH, rel=0.02)
    assert codes(result) == []


def test_inflation_is_learnt_and_carried_on():
    request = steady()
    years = {month(number): (number + 0.5 - 24) / 12 for number in range(40)}
    for claim in request["claims"]:
        claim["cost"] *= 1.2 ** years[claim["failed"]]
    result = run_close(request)

    assert result.basis.inflation == pytest.approx(0.2, abs=0.005)
    assert [each.cost / each.expected for each in result.total.forecast] == pytest.approx(
        [50 * 1.2 ** years[each.month] for each in result.total.forecast], rel=0.01
    )
    assert result.products[0].payout_per_unit == pytest.approx(1.2, rel=0.02)


def test_late_claims_that_are_dear_are_priced_so():
    request = steady(inflation=0)
    for claim in request["claims"]:
        claim["cost"] *= max(int(np.datetime64(claim["failed"]) - np.datetime64(claim["sold"])), 0.33)
    # Σ over ages of the units that have yet to pass it: ∫ a·a da.
    assert run_close(request).total.provision.cost == pytest.approx(200 * 50 * 12**3 / 3, rel=0.04)


@pytest.mark.parametrize("dates", [("sold",), ("sold", "failed")])
@pytest.mark.parametrize("period", [lambda m: f"{m[:4]}-Q{(int(m[5:]) + 2) // 3}", lambda m: m[:4]])
def test_coarser_periods_give_the_same(period, dates):
    request = steady(months=48)
    for table in ("sales", "claims"):
        request[table] = [row | {date: period(row[date]) for date in dates if date in row} for row in request[table]]
    owed = run_close(request).total.provision
    assert owed.cost == pytest.approx(OWED, rel=0.05)
    assert owed.low < OWED < owed.high


def test_a_balance_date_within_a_month():
    """Half of November has passed, with half its sales and half its claims."""
    request = steady(months=23, as_of="2024-11-15")
    request["sales"][-1]["units"] //= 2
    for claim in request["claims"]:
        share = 1 if claim["failed"] < "2024-11" else 0.25 if claim["sold"] == "2024-11" else 0.5
        claim |= {"count": round(claim["count"] * share), "cost": claim["cost"] * share}
    total = run_close(request).total
    assert total.provision.cost == pytest.approx(OWED, rel=0.02)
    assert (total.forecast[0].month, total.forecast[0].expected) == (
        "2024-11",
        pytest.approx(CLAIMS_A_MONTH / 2, rel=0.04),
    )


def test_each_sale_keeps_its_own_cover():
    short, long = steady(cover=6), steady(cover=12)
    request = long | {
        "sales": [row | {"cover": 6} for row in short["sales"][:21]] + long["sales"][21:],
        "claims": [row for row in short["claims"] if row["sold"] < month(21)]
        + [row for row in long["claims"] if row["sold"] >= month(21)],
    }
    left = (11.5 + 10.5 + 9.5) + (2.5 + 1.5 + 0.5)
    assert run_close(request).total.provision.claims == pytest.approx(200 * left, rel=0.06)


def test_units_that_wait_to_be_sold_are_covered_later():
    request = steady(months=26, sales_lag={"shares": [0, 0, 1]})
    for table in ("sales", "claims"):
        request[table] = [row | {"sold": str(np.datetime64(row["sold"]) - 2)} for row in request[table]]
    request["sales"] += [{"product": "Mini", "sold": month(number), "units": 100_000} for number in (24, 25)]
    total = run_close(request).total
    assert total.provision.claims == pytest.approx(CLAIMS_OWED + 2 * CLAIMS_A_MONTH, rel=0.03)
    assert total.claims_after_cover == 0


def test_goodwill_is_counted_apart_and_moves_nothing():
    request = steady()
    goodwill = [
        {"sold": month(sold), "failed": month(sold + since), "count": 200 - 100 * (since == 12), "cost": 9_000}
        for sold in range(9)
        for since in (12, 13, 14)
    ]
    result = run_close(request | {"claims": request["claims"] + goodwill})
    assert (result.total.claims_after_cover, result.total.cost_after_cover) == (3_600, 162_000)
    assert result.total.provision.claims == pytest.approx(CLAIMS_OWED, rel=0.015)
    assert "claims_after_cover" in codes(result)


def test_a_credit_note_lowers_the_cost_and_is_no_claim():
    request = steady()
    paid, count = (sum(claim[name] for claim in request["claims"]) for name in ("cost", "count"))
    request["claims"] += [{"failed": "2024-06", "count": 0, "cost": -paid / 8}]
    request["claims"] += [{"sold": "2024-01", "failed": "2024-06", "cost": -paid / 8}]
    total = run_close(request).total
    assert (total.claims, total.paid) == (count, 0.75 * paid)
    assert total.provision.cost == pytest.approx(0.75 * OWED, rel=0.015)


def test_one_crate_of_returns_does_not_bend_the_curve():
    request = steady()
    request["claims"].append({"sold": "2024-03", "failed": "2024-10", "count": 2_000, "cost": 100_000})
    assert run_close(request).total.provision.cost == pytest.approx(OWED, rel=0.1)


def test_goods_returned_come_off_their_period():
    request = steady()
    more = [{"sold": "2024-06", "units": 40_000}, {"sold": "2024-06-20", "units": -40_000}]
    assert run_close(request | {"sales": request["sales"] + more}).total == run_close(request).total


def test_a_claim_cost_stands_in_and_else_the_unit_cost():
    request = joined(steady(), steady(name="Maxi"))
    request["claims"] = [claim | {"cost": None} for claim in request["claims"]]
    request["products"][0] |= {"claim_cost": 10, "unit_cost": 999}
    request["products"][1] |= {"unit_cost": 30}
    result = run_close(request)
    assert [own.provision.cost / own.provision.claims for own in result.products] == pytest.approx([10, 30])
    assert [each.products for each in result.warnings if each.code == "costs_missing"] == [["Maxi"]]


@pytest.mark.parametrize(("cost", "credit"), [(100, 0), (51, 0), (0, 0), (100, 1e9)])
def test_a_claim_cost_outranks_the_claims_only_where_that_is_asked(cost, credit):
    request = joined(steady(), steady(name="Maxi"))
    request["claims"].append({"product": "Mini", "failed": "2024-12", "count": 0, "cost": -credit})
    request["products"][0] |= {"claim_cost": cost, "scale_to_claim_cost": True}
    request["products"][1] |= {"claim_cost": cost}
    result = run_close(request | {"inflation": 0})
    scaled, plain = result.products

    assert (scaled.provision.cost, plain.provision.cost) == pytest.approx([CLAIMS_OWED * cost, OWED], rel=0.02)
    assert (scaled.payout_per_unit, plain.payout_per_unit) == pytest.approx([0.024 * cost, 0.024 * 50], rel=0.02)
    assert scaled.provision.low <= scaled.provision.cost <= scaled.provision.high
    assert scaled.paid == plain.paid - credit
    doubts = [(each.products, each.at_stake) for each in result.warnings if each.code == "claim_cost_differs"]
    assert doubts == ([] if cost == 51 else [(["Mini"], pytest.approx(OWED, rel=0.02))])


def test_one_products_claim_cost_moves_no_figure_of_another():
    request = joined(steady(units=1_000), steady(name="Young", units=100))
    modes = [{"mode": "Seal", "cost": 20}, {"mode": "Motor", "cost": 900}]
    request["claims"] = [claim | mode for claim in request["claims"] for mode in modes]
    before = run_close(request).products[0]
    request["products"][1] |= {"claim_cost": 150}
    assert run_close(request).products[0] == before


def test_a_new_product_gets_its_familys_curve_and_a_wide_range():
    made = {"A": ("Washers", 0.01), "B": ("Washers", 0.01), "C": ("Kettles", 0.001), "D": ("Kettles", 0.001)}
    request = joined(*(steady(name=name, rate=rate, units=10_000) for name, (_, rate) in made.items()))
    request["products"] = [{"name": name, "cover": 12, "family": family} for name, (family, _) in made.items()]
    request["products"] += [
        {"name": f"New {family}", "cover": 12, "family": family} for family in ("Washers", "Kettles")
    ]
    result = run_close(request)
    old, *_, washer, kettle = result.products

    assert washer.payout_low < 6 < washer.payout_high
    assert kettle.payout_low < 0.6 < kettle.payout_high < washer.payout_per_unit / 2
    assert washer.payout_high / washer.payout_low > 2 * old.payout_high / old.payout_low
    assert washer.provision.cost == washer.provision.high == 0
    assert [(family.name, family.units) for family in result.families] == [("Kettles", 480_000), ("Washers", 480_000)]
    assert sum(family.provision.cost for family in result.families) == pytest.approx(
        result.total.provision.cost, abs=0.005
    )


def test_the_order_of_rows_and_later_records_change_no_figure():
    request = joined(steady(units=3_000), steady(units=1_000, name="Maxi"))
    later = joined(steady(months=27, units=3_000), steady(months=27, units=1_000, name="Maxi"))
    shuffled = {table: later[table][::-1] for table in ("products", "sales", "claims")}
    first, second = run_close(request), run_close(request | shuffled)
    assert second.total.provision.cost == pytest.approx(first.total.provision.cost, rel=1e-6)
    assert [product.name for product in second.products] == ["Maxi", "Mini"]
    assert any("12,000 units" in line for line in second.basis.assumed)


def test_modes_share_the_payout():
    parts = {"Pump": steady(cost=150), "Seal": steady(cost=40), "Door": steady(rate=0.0001, cost=200)}
    claims = [claim | {"mode": mode} for mode, part in parts.items() for claim in part["claims"]]
    result = run_close(steady(claims=claims))
    assert result.basis.modes == ["Pump", "Seal"]
    assert {each.mode: each.share for each in result.total.modes} == pytest.approx(
        {"Pump": 0.75, "Seal": 0.2, "Door": 0.05}, abs=0.01
    )


def test_the_plots_hold_every_fitted_claim():
    request = steady(months=10)
    result = run_close(request)
    by_cohort = Counter()
    for point in result.cohorts:
        by_cohort[point.sold] += point.claims
    assert by_cohort == {month(sold): 200 * (9.5 - sold) for sold in range(10)}
    assert [point.expected / point.exposure for point in result.total.by_age] == pytest.approx([0.002] * 10, rel=0.03)
