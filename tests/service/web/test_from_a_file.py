"""Steps 1 to 3, and on to the report, in Chromium."""

import json
import subprocess

import pytest

import warranty
from harness.live import WARRANTY, environment
from tests.reference import ROOT
from tests.warranty.report.pages import text_of

pytestmark = pytest.mark.system

DATA = ROOT / "examples/data"
FIGURES = {"Price": 240, "Cost of making one": 120, "Today's free warranty": 12}
MARKUP = "<img src=x onerror=alert(1)>"
AGES = "hours,state,count\n410,{0},3\n900,{0},9\n1500,{0},14\n2000,{1},400\n"


def written(folder, text, name="data.csv"):
    (folder / name).write_text(text)
    return folder / name


def on_to_the_report(visitor, figures=FIGURES):
    """The request that the page saves. The report that it saves says what the page does."""
    visitor.type(figures)
    visitor.press("Find the best warranty")
    headline = visitor.find(".headline").text
    assert headline in text_of(visitor.download("Download the report").read_text())
    return json.loads(visitor.download("Download the request").read_text())


def untimed(result):
    return result | {"provenance": result["provenance"] | {"seconds": 0}}


@pytest.mark.parametrize("width", [1400, 390])
def test_the_example_gives_an_offer_in_two_clicks(visitor, width):
    visitor.open(visitor.url, width)
    for button in ("Try the example", "Find the best warranty"):
        assert visitor.barriers() == []
        assert visitor.can_see(visitor.find("button", button))
        visitor.press(button)
    visitor.sees("the best offer is free for 28 months", ".headline")
    for plot in ("value", "payout", "life", "forecast"):
        assert "NaN" not in visitor.find(f"#{plot}-plot path.line").get_attribute("d")
    assert visitor.barriers() == visitor.complaints() == []


def test_a_returns_chart(visitor):
    visitor.upload(DATA / "returns.xlsx")
    assert all(text in visitor.text("#totals") for text in ("Returns chart", "15,550", "341"))
    request = on_to_the_report(visitor)
    assert (len(request["data"]["cohorts"]), request["data"]["covered_until"]) == (12, 12)
    assert visitor.complaints() == []


def test_sales_and_claims_give_what_the_command_and_python_give(visitor, client, tmp_path):
    visitor.upload(DATA / "claims.csv")
    visitor.find("button", "Add the sales")
    visitor.upload(DATA / "sales.csv", to="second-input")
    visitor.sees("Up to which day")
    visitor.press("Go on")
    assert not visitor.has("button", "Find the best warranty")
    visitor.choose("The data has 2 products", "Mini")
    lift = {"A free warranty of": 36, "would raise sales by": "7,1 %"}
    request = on_to_the_report(visitor, FIGURES | {"Today's free warranty": 24} | lift)
    shown = client.get(f"/v1/studies/{visitor.address['study']}").json()["result"]
    assert visitor.complaints(422) == []

    reading = warranty.read_life_data(
        DATA / "sales.csv", claims=DATA / "claims.csv", as_of="2025-12-31", product="Mini"
    )
    draft = warranty.draft_request(
        reading, price=240, unit_cost=120, today=24, sales_lift={"length": 36, "lift": 0.071}
    )
    flags = "--as-of 2025-12-31 --product Mini --price 240 --unit-cost 120 --today 24 --sales-lift 36:7.1% --json"
    files = [DATA / "sales.csv", "--claims", DATA / "claims.csv", "--save-request", tmp_path / "request.json"]
    printed = subprocess.check_output([*WARRANTY, "advise", *files, *flags.split()], env=environment())
    saved = warranty.StudyRequest.model_validate_json((tmp_path / "request.json").read_text())
    assert (
        warranty.StudyRequest.model_validate(request).model_dump() == saved.model_dump() == draft.request.model_dump()
    )
    in_python = warranty.Study(draft).result.model_dump(mode="json", exclude_none=True)
    for result in (json.loads(printed), in_python, client.run(request)["result"]):
        assert untimed(result) == untimed(shown)


def test_a_question_is_answered_and_the_answer_can_be_taken_back(visitor, tmp_path):
    visitor.upload(written(tmp_path, AGES.format(2, 7)))
    visitor.sees("Which status means that a unit failed?")
    assert "failed_value" not in visitor.text()
    assert visitor.barriers() == []
    for status, failed in (("7", "400"), ("2", "26")):
        if visitor.has("button", "Remove Status"):
            visitor.press("Remove Status")
        visitor.press(status)
        visitor.press("Go on")
        assert f"Failed\n{failed}\n" in visitor.text("#totals")
    assert on_to_the_report(visitor, FIGURES | {"Today's free warranty": 1000})["time_unit"] == "hours"
    assert visitor.complaints(422) == []


def test_pasted_cells_and_a_changed_role(visitor):
    visitor.press("Paste cells")
    visitor.script(
        "arguments[0].value = arguments[1]", visitor.field("Cells"), AGES.format("F", "S").replace(",", "\t")
    )
    visitor.press("Read the cells")
    assert "Units\n426\n" in visitor.text("#totals")
    visitor.choose("What count holds", "Not used")
    assert "Units\n4\n" in visitor.text("#totals")
    visitor.choose("What count holds", "Units")
    assert "Units\n426\n" in visitor.text("#totals")
    assert visitor.complaints() == []


def test_a_dropped_file_takes_none_of_the_examples_figures(visitor):
    visitor.press("Try the example")
    visitor.type({"Price": 555})
    visitor.press("Past studies")
    visitor.drop(AGES.format("F", "S"))
    visitor.sees("426", "#totals")
    assert [visitor.field(label).get_attribute("value") for label in FIGURES] == ["555", "", ""]


def test_the_reader_can_be_told_what_it_did_not_ask(visitor, tmp_path):
    visitor.upload(written(tmp_path, "serial,sold,returned\nA,03/01/2025,04/01/2025\nB,03/01/2025,\n"))
    visitor.press("Read it another way")
    visitor.choose("Order of dates", "The month: 12/31/2025")
    visitor.script("arguments[0].value = '2025-06-30'", visitor.field("Last day"))
    visitor.press("Read it again")
    assert "Units\n2\n" in visitor.text("#totals")
    assert visitor.barriers() == []
    visitor.press("New study")
    assert not visitor.has("#reading")


@pytest.mark.parametrize(
    ("text", "said"),
    [(AGES.format("F", "S").replace("900", "soon"), "Row 3, column 'hours'"), ("%PDF-1.4", "PDF"), ("", "empty")],
)
def test_a_refused_file_says_why_and_can_be_mended(visitor, tmp_path, text, said):
    visitor.upload(written(tmp_path, text))
    visitor.sees(said, "#refusal")
    assert not visitor.has("button", "Find the best warranty")
    assert visitor.barriers() == []
    visitor.upload(written(tmp_path, AGES.format("F", "S")))
    assert visitor.text("#refusal") == ""
    on_to_the_report(visitor, FIGURES | {"Today's free warranty": 1000})
    assert visitor.complaints(422) == []


def test_a_wrong_figure_shows_at_its_field(visitor):
    visitor.upload(DATA / "returns.csv")
    for label, wrong, right, said in [
        ("Price", "", 240, "Give the price."),
        ("Price", "1,200", 240, "Write 1200 or 1,2."),
        ("Price", "-4", 240, "above 0"),
        ("Cost of making one", 300, 120, "The unit cost (300) must be below price (240)"),
        ("would raise sales by", 150, 5, "between 0% and 100%"),
    ]:
        visitor.type(FIGURES | {"A free warranty of": 24, "would raise sales by": 5} | {label: wrong})
        visitor.press("Find the best warranty")
        assert said in visitor.error_at(label)
        assert visitor.browser.switch_to.active_element == visitor.field(label)
        assert visitor.barriers() == []
        visitor.type({label: right})
    assert on_to_the_report(visitor, {"Price": "1.240,5"})["economics"]["price"] == 1240.5
    assert visitor.complaints(422) == []


def test_a_doubtful_figure_is_asked_about_once_and_stays_beside_the_answer(visitor):
    visitor.press("Try the example")
    visitor.type({"Today's free warranty": 2})
    visitor.press("Find the best warranty")
    assert visitor.can_see(visitor.find("h3", "Is this right?"))
    visitor.press("Find the best warranty")
    visitor.sees("was read as 2 months", "#study-notes")
    assert visitor.barriers() == visitor.complaints() == []


def test_numbers_are_read_in_one_way_or_not_at_all(visitor):
    cases = {"12,5": 12.5, "0,125": 0.125, "1 200": 1200, "1,200.50": 1200.5, "1.200.000": 1.2e6, "1200.125": 1200.125}
    cases |= dict.fromkeys(["1.200", "1,200", "1,2,3", "1 2", "0x10", "12 months", "1,20.5", "Infinity", "."])
    read = """
    const { parse, typed } = await import("./web/scripts/numbers.js");
    return [...arguments[0], typed(1.234)].map((text) => { try { return parse(text); } catch { return null; } });
    """
    assert visitor.script(read, list(cases)) == [*cases.values(), 1.234]


def test_with_no_failure_it_asks_what_is_expected(visitor, tmp_path):
    visitor.upload(written(tmp_path, AGES.format("Suspended", "Suspended")))
    belief = {"This share": 10, "by an age between": 3000, "and": 9000, "Today's free warranty": 1000}
    prior = on_to_the_report(visitor, FIGURES | belief)["model"]["prior"]
    assert prior["life"] == {"fraction": 0.1, "low": 3000, "high": 9000}


def test_markup_in_a_header_a_product_or_a_label_stays_text(visitor, tmp_path):
    rows = [f"{row},{product},x" for product in (MARKUP, "Plain") for row in AGES.format("F", "S").splitlines()[1:]]
    visitor.upload(written(tmp_path, "\n".join([f"hours,status,count,product,{MARKUP}", *rows]), f"{MARKUP}.csv"))
    visitor.choose("The data has 2 products", MARKUP)
    for place in ("#columns thead", "#columns tbody", "#file-list"):
        assert MARKUP in visitor.text(place)
    on_to_the_report(visitor, FIGURES | {"Today's free warranty": 1000, "Currency": MARKUP})
    for place in ("#answer h1", "#opening", "#levers", "#value-plot"):
        assert MARKUP in visitor.text(place)
    visitor.press("Past studies")
    assert MARKUP in visitor.text("#past")
    assert visitor.script("return document.querySelectorAll('main img').length") == 0
    assert visitor.complaints() == []


def test_the_keyboard_alone_reaches_an_answer_and_moves_it(visitor):
    def tab_to(name):
        for _ in range(80):
            visitor.browser.switch_to.active_element.send_keys("\t")
            if (focused := visitor.browser.switch_to.active_element).accessible_name.startswith(name):
                return focused
        raise AssertionError(f"Tab does not reach {name}.")

    for button in ("Try the example", "Find the best warranty"):
        tab_to(button).send_keys("\n")
        visitor.settle()
    visitor.find(".headline")
    tab_to("Longest warranty").send_keys("\ue009a\ue000", "20\n")
    visitor.sees("20 months", "#what-if-answer")
    tab_to("Longest warranty").send_keys("\ue012")  # the slider, and the left arrow
    visitor.sees("19 months", "#what-if-answer")
