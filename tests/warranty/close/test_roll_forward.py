import json
from decimal import Decimal

import pytest

from harness.firm import Firm
from harness.ledgers import close_request
from tests.warranty.close.books import codes, month, steady
from warranty import run_close

COLUMNS = ("opening", "issued", "paid", "change_in_estimate", "closing")


def in_cents(part):
    amounts = [Decimal(str(getattr(part.roll_forward, column))) for column in COLUMNS]
    assert amounts == [round(amount, 2) for amount in amounts]
    return amounts


def test_four_quarters_add_up_to_the_cent_as_products_come_and_go():
    firm, before = Firm(launches=(0, 0, 3, 26, 31)), None
    for close in range(24, 37, 3):
        request, _ = close_request(firm, 5, close)
        if close > 30:
            request["products"] = [row for row in request["products"] if row["name"] != "Model 03"]
            for table in ("sales", "claims"):
                request[table] = [row for row in request[table] if row["product"] != "Model 03"]
        for place, product in enumerate(request["products"]):
            product["family"] = "Old" if product["name"] == "Model 03" else f"Family {place % 2}"
        result = run_close(request | {"previous": before and json.loads(before.statement.model_dump_json())})
        if before:
            openings = {product.name: product.provision.cost for product in before.products}
            for part in (result.total, *result.families, *result.products):
                opening, issued, paid, change, closing = in_cents(part)
                assert opening + issued - paid + change == closing == Decimal(str(part.provision.cost))
            for parts in (result.products, result.families):
                assert [sum(column) for column in zip(*map(in_cents, parts), strict=True)] == in_cents(result.total)
            assert all(product.roll_forward.opening == openings.get(product.name, 0) for product in result.products)
            assert result.total.roll_forward.opening == before.total.provision.cost

            since = [claim for claim in request["claims"] if claim["booked"] > before.as_of]
            assert result.total.roll_forward.paid == pytest.approx(sum(claim["cost"] for claim in since), abs=0.005)
            assert result.total.roll_forward.actual_claims == sum(claim["sold"] <= before.as_of for claim in since)
            expected = sum(each.expected for each in before.total.forecast[:3])
            assert result.total.roll_forward.expected.expected == pytest.approx(expected, abs=0.001)
            assert ("products_gone" in codes(result)) == (close == 33)
        before = result


@pytest.fixture
def earlier():
    return run_close(steady(months=21))


def test_a_steady_firm_issues_what_it_pays(earlier):
    moved = run_close(steady(previous=earlier.statement)).total.roll_forward
    assert moved.issued == pytest.approx(300_000 * earlier.products[0].payout_per_unit, abs=0.01)
    assert moved.paid == 360_000
    assert abs(moved.change_in_estimate) < 0.02 * moved.closing
    assert moved.expected.low <= moved.actual_claims == 6_300 <= moved.expected.high


def test_new_sales_are_issued_at_the_earlier_rate_when_claims_have_risen(earlier):
    request = steady(previous=earlier.statement)
    for claim in request["claims"]:
        claim |= {name: 2 * claim[name] for name in ("count", "cost") if claim["failed"] >= month(21)}
    moved = run_close(request).total.roll_forward
    assert moved.issued == pytest.approx(360_000, rel=0.02)
    assert moved.actual_claims > moved.expected.high
    assert moved.change_in_estimate > 360_000


def test_records_that_were_entered_late_are_not_lost(earlier):
    request = steady(previous=earlier.statement)
    request["claims"].append({"sold": month(18), "failed": month(20), "count": 10, "cost": 700})
    request["sales"].append({"sold": month(20), "units": 1_000})
    result = run_close(request)
    assert (result.total.roll_forward.paid, result.total.roll_forward.actual_claims) == (360_700, 6_310)
    assert result.total.roll_forward.issued == pytest.approx(301_000 * earlier.products[0].payout_per_unit, abs=0.01)
    assert "history_changed" in codes(result)


def test_an_export_that_drops_old_years_goes_by_its_dates(earlier):
    request = steady(previous=earlier.statement)
    for table in ("sales", "claims"):
        request[table] = [row for row in request[table] if row["sold"] >= month(6)]
    moved = run_close(request).total.roll_forward
    assert (moved.paid, moved.issued) == pytest.approx(
        (360_000, 300_000 * earlier.products[0].payout_per_unit), abs=0.01
    )


def test_the_track_record_is_the_close_made_at_each_earlier_quarter():
    record = run_close(steady(track_record=True)).track_record
    assert [past.as_of for past in record] == ["2023-12-31", "2024-03-31", "2024-06-30", "2024-09-30"]
    assert [past.actual_claims for past in record] == [14_400, 13_500, 10_800, 6_300]
    assert [past.flat_rate_claims for past in record] == pytest.approx([14_400, 13_500, 10_800, 6_300])
    assert all(past.held for past in record)
    assert record[-1].provision == pytest.approx(run_close(steady(months=21)).total.provision.cost, rel=0.01)
