"""Steps 4 to 6, in Chromium."""

import json

import pytest

from harness.live import eventually
from tests.reference import load_study, paper_request
from tests.service.helpers import slow_request
from tests.warranty.report.pages import AWKWARD_LABELS, COHORTS, ONE_FAILURE, text_of

pytestmark = pytest.mark.system

# The real answer to the next call of this path arrives, and is then held until `release()`.
HOLD_NEXT = """
const [path, realFetch] = [arguments[0], fetch];
window.fetch = async (address, options) => {
  if (!address.endsWith(path)) return realFetch(address, options);
  window.fetch = realFetch;
  const response = await realFetch(address, {...options, signal: undefined});
  await new Promise((resolve) => { window.release = resolve; });
  return response;
};
"""


def payout_under(client, visitor, **economics):
    path = f"/v1/studies/{visitor.address['study']}"
    own = client.get(f"{path}/request").json()["economics"]
    answer = client.post(f"{path}/what-if", json={"economics": own | economics}).json()
    return f"{answer['optimum']['payout_per_unit']:.2f}"


def test_the_link_the_request_and_the_report_follow_the_sliders(answered, client):
    answered.slide("claim_cost", 300)
    answered.slide("lift", 20)
    payout = payout_under(client, answered, claim_cost=300, sales_lift={"length": 48, "lift": 0.2})
    answered.sees(payout, "#opening")
    answered.settle()
    shown, first = answered.text("#opening"), answered.address["study"]

    permissions = {"permissions": ["clipboardReadWrite", "clipboardSanitizedWrite"]}
    answered.browser.execute_cdp_cmd("Browser.grantPermissions", permissions)
    answered.press("Copy the link")
    answered.open(answered.script("return navigator.clipboard.readText()"))
    answered.find(".headline")
    assert answered.text("#opening") == shown
    assert answered.field("Cost of a claim").get_attribute("value") == "300"

    request = json.loads(answered.download("Download the request").read_text())
    assert f"{client.run(request)['result']['optimum']['payout_per_unit']:.2f}" == payout
    assert f"pay out {payout} EUR" in text_of(answered.download("Download the report").read_text())
    eventually(lambda: answered.address["study"] != first)
    answered.settle()
    assert answered.text("#opening") == shown
    assert answered.complaints() == []


def test_an_old_answer_never_replaces_a_newer_one(answered, client):
    answered.script(HOLD_NEXT, "/summary")
    answered.slide("claim_cost", 100)
    eventually(lambda: answered.script("return 'release' in window"))
    for cost in (200, 300, 400):
        answered.slide("claim_cost", cost)
    # Time enough for a newer answer to overtake the held one, if the page allowed that.
    newest = payout_under(client, answered, claim_cost=400)
    answered.script("return new Promise((resolve) => setTimeout(resolve, 1500)).then(release)")
    answered.settle()
    assert newest in answered.text("#what-if-answer")


def test_a_late_answer_does_not_reach_another_study(answered, client):
    other = client.run(paper_request(name="Other"))["id"]
    answered.script(HOLD_NEXT, "/summary")
    answered.slide("claim_cost", 100)
    eventually(lambda: answered.script("return 'release' in window"))
    answered.script("location.hash = arguments[0]", f"study={other}")
    answered.sees("Other", "#answer h1")
    answered.settle()
    shown = answered.text("#study")
    answered.script("release(); return new Promise((resolve) => setTimeout(resolve, 600))")
    assert (answered.text("#study"), answered.address) == (shown, {"study": other})


def test_a_late_reading_does_not_replace_a_newer_one(visitor):
    visitor.press("Try the example")
    visitor.script(HOLD_NEXT, "v1/life-data")
    visitor.field("The data has").send_keys("Pro")
    eventually(lambda: visitor.script("return 'release' in window"))
    visitor.choose("The data has", "Mini")
    visitor.script("release(); return new Promise((resolve) => setTimeout(resolve, 600))")
    assert "15,036" in visitor.text("#totals")


def test_another_warranty_is_picked_on_the_plot_or_typed(answered, client):
    def quoted(w1, w2):
        body = {"policies": [{"w1": w1, "w2": w2}]}
        [quote] = client.post(f"/v1/studies/{answered.address['study']}/quotes", json=body).json()["quotes"]
        return f"pay out {quote['payout_per_unit']:.2f} EUR"

    plot = answered.find("#payout-plot .plot")
    answered.script("arguments[0].scrollIntoView({block: 'center'})", plot)
    plot.click()
    link = eventually(lambda: "w2" in answered.address and answered.address)
    assert 15 < float(link["w2"]) < 25
    assert quoted(link["w1"], link["w2"]) in answered.text("#offer")
    answered.type({"Free for": 24, "Then pro-rata to": "36\n"})
    answered.sees(quoted(24, 36), "#offer")
    assert answered.barriers() == answered.complaints() == []


def test_limits_that_clash_say_so_and_can_be_reset(answered):
    own = answered.text("#opening")
    answered.slide("min_free", 40)
    answered.slide("max_length", 30)
    answered.sees("The shortest free period (40) is above the longest warranty (30)", "#what-if-answer")
    assert answered.barriers() == []
    answered.press("Reset")
    assert answered.text("#opening") == own
    assert "28 months" in answered.text("#what-if-answer")
    assert answered.complaints(422) == []


@pytest.mark.parametrize(
    "body",
    [COHORTS, ONE_FAILURE, AWKWARD_LABELS, load_study("life-no-failure")["request"]],
    ids=["cohorts", "one failure", "awkward labels", "no failure"],
)
def test_a_study_from_the_api_is_in_the_list_and_opens_on_a_phone(visitor, client, body):
    study = client.run(body)["id"]
    visitor.open(f"{visitor.url}#studies", 390)
    link = visitor.find(f"#past a[href$='{study}']")
    assert visitor.barriers() == []
    link.click()
    visitor.find("#life-plot path.line")
    visitor.slide("claim_cost", 50)
    visitor.sees("Shown with your changes")
    assert "NaN" not in visitor.browser.page_source
    assert visitor.barriers() == visitor.complaints() == []


def test_long_work_shows_progress_and_can_be_cancelled(visitor, service, client):
    path = client.submit(slow_request())
    worker = service.worker_of(path)
    # Held, so that it cannot end before the browser gets to it.
    worker.suspend()
    try:
        visitor.open(f"{visitor.url}#study={path.rpartition('/')[2]}")
        visitor.sees("Finding the best warranty", "#progress")
        assert visitor.find("progress").get_dom_attribute("value") is not None
        assert visitor.barriers() == []
        visitor.press("Cancel")
    finally:
        worker.resume()
    visitor.sees("This study was cancelled")
    assert client.get(path).json()["status"] == "cancelled"


def test_a_link_to_no_study_says_so(visitor):
    visitor.open(f"{visitor.url}#study=../../metrics")
    visitor.sees("This study cannot be opened")
    assert visitor.barriers() == visitor.complaints(404) == []
