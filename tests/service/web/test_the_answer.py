"""A study's answer, and all that leaves the screen."""

import json
import random

import pytest

from harness.live import eventually, frozen
from tests.reference import load_study, paper_request
from tests.service.helpers import slow_request
from tests.service.web.helpers import CUT_OFF, HOLD_NEXT, newest
from tests.warranty.report.pages import AWKWARD_LABELS, COHORTS, ONE_FAILURE, text_of

pytestmark = pytest.mark.system


def payout_under(client, visitor, **economics):
    path = f"/v1/studies/{visitor.address['study']}"
    own = client.get(f"{path}/request").json()["economics"]
    answer = client.post(f"{path}/what-if", json={"economics": own | economics}).json()
    return f"{answer['optimum']['payout_per_unit']:.2f}"


def saved_request(visitor):
    return json.loads(visitor.download("Download the request").read_text())


def test_the_facts_come_before_the_guess_and_all_that_it_rests_on_is_shown(answered, client):
    result = client.get(f"/v1/studies/{answered.address['study']}").json()["result"]
    opening = answered.text("#opening")
    longer = next(usual for usual in result["usual_lengths"] if usual["length"] == 36)
    [row] = [row for row in answered.rows("#opening tbody tr") if row[0].startswith("36")]
    assert all(f"{longer[name]:.2f}" in row[2] for name in ("extra_payout", "extra_payout_low", "extra_payout_high"))
    assert opening.index("Rise in sales that pays for it") < opening.index("The best offer, if the guess holds")
    assert all(text in opening for text in ("Price 600.00 EUR", "Unit cost 420.00 EUR", "Records up to 2025-12-31"))
    assert "Goodwill lost" in answered.text("#inputs")
    assert "Jan 2026" in answered.find("#forecast-plot svg").text
    answered.type({"Rise in sales": "20%"})
    answered.settle()
    assert "guess" not in answered.text("#opening") + answered.text("#inputs")
    assert answered.barriers() == answered.complaints() == []


def test_a_link_that_is_copied_at_once_has_what_was_typed(answered, colleague, client):
    answered.script(HOLD_NEXT, "/summary")
    answered.type({"Cost of a claim": "€300"})
    colleague.open(answered.copied_link()).sees(payout_under(client, answered, claim_cost=300), "#what-if-answer")
    assert colleague.value("Cost of a claim") == "300"


def test_a_link_from_an_earlier_release_opens_with_its_changes(answered, client):
    payout = payout_under(client, answered, claim_cost=1.234, sales_lift={"length": 48, "lift": 0.2})
    changes = "claim_cost=1.234&lift=0.2&lift_length=48&max_payout_per_unit=none&form=combined&w1=24&w2=36"
    answered.open(f"{answered.browser.current_url}&{changes}").sees(payout, "#what-if-answer")
    assert "Free for 24, then pro-rata to 36 months" in answered.text("#offer")


def test_a_quote_and_the_changes_are_in_the_report_the_request_and_the_print(answered, client):
    before = newest(client)
    answered.type({"Free for": "2 years", "Then pro-rata to": 36})
    answered.slide("claim_cost", 300)
    report = text_of(answered.download("Download the report", twice=True).read_text())
    quote = answered.text("#offer p")
    assert "pay out" in quote
    assert quote in report
    assert answered.text(".headline") in report
    assert saved_request(answered)["quotes"] == [{"w1": 24, "w2": 36}]
    assert all(text in answered.printed() for text in (quote, "Cost of a claim: 300 EUR"))
    assert newest(client) == before
    assert answered.barriers() == answered.complaints() == []


def test_a_warranty_is_picked_on_the_plot(answered, client):
    plot = answered.find("#payout-plot .plot")
    answered.script("arguments[0].scrollIntoView({block: 'center'})", plot)
    plot.click()
    answered.settle()
    link = answered.address
    body = {"policies": [{"w1": link["w1"], "w2": link["w2"]}]}
    [quote] = client.post(f"/v1/studies/{link['study']}/quotes", json=body).json()["quotes"]
    assert f"pay out {quote['payout_per_unit']:.2f} EUR" in answered.text("#offer")
    answered.press("Clear")
    assert (answered.text("#offer"), set(answered.address)) == ("", {"study"})


def test_a_report_that_is_tried_again_has_the_figure_typed_during_the_outage(answered, client):
    answered.cut_off()
    answered.type({"Cost of a claim": 333})
    answered.press("Download the report")
    assert "The page still shows the last answer" in answered.printed()
    answered.cut_off(False)
    report = text_of(answered.download("Try again").read_text())
    assert f"pay out {payout_under(client, answered, claim_cost=333)} EUR" in report
    assert answered.value("Cost of a claim") == "333"
    assert answered.complaints(CUT_OFF) == []


def test_a_double_click_keeps_one_study_and_cancels_none(answered, client):
    before = newest(client)
    answered.slide("claim_cost", 250)
    answered.settle()
    headline = answered.text(".headline")
    answered.press("Keep as a new study", twice=True)
    [kept] = [study for study in newest(client) if study not in before]
    assert (kept["status"], kept["name"]) == ("succeeded", "Mini (Cost of a claim: 250 EUR)")
    assert (answered.address, answered.text(".headline")) == ({"study": kept["id"]}, headline)


def test_a_figure_with_no_answer_is_marked_through_a_reload_and_nothing_is_saved(answered):
    own = answered.text("#opening")
    for entries, label, said in [
        ({"Cost of a claim": "1,200"}, "Cost of a claim", "two ways"),
        ({"Rise in sales": 150}, "Rise in sales", "less than in proportion"),
    ]:
        answered.type(entries)
        answered.reload()
        assert said in answered.error_at(label)
        saved = set(answered.downloads.iterdir())
        answered.press("Download the request")
        assert answered.browser.switch_to.active_element == answered.field(label)
        assert set(answered.downloads.iterdir()) == saved
        assert answered.barriers() == []
        answered.press("Reset")
    answered.type({"Shortest free period": 40, "Longest warranty": 30})
    answered.sees("(40) is above the longest warranty (30)", "#what-if")
    answered.press("Reset")
    assert answered.text("#opening") == own
    assert answered.complaints(422) == []


@pytest.mark.parametrize("seed", [1, 2])
def test_after_a_random_walk_the_screen_the_link_the_request_and_the_report_agree(answered, colleague, client, seed):
    chance, typed = random.Random(seed), {}
    ranges = {
        "Cost of a claim": (80, 400),
        "Rise in sales": (3, 30),
        "Shortest free period": (6, 24),
        "Longest warranty": (30, 60),
        "Free for": (12, 36),
    }

    def edit():
        label = chance.choice(list(ranges))
        typed[label] = str(chance.randint(*ranges[label]))
        answered.type({label: typed[label]})

    def reload():
        answered.browser.refresh()
        answered.find(".headline")

    def double_click():
        answered.press(chance.choice(["Download the request", "Download the report"]), twice=True)

    def leave_and_return():
        answered.press("Past work", settle=False)
        answered.back()

    def outage():
        answered.settle()
        answered.cut_off()
        edit()
        chance.choice([double_click, answered.reload, answered.settle])()
        answered.cut_off(False)
        answered.press("Try again")

    before, steps = newest(client), [edit] * 7 + [reload, double_click, outage] * 2 + [leave_and_return]
    for step in chance.sample(steps, len(steps)):
        step()
    link = answered.copied_link()
    answered.settle()
    assert {label: answered.value(label) for label in typed} == typed
    colleague.open(link).find(".headline")
    colleague.settle()
    for part in ("#opening", "#offer", "#inputs", "#set-aside"):
        assert colleague.text(part) == answered.text(part)

    request = saved_request(answered)
    given = {
        "Cost of a claim": request["economics"]["claim_cost"],
        "Rise in sales": 100 * request["economics"].get("sales_lift", {}).get("lift", 0),
        "Shortest free period": request["policy"].get("min_free"),
        "Longest warranty": request["policy"]["max_length"],
        "Free for": next((quote["w1"] for quote in request["quotes"]), None),
    }
    assert {label: f"{given[label]:g}" for label in typed} == typed
    assert newest(client) == before
    assert f"{client.run(request)['result']['optimum']['payout_per_unit']:.2f}" in answered.text("#what-if-answer")
    report = text_of(answered.download("Download the report").read_text())
    for part in (".headline", "#offer p", "#set-aside p"):
        assert answered.text(part) in report
    assert all(figure in report for row in answered.rows("#opening tbody tr") for figure in row)


def test_an_old_answer_never_replaces_a_newer_one(answered, client):
    answered.script(HOLD_NEXT, "/summary")
    answered.slide("claim_cost", 100)
    eventually(lambda: answered.script("return 'release' in window"))
    for cost in (200, 300, 400):
        answered.slide("claim_cost", cost)
    # Time enough for a newer answer to overtake the held one, if the page allowed that.
    payout = payout_under(client, answered, claim_cost=400)
    answered.script("return new Promise((resolve) => setTimeout(resolve, 1500)).then(release)")
    answered.settle()
    assert payout in answered.text("#what-if-answer")


def test_a_late_answer_does_not_reach_another_study(answered, client):
    other = client.run(paper_request(name="Other"))["id"]
    answered.script(HOLD_NEXT, "/summary")
    answered.slide("claim_cost", 100)
    eventually(lambda: answered.script("return 'release' in window"))
    answered.script("location.hash = arguments[0]", f"study={other}")
    answered.sees("Other", "#job h1")
    answered.settle()
    shown = answered.text("#study")
    answered.script("release(); return new Promise((resolve) => setTimeout(resolve, 600))")
    assert (answered.text("#study"), answered.address) == (shown, {"study": other})


def test_the_keyboard_alone_moves_the_answer(answered):
    def tab_to(name):
        for _ in range(40):
            answered.browser.switch_to.active_element.send_keys("\t")
            if (focused := answered.browser.switch_to.active_element).accessible_name.startswith(name):
                return focused
        raise AssertionError(f"Tab does not reach {name}.")

    tab_to("Longest warranty").send_keys("\ue009a\ue000", "20\n")
    answered.sees("20 months", "#what-if-answer")
    tab_to("Longest warranty").send_keys("\ue012")  # the slider, and the left arrow
    answered.sees("19 months", "#what-if-answer")


@pytest.mark.parametrize(
    "body",
    [COHORTS, ONE_FAILURE, AWKWARD_LABELS, load_study("life-no-failure")["request"]],
    ids=["cohorts", "one failure", "awkward labels", "no failure"],
)
def test_a_study_from_the_api_is_in_the_list_and_opens_on_a_phone(visitor, client, body):
    study = client.run(body)["id"]
    visitor.open(f"{visitor.url}#studies", 390)
    visitor.find(f"#past a[href$='{study}']").click()
    visitor.find("#life-plot path.line")
    visitor.slide("claim_cost", 50)
    visitor.sees("Shown with your changes")
    assert "NaN" not in visitor.browser.page_source
    assert visitor.barriers() == visitor.complaints() == []


def test_past_work_is_renamed_and_deleted(visitor, client):
    path = f"/v1/studies/{client.run(paper_request(name='Draft one'))['id']}"
    visitor.press("Past work")
    visitor.press("Rename Draft one")
    assert visitor.barriers() == []
    visitor.type({"New name": "Board paper\n"})
    visitor.press("Delete Board paper")
    visitor.press("Leave it as it is")
    assert client.get(path).json()["name"] == "Board paper"
    visitor.press("Delete Board paper")
    visitor.press("Delete it")
    eventually(lambda: "Board paper" not in visitor.text("#past"))
    assert client.get(path).status_code == 404
    assert visitor.barriers() == visitor.complaints() == []


def test_long_work_shows_progress_and_can_be_cancelled(visitor, service, client):
    path = client.submit(slow_request())
    # Held, so that it cannot end before the browser gets to it.
    with frozen(service.worker_of(path)):
        visitor.open(f"{visitor.url}#study={path.rpartition('/')[2]}")
        visitor.sees("Working out the study", "#progress")
        assert visitor.find("progress").get_dom_attribute("value") is not None
        assert visitor.barriers() == []
        visitor.press("Cancel")
    visitor.sees("This study was cancelled")
    assert client.get(path).json()["status"] == "cancelled"


def test_a_link_to_no_study_says_so(visitor):
    visitor.open(f"{visitor.url}#study=../../metrics")
    visitor.sees("This study cannot be opened")
    assert visitor.barriers() == visitor.complaints(404) == []
