"""An offer for each product, in Chromium."""

import csv
import subprocess
from importlib.resources import files

import openpyxl
import pytest

from harness.live import WARRANTY, environment
from tests.service.helpers import slow_request

pytestmark = pytest.mark.system

EXAMPLE = files("warranty.advice.example_files")
EACH = "All of them: an offer for each"


def column(visitor, number):
    cells = f"[...document.querySelectorAll('#offers tbody tr')].map((row) => row.cells[{number}]?.innerText.trim())"
    return visitor.script(f"return {cells}")


def figures_in(path):
    """Without what only a posted study has."""
    rows = list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))
    return sorted([value for name, value in row.items() if name.lower() not in ("id", "study")] for row in rows)


def test_it_gives_the_commands_table_which_sorts_and_links(visitor, tmp_path):
    prices = tmp_path / "prices.csv"
    prices.write_text("".join(line for line in (EXAMPLE / "prices.csv").open() if not line.startswith("Slim")))
    visitor.upload(EXAMPLE / "sales.csv", EXAMPLE / "claims.csv")
    visitor.script("arguments[0].value = '2025-12-31'", visitor.field("Up to which day"))
    visitor.press("Go on")
    visitor.choose("The data has 4 products", EACH)
    visitor.press("Find the best warranty for each")
    assert visitor.can_see(visitor.find("h3", "No product can be priced yet"))
    visitor.press("Limits on the offer")
    for unit, shown in (("years", "years"), ("", "months")):
        visitor.type({"Unit of time": unit})
        assert visitor.text("#today-0-unit") == shown
    visitor.upload(prices, to="prices-input")
    assert visitor.barriers() == []
    visitor.press("Find the best warranty for each")
    visitor.sees("3 of 4 products", "#catalogue h1")
    visitor.browser.refresh()
    visitor.find("#offers table")
    assert "price" in dict(zip(column(visitor, 0), column(visitor, 1), strict=True))["Slim"]
    assert visitor.barriers() == []

    flags = ["--claims", EXAMPLE / "claims.csv", "--as-of", "2025-12-31", "--prices", prices]
    command = [*WARRANTY, "catalogue", EXAMPLE / "sales.csv", *flags, "--out", tmp_path / "offers.csv"]
    subprocess.run(command, env=environment(), capture_output=True, check=True)
    assert figures_in(visitor.download("Download as CSV")) == figures_in(tmp_path / "offers.csv")
    sheet = openpyxl.load_workbook(visitor.download("Download for Excel")).active
    assert {"Mini", "Slim"} <= {cell.value for cell in sheet["A"]}

    for is_descending in (False, True):
        visitor.press("Provision")
        *owed, unpriced = column(visitor, 6)
        amounts = [float(text.split()[0].replace(",", "")) for text in owed]
        assert (amounts, unpriced) == (sorted(amounts, reverse=is_descending), None)
    assert f"{sum(amounts):,.0f}"[:-2] in visitor.text("#offers .tiles")
    visitor.press("Mini")
    visitor.sees("up to 28 months", ".headline")
    visitor.press("Back to the catalogue")
    visitor.press("Past studies")
    visitor.find("#past a", "sales.csv: 3 of 4 products")
    assert visitor.complaints(422) == []


def test_prices_are_typed_on_a_phone(visitor):
    visitor.open(visitor.url, 390)
    visitor.press("Try the example")
    visitor.choose("The data has 4 products", EACH)
    visitor.drop((EXAMPLE / "prices.csv").read_text().replace("Slim,480", "Slim,481"), on="#prices")
    visitor.settle()
    assert visitor.field("Price: Slim").get_attribute("value") == "481"
    visitor.type({"Price: Pro": "1,400", "Cost of making one: Maxi": 900})
    visitor.press("Find the best warranty for each")
    assert "two ways" in visitor.error_at("Price: Pro")
    assert visitor.barriers() == []
    visitor.type({"Price: Pro": 1400})
    visitor.press("Find the best warranty for each")
    visitor.find("#offers table")
    offers = dict(zip(column(visitor, 0), column(visitor, 1), strict=True))
    assert offers["Mini"] == "Free for 28 months"
    assert "must be below price" in offers["Maxi"]
    assert visitor.barriers() == visitor.complaints() == []


def test_a_batch_shows_progress_and_can_be_cancelled(visitor, client):
    studies = [slow_request() | {"name": f"<img src=x onerror=alert({number})>"} for number in range(40)]
    batch = client.post("/v1/batches", json={"studies": studies}).json()["id"]
    try:
        visitor.open(f"{visitor.url}#batch={batch}")
        visitor.sees("of 40 products priced", "#progress")
        visitor.press("Cancel")
        assert client.get(f"/v1/batches/{batch}").json()["status"] == "cancelled"
        visitor.sees("Cancelled", "#offers")
        assert column(visitor, 0) == [study["name"] for study in studies]
        assert visitor.complaints() == []
    finally:
        client.delete(f"/v1/batches/{batch}")
