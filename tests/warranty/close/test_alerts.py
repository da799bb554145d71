import pytest

from tests.warranty.close.books import joined, month, steady
from warranty import run_close


def with_modes(name, units=2_000):
    """Each cell has 4 claims for seals and 4 for pumps."""
    request = steady(name=name, units=units)
    return request | {"claims": [claim | {"mode": mode} for claim in request["claims"] for mode in ("Seal", "Pump")]}


def spoil(request, products, times):
    for claim in request["claims"]:
        if (claim["sold"], claim["mode"]) == (month(21), "Seal") and claim["product"] in products:
            claim |= {"count": times * claim["count"], "cost": times * claim["cost"]}
    return request


@pytest.mark.parametrize(("products", "times"), [("A", 8), ("ABCD", 3)])
def test_a_bad_month_is_named_and_provided_for_but_does_not_raise_the_next_units_cost(products, times):
    clean = run_close(joined(*map(with_modes, "ABCD")))
    result = run_close(spoil(joined(*map(with_modes, "ABCD")), products, times))
    [alert], excess = result.alerts, len(products) * (times - 1) * 4 * 50

    assert clean.alerts == []
    assert (alert.sold, alert.built, alert.mode, sorted(alert.products)) == (month(21), None, "Seal", list(products))
    assert alert.extra_cost == pytest.approx(12 * excess, rel=0.15)
    assert result.total.provision.cost - clean.total.provision.cost == pytest.approx(9.5 * excess, rel=0.15)
    assert result.products[0].payout_per_unit == pytest.approx(clean.products[0].payout_per_unit, rel=0.03)


def test_products_that_show_a_bad_month_less_plainly_are_named_with_the_worst():
    request = spoil(spoil(joined(*map(with_modes, "ABCDEFGH")), "A", 8), "BCDE", 2)
    [alert] = run_close(request).alerts
    assert alert.products[0] == "A"
    assert {"A"} < set(alert.products) <= set("ABCDE")


def test_a_month_of_build_is_found_across_its_months_of_sale():
    """Half of each month's sales were built in it, and half the month before."""
    request, months = with_modes("A", 8_000), {month(number): month(number - 1) for number in range(24)}
    for table, names in (("sales", ["units"]), ("claims", ["count", "cost"])):
        request[table] = [
            row | {"built": built} | {name: row[name] // 2 * (6 if is_bad else 1) for name in names}
            for row in request[table]
            for built in (row["sold"], months[row["sold"]])
            for is_bad in [(built, row.get("mode")) == ("2024-06", "Pump")]
        ]
    [alert] = run_close(request).alerts
    assert (alert.built, alert.sold, alert.mode, alert.units) == ("2024-06", None, "Pump", 8_000)
    assert alert.claims / alert.expected == pytest.approx(6, rel=0.1)
