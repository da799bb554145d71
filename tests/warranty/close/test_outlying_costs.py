"""One mistyped cost can treble a provision, and an honest spread of costs must raise no doubt."""

import numpy as np
import pytest

from harness.firm import Firm
from harness.ledgers import close_request
from tests.warranty.close.books import codes, joined, steady
from warranty import run_close
from warranty.data.book import Book
from warranty.inference.claims.modes import group_modes
from warranty.inference.claims.outlying_costs import times_the_usual
from warranty.schema.close_request import CloseRequest

FIRM = {"launches": (0, 0, 12), "bad_month": None}


def outlying(request):
    book = Book.of(CloseRequest.model_validate(request))
    times = times_the_usual(book.claims, group_modes(book))
    return book.claims.cost[times > 0].tolist()


@pytest.mark.parametrize("has_codes", [True, False])
@pytest.mark.parametrize("spread", [0, 0.4, 1, 1.5])
def test_an_honest_spread_of_costs_has_none(spread, has_codes):
    assert not outlying(close_request(Firm(cost_spread=spread, **FIRM), 0, codes=has_codes)[0])


def test_a_product_whose_claims_are_all_dear_has_none():
    assert not outlying(joined(steady(), steady(months=4, cost=5_000, name="Maxi")) | {"as_of": "2024-12-31"})


def test_many_slips_do_not_hide_each_other():
    request, _ = close_request(Firm(cost_spread=0.4, **FIRM), 0)
    for claim in (slips := request["claims"][::25]):
        claim["cost"] *= 1_000
    assert sorted(outlying(request)) == sorted(claim["cost"] for claim in slips)


def test_a_lost_decimal_point_is_named_first_and_at_every_offer():
    request, _ = close_request(Firm(**FIRM), 0)
    request["products"] = [product | {"price": 600, "unit_cost": 420} for product in request["products"]]
    right = run_close(request)
    late = [claim for claim in request["claims"] if claim["sold"] < "2024" and claim["failed"][:4] == "2025"]
    slip = late[np.argsort([claim["cost"] for claim in late])[len(late) // 2]]
    slip["cost"] = round(slip["cost"] * 1_000)
    wrong = run_close(request)

    [first, *_] = wrong.warnings
    assert ("outlying_cost" in codes(right), first.code) == (False, "outlying_cost")
    assert f"'{slip['product']}' in {slip['failed'][:7]} is for {slip['cost']:,}" in first.message
    assert 0.5 < first.at_stake / (wrong.total.provision.cost - right.total.provision.cost) < 2
    for product in wrong.products:
        assert "outlying_cost" in [finding.code for finding in product.study.findings]


def test_a_credit_note_is_held_to_the_same():
    request = steady()
    request["claims"].append(request["claims"][0] | {"count": 0, "cost": -500_000})
    [warning] = [each for each in run_close(request).warnings if each.code == "outlying_cost"]
    assert warning.message.startswith("A credit note on 'Mini' in 2023-01 is for 500,000, about 10,000 times")


def test_a_slip_on_which_no_money_turns_is_passed_over():
    request = steady()
    request["claims"].append(request["claims"][0] | {"count": 1, "cost": 5_000})
    assert outlying(request) == [5_000]
    assert "outlying_cost" not in codes(run_close(request))
