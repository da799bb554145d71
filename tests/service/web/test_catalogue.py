"""An offer for each product of data that has no ledger, and the form of prices."""

import csv
import subprocess

import pytest

from harness.live import WARRANTY, environment
from tests.service.helpers import slow_request
from tests.service.web.helpers import ages_of, amount, written

pytestmark = pytest.mark.system

EACH, RUN = "All of them: an offer for each", "Find the best warranty for each"
PRICES = "product,price,unit_cost,today,currency\nFan,240,120,1000,EUR\nPump,300,170,1500,EUR\n"


def bring(visitor, folder, *products, name="data.csv"):
    visitor.upload(written(folder, ages_of(*products), name))
    visitor.choose("The data has", EACH)


def table(visitor):
    visitor.find("#offers table")
    return {row[0]: row[1:] for row in visitor.rows("#offers tbody tr")}


def figures_in(path):
    """Without what only a posted study has."""
    rows = list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))
    return sorted([value for name, value in row.items() if name.lower() not in ("id", "study")] for row in rows)


def test_a_link_has_every_row_and_the_commands_table(visitor, colleague, tmp_path):
    bring(visitor, tmp_path, "Fan", "Pump", "Valve")
    visitor.press(RUN)
    assert visitor.can_see(visitor.find("h2", "These figures have no answer"))
    visitor.upload(prices := written(tmp_path, PRICES, "prices.csv"), to="prices-input")
    visitor.press(RUN)
    shown = table(visitor)
    assert "price" in shown["Valve"][0]
    assert table(colleague.open(visitor.browser.current_url)) == shown
    assert "Only 2 of 3 products" in colleague.text("#job-notes")
    command = [*WARRANTY, "catalogue", tmp_path / "data.csv", "--prices", prices, "--out", tmp_path / "offers.csv"]
    subprocess.run(command, env=environment(), capture_output=True, check=True)
    assert figures_in(colleague.download("CSV")) == figures_in(tmp_path / "offers.csv")

    visitor.press("Today's warranty")
    for way_back in (visitor.back, lambda: visitor.press("Back to the catalogue")):
        visitor.press("Fan")
        way_back()
        assert list(table(visitor)) == ["Pump", "Fan", "Valve"]
    assert visitor.barriers() == visitor.complaints() == []

    older = visitor.browser.current_url
    visitor.press("Start anew")
    bring(visitor, tmp_path, "Fan", "Belt", name="newer.csv")
    visitor.upload(prices, to="prices-input")
    visitor.press(RUN)
    visitor.open(older).press("Change the data")
    assert "data.csv" in visitor.text("#file-list")
    assert visitor.value("Price: Pump") == "300"


def test_typed_prices_outlast_files_and_are_summed_up_on_a_phone(visitor, tmp_path):
    bring(visitor.open(visitor.url, 390), tmp_path, "Fan", "Pump", "Valve")
    visitor.type({"Price: Valve": "1,400", "Unit cost: Valve": 900, "Today's warranty: Valve": 2500, "Price: Fan": 250})
    visitor.drop(PRICES.replace("170", "n.a.x") + "Belt,9,5,500,EUR\n", on="#prices")
    assert [visitor.value(f"Price: {name}") for name in ("Fan", "Pump", "Valve")] == ["250", "300", "1,400"]
    matches = visitor.text("#price-matches")
    for said in ("2 of 3 products", "no offer: Pump", "not in the data: Belt", "'n.a.x'", "file differs: Fan"):
        assert said in matches
    visitor.upload(written(tmp_path, ages_of("Valve", "Pump", "Fan")))
    assert "typed for “data.csv”" in visitor.text("#carried-over")
    visitor.type({"Unit cost: Pump": 170})
    visitor.press(RUN)
    assert "two ways" in visitor.error_at("Price: Valve")
    assert visitor.barriers() == []
    visitor.type({"Price: Valve": 1400})
    visitor.press(RUN)
    # The typed price has no currency of its own, and is in the one total.
    owed = [amount(table(visitor)[name][-2]) for name in ("Fan", "Pump", "Valve")]
    [[*_, total, _]] = visitor.rows("#offers tfoot tr")
    assert owed[-1] > 0
    assert total == f"{sum(owed):,.2f} EUR"
    assert visitor.barriers() == visitor.complaints() == []


def test_a_length_in_another_unit_is_asked_about_and_reaches_the_row_and_the_download(visitor, colleague, tmp_path):
    bring(visitor, tmp_path, "Fan", "Pump")
    visitor.upload(written(tmp_path, PRICES.replace("1500", "2"), "prices.csv"), to="prices-input")
    visitor.press(RUN, twice=True)
    assert "2 hours" in visitor.text("#figures-note")
    visitor.press("Yes, go on")
    rows = table(colleague.open(visitor.browser.current_url))
    assert ["Check the inputs" in rows[name][-1] for name in ("Fan", "Pump")] == [False, True]
    assert "2 hours" in colleague.download("CSV").read_text(encoding="utf-8-sig")


def test_a_cancelled_batch_says_so(visitor, client):
    studies = [slow_request() | {"name": f"<img src=x onerror=alert({number})>"} for number in range(40)]
    batch = client.post("/v1/batches", json={"studies": studies}).json()["id"]
    try:
        visitor.open(f"{visitor.url}#batch={batch}")
        visitor.sees("of 40 products priced", "#progress")
        visitor.press("Cancel")
        assert client.get(f"/v1/batches/{batch}").json()["status"] == "cancelled"
        visitor.sees("This catalogue was cancelled", "#job-notes")
        assert list(table(visitor)) == [study["name"] for study in studies]
        assert visitor.complaints() == []
    finally:
        client.delete(f"/v1/batches/{batch}")
