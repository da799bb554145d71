"""Steps 1 to 3, and on to the report, in Chromium."""

import json
import subprocess

import pytest

import warranty
from harness.live import WARRANTY, environment, eventually
from tests.service.web.helpers import AGES, DATA, EXAMPLE, FIGURES, HOLD_NEXT, MARKUP, written
from tests.warranty.report.pages import text_of

pytestmark = pytest.mark.system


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
def test_the_example_is_two_clicks_from_its_answer(visitor, width):
    visitor.open(visitor.url, width)
    assert visitor.barriers() == []
    visitor.press("Try the example")
    assert visitor.can_see(visitor.find("button", "See the answer"))
    # The button that runs it comes after every field, and covers none.
    assert not visitor.can_see(visitor.find("#run"))
    assert visitor.barriers() == visitor.complaints() == []


def test_each_product_has_its_own_figures_and_the_example_has_none_of_ones_own(visitor):
    own = {"Price": "555", "Cost of a claim": "77", "Study's name": "Mine"}
    visitor.upload(DATA / "returns.csv")
    visitor.type(own)
    visitor.press("Try the example")
    visitor.choose("The data has", "Mini")
    assert [visitor.value(label) for label in own] == ["600", "", ""]
    visitor.type({"Price": 610, "Cost of a claim": 88, "Study's name": "Small"})
    visitor.choose("The data has", "Pro")
    assert [visitor.value(label) for label in own] == ["1400", "", ""]
    visitor.choose("The data has", "Mini")
    assert [visitor.value(label) for label in own] == ["610", "88", "Small"]
    visitor.drop(AGES.format("F", "S"))
    assert [visitor.value(label) for label in own] == ["", "", ""]
    for _ in range(2):
        visitor.back()
    visitor.reload()
    assert {label: visitor.value(label) for label in own} == own
    assert "15,550" in visitor.text("#totals")


@pytest.mark.parametrize("way", ["paste", "drop"])
def test_claims_join_the_sales_that_came_first(visitor, way):
    for name in ("sales.csv", "claims.csv"):
        text = (EXAMPLE / name).read_text()
        visitor.paste(text) if way == "paste" else visitor.drop(text, name)
    if visitor.has("button", "Go on"):
        visitor.press("Go on")
    assert "Sales and claims" in visitor.text("#totals")
    visitor.drop(AGES.format("F", "S"))
    assert "Sales and claims" in visitor.text("#totals")
    visitor.press("In place of both")
    assert "Units\n426\n" in visitor.text("#totals")


def test_a_late_reading_does_not_replace_a_newer_one(visitor):
    visitor.press("Try the example")
    visitor.choose("The data has", "Mini")
    shown = visitor.text("#totals")
    visitor.script(HOLD_NEXT, "v1/life-data")
    visitor.field("The data has").send_keys("Pro")
    eventually(lambda: visitor.script("return 'release' in window"))
    visitor.choose("The data has", "Mini")
    visitor.script("release(); return new Promise((resolve) => setTimeout(resolve, 600))")
    assert visitor.text("#totals") == shown


def test_a_returns_chart(visitor):
    visitor.upload(DATA / "returns.xlsx")
    assert all(text in visitor.text("#totals") for text in ("Returns chart", "15,550", "341"))
    request = on_to_the_report(visitor)
    assert (request["curves"]["units"], request["curves"]["cover"]) == (15_550, 12)
    assert visitor.complaints() == []


def test_sales_and_claims_give_what_the_command_and_python_give(visitor, client, tmp_path):
    visitor.upload(DATA / "claims.csv")
    visitor.find("button", "Add the sales")
    visitor.upload(DATA / "sales.csv")
    visitor.sees("Up to which day")
    visitor.press("Go on")
    visitor.choose("The data has 2 products", "Mini")
    lift = {"A free warranty of": 36, "would raise sales by": "7,1 %"}
    request = on_to_the_report(visitor, FIGURES | {"Today's warranty": "2 years"} | lift)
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
    assert on_to_the_report(visitor, FIGURES | {"Today's warranty": 1000})["time_unit"] == "hours"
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


def test_a_question_shows_the_rows_and_a_new_role_replaces_an_earlier_answer(visitor, tmp_path):
    rows = ["F,410,3", "F,900,9", "F,1500,14", "S,2000,400"]
    visitor.upload(written(tmp_path, "\n".join(["status,alpha,beta", *rows])))
    assert visitor.has("#refusal .asks")
    assert "1500" in visitor.text("#columns")
    visitor.press("beta")
    assert visitor.value("What beta holds") == "time"
    visitor.choose("What beta holds", "Units")
    visitor.choose("What alpha holds", "Age")
    assert "Units\n426\n" in visitor.text("#totals")
    assert visitor.barriers() == visitor.complaints(422) == []


def test_the_reader_can_be_told_what_it_did_not_ask(visitor, tmp_path):
    visitor.upload(written(tmp_path, "serial,sold,returned\nA,03/01/2025,04/01/2025\nB,03/01/2025,\n"))
    visitor.press("Read it another way")
    visitor.choose("Order of dates", "The month: 12/31/2025")
    visitor.script("arguments[0].value = '2025-06-30'", visitor.field("Last day"))
    visitor.press("Read it again")
    assert "Units\n2\n" in visitor.text("#totals")
    assert visitor.barriers() == []
    visitor.press("Start anew")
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
    on_to_the_report(visitor, FIGURES | {"Today's warranty": 1000})
    assert visitor.complaints(422) == []


def test_a_wrong_figure_shows_at_its_field(visitor):
    visitor.upload(DATA / "returns.csv")
    marked = visitor.script("return [...document.querySelectorAll('label:has(.required)')].map((at) => at.innerText)")
    assert marked == [f"{label} required" for label in FIGURES]
    for label, wrong, right, said in [
        ("Price", "", 240, "required"),
        ("Price", "1,200", 240, "Write 1200 or 1,2."),
        ("Price", "-4", 240, "above 0"),
        ("Unit cost", 300, 120, "The unit cost (300) must be below the price (240)"),
        ("would raise sales by", 150, 5, "less than in proportion"),
    ]:
        visitor.type(FIGURES | {"A free warranty of": 24, "would raise sales by": 5} | {label: wrong})
        visitor.press("Find the best warranty")
        assert said in visitor.error_at(label)
        assert visitor.browser.switch_to.active_element == visitor.field(label)
        assert visitor.barriers() == []
        visitor.type({label: right})
    request = on_to_the_report(visitor, {"Price": "€1.240,5"})
    assert (request["economics"]["price"], request["currency"]) == (1240.5, "EUR")
    assert visitor.complaints(422) == []


def test_a_doubtful_figure_is_asked_about_despite_a_double_click_and_stays_with_the_answer(visitor, colleague):
    visitor.upload(DATA / "returns.csv")
    visitor.type(FIGURES | {"Today's warranty": 1})
    visitor.press("Find the best warranty", twice=True)
    visitor.press("Find the best warranty")
    assert visitor.can_see(visitor.find("h2", "Is this right?"))
    doubt = visitor.text("#figures-note li")
    assert visitor.barriers() == []
    visitor.press("Yes, go on")
    colleague.open(visitor.browser.current_url).sees(doubt, "#opening")
    assert doubt in text_of(colleague.download("Download the report").read_text())


def test_figures_are_read_in_one_way_or_not_at_all(visitor):
    plain = {"12,5": 12.5, "0,125": 0.125, "1 200": 1200, "1,200.50": 1200.5, "1.200.000": 1.2e6, "1200.125": 1200.125}
    plain |= dict.fromkeys(["1.200", "1,200", "1,2,3", "1 2", "0x10", "12 months", "1,20.5", "Infinity", ".", "1e999"])
    cases = {(text, "number", ""): value for text, value in plain.items()} | {
        ("20%", "share", "%"): 0.2,
        ("7,1", "share", "%"): 0.071,
        ("20%", "money", "EUR"): None,
        ("€240", "money", "EUR"): 240,
        ("240 eur", "money", "€"): 240,
        ("$240", "money", "USD"): 240,
        ("$240", "money", "EUR"): None,
        ("£240", "money", "EUR"): None,
        ("2k", "money", ""): None,
        ("2 years", "time", "months"): 24,
        ("18mo", "time", "years"): 1.5,
        ("500 km", "time", "km"): 500,
        ("2 years", "time", "hours"): None,
        ("2 years", "time", ""): None,
    }
    read = """
    const { parse, typed } = await import("./web/scripts/typing.js");
    const cases = [...arguments[0], [typed(1.234), "number"]];
    return cases.map((each) => { try { return parse(...each); } catch { return null; } });
    """
    assert visitor.script(read, list(cases)) == [*cases.values(), 1.234]


def test_no_figure_is_written_with_an_exponent(visitor):
    write = """
    const { money, percent, number, tick } = await import("./web/scripts/numbers.js");
    return [money, percent, number, tick].map((write) => write(8.1e-10));
    """
    assert visitor.script(write) == ["under 0.0001", "under 0.0001%", "under 0.0001", "0.00000000081"]


def test_with_no_failure_it_asks_what_is_expected(visitor, tmp_path):
    visitor.upload(written(tmp_path, AGES.format("Suspended", "Suspended")))
    belief = {"This share": 10, "by an age between": 3000, "and": 9000, "Today's warranty": 1000}
    prior = on_to_the_report(visitor, FIGURES | belief)["model"]["prior"]
    assert prior["life"] == {"fraction": 0.1, "low": 3000, "high": 9000}


def test_markup_in_a_header_a_product_or_a_label_stays_text(visitor, tmp_path):
    rows = [f"{row},{product},x" for product in (MARKUP, "Plain") for row in AGES.format("F", "S").splitlines()[1:]]
    visitor.upload(written(tmp_path, "\n".join([f"hours,status,count,product,{MARKUP}", *rows]), f"{MARKUP}.csv"))
    visitor.choose("The data has 2 products", MARKUP)
    for place in ("#columns thead", "#columns tbody", "#file-list"):
        assert MARKUP in visitor.text(place)
    on_to_the_report(visitor, FIGURES | {"Today's warranty": 1000, "Currency": MARKUP})
    for place in ("#job h1", "#opening", "#levers", "#value-plot"):
        assert MARKUP in visitor.text(place)
    visitor.press("Past work")
    assert MARKUP in visitor.text("#past")
    assert visitor.script("return document.querySelectorAll('main img').length") == 0
    assert visitor.complaints() == []
