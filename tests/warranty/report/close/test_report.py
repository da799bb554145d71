import re

import numpy as np
import pytest

from tests.closes import AWKWARD, FINDINGS, SOURCE, full_close, least_close, with_many_products
from tests.warranty.report.pages import text_of
from warranty.report.close import render_close_report
from warranty.report.plots.close import shade_of
from warranty.text.wording import printable


@pytest.fixture(scope="module")
def page():
    return render_close_report(*full_close())


def section(page, name):
    return text_of(re.search(rf'<section id="{name}".*?</section>', page, re.DOTALL)[0])


def test_an_auditor_finds_the_date_the_files_and_every_doubt_and_assumption(page):
    request, result = full_close()
    owed, moved = result.total.provision, result.total.roll_forward
    assert f"The provision at 2024-06-30 is {owed.cost:,.2f}" in section(page, "provision")
    assert f"from {owed.low:,.0f} to {owed.high:,.0f}" in section(page, "provision")
    assert f"{moved.opening:,.2f}" in section(page, "roll-forward")
    assert f"There were {moved.actual_claims:,}, which is" in section(page, "roll-forward")
    assert printable(result.alerts[0].message) in section(page, "alerts")
    for doubt in (FINDINGS[0]["message"], *(warning.plain for warning in result.warnings)):
        assert printable(doubt) in section(page, "warnings")
    assert FINDINGS[2]["message"] in section(page, "assumed")
    assert all(text in text_of(page) for text in result.basis.assumed)
    for given in (SOURCE["name"], SOURCE["sha256"], FINDINGS[3]["message"], "0.4% a month", request.previous.as_of):
        assert given in section(page, "inputs")


def test_the_best_offer_is_an_if_and_a_priced_product_with_none_is_told_why(page):
    assert "best only if a guess" in section(page, "offers")
    assert "No offer for" in section(page, "offers")


def test_users_text_stays_text(page):
    assert not re.search("<script|<b>Washers|<r>|\u202e", page)
    assert page.count("</style>") == 1 + page.count("<svg")
    assert all(printable(name) in section(page, "products") for name in AWKWARD)


def test_the_least_close_has_a_report_without_the_parts_that_it_lacks():
    page = render_close_report(*least_close())
    assert not re.search('id="(roll-forward|track-record|offers)"|Accrual rate|None|nan', page)
    assert "names no source files" in section(page, "inputs")


def test_of_many_products_the_largest_are_shown_and_add_up_and_the_appendix_has_all():
    _, result = close = with_many_products(*full_close(), 300)
    page = render_close_report(*close)
    shown = re.findall(r"(?:P\d{3}|The other 285) [\d,]+ [\d,]+ ([\d,]+\.\d\d)", section(page, "products"))
    assert len(shown) == 16
    total = sum(product.provision.cost for product in result.products)
    assert sum(float(amount.replace(",", "")) for amount in shown) == pytest.approx(total, abs=0.005)
    assert len(set(re.findall(r"P\d{3}", section(page, "appendix")))) == 300


@pytest.mark.parametrize("expected", [0.05, 3, 400])
def test_chance_alone_shades_as_few_cells_as_the_report_says(expected):
    shades = [shade_of(count, expected) for count in np.random.default_rng(0).poisson(expected, 20_000)]
    assert shades.count("As fitted") >= 0.945 * len(shades)
    assert sum(shade.startswith("Far") for shade in shades) <= 0.003 * len(shades)
    assert shade_of(2 * expected + 12, expected) == "Far more"
    assert shade_of(0, expected + 12) == "Far fewer"
