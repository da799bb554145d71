"""A close, from the files to the workbook."""

import json
import subprocess

import openpyxl
import pytest

from harness.firefox import firefox
from harness.visitor import Visitor
from tests.service.web.helpers import EXAMPLE, MARKUP, TEMPLATES, amount, newest, written
from tests.warranty.report.pages import text_of

pytestmark = pytest.mark.system

PRODUCTS, TOTAL = "#offers tbody tr", "#offers tfoot tr"


def result_of(client, visitor):
    return client.get(f"/v1/closes/{visitor.address['close']}").json()["result"]


def bring(visitor, sales, claims, as_of):
    visitor.upload(sales, claims)
    if not visitor.has("[type=date]", "Up to which day"):
        visitor.press("Read it another way")
    visitor.script("arguments[0].value = arguments[1]", visitor.find("[type=date]"), as_of)
    visitor.press("Go on" if visitor.has("button", "Go on") else "Read it again")


def test_the_example_shows_all_of_a_close_with_the_apis_figures(closed, client):
    result = result_of(client, closed)
    owed, moved = result["total"]["provision"], result["total"]["roll_forward"]
    assert closed.text(".headline") == f"The provision at 2025-12-31 is {owed['cost']:,.2f} EUR."
    assert f"{owed['low']:,.0f} to {owed['high']:,.0f}" in closed.text("#provision")
    lines = [amount(row[1]) for row in closed.rows("[aria-label=Roll-forward] :is(tbody, tfoot) tr")]
    assert lines == [moved[name] for name in ("opening", "issued", "paid", "change_in_estimate", "closing")]
    assert closed.rows("[aria-label='Expected against actual'] tbody tr")[1][1] == f"{moved['actual_claims']:,}"
    assert result["alerts"][0]["message"] in closed.text()
    assert (
        [row[0] for row in closed.rows("[aria-label='Track record'] tbody tr")]
        == [past["as_of"] for past in result["track_record"]]
        != []
    )
    shown = {row[0].split("\n")[0]: amount(row[3]) for row in closed.rows(PRODUCTS)}
    assert shown == {product["name"]: product["provision"]["cost"] for product in result["products"]}
    assert amount(closed.rows(TOTAL)[0][3]) == owed["cost"]
    assert "Jan 2026" in closed.find("#forecast-plot svg").text
    assert closed.text(".headline") in text_of(closed.download("Download the report").read_text())
    request = json.loads(closed.download("Download the request").read_text())
    assert client.outcome(client.submit(request, "/v1/closes"))["result"]["total"] == result["total"]
    assert closed.barriers() == closed.complaints() == []


def test_a_product_opens_on_its_own_answer_and_on_one_study(closed, client, example):
    [mini] = [product for product in result_of(client, closed)["products"] if product["name"] == "Mini"]
    closed.open(closed.browser.current_url, 390).press("Mini")
    closed.reload()
    assert f"{mini['provision']['cost']:,.2f} EUR" in closed.text(".headline")
    assert len(closed.rows("[aria-label='Usual lengths'] tbody tr")) == len(mini["offer"]["usual_lengths"])
    assert closed.barriers() == []
    closed.press("Open its study", twice=True)
    assert closed.address == example
    assert f"{mini['offer']['optimum']['payout_per_unit']:.2f}" in closed.text("#what-if-answer")
    closed.press("Back to the close")
    assert closed.barriers() == closed.complaints() == []


def test_a_quarter_is_closed_with_no_prices_and_rolled_forward_from_its_workbook(visitor, client, tmp_path):
    bring(visitor, EXAMPLE / "claims.csv", EXAMPLE / "sales.csv", "2025-06-30")
    assert visitor.text("#file-list").split() == ["Claims:", "claims.csv", "×", "Sales:", "sales.csv", "×"]
    visitor.press("Show the track record")
    visitor.press("Close the books")
    earlier, first = result_of(client, visitor)["total"]["provision"]["cost"], visitor.browser.current_url
    assert "Best offer" not in visitor.text("#offers")
    workbook = visitor.download("Download for Excel").rename(tmp_path / "june.xlsx")

    visitor.press("Start anew")
    bring(visitor, EXAMPLE / "sales.csv", EXAMPLE / "claims.csv", "2025-09-30")
    visitor.upload(EXAMPLE / "prices.csv", to="previous-input")
    assert visitor.error_at("Earlier close")
    visitor.upload(workbook, to="previous-input")
    visitor.press("Show the track record")
    visitor.reload()
    assert visitor.barriers() == []
    visitor.press("Close the books")
    assert visitor.rows("[aria-label=Roll-forward] tbody tr")[0] == ["Opening provision, 2025-06-30", f"{earlier:,.2f}"]
    assert "june.xlsx" in visitor.text()
    assert len({close["name"] for close in newest(client, "closes")[:2]}) == 2

    visitor.open(first).press("Change the data")
    assert "up to 2025-06-30" in visitor.text("#totals")
    assert visitor.complaints(422) == []


def test_years_read_as_months_are_asked_about_and_the_doubt_stays_with_the_close(visitor, colleague, tmp_path):
    rows = [line.split(",") for line in (EXAMPLE / "sales.csv").read_text().splitlines()]
    sales = written(tmp_path, "\n".join(",".join(row[:3] + row[4:]) for row in rows), "sales.csv")
    bring(visitor, sales, EXAMPLE / "claims.csv", "2025-12-31")
    visitor.press("Show the track record")
    visitor.press("Close the books")
    assert visitor.error_at("Today's warranty")
    visitor.type({"Today's warranty": 2})
    visitor.press("Close the books", twice=True)
    doubt = visitor.text("#figures-note li")
    assert visitor.can_see(visitor.find("h2", "Is this right?"))
    visitor.press("Yes, go on")
    colleague.open(visitor.browser.current_url).sees(doubt, "#provision")
    assert not colleague.has("a", "Change the data")
    assert doubt in colleague.download("CSV").read_text(encoding="utf-8-sig")


def test_three_hundred_products_are_sorted_and_searched_through_the_address(visitor, client):
    names = [MARKUP, *(f"Model {number}" for number in range(1, 300))]
    request = {
        "as_of": "2025-12-31",
        "periods": 3,
        "products": [{"name": name, "cover": 12, "family": f"Line {at % 7}"} for at, name in enumerate(names)],
        "sales": [{"product": name, "sold": "2025-07", "units": 500 + 37 * at % 900} for at, name in enumerate(names)],
        "claims": [
            {"product": name, "sold": "2025-07", "failed": "2025-10", "count": 1 + at % 5, "cost": 90 * (1 + at % 5)}
            for at, name in enumerate(names)
        ],
    }
    close = client.outcome(client.submit(request, "/v1/closes"), 300)
    visitor.open(f"{visitor.url}#close={close['id']}").find(PRODUCTS)
    owed = [amount(row[3]) for row in visitor.rows(PRODUCTS)]
    assert (len(owed), owed) == (300, sorted(owed, reverse=True))
    visitor.script("document.querySelector('#offers .tall').scrollIntoView({block: 'center'})")
    visitor.script("document.querySelector('#offers .tall').scrollTop = 5000")
    assert all(visitor.can_see(visitor.find(part)) for part in ("#offers thead", "#offers tfoot"))
    assert MARKUP in visitor.text("#offers")

    visitor.press("Units sold")
    visitor.type({"Find a product": "model 29"})
    found = visitor.rows(PRODUCTS)
    units = [amount(row[2]) for row in found]
    assert (len(found), units) == (13, sorted(units, reverse=True))
    assert amount(visitor.rows(TOTAL)[0][3]) == pytest.approx(sum(amount(row[3]) for row in found))
    for way_back in (visitor.back, lambda: visitor.press("Back to the whole close"), visitor.reload):
        if way_back != visitor.reload:
            visitor.press("Model 290")
        way_back()
        assert visitor.rows(PRODUCTS) == found
    assert visitor.barriers() == visitor.complaints() == []


def test_the_templates_give_answers_as_they_are(visitor):
    linked = visitor.script("return [...document.querySelectorAll('#files a[download]')].map((link) => link.pathname)")
    assert sorted(linked) == sorted(f"/web/templates/{path.name}" for path in TEMPLATES.iterdir())
    for name, units in (("ages", "426"), ("returns-chart", "1,750")):
        visitor.open(visitor.url).upload(TEMPLATES / f"{name}.csv")
        assert f"Units\n{units}\n" in visitor.text("#totals")
    bring(visitor.open(visitor.url), TEMPLATES / "sales.csv", TEMPLATES / "claims.csv", "2025-03-31")
    visitor.upload(TEMPLATES / "prices.csv", to="prices-input")
    visitor.press("Close the books")
    assert ["for" in row[-2] for row in visitor.rows(PRODUCTS)] == [True, True]


@pytest.mark.parametrize(
    ("button", "locale", "read_as"),
    [
        ("Download for Excel", "de_DE", None),
        ("CSV", "en_US", "44,34,76,1,,1033"),
        ("CSV with decimal commas", "de_DE", "59,34,76,1,,1031"),
    ],
)
def test_libreoffice_reads_the_screens_figures_in_a_download(closed, tmp_path_factory, button, locale, read_as):
    folder = tmp_path_factory.mktemp("converted")
    profile = f"-env:UserInstallation={(tmp_path_factory.getbasetemp() / f'office-{locale}').as_uri()}"
    saved = closed.download(button)
    command = ["env", f"LC_ALL={locale}.UTF-8", "soffice", profile, "--headless"]
    command += [f"--infilter=CSV:{read_as}"] * bool(read_as) + ["--convert-to", "xlsx", "--outdir", folder, saved]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    book = openpyxl.load_workbook(folder / f"{saved.stem}.xlsx")
    header, *rows = (book.active if read_as else book["Provision"]).values
    read = {row[0]: row[header.index("Provision (EUR)")] for row in rows if row[0]}
    assert read == {row[0].split("\n")[0]: amount(row[3]) for row in closed.rows(f"{PRODUCTS}, {TOTAL}")}


def test_the_main_paths_in_firefox(service, client, tmp_path):
    with firefox(tmp_path) as browser:
        visitor = Visitor(browser, tmp_path)
        browser.get(f"{service.url}/")
        bring(visitor, EXAMPLE / "sales.csv", EXAMPLE / "claims.csv", "2025-12-31")
        visitor.upload(EXAMPLE / "prices.csv", to="prices-input")
        visitor.type({"Price: Mini": "€610"})
        visitor.press("Show the track record")
        visitor.reload()
        visitor.press("Close the books", twice=True)
        owed = result_of(client, visitor)["total"]["provision"]["cost"]
        visitor.sees(f"{owed:,.2f} EUR", ".headline")
        assert "Provision" in openpyxl.load_workbook(visitor.download("Download for Excel")).sheetnames
        for text in ("Mini", "Open its study"):
            visitor.press(text)
        visitor.type({"Cost of a claim": "250,5", "Free for": "3 years"})
        visitor.reload()
        visitor.sees("Price 610.00 EUR · Unit cost 420.00 EUR · Cost of a claim 250.50 EUR", "#opening")
        visitor.find("#life-plot path.line")
        report = text_of(visitor.download("Download the report").read_text())
        assert all(visitor.find(part).text in report for part in (".headline", "#offer p"))
        visitor.press("Past work")
        visitor.find("#past a", "Close at 2025-12-31")
