"""The page on a service that wants a key, or is not there."""

from contextlib import contextmanager

import pytest

from harness.live import WARRANTY, Client, Command, Service, free_port
from tests.reference import ROOT

pytestmark = pytest.mark.system

# The service stores the next study, and its answer never arrives.
LOSE_NEXT_POST = """
const realFetch = fetch;
window.fetch = async (address, options) => {
  const response = await realFetch(address, options);
  if (address !== "v1/studies") return response;
  window.fetch = realFetch;
  throw new TypeError("Failed to fetch");
};
"""


def test_a_service_with_keys(tab, tmp_path):
    with Service(tmp_path, workers=1, api_keys="acme:secret,rival:other") as service:
        visitor = tab.open(f"{service.url}/")
        visitor.press("Try the example", settle=False)
        visitor.type({"API key": "guess\n"})
        visitor.sees("does not know that key")
        assert visitor.barriers() == []
        visitor.type({"API key": "secret\n"})
        visitor.find("button", "See the answer")
        visitor.press("Past work")
        visitor.press("Example, third quarter")
        visitor.browser.refresh()
        assert visitor.find(".headline").text in visitor.download("Download the report").read_text()
        assert "secret" not in visitor.browser.current_url

        visitor.press("Forget the key", settle=False)
        visitor.type({"API key": "other\n"})
        visitor.sees("This close cannot be opened")
        assert visitor.complaints(401, 404) == []


def test_when_the_service_is_down_the_page_says_so_and_keeps_what_was_typed(tab, tmp_path):
    port = free_port()

    @contextmanager
    def serving():
        with Command(*WARRANTY, "serve", "--port", port, "--data-dir", tmp_path, "--workers", 1) as command:
            command.await_log("Serving on")
            yield

    figures = {"Price": "240", "Unit cost": "120", "Today's warranty": "12", "Study's name": "Kept"}
    with serving():
        visitor = tab.open(f"http://127.0.0.1:{port}/")
        visitor.upload(ROOT / "examples/data/returns.csv")
    visitor.type(figures)
    visitor.press("Find the best warranty")
    visitor.sees("The service does not answer. What you entered is kept.")
    assert {label: visitor.value(label) for label in figures} == figures
    assert visitor.barriers() == []

    with serving(), Client(visitor.url) as client:
        visitor.script(LOSE_NEXT_POST)
        visitor.press("Try again")
        visitor.press("Try again")
        visitor.find(".headline")
        assert [study["name"] for study in client.get("/v1/studies").json()["studies"]] == ["Kept"]
    visitor.slide("claim_cost", 60)
    visitor.sees("The page still shows the last answer")
    with serving():
        visitor.press("Try again")
        visitor.sees("Shown with your changes")
    assert visitor.complaints("ERR_CONNECTION_REFUSED") == []
